target_sources(fmss_objects PRIVATE
  branch.c decisions.c design_problem.c design_solver.c plan_rows.c planner.c proof.c)
