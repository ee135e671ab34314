target_sources(fmss_objects PRIVATE chain_bounds.c direction.c performance.c probability.c summary.c
               uncertain.c variable.c)
