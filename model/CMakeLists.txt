target_sources(fmss_objects PRIVATE
  # Values
  formula.c lexer.c literal.c parser.c value.c
  # The model and its builder
  build_network.c build_table.c amendment.c builder.c model.c resolve.c route.c set.c slots.c symbols.c
  # Scenarios
  bind_change.c build_scenario.c scenario.c
  # The reader
  collection.c document.c load.c read_component.c read_demand.c read_model.c read_network.c
  read_node.c read_scenarios.c read_table.c table_fields.c table_rows.c text.c
  # Binding
  bind_checks.c bind_demand.c bind_formula.c bind_law.c bind_maintenance.c bind_network.c
  bind_probabilities.c bind_states.c bind_unknown.c domain.c order.c problem.c stretch.c)
add_subdirectory(plan)
add_subdirectory(sheet)
