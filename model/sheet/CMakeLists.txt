target_sources(fmss_objects PRIVATE cells.c figure.c header.c read.c records.c totals.c)
