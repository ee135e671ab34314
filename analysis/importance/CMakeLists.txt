target_sources(fmss_objects PRIVATE
  birnbaum.c birnbaum_search.c derivative.c differences.c importance.c inquest.c loosen.c peaks.c
  shift.c survey.c width.c)
