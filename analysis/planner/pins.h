/* One point of the unknowns for all the parts of a model, which are compiled apart. Any point
 * flatters a design, and so bounds it; the least favourable one does that best. */
#ifndef FMSS_ANALYSIS_PLANNER_PINS_H
#define FMSS_ANALYSIS_PLANNER_PINS_H

#include "analysis/planner/design_solver.h"

/* An unknown is known by its name and its cut, since a choice may move that. */
typedef struct pin {
    const char *name;
    interval cut;
    double value;
    bool is_firm; /* Else it comes from a bound that nothing moved, and gives way. */
} pin;

/* Start from the first two fields. */
typedef struct pin_set {
    double alpha;
    arena *memory;
    LIST(pin) all;
    bool is_closed; /* Something was read at it, so it gathers no more. */
} pin_set;

/* Unless the unknown has a firm one. */
fmss_status pins_add(pin_set *pins, const compiled_system *system, size_t u, double value,
                     bool is_firm, fmss_error *error);

/* Pins what a goal's bound of this system needs, at the witness of its unfavourable end. */
fmss_status pins_gather(pin_set *pins, design_solver *solver, const compiled_system *system,
                        const plan_goal *aimed, arena *scratch, fmss_error *error);

/* A copy of a system whose numbers are that point, with the peak for what has no pin. It refuses a
 * point that misses a unit sum. */
fmss_status pins_apply(const pin_set *pins, const compiled_system *system, arena *memory,
                       compiled_system *out, double **point, fmss_error *error);

#endif
