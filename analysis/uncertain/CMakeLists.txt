target_sources(fmss_objects PRIVATE uncertain.c)
