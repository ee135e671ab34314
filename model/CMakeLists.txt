target_sources(fmss_objects PRIVATE amendment.c model.c scenario.c slots.c symbols.c)
foreach(folder syntax sheet builder read bind plan)
  add_subdirectory(${folder})
endforeach()
