target_sources(fmss_objects PRIVATE agenda.c arithmetic.c check.c extension.c index.c masses.c programs.c query.c
               results.c share.c solve.c state_rows.c states.c study.c tasks.c triangular.c
               bounds/bounds.c bounds/extreme.c bounds/plan.c bounds/simplex.c bounds/vertices.c
               bounds/witness.c)
add_subdirectory(uncertain)
