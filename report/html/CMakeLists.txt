target_sources(fmss_objects PRIVATE markup.c)
add_subdirectory(diagram)
add_subdirectory(chart)
