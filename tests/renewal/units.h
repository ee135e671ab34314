/* Models of one unit `u`, which must deliver 1. */
#ifndef FMSS_TESTS_RENEWAL_UNITS_H
#define FMSS_TESTS_RENEWAL_UNITS_H

#include <math.h>

#include "tests/support/solve.h"

#define SYSTEM_OF(top, unit, system)                                                               \
    "format: 1\n" top "\ncomponents:\n  u:\n" unit "\nsystem: " system "\ndemand: 1\n"
#define UNIT(unit) SYSTEM_OF("", unit, "u")
#define RENEWED(life, repair) "    life: " life "\n    repair_time: " repair

static inline const fmss_row *row_at(const fmss_results *results, const char *measure, double time,
                                     double alpha)
{
    return find_row(results, measure, "system", NULL, time, alpha);
}

/* A measure at level 1, by `extension`. */
static inline double value_of(const fmss_model *model, const char *measure, double time)
{
    fmss_results *results =
        solve_model(model, (question){measure, "extension", NUMBERS(time), .alphas = NUMBERS(1)});
    const double value = row_at(results, measure, time, 1)->lower;
    fmss_results_free(results);
    return value;
}

static inline double value_in(const char *text, const char *measure, double time)
{
    fmss_model *model = parse_model(text);
    const double value = value_of(model, measure, time);
    fmss_model_free(model);
    return value;
}

static inline void set_value(fmss_model *model, const char *name, fmss_value value)
{
    fmss_error error;
    assert_ok(fmss_model_set(model, name, value, &error), error);
}

#endif
