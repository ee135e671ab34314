#include "tests/support/check.h"

#include <string.h>

void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line)
{
    if (fabs(actual - expected) <= tolerance)
        return;
    print_error("%s is %.17g, not %.17g within %g\n", what, actual, expected, tolerance);
    _fail(file, line);
}

void check_ok(fmss_status status, const fmss_error *error, const char *file, int line)
{
    if (status == FMSS_OK)
        return;
    print_error("failed: %s\n", error->message);
    _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (text != NULL && strstr(text, part) != NULL)
        return;
    print_error("\"%s\" is not in:\n%s\n", part, text == NULL ? "(null)" : text);
    _fail(file, line);
}

/* SplitMix64. */
double random_between(uint64_t *seed, double low, double high)
{
    uint64_t bits = *seed += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return low + (high - low) * ldexp((double)((bits ^ bits >> 31) >> 11), -53);
}

size_t random_below(uint64_t *seed, size_t count)
{
    return (size_t)random_between(seed, 0, (double)count);
}
