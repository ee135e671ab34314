target_sources(fmss_objects PRIVATE brinks.c chance.c laws.c sampler.c sampling.c scene.c tally.c)
