cmake_minimum_required(VERSION 3.18)
project(fmss VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Bounds on the availability of multi-state systems with fuzzy data")

# Inside another project, that project decides on tests, the kind of build and what is installed.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" fmss_alone)
if(fmss_alone)
  option(BUILD_TESTING "Build the tests and the C examples" ON)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
endif()

option(FMSS_INSTALL "Let cmake --install install fmss" ${fmss_alone})
option(FMSS_STRICT "Turn strict warnings on, as errors" OFF)
option(FMSS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

# The library's code. Tests link it whole; programs get libfmss, which shows only fmss_*.
add_library(fmss_objects OBJECT)
target_include_directories(fmss_objects BEFORE PUBLIC include .)
target_compile_definitions(fmss_objects PRIVATE FMSS_VERSION="${PROJECT_VERSION}")
target_link_libraries(fmss_objects PUBLIC fmss_dependencies)
foreach(folder base fuzzy expr solver markov ugf model input measure analysis report)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  target_sources(fmss_objects PRIVATE ${sources})
endforeach()

include(cmake/Libraries.cmake)
add_subdirectory(cli)

if(FMSS_INSTALL)
  include(cmake/Install.cmake)
else()
  set_target_properties(fmss_objects fmss_shared fmss_static fmss_command PROPERTIES
    EXCLUDE_FROM_ALL ON)
endif()

if(fmss_alone AND FMSS_INSTALL)
  include(cmake/Debian.cmake)
endif()

if(fmss_alone AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(examples)
  add_executable(change_loop bench/change_loop.c)
  target_link_libraries(change_loop PRIVATE fmss::fmss)
  add_subdirectory(tests)
endif()
