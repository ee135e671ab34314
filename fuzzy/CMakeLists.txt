target_sources(fmss_objects PRIVATE distribution.c draw.c endwise.c envelope.c groups.c lanes.c trends.c expression.c gamma.c interval.c
               network.c number.c operation.c operation_range.c pool.c random.c tape.c walk.c)
