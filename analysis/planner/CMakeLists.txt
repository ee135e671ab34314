target_sources(fmss_objects PRIVATE branch.c charter.c fitting.c plan_rows.c planner.c proof.c)
