/* A measure is a function of a system's unknowns and of the time, which can be called.
 *
 * It is constant, and threads share it. A thread opens it over a box, and gets an *evaluator*: the
 * value at a point, the gradient there, an enclosure over the box, and what is proved of the
 * direction in which each unknown moves it. Bounds, importance and plans use nothing else.
 *
 * A *point* is an array with a value for each unknown of the system, and a *box* has an interval
 * for each. Unknowns act in two ways. Those in the performances decide which joint states meet the
 * demand: they are settled when the measure is opened, each joint state at the end of its own cut
 * that serves the bound. Those in the parts' laws are read from each point. */
#ifndef FMSS_MEASURE_MEASURE_H
#define FMSS_MEASURE_MEASURE_H

#include "measure/caveat.h"
#include "measure/enclosure.h"
#include "measure/workspace.h"

typedef struct measure measure;
typedef struct evaluator evaluator;

/* What a measure is opened for. The box must last as long as the evaluator. */
typedef struct scope {
    workspace *w;
    const interval *box;
    side end;
    arena *memory; /* Has the evaluator, which needs no closing. */
} scope;

typedef struct measure_steps {
    expr adequacy;       /* A joint state works where this is not negative. */
    const trend *trends; /* For each unknown, the direction in which more of them come to work. */

    /* A formula has no `adequacy`. It may have that of each of its terms' joint states, if nothing
     * but their signs moves it. */
    size_t outcome_count;
    const expr *outcomes;
} measure_steps;

/* How a formula depends on its terms. */
typedef enum formula_form {
    WITHOUT_TERMS,
    LINEAR_FORM,
    RATIO_FORM, /* One ratio of two linear forms, perhaps scaled and shifted. */
    ANY_FORM
} formula_form;

/* What a measure of compound/formula.h is made of. */
typedef struct measure_formula {
    tape program; /* Its inputs are the unknowns that it reads itself, and then its terms. */
    size_t own_count, term_count;
    const measure *const *terms;
    const trend *trends; /* By each input. */
    formula_form form;
    const struct case_change *change; /* NULL, unless it is from compound/change.h. */
} measure_formula;

struct measure {
    const compiled_system *system;
    size_t width;    /* How many numbers it gives at once. `which` picks one. */
    interval limits; /* Of each. */

    /* NULL, unless it cannot cut the joint states one by one, and so needs a point of the box for
     * the performances. It is then a flow from working states to failed ones, which moves in steps;
     * or a formula whose terms are to see the same performances. */
    const measure_steps *steps;

    fmss_status (*open)(const measure *f, scope over, evaluator **out);

    const measure_formula *formula; /* NULL for any other measure. */
};

/* A part that a measure reads. With the part's process, this gives the direction in each unknown.
 */
typedef struct part_reading {
    const system_part *part;
    size_t unit_count;

    /* Moving a unit to a state of no lower rank never lowers the measure. NULL if none are proved.
     */
    const double *ranks;
    const process_proof *proof; /* What they prove at every level; or NULL. */
} part_reading;

/* Whether an unknown of a part's law moves nothing but that law, and that of one single unit. */
static inline bool is_one_units_own(const compiled_system *system, const system_part *part,
                                    size_t u)
{
    const unknown *value = &system->unknowns.items[u];
    return part->count == 1 && !part->unit_sum && value->users == 1 && !value->in_performance;
}

/* What the ranks, which may be NULL, prove of a part at every level. */
static inline fmss_status part_prove(const compiled_system *system, const system_part *part,
                                     const double *ranks, arena *memory, process_proof *out,
                                     fmss_error *error)
{
    return process_prove_for_all(&part->process, system->numbers, ranks, memory, out, error);
}

/* In what of any single unit the measure is linear. Its extremes may then lie at vertices. */
typedef enum linearity {
    NONLINEAR,
    LINEAR_IN_FLOWS,        /* Its probabilities at the time, and their products with its rates. */
    LINEAR_IN_HISTORY,      /* Its probabilities at all times so far. */
    LINEAR_IN_PROBABILITIES /* Those at the time. */
} linearity;

/* How much searching the cost of an evaluation allows. */
typedef struct search_budget {
    size_t vertices, corner_inputs; /* The second is of one part. */
    size_t thorough_axes;           /* A search over more unknowns has few starts. */
} search_budget;

/* Some unknowns, and the slope by each. */
typedef struct slope_list {
    size_t count;
    const size_t *unknowns;
    const uint32_t *places; /* For each unknown of the system, its place here plus one, or 0. */
    double *slopes;
} slope_list;

/* The chance of an event, through which alone some of the free unknowns move a measure. */
typedef struct measure_module {
    const measure *chance;
    trend effect;  /* On the measure, wherever the other unknowns are. */
    size_t degree; /* The measure is a polynomial in it, of no higher degree. */
} measure_module;

typedef LIST(measure_module) module_measures;

struct evaluator {
    const measure *of;
    scope over;

    /* Goes to a point, which must last until the next move, and to one of the workspace's times. */
    fmss_status (*move)(evaluator *f, const double *point, size_t when);

    /* The value there. It has a width only where performances were rounded both ways. */
    fmss_status (*value)(evaluator *f, size_t which, interval *out);

    /* Adds the gradient through the laws there, by the same unknowns at each call. Where this is
     * NULL, differences stand in. */
    fmss_status (*gradient)(evaluator *f, size_t which, slope_list by);
    bool gradient_is_rough; /* It will do for a search, but not for a row. */

    /* Fills a cleared enclosure, over a part of the scope's box whose centre is the point of the
     * last value. It may move on from there. Where this is NULL, only the measure's limits are
     * known. */
    fmss_status (*enclose)(evaluator *f, size_t which, enclosure *out);

    /* After a move, lists any modules of a measure of one number, where the unknowns that have a
     * place are free. It may be NULL. */
    fmss_status (*split)(evaluator *f, const uint32_t *places, arena *memory, module_measures *out);

    size_t reading_count;
    const part_reading *readings;
    linearity linear;
    search_budget budget;
    double cost;  /* Of an evaluation, in the products of a circuit. */
    double noise; /* The share of a value that means nothing, beyond the processes' own error. */
    double doubt; /* What the noise of a formula's terms comes to, in its last value. */

    /* How the performances were settled. `witness` is NULL, or has for each unknown the value that
     * serves every joint state, or NaN if any will do. */
    const double *witness;
    caveat caveats; /* A value that has lost its digits adds ENCLOSED, until the time changes. */
    bool rounded;   /* Toward the scope's end, so the other end differs even at a point. */
};

static inline fmss_status measure_open(const measure *f, scope over, evaluator **out)
{
    return f->open(f, over, out);
}

/* The value at the scope's end. */
static inline fmss_status evaluator_end(evaluator *f, size_t which, double *out)
{
    interval value;
    TRY(f->value(f, which, &value));
    *out = interval_end(value, f->over.end);
    return FMSS_OK;
}

/* ---- Calling it at any point ----------------------------------------------------------------- */

/* It opens the measure again whenever a performance has moved. */
typedef struct measure_call {
    const measure *f;
    workspace *w;
    arena *memory;
    interval *box;
    evaluator *ends[2]; /* They are one, unless performances are rounded. */
} measure_call;

fmss_status call_begin(const measure *f, workspace *w, arena *memory, measure_call *out);

/* Goes to the performances of the point `shape`, and the laws of `point`. */
fmss_status call_apart(measure_call *call, const double *shape, const double *point, size_t when);

static inline fmss_status call_at(measure_call *call, const double *point, size_t when)
{
    return call_apart(call, point, point, when);
}

/* Encloses the value there. */
fmss_status call_value(const measure_call *call, size_t which, interval *out);

/* ---- For gradients --------------------------------------------------------------------------- */

bool slopes_need(slope_list by, const tape *law);

/* Adds `slopes`, of which there is one for each of the law's inputs. */
void slopes_add(slope_list by, const tape *law, const double *slopes);

/* Zeroed slopes by every unknown of the system. */
fmss_status slopes_by_all(const compiled_system *system, arena *memory, slope_list *out,
                          fmss_error *error);

#endif
