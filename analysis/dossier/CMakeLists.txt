target_sources(fmss_objects PRIVATE dossier.c job.c questions.c span.c)
