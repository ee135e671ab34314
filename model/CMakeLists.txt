target_sources(fmss_objects PRIVATE domain.c)
