target_sources(fmss_objects PRIVATE band.c circuit.c combine.c compose.c composer.c dominance.c
               expectation.c flow.c flow_cuts.c flow_order.c fold.c fusion.c kth.c ladder.c lattice.c
               lattice_backward.c levels.c meet.c moments.c outcomes.c profile.c role.c sharing.c
               shift_add.c shortfall.c sum.c sweep.c term.c thin.c thresholds.c weights.c)
