target_sources(fmss_objects PRIVATE cube.c descent.c range.c search.c)
