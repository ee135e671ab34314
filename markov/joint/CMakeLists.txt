target_sources(fmss_objects PRIVATE
  # A chain that leaks
  band.c leaky.c multilevel.c resolvent.c
  # Many chains as one
  first_failure.c overhauls.c space.c steps.c ticks.c voyage.c)
