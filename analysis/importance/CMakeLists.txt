target_sources(fmss_objects PRIVATE
  birnbaum.c birnbaum_search.c birnbaum_solves.c derivative.c differences.c importance.c inquest.c loosen.c peaks.c
  shift.c survey.c width.c)
