/* How one bound of an objective is to be found over one box.
 *
 * An unknown in which the objective is proved monotone is pinned at its end. If each component
 * with other unknowns is proved to do its best and worst at a few vertices, those are all tried.
 * Otherwise NLopt searches. */
#ifndef FMSS_ANALYSIS_BOUNDS_PLAN_H
#define FMSS_ANALYSIS_BOUNDS_PLAN_H

#include "analysis/study.h"
#include "markov/monotone.h"
#include "solver/search.h"
#include "ugf/circuit.h"

/* What the present plan knows of an unknown. All zero for one that it does not touch. */
typedef struct unknown_note {
    bool touched;
    bool placed; /* Its member has put it where the bound needs it. */
    trend effect;
    uint32_t axis; /* Its place among the free unknowns, plus one; 0 if it is not free. */
} unknown_note;

/* A component that the objective reads, or whose unit sum binds unknowns that it depends on. */
typedef struct member {
    const system_part *source;
    const circuit_input *input; /* NULL if only its unit sum matters. */
    const interval *box;        /* Of its law's inputs, as are `point` and each vertex. */
    double *point;
    process_proof proof;
    bool free; /* Some input is not pinned. */
    LIST(const double *) vertices;
} member;

typedef struct plan {
    const objective *goal;
    side end;
    LIST(member) members;
    LIST(size_t) unknowns;          /* All that it touches. */
    LIST(size_t) axes;              /* The free ones. */
    LIST(const member *) unit_sums; /* The members whose unit sums bind free unknowns. */
    endwise vertices_suffice;
    double *slots, *adjoints;
    struct time_means *means; /* Set where the mean over [0, t] is to be bounded. */
} plan;

/* Readies a worker for plans, with the cuts at one level in its box. */
fmss_status plan_cut_box(worker *w, size_t level);

/* Puts the cuts of the subsystems there too, which change with time. */
void plan_cut_subsystems(worker *w, size_t time, size_t level);

/* Fills in the goal's proofs, which spares each level its own. One that may leave an unknown
 * free stays empty, as a narrower box may prove more. */
fmss_status plan_prove_ahead(study *s, objective *goal);

/* Plans over the worker's box, and leaves the pinned values in its point and in the members'.
 * A worker has one plan at a time: end each with plan_close, also one that failed. */
fmss_status plan_open(worker *w, const objective *goal, side end, arena *memory, plan *out);
void plan_close(worker *w, const plan *route);

/* Adds a member's slopes by its law's inputs to a gradient by the plan's axes. */
void member_add_slopes(const worker *w, const member *part, const double *slopes, double *gradient);

/* Lists the free members' vertices, and says when they suffice. */
fmss_status plan_vertices(worker *w, plan *route, arena *memory);

/* Searches the plan's axes. Of `task` it reads the function, the noise and whether it is unimodal.
 * Leaves the best point in the worker's, and allocates from its scratch. */
fmss_status plan_search(worker *w, const plan *route, search_problem task, double *value);

/* The bound at the chain solver's time number `when`. Leaves its witness in the worker's point. */
fmss_status plan_solve(worker *w, const plan *route, size_t when, bool steady, double *value,
                       bool *proved);

#endif
