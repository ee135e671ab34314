target_sources(fmss_objects PRIVATE markup.c)
