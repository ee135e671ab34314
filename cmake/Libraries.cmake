# libfmss.so and libfmss.a, from one set of objects. Each shows only fmss_*.

set(exports ${PROJECT_SOURCE_DIR}/packaging/exports.map)
add_library(fmss_shared SHARED)
target_link_libraries(fmss_shared PRIVATE fmss_objects)
target_link_options(fmss_shared PRIVATE "LINKER:--version-script=${exports}")
set_target_properties(fmss_shared PROPERTIES
  EXPORT_NAME fmss VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${exports} INSTALL_RPATH_USE_LINK_PATH ON)

# An archive of the objects would clash with a program's own `compose` or `warn`. So they are linked
# into one, in which all other names become local. That takes machine code, and so no LTO.
target_compile_options(fmss_objects PRIVATE -fno-lto)
add_custom_command(OUTPUT fmss.o
  COMMAND ${CMAKE_LINKER} -r -d -o fmss-open.o $<TARGET_OBJECTS:fmss_objects>
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=fmss_* fmss-open.o fmss.o
  DEPENDS fmss_objects $<TARGET_OBJECTS:fmss_objects>
  BYPRODUCTS fmss-open.o
  COMMENT "Joining the objects of libfmss.a"
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(fmss_static STATIC ${PROJECT_BINARY_DIR}/fmss.o)
target_link_libraries(fmss_static INTERFACE ${fmss_link_flags})
set_target_properties(fmss_static PROPERTIES EXPORT_NAME static LINKER_LANGUAGE C)

foreach(library fmss_shared fmss_static)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME fmss)
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endforeach()
add_library(fmss::fmss ALIAS fmss_shared)
add_library(fmss::static ALIAS fmss_static)
