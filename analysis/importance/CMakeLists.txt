target_sources(fmss_objects PRIVATE
  birnbaum.c birnbaum_search.c birnbaum_solves.c derivative.c differences.c held_measure.c
  importance.c importance_study.c loosen.c peaks.c shared_loop.c shared_search.c
  shared_uphill.c shift.c width.c)
