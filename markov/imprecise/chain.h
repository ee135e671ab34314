/* A chain over a box of its unknowns: the rates and the start of a joint space, each with its
 * range, its value at a centre, and its slopes. One unit's own chain is a space of one unit. */
#ifndef FMSS_MARKOV_IMPRECISE_CHAIN_H
#define FMSS_MARKOV_IMPRECISE_CHAIN_H

#include "markov/imprecise/matrix.h"
#include "markov/joint_space.h"

/* Each has an entry for every unknown of the system. The centre lies in the box. */
typedef struct centred_box {
    const interval *box;
    const double *centre;
    double fineness;  /* The share of a slope that steps in time may leave in doubt. */
    double most_work; /* Of one enclosure, in products. */
} centred_box;

/* It goes at `units` times the rate of one of the space's moves. */
typedef struct chain_link {
    uint32_t from, to, move, units;
} chain_link;

typedef struct rate_slope {
    size_t axis;
    interval slope;
} rate_slope;

typedef struct boxed_rate {
    interval range, centre; /* Over a span of time, even the second has a width. */
    size_t slope_count;
    rate_slope *slopes; /* Finite, and not zero. */
} boxed_rate;

typedef struct imprecise_chain {
    const joint_space *space;
    size_t state_count; /* Those of the space, and then one for having left it, if it can fail. */
    bool can_fail, ages, timed;

    /* 0 unless it is settled. The space is then a copy that runs from time 0, and this is so many
     * periods that a time plus them lies past the lead-in. */
    double shift;
    LIST(chain_link) links; /* By the state that they leave. */

    /* From imprecise_set_box: */
    centred_box over;
    LIST(size_t) axes; /* The unknowns of its laws that have a width. */
    bool *steep;       /* For each axis: some slope by it is not finite, and was left out. */
    boxed_rate *rates; /* For each move. */
    sloped_matrix start;
    arena *of_box; /* Until the box changes, as are the next four. */
    interval *column;
    struct chain_course *course;
    struct policy_solver *policies;
    struct jump_record *records;

    struct law_reader *readers; /* One for each group. */
    arena *scratch;
    double work;     /* In products, since its caller last took it. */
    bool too_costly; /* It gave up for the work, which a narrower box would not lessen. */
    monitor *watch;
    fmss_error *error;
} imprecise_chain;

/* Start from `watch` and `error`. The space must last. */
fmss_status imprecise_open(const joint_space *space, bool can_fail, arena *memory,
                           imprecise_chain *c);

/* Reads the start, and the rates that do not age. Where the chain's own unknowns stand as they
 * did, it keeps all that was worked out, and `*changed` is false. */
fmss_status imprecise_set_box(imprecise_chain *c, centred_box over, bool *changed);

/* Reads the rates that age, over a span `ahead` of a time and before any maintenance. */
void imprecise_read_span(imprecise_chain *c, double time, interval ahead);

/* Whether its states are those that the tasks of its one group move between. */
static inline bool imprecise_is_one_unit(const imprecise_chain *c)
{
    return space_is_explored(c->space) || (!c->can_fail && c->space->groups.count == 1);
}

/* For such a chain, fills the square matrix of a task. */
void imprecise_read_task(const imprecise_chain *c, const maintenance_task *task,
                         const sloped_matrix *out);

bool imprecise_is_stopped(const imprecise_chain *c, double time);

/* No state is left faster, as the rates were last read. */
double imprecise_pace(const imprecise_chain *c);

/* Whether it may take so much more work. */
static inline bool imprecise_affords(imprecise_chain *c, double work)
{
    c->too_costly = c->too_costly || (c->work + work > c->over.most_work && isfinite(work));
    return !c->too_costly && isfinite(work);
}

static inline size_t imprecise_width(const imprecise_chain *c)
{
    return FIRST_SLOPE + c->axes.count;
}

#endif
