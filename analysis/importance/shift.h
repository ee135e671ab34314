/* Slopes by the capacities of a long sum. Moving one capacity a little would take the sum off its
 * lattice. But while a unit is in one state, that is the same as moving the whole sum, and one
 * backward pass holds every unit in every state. */
#ifndef FMSS_ANALYSIS_IMPORTANCE_SHIFT_H
#define FMSS_ANALYSIS_IMPORTANCE_SHIFT_H

#include "analysis/importance/differences.h"
#include "analysis/importance/importance_study.h"

/* The inputs of `performance` move the system by moving these units' performances. */
typedef struct shifted_component {
    size_t index;
    tape performance; /* Of each state. */
} shifted_component;

typedef struct shifts {
    bool *serves; /* For each unknown: the system has it only in units that it adds up. */
    LIST(shifted_component) parts;
    const measure *moved[STENCIL]; /* With the performance moved by each sample's offset. */
    double step;
} shifts;

/* Serves no unknown unless the system is a long sum and the measure comes by a circuit. Nor one
 * that is marked as `bent`, and it marks those in which a capacity bends. */
fmss_status shifts_open(const importance_study *asked, bool *bent, shifts *out);

/* Fills the samples of each unknown that is served, with the laws held at `point`. They are `step`
 * apart, and only their differences count. */
fmss_status shifts_sample(const shifts *all, workspace *w, const double *point,
                          interval (*samples)[STENCIL]);

#endif
