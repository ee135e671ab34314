#include "markov/generator.h"

#include <float.h>

#include "base/number.h"

/* How far below zero rounding may take a number, as a share of the law's largest, or of one. */
static const double ROUNDING = 1e-9;

static fmss_status mend_outputs(const process *source, instant now, double *outputs,
                                fmss_error *error)
{
    double largest = 1;
    for (size_t k = 0; k < source->law.output_count; k++)
        largest = fmax(largest, outputs[k]);
    for (size_t k = 0; k < source->law.output_count; k++) {
        if (!isfinite(outputs[k]) || outputs[k] < -ROUNDING * largest)
            return REFUSE(error, NOWHERE,
                          "a %s of \"%s\" reaches %s%s%s; it must be finite and not negative",
                          k < source->transition_count ? "rate" : "probability", source->name,
                          number_text(outputs[k]).text, source->ages ? " at t = " : "",
                          source->ages ? number_text(now.time).text : "");
        outputs[k] = fmax(outputs[k], 0);
    }
    return FMSS_OK;
}

static bool are_in_range(size_t count, const double *outputs)
{
    for (size_t k = 0; k < count; k++)
        if (!(outputs[k] >= 0 && outputs[k] <= DBL_MAX))
            return false;
    return true;
}

/* Returns the greatest. */
static double sum_exits(const process *source, const double *rates, double *exits)
{
    double fastest = 0;
    for (size_t k = 0; k < source->transition_count; k++) {
        const double sum = exits[source->transitions[k].from] += rates[k];
        fastest = sum > fastest ? sum : fastest;
    }
    return fastest;
}

fmss_status generator_at(const process *source, const double *point, arena *scratch, generator *out,
                         fmss_error *error)
{
    return generator_at_instant(source, point, (instant){0, 0}, scratch, out, error);
}

fmss_status generator_at_instant(const process *source, const double *point, instant now,
                                 arena *scratch, generator *out, fmss_error *error)
{
    const tape *law = &source->law;
    double *outputs = NULL;
    ALLOCATE(outputs, law->output_count + source->state_count + law->scratch_size, scratch, error);
    double *exits = outputs + law->output_count;
    double *law_scratch = exits + source->state_count;

    if (source->ages)
        chain_evaluate(source, point, now, law_scratch, outputs);
    else
        tape_evaluate(law, point, law_scratch, outputs);
    if (!are_in_range(law->output_count, outputs))
        TRY(mend_outputs(source, now, outputs, error));
    *out = (generator){.state_count = source->state_count,
                       .transition_count = source->transition_count,
                       .transitions = source->transitions,
                       .rates = outputs,
                       .initial = outputs + source->transition_count,
                       .exits = exits,
                       .fastest = sum_exits(source, outputs, exits),
                       .law_scratch = law_scratch};
    if (isinf(out->fastest))
        return REFUSE(error, NOWHERE,
                      "the rates of \"%s\" are too large to add; use a shorter unit of time",
                      source->name);
    return FMSS_OK;
}
