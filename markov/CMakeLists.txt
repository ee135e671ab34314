target_sources(fmss_objects PRIVATE
  chain.c direct.c elasticity.c exponential.c generator.c kolmogorov.c limit.c memo.c monotone.c
  rate_scan.c solver.c time_change.c trajectory.c two_state.c uniformization.c)
add_subdirectory(joint)
