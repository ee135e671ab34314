target_sources(fmss_objects PRIVATE
  chain.c course.c direct.c elasticity.c exponential.c generator.c kolmogorov.c limit.c memo.c
  monotone.c pace.c rate_scan.c solver.c two_state.c uniformization.c)
add_subdirectory(joint)
