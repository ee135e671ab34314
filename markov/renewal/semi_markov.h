/* A semi-Markov process at one point of its unknowns: plain numbers. */
#ifndef FMSS_MARKOV_RENEWAL_SEMI_MARKOV_H
#define FMSS_MARKOV_RENEWAL_SEMI_MARKOV_H

#include "fuzzy/duration.h"
#include "markov/process.h"

/* Its *numbers* are the outputs of its law, and then those of `clock_arguments`. The rate of a
 * drawn move is not read. */
typedef struct semi_markov {
    const process *source;
    const double *numbers;
} semi_markov;

/* What its probabilities are right to, as a share of each. */
#define RENEWAL_ACCURACY 1e-9

/* Where the two arguments of a move stand among the numbers. */
static inline size_t first_argument(const process *source, size_t move)
{
    return source->law.output_count + 2 * move;
}

static inline size_t number_count(const process *source)
{
    return first_argument(source, source->transition_count);
}

/* It has all the numbers as its outputs. */
static inline tape numbers_tape(const process *source)
{
    tape whole = source->law;
    whole.output_count = number_count(source);
    return whole;
}

/* Whether a number counts, and some unknown moves it. */
static inline bool number_varies(const process *source, size_t i)
{
    return (i >= source->transition_count || !source->clocks[i].drawn) &&
           source->law.steps[source->law.outputs[i]].f.op != OP_CONSTANT;
}

static inline random_time time_of_move(semi_markov unit, size_t move)
{
    const double *x = unit.numbers + first_argument(unit.source, move);
    return (random_time){unit.source->clocks[move].kind, x[0], x[1]};
}

/* Whether a move is drawn, and shares its state with another. */
static inline bool move_races(const process *source, size_t move)
{
    for (size_t k = 0; source->clocks[move].drawn && k < source->transition_count; k++)
        if (k != move && source->transitions[k].from == source->transitions[move].from)
            return true;
    return false;
}

#endif
