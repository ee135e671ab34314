target_sources(fmss_objects PRIVATE
  # A solve
  agenda.c check.c query.c results.c solve.c study.c tasks.c
  # The methods
  arithmetic.c extension.c index.c state_rows.c triangular.c
  # What they share
  gauges.c masses.c programs.c share.c states.c
  bounds/bounds.c bounds/extreme.c bounds/over_time.c bounds/plan.c bounds/search.c
  bounds/simplex.c bounds/tile.c bounds/vertices.c bounds/witness.c
  mean/crossings.c mean/quadrature.c)
add_subdirectory(dossier)
add_subdirectory(failures)
add_subdirectory(importance)
add_subdirectory(planner)
add_subdirectory(sampling)
add_subdirectory(uncertain)
