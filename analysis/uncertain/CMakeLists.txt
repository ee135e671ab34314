target_sources(fmss_objects PRIVATE
  chain_bounds.c direction_proof.c direction_search.c performance.c probability.c summary.c
  uncertain.c variable.c)
