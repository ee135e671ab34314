/* The gates of a circuit. Each fills one bundle of slots from earlier ones. */
#ifndef FMSS_UGF_GATE_H
#define FMSS_UGF_GATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The slots that hold one generating function's probabilities, a term each. */
typedef struct bundle {
    uint32_t first, count;
} bundle;

/* Slot 0 always holds 1. */
#define CERTAIN ((bundle){0, 1})

typedef struct lattice_addend {
    bundle terms;
    const size_t *offsets; /* Of each term, in steps; at most the lattice's `far`. */
} lattice_addend;

/* Its outputs are one for all positions below `near`, one for each from there up to `far`, and
 * one for all from `far` on. */
typedef struct lattice {
    size_t addend_count;
    const lattice_addend *addends;
    size_t near, far;
    bool overflows; /* Some sum reaches `far`. */
    size_t widest;  /* The greatest offset of any addend but the first. */
} lattice;

static inline size_t lattice_output_count(const lattice *sum)
{
    return sum->far - sum->near + 2;
}

/* A term of either side of a shortfall, in one rising line. */
struct line_stop {
    uint32_t slot;
    bool is_demand;
    double gap; /* From the stop before. */
};

typedef enum gate_kind {
    /* out[table[i * right.count + j]] sums left[i] * right[j]. */
    GATE_PRODUCT,

    /* out[table[j]] gains left[pick] * right[j]. A mixture is one such gate for each pick, from
     * 0 on. */
    GATE_BRANCH,

    /* The terms of both sides stand in one line, and a pair goes where its later term says. An
     * entry of `table` is twice that place in `out`, plus 1 for a term of `right`. Each side's
     * terms come in rising order, or in falling order if `pick` is 1. */
    GATE_SWEEP,

    /* `out` has the outputs of the lattice `sum`. */
    GATE_LATTICE,

    /* `out` has the outputs of the ladder `steps`. */
    GATE_LADDER,

    /* The one slot of `out` is no probability, but the mean of max(left - right, 0). */
    GATE_SHORTFALL
} gate_kind;

typedef struct gate {
    gate_kind kind;
    uint32_t pick;
    bundle left, right, out;
    union {
        const uint32_t *table;
        const lattice *sum;
        const struct ladder *steps;
        const struct line_stop *line;
    };
} gate;

#endif
