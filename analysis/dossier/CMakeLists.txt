target_sources(fmss_objects PRIVATE clerk.c dossier.c questions.c span.c)
