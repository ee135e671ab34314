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
  string(REGEX REPLACE "/(.*)\\.c$" "_\\1" name ${source})
  add_executable(${name} ${source} ${helpers})
  target_link_libraries(${name} PRIVATE fmss_test_support)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
