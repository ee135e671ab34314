/* The system that a model keeps between solves, and what it takes to bring that up to date.
 *
 * A change to the model either drops the system, or leaves it outdated with a note of the symbol
 * that has changed. The next solve then binds only the laws that hang on that symbol. */
#ifndef FMSS_MODEL_KEPT_H
#define FMSS_MODEL_KEPT_H

#include <stdatomic.h>

#include "base/warnings.h"
#include "model/system.h"

/* Where a symbol of the model has gone in the system. */
typedef struct compiled_symbol {
    size_t turn;                         /* In the order of binding. */
    size_t first_unknown, unknown_count; /* Those of its formula, or of a component's law. */
    size_t part;                         /* Of a component; or which train, crew or store it is. */
    const size_t *rank;                  /* Where each of its states stands in that part. */
    bool warns;                          /* Binding it gave a warning. */
    bool pending;                        /* A revision is about to bind it again. */
} compiled_symbol;

typedef struct kept_system {
    arena memory; /* Of all but the circuits. */
    compiled_system *system;
    warnings notes;
    fuzzy_number *numbers; /* The system's. */

    /* For each symbol: */
    compiled_symbol *symbols;
    struct binding *bindings;
    const double **peaks; /* A parameter's value, or each state's performance, as peak_of has it. */
    struct symbol_uses *uses; /* NULL until a parameter has changed. */

    LIST(size_t) changed; /* The symbols with new values; one may stand twice. */
    bool stale_peaks;     /* One of them is no component, and a performance may hang on it. */

    /* What is replaced stays in `memory`. So the system goes once changes have cost about as much
     * as compiling it does: this much more, in steps of laws. */
    ptrdiff_t allowance;
} kept_system;

/* At most one is set. The solve that takes the outdated system has it to itself. */
typedef struct keeper {
    _Atomic(kept_system *) current, outdated;
} keeper;

void kept_free(kept_system *kept);

/* No thread may be solving the model during these. */

/* The system, be it outdated; or NULL. */
kept_system *keeper_peek(keeper *holder);

void keeper_drop(keeper *holder);

/* Notes that a symbol has a new value, which names nothing, as the old one did not. */
void keeper_note_change(keeper *holder, size_t owner, bool is_component);

#endif
