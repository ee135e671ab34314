/* A tape evaluated at many points at once, with vector instructions. A step is worked out only if
 * its inputs have changed, and only once if they are the same in every lane. */
#ifndef FMSS_EXPR_LANES_H
#define FMSS_EXPR_LANES_H

#include "expr/tape.h"

enum {
    LANE_COUNT = 256
};

typedef struct lanes {
    const tape *program;
    double (*rows)[LANE_COUNT]; /* For each step, and one spare. */
    struct lane_note *notes;
    double *arguments;
} lanes;

fmss_status lanes_open(const tape *program, arena *memory, lanes *out, fmss_error *error);

/* The values of an input, for the caller to fill. */
double *lanes_input(const lanes *block, size_t input);

/* Gives an input one value in every lane. */
void lanes_set(const lanes *block, size_t input, double value);

/* Brings every step up to date. Each lane gets the very bits of tape_evaluate. */
void lanes_evaluate(const lanes *block);

/* The values of a step: of an input, or of any step after lanes_evaluate. */
const double *lanes_read(const lanes *block, size_t step);

#endif
