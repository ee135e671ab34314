#include "model/bind/probabilities.h"

#include "base/number.h"
#include "model/bind/formula.h"
#include "solver/range.h"

#define ROUNDING 1e-12    /* What arithmetic may leave of an exact 0 or 1. */
#define UNREMARKABLE 1e-9 /* A sum this near to one is rescaled without a word. */
#define RESCALABLE 0.01

static numeral sum_text(double sum)
{
    return number_with_digits(sum, 14);
}

fmss_status bind_probability(binder *in, const formula *value, expr *out)
{
    interval range;
    TRY(bind_finite(in, value, out));
    TRY(range_to_judge(in, *out, (interval){0, 1}, &range));
    if (range.low < -ROUNDING || range.high > 1 + ROUNDING)
        return REFUSE(in->error, value_place(in, value),
                      "%s %s %s, but a probability lies between 0 and 1", formula_name(value),
                      range.low == range.high ? "is" : "reaches",
                      sum_text(range.low < -ROUNDING ? range.low : range.high).text);

    /* As for 1 - 0.9 - 0.1. */
    if (range.low < 0)
        *out = expression_binary(in->pool, OP_MAX, *out, expression_constant(in->pool, 0));
    if (range.high > 1)
        *out = expression_binary(in->pool, OP_MIN, *out, expression_constant(in->pool, 1));
    return expression_status(in->pool, value_place(in, value), in->error);
}

static fmss_status rescale(binder *in, const system_part *part, const char *what, place where,
                           double sum, expr *probabilities)
{
    if (fabs(sum - 1) > RESCALABLE + ROUNDING)
        return REFUSE(in->error, where, "the %s of component \"%s\" sum to %s; they must sum to 1",
                      what, part->name, sum_text(sum).text);
    if (fabs(sum - 1) > UNREMARKABLE)
        TRY(warn(in->notes, in->error, where,
                 "the %s of component \"%s\" sum to %s, and are rescaled to sum to 1", what,
                 part->name, sum_text(sum).text));
    for (size_t s = 0; s < part->process.state_count; s++)
        probabilities[s] = expression_constant(
            in->pool, expression_at(in->pool, probabilities[s]).range.low / sum);
    return expression_status(in->pool, where, in->error);
}

static fmss_status settle_fuzzy(binder *in, system_part *part, const char *what, place where,
                                expr sum)
{
    const interval one = {1 - ROUNDING, 1 + ROUNDING};
    interval range;
    TRY(range_to_judge(in, sum, one, &range));
    part->unit_sum = range.low < one.low || range.high > one.high;
    if (!part->unit_sum)
        return FMSS_OK;
    TRY(expression_range(in->pool, sum, in->cores.items, &range, in->error));
    if (range.low <= one.high && range.high >= one.low)
        return FMSS_OK;
    return REFUSE(in->error, where,
                  "the %s of component \"%s\" cannot sum to 1: at level 1 their sum is at %s %s, "
                  "and fuzzy ones are never rescaled",
                  what, part->name, range.low > 1 ? "least" : "most",
                  sum_text(interval_clamp(range, 1)).text);
}

/* Each belief stands alone, so their sum is free. Only a plain slip is caught. */
static fmss_status check_medians(binder *in, system_part *part, const char *what, place where,
                                 expr sum)
{
    interval range;
    part->free_sum = expression_at(in->pool, sum).op != OP_CONSTANT;
    TRY(expression_range(in->pool, sum, in->cores.items, &range, in->error));
    if (fabs(range.low - 1) <= RESCALABLE + ROUNDING)
        return FMSS_OK;
    return REFUSE(in->error, where,
                  "the %s of component \"%s\" sum to %s at their medians; they must sum to 1", what,
                  part->name, sum_text(range.low).text);
}

fmss_status settle_probabilities(binder *in, system_part *part, const char *what, place where,
                                 expr *probabilities)
{
    const size_t count = part->process.state_count;
    const expr sum = expression_apply(in->pool, OP_SUM, 0, count, probabilities);
    TRY(expression_status(in->pool, where, in->error));
    for (size_t s = 0; s < count; s++)
        if (expression_at(in->pool, probabilities[s]).op != OP_CONSTANT)
            return in->bound->uncertain ? check_medians(in, part, what, where, sum)
                                        : settle_fuzzy(in, part, what, where, sum);
    return rescale(in, part, what, where, expression_at(in->pool, sum).range.low, probabilities);
}
