/* Asks a report's questions one by one, and keeps what comes of each. */
#ifndef FMSS_REPORT_CONTENTS_ASK_H
#define FMSS_REPORT_CONTENTS_ASK_H

#include "analysis/assignments.h"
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

/* ---- What the questions share -------------------------------------------------------------- */

enum {
    MANY_COMPONENTS = 100
};

#define AXIS_OF(array) ((axis){COUNT_OF(array), array, NULL})

static const double ENDS[] = {0, 1};
static const double HALVES[] = {0, 0.5, 1};

static inline bool is_large(const report_contents *report)
{
    return report->bound->parts.count > MANY_COMPONENTS;
}

static inline bool is_sampled(const report_contents *report)
{
    return report->bound->variable_count > 0;
}

static inline bool has_groups(const report_contents *report)
{
    return report->bound->ties.groups.count > 0;
}

/* Whether a level makes any difference. */
static inline bool is_fuzzy(const report_contents *report)
{
    return report->bound->unknowns.count > report->bound->variable_count;
}

size_t unit_count(const report_contents *report);

/* The user's levels; or else `usual`, or the level 0 alone for a crisp model. */
axis levels_or(const report_contents *report, axis usual);

/* The user's measures and methods, for the base case at the chosen time. */
fmss_query main_query(const report_contents *report);

/* The same, for one measure by one method. */
fmss_query side_query(const report_contents *report, measure_id quantity, method way, axis levels);

bool is_row_of(const fmss_row *row, measure_id quantity, method way);
bool has_rows(const fmss_results *results, measure_id quantity, method way);

/* Of the methods that gave a measure, the one to rest a decision on. */
method safest_method(const fmss_results *results, measure_id quantity);

#endif
