/* Expressions over stocks, read in many markings at once.
 *
 * The greatest parts of a formula that read stocks alone are worked out as numbers. Markings that
 * agree in all of those are one *case* of the formula, and only a new case is written out as an
 * expression over what else it reads. */
#ifndef FMSS_MARKOV_MARKING_FORMULAS_H
#define FMSS_MARKOV_MARKING_FORMULAS_H

#include "expr/lanes.h"
#include "expr/walk.h"
#include "markov/marking/packing.h"

/* Turns the formula as it stands in a marking into the number by which its caller knows it. */
typedef fmss_status (*case_judge)(void *context, size_t which, expr as_it_stands,
                                  const uint64_t *marking, uint32_t *meaning);

/* Start from the first five fields. */
typedef struct formula_reader {
    const packing *layout;
    case_judge judge;
    void *context;
    arena *memory;
    fmss_error *error;

    walk all;
    uint8_t *reads; /* For each node of that. */
    struct stock_formula *formulas;
    size_t case_count;
    tape program; /* Of the crisp parts. */
    lanes block;
    const uint64_t *markings;
    size_t count;
} formula_reader;

/* A formula may be an OP_LIST. */
fmss_status formulas_open(formula_reader *r, size_t count, const expr *formulas);

/* Turns to at most LANE_COUNT markings, which must stay until it next turns. */
void formulas_turn_to(formula_reader *r, size_t count, const uint64_t *markings);

/* The meaning of one formula in some of those markings. Too many cases get
 * MESSAGE_NEEDS_SIMULATION. */
fmss_status formulas_read(formula_reader *r, size_t which, size_t count, const uint32_t *picked,
                          uint32_t *meanings);

#endif
