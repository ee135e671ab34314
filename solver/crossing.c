/* Secants within a bracket. One that lands at an end of the bracket is moved inward, further each
 * time: that closes the bracket around a good guess, and gallops across a flat part. */
#include "solver/crossing.h"

#include "fuzzy/interval.h"

enum {
    SECANTS_IN_A_ROW = 6 /* Then the bracket is halved, which a jump needs. */
};

static double secant(probe a, probe b, double threshold)
{
    return a.x + (b.x - a.x) * ((a.value - threshold) / (a.value - b.value));
}

fmss_status find_crossing(falling_function f, void *context, double threshold, probe reaches,
                          probe misses, double tolerance, double *out, fmss_error *error)
{
    probe recent[] = {reaches, misses};
    double stride = tolerance / 2;
    for (size_t step = 0; misses.x - reaches.x > tolerance; step++) {
        const interval bracket = {reaches.x, misses.x};
        const interval inner = {reaches.x + stride, misses.x - stride};
        double guess = secant(recent[0], recent[1], threshold);
        if (!interval_holds(bracket, guess))
            guess = secant(reaches, misses, threshold);

        probe next = {interval_clamp(inner, guess), 0};
        if (next.x != guess)
            stride *= 8;
        if (inner.low >= inner.high ||
            (step >= SECANTS_IN_A_ROW && step % 2 == 0 && next.x == guess))
            next.x = interval_middle(bracket);
        TRY(f(context, next.x, &next.value, error));
        *(next.value >= threshold ? &reaches : &misses) = next;
        recent[step % 2] = next;
    }
    *out = secant(reaches, misses, threshold);
    return FMSS_OK;
}
