/* The rows of a solve, with what a report needs to present them. */
#ifndef FMSS_ANALYSIS_RESULTS_H
#define FMSS_ANALYSIS_RESULTS_H

#include "base/monitor.h"
#include "base/warnings.h"

/* What a plan aimed at. The measure's row and, for a requirement, its margin are among the rows. */
typedef struct aim_outcome {
    const char *measure;
    fmss_aim kind;
    double limit;   /* NaN unless it is a requirement. */
    double window;  /* Of a mean; or 0. */
    bool is_priced; /* It is no aim, but a measure that the cost names. */
    bool met;
    bool wants_proof;       /* Its attained end meets it, and its safe end does not. */
    size_t row, margin_row; /* The second only for a requirement. */
} aim_outcome;

/* The plan of one scenario, whose rows are `row_count` from `first_row` on. */
typedef struct plan_outcome {
    size_t first_row, row_count;
    bool met;
    bool proved;         /* No design is better; or, if it is not met, none meets it. */
    bool wants_proof;    /* A design that would meet it, or meet it better, lacks only a proof. */
    bool cut_short;      /* The search ran out of work. */
    double gap;          /* If so, and it is met: how much better a design could still be. */
    size_t choice_count; /* 0 for a gate. */
    double budget;       /* NaN without one. A design above it has a margin for "budget". */
    size_t aim_count;
    const aim_outcome *aims;
} plan_outcome;

struct fmss_results {
    arena memory;
    const char *name, *time_unit, *performance_unit; /* The model's; each may be NULL. */
    const char *summary;                             /* From fmss_check. */
    const char *ranked_measure;                      /* From fmss_importance. */
    bool explained;                                  /* Witnesses were asked for. */
    double window;                                   /* The query's. */
    size_t period_count; /* Of the demand table that all scenarios have; or 0. */
    double period_length;
    LIST(fmss_row) rows;
    LIST(plan_outcome) plans; /* From fmss_plan, one for each scenario. */
    warnings notes;
    struct report_contents *report; /* From fmss_report; owned. */
    void (*free_report)(struct report_contents *report);
};

/* One scenario of a query. */
typedef struct analysis_job {
    const fmss_model *model; /* With the scenario's changes. */
    const struct compiled_system *system;
    const fmss_query *query;
    fmss_results *results;
    monitor *watch;
    arena *memory; /* Until the analysis returns. */
    fmss_error *error;
} analysis_job;

/* Adds the rows of one, after any that the results have. */
typedef fmss_status (*analysis)(const analysis_job *job);

/* Runs an analysis for each scenario of the query, which may be NULL, and names the scenario in
 * its rows. For differences, each system has its `base`. */
fmss_status results_make(const fmss_model *model, const fmss_query *query, analysis run,
                         fmss_results **out, fmss_error *error);

#endif
