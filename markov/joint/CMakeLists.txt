target_sources(fmss_objects PRIVATE
  # A chain that leaks
  band.c leaky.c multilevel.c resolvent.c
  # Many chains as one
  first_failure.c implicit_steps.c overhauls.c space.c survival.c ticks.c)
