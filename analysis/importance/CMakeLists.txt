target_sources(fmss_objects PRIVATE birnbaum.c derivative.c differences.c hunt.c importance.c
                                    inquest.c loosen.c peaks.c shift.c survey.c width.c)
