target_sources(fmss_objects PRIVATE exponential.c generator.c kolmogorov.c limit.c memo.c solver.c
                                    two_state.c uniformization.c)
target_sources(fmss_objects PRIVATE chain.c course.c direct.c elasticity.c monotone.c pace.c
                                    stretch.c)
add_subdirectory(joint)
