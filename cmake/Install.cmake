# What `cmake --install` writes. No file names the prefix, so the whole of it can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS fmss_command)
install(TARGETS fmss_shared fmss_static EXPORT fmss INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/fmss TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/fmss)
install(EXPORT fmss NAMESPACE fmss:: FILE fmss-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/fmss-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES packaging/fmss-config.cmake ${PROJECT_BINARY_DIR}/fmss-config-version.cmake
  DESTINATION ${package_folder})

file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(JOIN fmss_link_flags " " private_libraries)
configure_file(packaging/fmss.pc.in fmss.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/fmss.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

configure_file(packaging/fmss.1.in fmss.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/fmss.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/fmss.bash RENAME fmss
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# The manual lies beside the examples, as its links expect.
set(data_folder ${CMAKE_INSTALL_DATADIR}/fmss)
install(DIRECTORY docs examples DESTINATION ${data_folder} PATTERN CMakeLists.txt EXCLUDE)
install(FILES packaging/model.schema.json CITATION.cff DESTINATION ${data_folder})
