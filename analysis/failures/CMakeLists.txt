target_sources(fmss_objects PRIVATE
  failures.c frequency.c frequency_search.c groups.c lifetime.c rate_search.c working.c)
