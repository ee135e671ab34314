target_sources(fmss_objects PRIVATE average.c crossing.c cube.c descent.c range.c search.c)
target_sources(fmss_objects PRIVATE linear.c ode.c ode_vectors.c)
target_sources(fmss_objects PRIVATE quadrature.c)
target_sources(fmss_objects PRIVATE optimum.c quest.c)
