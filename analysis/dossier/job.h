/* Asks a dossier's questions one by one, and keeps what comes of each. */
#ifndef FMSS_ANALYSIS_DOSSIER_JOB_H
#define FMSS_ANALYSIS_DOSSIER_JOB_H

#include "analysis/dossier/dossier.h"

typedef struct report_job {
    dossier *report;
    const fmss_model *model; /* With its scenarios. */
    fmss_progress progress;  /* The user's; may be NULL. */
    void *progress_context;
    double time_limit; /* Seconds, for a question that is not REQUIRED. */
    fmss_error *error;
} report_job;

typedef enum necessity {
    IF_POSSIBLE, /* A refusal, a solver's failure or a long wait leaves the topic out. */
    REQUIRED
} necessity;

/* The arrays of `query` must last as long as the dossier. */
fmss_status job_ask(const report_job *job, topic subject, fmss_query query, necessity need);

/* Leaves a topic out, and frees its results. `why_omitted` must last as long as the dossier. */
fmss_status job_omit(const report_job *job, topic subject, const char *why_omitted);

/* In questions.c: fills a dossier that has its model and what was asked. */
fmss_status ask_questions(const report_job *job);

#endif
