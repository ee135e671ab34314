/* The state of one composition, shared by the files that carry it out. */
#ifndef FMSS_UGF_COMPOSER_H
#define FMSS_UGF_COMPOSER_H

#include "base/monitor.h"
#include "expr/walk.h"
#include "fuzzy/number.h"
#include "ugf/circuit.h"

/* The value that a generating function takes with some probability. */
typedef struct term {
    interval range; /* Encloses it; a point if it is crisp. */
    expr symbol;    /* An expression over unknowns, or CRISP. */

    /* While system states are sought: its cuts at the PROFILE_LEVELS, if its unknowns occur nowhere
     * else. Then its cuts are all that matters of it. */
    const interval *cuts;
} term;

#define CRISP UINT32_MAX

/* Crisp terms stand in rising order. */
typedef struct ugf {
    const term *terms;
    bundle slots;
} ugf;

/* What the rest of the system makes of a part's value. */
typedef struct role {
    /* All values below its low end are alike to it, as are all above its high end. */
    interval window;
    trend effect;
} role;

#define ANY_ROLE ((role){WHOLE_LINE, MIXED})

/* Whether all values in `range` are alike to a role with this window. */
static inline bool is_outside(interval range, interval window)
{
    return range.high < window.low || range.low > window.high;
}

enum {
    SWEEP_FROM = 256 /* Pairs. Fewer keep their table, from which more can be proved. */
};

typedef struct memo_entry {
    expr node;
    role purpose;
    ugf result;
} memo_entry;

typedef struct composer {
    arena *memory; /* The pool's, the circuit's and the terms'. */
    arena raw;     /* Terms before they merge; reset by `settle`'s callers. */
    arena scratch; /* Reset by whoever needs it, and kept by no one. */
    expression_pool *pool;
    walk path, other_path;
    circuit *polynomial;
    LIST(size_t) input_of; /* For each component, its input's place plus one, or 0. */

    /* For each unknown, how many of the enclosing parts use it beside the present one. */
    uint32_t *outside;

    /* Either system states are sought, and terms merge where their cuts agree at every level, */
    const fuzzy_number *numbers;
    /* or one bound at one level is, and each term is taken at the end that serves it. */
    const interval *box;
    side end;
    double *witness; /* For each unknown, the value at which terms were taken, or NaN. */
    bool conflict;   /* Two terms were taken at different values of one unknown. */
    bool searched;   /* A term's end is not proved. */
    size_t budget;   /* About the number of terms past which they are rounded outward. */
    bool rounded;    /* Some were. */

    size_t most_terms, work_left, depth;
    bool overflowed; /* One of those limits was met. */

    LIST(memo_entry) memo;
    hash_index memo_index;
    monitor *watch;
    fmss_error *error;
} composer;

/* Readies a composer whose pool and whose goal are filled in. It has `unknown_count` unknowns. */
fmss_status composer_open(composer *c, size_t unknown_count);
void composer_close(composer *c);

/* Counts `work` and a function of `term_count` terms against the limits, and polls the monitor. */
fmss_status composer_spend(composer *c, size_t work, size_t term_count);

/* The bundle of a unit's state probabilities. */
fmss_status composer_input(composer *c, expression_node unit, bundle *out);

/* Fresh slots for `count` terms. */
bundle composer_slots(composer *c, size_t count);

/* Adds a gate, which takes `cost` products. */
fmss_status composer_gate(composer *c, gate added, size_t cost);

/* Makes sure of the workspace that a gate needs in each pass. */
void composer_make_room(composer *c, size_t forward, size_t backward);

/* The generating function of `e`, to the detail that its role needs. */
fmss_status compose(composer *c, expr e, role purpose, ugf *out);

/* The functions of a node's two arguments. They are `apart` if they share nothing, are crisp, and
 * have pairs enough for a sweep to pay. */
fmss_status compose_apart(composer *c, expression_node node, role purpose, ugf sides[2],
                          bool *apart);

/* ---- Terms ----------------------------------------------------------------------------------- */

static inline term term_crisp(double value)
{
    return (term){interval_point(value), CRISP, NULL};
}

term term_of(const composer *c, expr e);
expr term_expression(composer *c, term value);

/* Whether no unknown of `e` occurs outside the present part. */
fmss_status is_closed(composer *c, expr e, bool *closed);

/* Terms after like ones have merged. */
typedef struct merger {
    size_t count;
    term *terms;
    uint32_t *place;  /* For each raw term, the one that it became. */
    uint32_t *source; /* For each merged term, a raw one that it was. */
} merger;

/* Simplifies `count` raw terms as far as their role allows, which may change them, and merges like
 * ones. */
fmss_status settle(composer *c, size_t count, term *raw, role purpose, merger *out);

/* ---- Operators ------------------------------------------------------------------------------- */

bool ugf_is_crisp(ugf function);

/* Encloses its values. */
interval ugf_range(ugf function);

/* The function of merged terms, in fresh slots. That of one term is certain, and needs none. */
ugf ugf_fresh(composer *c, const merger *merged);

/* The function that has one term for certain. */
fmss_status ugf_certain(composer *c, expr e, role purpose, ugf *out);

/* f(a, b) of two independent functions, or f(a) if f takes one argument. */
fmss_status ugf_combine(composer *c, application f, ugf a, ugf b, role purpose, ugf *out);

/* The same for crisp functions and an operation that suits it, with no table of pairs. */
bool sweep_suits(application f, role purpose);
fmss_status ugf_sweep(composer *c, application f, ugf a, ugf b, role purpose, ugf *out);

/* Rounds the arguments of `f` outward, if their pairs are too many and that is safe. */
fmss_status ugf_thin_pair(composer *c, application f, ugf sides[2], role purpose);

/* Rounds a crisp function toward `end`, to about 6 * `fineness` terms, where that is a power of 2.
 * Its greatest value stays, and the others lie whole steps from it, so that sums merge. */
fmss_status ugf_round(composer *c, side end, size_t fineness, ugf *function);

/* branches[i] with the probability in slot i of `weights`. */
fmss_status ugf_mix(composer *c, bundle weights, const ugf *branches, role purpose, ugf *out);

/* The function of `raw`, which has a term for each pair of `a` and `b`. */
fmss_status ugf_from_pairs(composer *c, ugf a, ugf b, term *raw, role purpose, ugf *out,
                           merger *merged);

/* The independent arguments of one operation. */
typedef struct operands {
    size_t count;
    ugf *functions;
    LIST(size_t) common; /* The unknowns that two of them have. They count as outside, */
} operands;

/* until the step that takes in the last argument calls this. */
void operands_release(composer *c, operands *parts);

fmss_status ugf_sum(composer *c, operands *parts, role purpose, ugf *out);

/* Whether the addends are crisp, and have no common step that a lattice could use. */
bool sum_lacks_step(const composer *c, const operands *addends, role purpose);

/* The margin of a sum over a demand, where sweep_suits it. meet_suits takes the role of the sum. */
bool meet_suits(const composer *c, const operands *addends, ugf demand, role purpose);
fmss_status ugf_meet(composer *c, const operands *addends, ugf demand, role purpose, ugf *out);

/* A minimum, maximum or `stages` of two or more. `inner` is the role of the first. */
fmss_status ugf_fold(composer *c, operation op, operands *parts, role inner, role purpose,
                     ugf *out);

/* The k-th highest. `inner` is the role of each argument. */
fmss_status ugf_kth(composer *c, size_t k, operands *parts, role inner, role purpose, ugf *out);

/* A maximum flow. It composes the arguments itself, and they may share units. Of `parts` it needs
 * only the common unknowns, held. */
fmss_status ugf_flow(composer *c, expression_node node, operands *parts, role purpose, ugf *out);

/* ---- Roles ----------------------------------------------------------------------------------- */

/* The role of each argument of a node. */
fmss_status argument_roles(composer *c, expression_node node, role purpose, role **out);

/* The window of a value to which one in `rest` is still to be added. */
interval window_before_adding(interval window, interval rest);

#endif
