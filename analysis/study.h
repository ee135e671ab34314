/* One query on one system: what its methods need, and what they give. */
#ifndef FMSS_ANALYSIS_STUDY_H
#define FMSS_ANALYSIS_STUDY_H

#include "analysis/bound/boxes.h"
#include "analysis/query.h"
#include "analysis/team.h"
#include "base/warnings.h"

/* What the subsystems give under some methods, and the states whose bounds rest on that. */
typedef struct subsystem_view {
    grid cuts;
    struct system_states *states;
} subsystem_view;

/* Start from the first five fields and any lender of its team, and end with study_close. */
typedef struct study {
    const compiled_system *source;
    const fmss_query *query;
    warnings *notes;
    arena *memory;
    fmss_error *error;

    compiled_system
        system; /* A copy of the source, whose pool may grow. Methods join its groups. */
    team threads;

    /* Its levels are the query's, with 0.5 standing in for FMSS_MEAN, and then those that its
     * methods need besides. */
    box_table cuts;
    struct system_states *states; /* Once a method needs them. */
    subsystem_view views[2];      /* For the indices, and for the methods that give bounds. */
} study;

fmss_status study_open(study *s, monitor *watch);
void study_close(study *s);

/* Joins the groups of a copy of the source, for the query's times. */
fmss_status study_join(study *s, compiled_system *copy);

/* Adds levels to the study's, unless they are there. */
fmss_status study_need_levels(study *s, axis levels);

/* The place of a level that the study has. */
size_t study_level(const study *s, double alpha);

/* A grid over the study's times and its first `level_count` levels. */
fmss_status study_grid(study *s, size_t subject_count, size_t level_count, grid *out);

/* What a measure cannot pass in any model; or its difference, if the study is of that. */
interval study_limits(const study *s, measure_id quantity);

/* For measures that are to be bounded at each of the study's levels. */
measure_request study_request(study *s);

/* The bounds of one subject: a grid with one of its own for each `at`, or else just one. */
typedef struct answer_entry {
    const char *subject;
    grid table;
    axis at;
} answer_entry;

/* The bounds of one measure by one method. */
typedef struct answer {
    LIST(answer_entry) entries;
    bool no_level; /* The first level stands for all. */
    bool has_mean; /* The level that stands in for FMSS_MEAN has the true mean. */
} answer;

/* Adds the entry that begins with subject `first` of a grid. A NULL name is memory that ran out. */
fmss_status answer_add(study *s, const char *subject, const grid *table, size_t first, axis at,
                       answer *out);

/* The same for the system as a whole. */
static inline fmss_status answer_for_system(study *s, const grid *table, answer *out)
{
    return answer_add(s, "system", table, 0, (axis){0}, out);
}

/* A method gives a measure. */
typedef fmss_status (*method_function)(study *s, assignment wanted, answer *out);

/* Solves a study that is not yet open, for the one assignment of its query. Adds to `*work`, unless
 * that is NULL, what its measures took. */
typedef fmss_status (*study_solver)(study *s, monitor *watch, answer *out, double *work);

#endif
