target_sources(fmss_objects PRIVATE builder.c network.c resolve.c scenario.c set.c table.c)
