# Defines fmss::fmss, the shared library, and fmss::static.
include("${CMAKE_CURRENT_LIST_DIR}/fmss-targets.cmake")
