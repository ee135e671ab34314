#include "tests/property/indices.h"

#include <math.h>

/* An extreme of sum((share - pivot) * p), where each p is free between its bounds. */
static double free_bound(const index_program *program, double pivot, side bound)
{
    double sum = 0;
    for (size_t i = 0; i < program->count; i++) {
        const double at_low = (program->share[i] - pivot) * program->probability[i][LOWER];
        const double at_high = (program->share[i] - pivot) * program->probability[i][UPPER];
        sum += bound == LOWER ? fmin(at_low, at_high) : fmax(at_low, at_high);
    }
    return sum;
}

/* By duality: the multiplier of the unit sum is one of the shares. */
double unit_sum_bound(const index_program *program, side bound)
{
    double best = bound == LOWER ? 0 : 1;
    for (size_t i = 0; i < program->count; i++) {
        const double dual = program->share[i] + free_bound(program, program->share[i], bound);
        best = bound == LOWER ? fmax(best, dual) : fmin(best, dual);
    }
    return best;
}

/* By bisection: the ratio can pass a pivot just where the free sum can pass zero. Where every
 * probability may be zero the sum stays at zero beyond the extreme, hence the two comparisons. */
double normalized_bound(const index_program *program, side bound)
{
    double low = 0;
    double high = 1;
    for (int step = 0; step < 50; step++) {
        const double pivot = (low + high) / 2;
        const double sum = free_bound(program, pivot, bound);
        if (bound == LOWER ? sum >= 0 : sum > 0)
            low = pivot;
        else
            high = pivot;
    }
    return (low + high) / 2;
}
