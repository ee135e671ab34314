target_sources(fmss_objects PRIVATE
  collection.c component.c demand.c document.c load.c model.c network.c node.c scenarios.c table.c
  table_fields.c table_rows.c tidy.c)
