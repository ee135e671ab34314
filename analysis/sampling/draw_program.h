/* A measure's expression, laid out to be evaluated over blocks of draws. */
#ifndef FMSS_ANALYSIS_SAMPLING_DRAW_PROGRAM_H
#define FMSS_ANALYSIS_SAMPLING_DRAW_PROGRAM_H

#include "analysis/study.h"

typedef enum input_kind {
    INPUT_DRAWN, /* A variable, or a fuzzy value that is given one value. */
    INPUT_UNIT,  /* What the state of a unit is worth. */
    INPUT_END,   /* One end of a fuzzy value's cut. */
    INPUT_SEARCH /* One end of the range of a part. */
} input_kind;

typedef struct draw_input {
    input_kind kind;
    size_t index; /* Of the unknown, or of the unit's component. */
    side end;     /* Of a unit, the bound whose probabilities it follows. */

    uint32_t source;      /* Of a unit's random numbers. */
    const double *values; /* For each of its states. */

    tape part;         /* Its inputs are fuzzy values, or else earlier inputs of the program. */
    double case_count; /* How many values it can take at one level; infinite if it is drawn. */
} draw_input;

typedef struct draw_program {
    tape program; /* Its first outputs are the least and the greatest value. */
    const draw_input *inputs;
} draw_program;

/* With `draws_all`, fuzzy values are drawn too, and both outputs are the same. Else those that are
 * `held` have one value, unless that is NULL. */
fmss_status draw_program_make(study *s, expr root, bool draws_all, const bool *held,
                              draw_program *out);

#endif
