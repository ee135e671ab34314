target_sources(fmss_objects PRIVATE
  csv.c decimal.c fields.c json.c text.c verdict.c write.c writer.c
  table/bounds.c table/grid.c table/legend.c table/plan.c table/ranking.c table/rounding.c
  table/scenarios.c table/section.c table/series.c table/table.c table/witnesses.c)
add_subdirectory(html)
