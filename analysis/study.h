/* One solve: the problem, the query, and what the methods work out once and share. */
#ifndef FMSS_ANALYSIS_STUDY_H
#define FMSS_ANALYSIS_STUDY_H

#include "analysis/query.h"
#include "analysis/results.h"
#include "base/monitor.h"
#include "markov/process.h"
#include "model/system.h"
#include "ugf/expectation.h"

/* A pair of bounds on its way to a row. */
typedef struct cell {
    interval range;
    fmss_row_status status;
    uint32_t witness_count;
    const fmss_witness *witnesses;
    double error; /* If it is sampled. */
} cell;

/* Cells by subject, then time, then level. */
typedef struct grid {
    size_t subject_count, time_count, level_count;
    cell *cells;
} grid;

static inline cell *grid_at(const grid *table, size_t subject, size_t time, size_t level)
{
    return &table->cells[(subject * table->time_count + time) * table->level_count + level];
}

/* Rounding may carry a sum of probabilities just past 1. */
void grid_clamp(const grid *table, interval limits);

/* The status of what rests on both. */
static inline fmss_row_status weaker(fmss_row_status a, fmss_row_status b)
{
    return a > b ? a : b;
}

/* One thread's memory. */
typedef struct worker {
    struct study *study;
    process_solver *chains;
    arena kept;    /* Until the study ends. */
    arena task;    /* Reset by each task. */
    arena scratch; /* Reset by whoever needs it. */

    /* For each unknown: */
    interval *box;
    double *point;
    struct unknown_note *notes;

    double products; /* In the circuits that it composed for one bound each. */
    bool doubtful;   /* It enclosed a bound with the help of a search. */
    fmss_error error;
} worker;

typedef struct study {
    compiled_system *system;
    const fmss_query *query;
    fmss_results *results;
    arena *memory;
    monitor *watch;
    fmss_error *error;

    /* The query's, with 0.5 standing in for FMSS_MEAN, and then those that its methods need
     * besides. */
    LIST(double) levels;
    fuzzy_number *numbers; /* Of each unknown. */
    uint32_t *users;       /* For each unknown, the components whose law has it. */
    grid subsystems;       /* The unavailability of each, at all the levels. */

    size_t worker_count;
    worker *workers;

    /* Worked out when first needed: */
    struct system_states *states;
    grid component_states;
} study;

fmss_status study_open(study *s);
void study_close(study *s);

/* Gives a worker its chain solver, box and point, unless it has them. */
fmss_status worker_ready(worker *w);

/* Adds a level to the study's, unless it is there. */
fmss_status study_need_level(study *s, double alpha);

/* The place of a level that the study has. */
size_t study_level(const study *s, double alpha);

/* The place of FMSS_MEAN among the query's levels, or their number. */
size_t study_mean_level(const study *s);
bool study_wants_mean(const study *s);

/* Whether some rate or probability that the system needs is not crisp. */
bool study_has_fuzzy_laws(const study *s);

/* Whether a component cannot be solved at the query's times. It is then one that is not used. */
bool study_cannot_solve(const study *s, const system_part *part);

/* Whether the rows of single states list a component's. */
bool study_lists_states(const study *s, const system_part *part);

/* A request to compose, with the study's pool, monitor and budget. */
expectation_request study_request(const study *s, reward measured, const interval *box, side end);

/* Warns that some row is enclosed with the help of a search. */
fmss_status study_warn_of_doubt(study *s);

/* A grid over the query's times and the study's first `level_count` levels. */
fmss_status study_grid(study *s, size_t subject_count, size_t level_count, grid *out);

/* Adds `row`, whose names last as long as the results, with the bounds of a cell. */
fmss_status study_add_row(study *s, fmss_row row, const cell *bounds, bool may_be_infinite);

/* The rows of one measure, by one method, for one subject. */
typedef struct row_set {
    measure_id quantity;
    method way;
    const char *subject; /* NULL counts as memory that ran out. */
    const grid *table;
    size_t index;  /* Of the subject in the table. Each further `at` has the next one. */
    axis at;       /* Empty unless the measure is a distribution function. */
    bool no_level; /* One row, from the table's first level, stands for all. */
} row_set;

/* Adds a row for each time and level of the query, and each `at`. */
fmss_status study_add_rows(study *s, row_set rows);

/* The query's arguments for a distribution function, or else 101 round numbers that span `range`.
 */
fmss_status study_at(study *s, interval range, axis *out);

/* One of many tasks that may run at once. It reports a failure in its worker's `error`. */
typedef fmss_status (*study_task)(worker *w, void *context, size_t index);

/* Runs tasks 0 to count - 1 on the study's threads. They are this `share` of the work left. */
fmss_status study_run(study *s, size_t count, double share, study_task task, void *context);

#endif
