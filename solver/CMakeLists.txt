target_sources(fmss_objects PRIVATE
  average.c crossing.c cube.c descent.c linear.c local_search.c ode.c ode_vectors.c optimum.c
  quadrature.c range.c search.c)
