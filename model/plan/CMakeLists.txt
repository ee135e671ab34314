target_sources(fmss_objects PRIVATE build.c price.c read.c)
