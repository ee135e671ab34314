/* Asks a report's questions one by one, and keeps what comes of each. */
#ifndef FMSS_REPORT_CONTENTS_ASK_H
#define FMSS_REPORT_CONTENTS_ASK_H

#include "base/host.h"
#include "report/contents/contents.h"

typedef struct report_job {
    report_contents *report;
    const fmss_model *model; /* With its scenarios. */
    host_callback *listener;
    double time_limit; /* Seconds, for a question that is not REQUIRED. */
    fmss_error *error;
} report_job;

typedef enum necessity {
    IF_POSSIBLE, /* A refusal, a solver's failure or a long wait leaves the topic out. */
    REQUIRED
} necessity;

/* The arrays of `query` must last as long as the contents. */
fmss_status job_ask(const report_job *job, topic subject, fmss_query query, necessity need);

/* Leaves a topic out, and frees its results. `why_omitted` must last as long as the contents. */
fmss_status job_omit(const report_job *job, topic subject, const char *why_omitted);

#endif
