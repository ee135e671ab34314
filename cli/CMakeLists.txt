file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(fmss_command ${sources})

# With the library's code inside it, the command starts faster and runs from anywhere.
target_link_libraries(fmss_command PRIVATE fmss_objects)
set_target_properties(fmss_command PROPERTIES
  OUTPUT_NAME fmss RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
