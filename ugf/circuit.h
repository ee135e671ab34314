/* A composed generating function, kept as the arithmetic that gives its probabilities.
 *
 * Composition decides once which terms merge. What is left is a polynomial in the components'
 * state probabilities: a forward pass gives its values, and a backward pass its whole gradient. */
#ifndef FMSS_UGF_CIRCUIT_H
#define FMSS_UGF_CIRCUIT_H

#include <stdint.h>

#include "base/arena.h"
#include "base/monitor.h"

/* The slots that hold one generating function's probabilities, a term each. */
typedef struct bundle {
    uint32_t first, count;
} bundle;

/* Slot 0 always holds 1. */
#define CERTAIN ((bundle){0, 1})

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
        const struct lattice *sum;
        const struct ladder *steps;
        const struct line_stop *line;
    };
} gate;

/* Where a component's state probabilities go in. All its units read them there. */
typedef struct circuit_input {
    size_t component;
    size_t unit_count;
    bundle states;
} circuit_input;

typedef struct circuit {
    size_t slot_count;
    size_t forward_room, backward_room; /* The workspace of each pass, after the slots. */
    size_t cost;                        /* The products in one pass. */
    LIST(circuit_input) inputs;
    LIST(gate) gates;
} circuit;

/* An array for each slot's value, or for its adjoint, with the workspace of its pass; or NULL. */
double *circuit_slots(const circuit *polynomial, arena *memory);
double *circuit_adjoints(const circuit *polynomial, arena *memory);

/* Fills every slot from those of the inputs. Both passes end early, as monitor_stops says, once
 * `watch` is cancelled; it may be NULL. */
void circuit_forward(const circuit *polynomial, double *slots, monitor *watch);

/* Given in `adjoints` a weight for each slot, leaves in those of the inputs the gradient of the
 * weighted sum, but for a constant added to all of an input's. `slots` are those of a forward pass.
 */
void circuit_backward(const circuit *polynomial, const double *slots, double *adjoints,
                      monitor *watch);

/* A weighted sum of a circuit's slots: the probability of an event, or an expected value. */
typedef struct objective {
    const circuit *polynomial;
    size_t count;
    const uint32_t *slots;
    const double *weights;

    /* For each input, a rank for each state, such that moving a unit to a state of no lower rank
     * never lowers the objective; NULL where no such ranks are proved. */
    const double *const *ranks;

    /* For each input, what those ranks prove of its chain at every level; or NULL. */
    const struct process_proof *proofs;
} objective;

double objective_value(const objective *goal, const double *slots);

/* Fills `adjoints` as circuit_backward does. */
void objective_gradient(const objective *goal, const double *slots, double *adjoints,
                        monitor *watch);

#endif
