/* The state of one composition: its generating functions, its limits and its circuit so far. */
#ifndef FMSS_UGF_COMPOSER_H
#define FMSS_UGF_COMPOSER_H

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
typedef struct term_role {
    /* All values below its low end are alike to it, as are all above its high end. */
    interval window;
    trend effect;
} term_role;

#define ANY_ROLE ((term_role){WHOLE_LINE, MIXED})

/* Whether all values in `range` are alike to a role with this window. */
static inline bool is_outside(interval range, interval window)
{
    return range.high < window.low || range.low > window.high;
}

enum {
    SWEEP_FROM = 256 /* Pairs. Fewer keep their table, from which more can be proved. */
};

typedef struct known_function {
    expr node;
    term_role purpose;
    ugf result;
} known_function;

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
    double *witness; /* For each unknown, the value at which terms were taken, or NaN. */
    size_t unproved; /* The terms whose ends escaped a proof. */
    size_t budget;   /* About the number of terms past which they are rounded outward. */
    side end;
    bool as_found; /* An unproved end is the furthest value found, and not a safe one. */

    bool searched; /* Terms were merged by cuts that are not proved. */
    bool conflict; /* No one point may give all terms the values at which they were taken. */
    bool rounded;  /* Some terms were rounded. */

    size_t most_terms, work_left, depth;
    bool overflowed; /* One of those limits was met. */

    LIST(known_function) memo;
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

/* The independent arguments of one operation. */
typedef struct operands {
    size_t count;
    ugf *functions;
    LIST(size_t) common; /* The unknowns that two of them have. They count as outside, */
} operands;

/* until the step that takes in the last argument calls this. */
void operands_release(composer *c, operands *parts);

#endif
