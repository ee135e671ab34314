target_sources(fmss_objects PRIVATE
  course.c dossier.c files.c job.c margin.c queries.c questions.c span.c)
