target_sources(fmss_objects PRIVATE
  change.c checks.c demand.c domain.c formula.c law.c maintenance.c network.c order.c
  probabilities.c problem.c states.c stretch.c unknown.c)
