target_sources(fmss_objects PRIVATE
  cells.c doubts.c figure.c header.c label.c read.c records.c totals.c)
