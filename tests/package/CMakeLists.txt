# These two build fmss afresh, as a user would. `ctest -LE slow` leaves them out.
foreach(name install fetch)
  add_test(NAME package_${name}_test COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.sh)
  set_tests_properties(package_${name}_test PROPERTIES LABELS slow COST 100)
endforeach()

# Debian's modules belong to Debian's Python, which need not be the first on the PATH.
find_program(FMSS_PYTHON python3 HINTS /usr/bin REQUIRED)
foreach(name entry manual schema)
  add_test(NAME package_${name}_test
    COMMAND ${FMSS_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(package_${name}_test PROPERTIES
    ENVIRONMENT "PATH=${PROJECT_BINARY_DIR}:$ENV{PATH}")
endforeach()
