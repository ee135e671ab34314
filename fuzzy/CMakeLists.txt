target_sources(fmss_objects PRIVATE endwise.c expression.c interval.c number.c operation.c
               operation_range.c pool.c tape.c walk.c)
