find_library(FMSS_cmocka_LIBRARY cmocka REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(fmss_test_support STATIC ${support} $<TARGET_OBJECTS:fmss_objects>)
target_link_libraries(fmss_test_support PUBLIC fmss_dependencies ${FMSS_cmocka_LIBRARY})
target_include_directories(fmss_test_support PUBLIC .. ../include)
target_compile_definitions(fmss_test_support PUBLIC
  EXAMPLES="${PROJECT_SOURCE_DIR}/examples/" BUILT="${PROJECT_BINARY_DIR}/")

# Each FOLDER/NAME_test.c is a program, linked with the other C files of its folder.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.c)
foreach(source ${tests})
  get_filename_component(folder ${source} DIRECTORY)
  file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "_test\\.c$")
  if(helpers AND NOT TARGET ${folder}_helpers)
    add_library(${folder}_helpers STATIC ${helpers})
    target_link_libraries(${folder}_helpers PUBLIC fmss_test_support)
  endif()

  string(REGEX REPLACE "/(.*)\\.c$" "_\\1" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE $<TARGET_NAME_IF_EXISTS:${folder}_helpers> fmss_test_support)
  add_test(NAME ${name} COMMAND ${name})
  if(folder STREQUAL "cli")
    add_dependencies(${name} fmss_command smart_grid)
  endif()
endforeach()

add_subdirectory(browser)

# A locale with a decimal comma, for the tests that a host's locale changes nothing.
if(NOT EXISTS ${PROJECT_BINARY_DIR}/locales/de_DE/LC_NUMERIC)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/locales)
  execute_process(COMMAND localedef -i de_DE -f ISO-8859-1 ${PROJECT_BINARY_DIR}/locales/de_DE
                  OUTPUT_QUIET ERROR_QUIET)
endif()
target_sources(cli_progress_test PRIVATE ../cli/interrupt.c ../cli/progress.c)
add_subdirectory(base)
add_subdirectory(faults)
add_subdirectory(fuzz)

add_subdirectory(package)
add_subdirectory(release)
