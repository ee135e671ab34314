target_sources(fmss_objects PRIVATE
  draw_program.c hybrid.c laws.c probabilistic.c sampler.c sampling.c tally.c)
