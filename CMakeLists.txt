cmake_minimum_required(VERSION 3.18)
project(fmss VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Bounds on the availability of multi-state systems with fuzzy data")

option(BUILD_TESTING "Build the tests and the C examples" ON)
option(FMSS_STRICT "Turn strict warnings on, as errors" OFF)
option(FMSS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)

# The library's code. Tests link it whole; programs get libfmss, which shows only fmss_*.
add_library(fmss_objects OBJECT)
target_include_directories(fmss_objects PUBLIC include .)
target_compile_definitions(fmss_objects PRIVATE FMSS_VERSION="${PROJECT_VERSION}")
target_link_libraries(fmss_objects PUBLIC fmss_dependencies)
foreach(folder base fuzzy solver markov ugf model analysis report)
  add_subdirectory(${folder})
endforeach()

add_library(fmss_shared SHARED)
add_library(fmss::fmss ALIAS fmss_shared)
target_include_directories(fmss_shared PUBLIC include)
target_link_libraries(fmss_shared PRIVATE fmss_objects)
set_target_properties(fmss_shared PROPERTIES
  OUTPUT_NAME fmss VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

add_subdirectory(cli)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(examples)
  add_executable(change_loop bench/change_loop.c)
  target_link_libraries(change_loop PRIVATE fmss::fmss)
  add_subdirectory(tests)
endif()
