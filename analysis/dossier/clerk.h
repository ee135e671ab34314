/* Asks a dossier's questions one by one, and files what comes of each. */
#ifndef FMSS_ANALYSIS_DOSSIER_CLERK_H
#define FMSS_ANALYSIS_DOSSIER_CLERK_H

#include "analysis/dossier/dossier.h"

typedef struct clerk {
    dossier *file;
    const fmss_model *model; /* With its scenarios. */
    fmss_progress progress;  /* The user's; may be NULL. */
    void *progress_context;
    fmss_error *error;
} clerk;

typedef enum urgency {
    IF_POSSIBLE, /* A refusal, a solver's failure or a long wait becomes the exhibit's excuse. */
    REQUIRED
} urgency;

/* The arrays of `query` must last as long as the dossier. */
fmss_status clerk_ask(const clerk *desk, topic subject, fmss_query query, urgency need);

/* Leaves a topic out, with any results that it has. `excuse` must last as long as the dossier. */
fmss_status clerk_excuse(const clerk *desk, topic subject, const char *excuse);

/* In questions.c: fills a dossier that has its model and what was asked. */
fmss_status ask_questions(const clerk *desk);

#endif
