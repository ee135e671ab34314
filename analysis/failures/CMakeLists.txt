target_sources(fmss_objects PRIVATE failures.c frequency.c groups.c landscape.c lifetime.c pursuit.c
                                    working.c)
