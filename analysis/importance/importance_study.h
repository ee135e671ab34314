/* What the parts of an importance study share. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_IMPORTANCE_STUDY_H
#define FMSS_ANALYSIS_IMPORTANCE_IMPORTANCE_STUDY_H

#include "analysis/gauges.h"

/* One measure of one problem. */
typedef struct importance_study {
    study *s; /* It has the level 1. */

    /* The measure asked for is `sign` times this one, but for a constant: availability is found
     * from unavailability, which keeps the digits of a reliable system. */
    measure_id solved;
    double sign;

    /* Of `solved`; for a measure of failures, of the unavailability. */
    system_measure what;
    bool by_circuit;

    const bool *in_performance; /* For each unknown, whether the system or the demand has it. */
    const double *peaks;        /* Of each unknown but those of subsystems. */
} importance_study;

/* Whether a measure of the system is the value of a gauge at one time. */
bool is_by_circuit(measure_id quantity);

/* For an open study. */
fmss_status importance_study_open(study *s, measure_id quantity, importance_study *out);

/* Whether the measure is a step function of the performances. */
bool importance_is_stepped(const importance_study *asked);

/* Whether it has such steps for each period of a demand table. */
bool importance_has_stairs(const importance_study *asked);

/* The number of joint states of the units in use. */
double importance_joint_states(const importance_study *asked);

/* The cell of the measure asked for, from that of a change in `solved`. */
cell importance_signed(const importance_study *asked, cell found);

/* Readies a worker for one time, which is number 0 of its chain solver, with the cuts at one level
 * in its box. Gives the status of the subsystems' cuts. */
fmss_status importance_cut(worker *w, size_t time, size_t level, fmss_row_status *inherited);

/* Puts in `point` the peak of each unknown at one time. */
void importance_peaks(const importance_study *asked, size_t time, double *point);

/* One unit of a component, held in one of its states. */
typedef struct hold {
    size_t component, state;
} hold;

/* What `e` is under a hold. Both are in `pool`, which has the problem's nodes. */
fmss_status importance_hold(const compiled_system *source, hold held, expression_pool *pool,
                            expr *e, fmss_error *error);

/* A solve of `solved` at one time, on the worker's own thread. */
typedef struct side_solve {
    const compiled_system *source;
    size_t time;
    const interval *box; /* The range of each unknown; or NULL, and */
    const double *point; /* its one value. */
    const hold *held;    /* May be NULL. */
} side_solve;

fmss_status importance_solve(const importance_study *asked, worker *w, side_solve job, cell *out);

/* For each unknown, whether it is in the law of a component with a unit sum. */
fmss_status find_summed_unknowns(const compiled_system *source, arena *memory, const bool **out,
                                 fmss_error *error);

/* Moves a point within a box until it meets every unit sum; or gives one that it misses. */
fmss_status meet_unit_sums(const compiled_system *source, const interval *box, arena *memory,
                           double *point, const system_part **missed, fmss_error *error);

/* The peak of each unknown. Fuzzy probabilities whose peaks miss the unit sum are moved within
 * their cores until they meet it. */
fmss_status find_peaks(const compiled_system *source, arena *memory, double **out,
                       fmss_error *error);

/* For each unknown, whether the system or the demand has it. */
fmss_status find_performance_unknowns(const compiled_system *source, arena *memory,
                                      const bool **out, fmss_error *error);

/* The cells of one quantity. One whose bounds are NaN has no row. */
typedef struct subject_table {
    const char **names; /* Of the subjects. */
    grid table;         /* Over the query's levels, or over level 1 alone. */
} subject_table;

#define NO_CELL ((cell){.range = {(double)NAN, (double)NAN}})

fmss_status birnbaum_table(const importance_study *asked, subject_table *out);
fmss_status derivative_table(const importance_study *asked, const fmss_model *model,
                             subject_table *out);
fmss_status width_table(const importance_study *asked, subject_table *out);

/* Adds the levels that birnbaum_search needs to a study whose subsystems are not yet solved. */
fmss_status birnbaum_need_levels(study *s);

/* Fills a grid with a subject for each component, from points that all components share. */
fmss_status birnbaum_search(const importance_study *asked, const grid *out);

#endif
