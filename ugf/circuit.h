/* A circuit: the structure of a system as a polynomial in its parts' state probabilities.
 *
 * Composing (ugf/expectation.h, ugf/outcomes.h) decides once which joint states are alike. What is
 * left is arithmetic over an array of slots, into which no rate and no time goes. To use it:
 * 1. take the arrays of circuit_slots and circuit_adjoints, one pair for each thread;
 * 2. put each input's state probabilities in its slots;
 * 3. run circuit_forward, and read an objective with objective_value;
 * 4. run objective_gradient for its slope by every state probability, in one backward pass.
 * A circuit is constant, and threads share it. */
#ifndef FMSS_UGF_CIRCUIT_H
#define FMSS_UGF_CIRCUIT_H

#include "base/arena.h"
#include "base/monitor.h"
#include "ugf/gate.h"

/* Where a part's state probabilities go in. All its units read them there. */
typedef struct circuit_input {
    size_t component;  /* The part's number in its system. */
    size_t unit_count; /* Of its units that the structure reads. */
    bundle states;
} circuit_input;

typedef struct circuit {
    size_t slot_count;
    size_t forward_room, backward_room; /* The workspace of each pass, after the slots. */
    size_t cost;                        /* The products in one pass. */
    LIST(circuit_input) inputs;
    LIST(gate) gates;
} circuit;

/* An array for each slot's value, or for its adjoint, with the workspace of its pass; or NULL. The
 * second is not zeroed. */
double *circuit_slots(const circuit *polynomial, arena *memory);
double *circuit_adjoints(const circuit *polynomial, arena *memory);

/* Fills every slot from those of the inputs. Both passes end early, as monitor_stops says, once
 * `watch` is cancelled; it may be NULL. */
void circuit_forward(const circuit *polynomial, double *slots, monitor *watch);

/* A weighted sum of a circuit's slots: the probability of an event, or an expected value. */
typedef struct objective {
    const circuit *polynomial;
    size_t count;
    const uint32_t *slots;
    const double *weights;

    /* For each input, a rank for each state, such that moving a unit to a state of no lower rank
     * never lowers the objective; NULL where no such ranks are proved. */
    const double *const *ranks;
} objective;

double objective_value(const objective *goal, const double *slots);

/* Leaves in the inputs' `adjoints` the gradient of the objective, but for a constant added to all
 * of an input's. `slots` are those of a forward pass. */
void objective_gradient(const objective *goal, const double *slots, double *adjoints,
                        monitor *watch);

#endif
