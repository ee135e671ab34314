target_sources(fmss_objects PRIVATE arena.c error.c hash.c number.c suggest.c version.c warnings.c)
target_sources(fmss_objects PRIVATE monitor.c sort.c)
target_sources(fmss_objects PRIVATE file.c)
