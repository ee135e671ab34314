#include "model/bind/slope.h"

#include "model/bind/unknown.h"

/* Of an unknown about its peak, as a share of that: room for the steps of a difference. */
static const double SPREAD = 0.01;

static bool can_spread(double peak)
{
    return isnormal(peak * SPREAD) && isfinite(peak * (1 + SPREAD));
}

/* The factor is exactly 1 at the peaks, and keeps the sign of `e` near them. */
static expr in_proportion(expression_pool *pool, expr e, expr to, double peak)
{
    const expr factor = expression_binary(pool, OP_DIVIDE, to, expression_constant(pool, peak));
    return expression_binary(pool, OP_PRODUCT, e, factor);
}

fmss_status bind_slope(binder *in, const char *name, double ceiling, expr *e)
{
    const expression_node node = expression_at(in->pool, *e);
    double peak = node.range.low;
    expr added = 0;
    if (node.op != OP_CONSTANT)
        TRY(peak_of(in, *e, &peak));
    if (!can_spread(peak))
        return FMSS_OK;
    const double reach = SPREAD * fabs(peak);
    const fuzzy_number number = {.support = {peak - reach, lesser(peak + reach, ceiling)},
                                 .core = interval_point(peak)};
    TRY(bind_unknown(in, (unknown){.name = name}, number, &added));
    *e = node.op == OP_CONSTANT ? added : in_proportion(in->pool, *e, added, peak);
    return expression_status(in->pool, NOWHERE, in->error);
}

fmss_status bind_slope_of_number(binder *in, const formula *value, double ceiling, expr *e)
{
    if (!in->with_slopes || value->count > 1 || value->tokens[0].kind != TOKEN_NUMBER)
        return FMSS_OK;
    return bind_slope(in, formula_name(value), ceiling, e);
}

fmss_status follow_arguments(binder *in, const token *literal, const operand *arguments,
                             place where, expr *e)
{
    /* A multiple of the peak: events / exposure, or the sum of the core's ends. */
    const expr middle = expression_binary(
        in->pool, literal->kind == TOKEN_OBSERVED ? OP_DIVIDE : OP_SUM,
        arguments[(literal->count - 1) / 2].value, arguments[literal->count / 2].value);
    double peak = 0;
    if (expression_at(in->pool, middle).op == OP_CONSTANT)
        return FMSS_OK;
    TRY(peak_of(in, middle, &peak));
    if (!can_spread(peak))
        return REFUSE(in->error, where, "a value of 0 has no slope");
    *e = in_proportion(in->pool, *e, middle, peak);
    return FMSS_OK;
}
