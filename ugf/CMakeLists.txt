target_sources(fmss_objects PRIVATE circuit.c combine.c compose.c composer.c dominance.c
               expectation.c flow.c flow_cuts.c flow_order.c fold.c kth.c ladder.c lattice.c
               levels.c meet.c moments.c outcomes.c profile.c role.c sharing.c shift_add.c
               shortfall.c sum.c sweep.c term.c thin.c weights.c)
