target_sources(fmss_objects PRIVATE branch.c charter.c fitting.c levers.c plan_rows.c planner.c
                                    proof.c)
