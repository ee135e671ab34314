/* All that a report shows: the answers to several questions, and the model that they are about. */
#ifndef FMSS_REPORT_CONTENTS_CONTENTS_H
#define FMSS_REPORT_CONTENTS_CONTENTS_H

#include <string.h>

#include "analysis/query.h"
#include "analysis/results.h"
#include "model/model.h"
#include "model/system.h"

/* In the order that they are asked. */
typedef enum topic {
    TOPIC_PREVIEW, /* Guides the other questions, and is not kept. */
    TOPIC_COURSE,  /* The measures over time. */
    TOPIC_ANSWER,  /* The measures at the chosen time. It always has rows. */
    TOPIC_INDICES, /* The lead measure by the methods that the answer does not have. */
    TOPIC_PERFORMANCES,
    TOPIC_STATES,      /* Their probabilities, over time if there is a course. */
    TOPIC_MARGIN,      /* The distribution of the system less the demand. */
    TOPIC_MEAN_MARGIN, /* The same at the mean level, where that is asked apart. */
    TOPIC_SCENARIOS,
    TOPIC_IMPORTANCE,
    TOPIC_PLAN,
    TOPIC_COUNT
} topic;

typedef struct topic_result {
    const char *command;     /* That which gives the same rows, such as "solve". */
    fmss_query query;        /* As it was asked. */
    fmss_results *results;   /* NULL if it is left out. */
    const char *why_omitted; /* Then why; NULL where nobody would miss it. */
    message_code refusal;    /* Where it could not be computed. */
    bool is_late;            /* It is left out for the time that it took. */
} topic_result;

/* Another file that the model reads. */
typedef struct source_file {
    const char *path;
    const char *text; /* NULL but for a subsystem's that is short enough. */
} source_file;

typedef struct report_contents {
    arena memory;
    fmss_model *model; /* A copy. */
    compiled_system *bound;
    const char *text; /* Of the model's file, or NULL. */
    LIST(source_file) files;
    LIST(const char *) settings; /* NAME=VALUE for each value that was set since. */
    fmss_query asked;            /* With no times or levels where it has the default ones. */

    measure_id lead;    /* The one that the plots are of; one number for the whole system. */
    bool is_lead_asked; /* Else the report chose it. */
    method way;         /* Of those that gave it, the one to rest a decision on. */
    double time;        /* The chosen one. */
    bool changes;       /* With time. */
    bool is_timed;      /* The system has no steady state. */
    bool is_worst;      /* So the chosen time is the worst of the course. */
    bool is_fleet;
    bool is_stepped;    /* The steps of the margin's distribution are large enough to see. */
    interval demand[2]; /* Encloses it at the levels 0 and 1, if the states are shown. */
    topic_result topics[TOPIC_COUNT];
} report_contents;

/* Whether a measure is one number for the whole system, at each time and level. */
static inline bool is_of_system(measure_id quantity)
{
    return kind_of(quantity)->subject == OF_SYSTEM;
}

/* Whether a row is of a state of the system, and not of a component. */
static inline bool is_of_system_state(const fmss_row *row)
{
    return strncmp(row->subject, "system/", strlen("system/")) == 0;
}

#endif
