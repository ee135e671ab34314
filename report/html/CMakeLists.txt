target_sources(fmss_objects PRIVATE
  answer.c commands.c course.c decisions.c layers.c markup.c page.c risk.c scenarios.c sources.c
  states.c tables.c words.c)
add_subdirectory(diagram)
add_subdirectory(chart)
