/* The checks that values of several roles have in common. */
#include <float.h>

#include "base/number.h"
#include "model/bind/binder.h"
#include "model/limits.h"
#include "solver/range.h"

#define FINITE ((interval){-DBL_MAX, DBL_MAX})

static bool lies_within(interval range, interval allowed)
{
    return interval_holds(allowed, range.low) && interval_holds(allowed, range.high);
}

place value_place(const binder *in, const formula *value)
{
    return formula_place(value, in->model->file, value->at);
}

fmss_status range_to_judge(binder *in, expr e, interval allowed, interval *range)
{
    const expression_node node = expression_at(in->pool, e);
    *range = node.range;
    if (lies_within(node.range, allowed) || node.op == OP_CONSTANT || node.op == OP_UNKNOWN)
        return FMSS_OK;
    return expression_range(in->pool, e, in->supports.items, range, in->error);
}

fmss_status bind_finite(binder *in, const formula *value, expr *out)
{
    risk danger = NO_RISK;
    TRY(bind_formula(in, value, out, &danger));
    TRY(check_domain(&in->hazards, danger, in->supports.items, in->error));
    const expression_node node = expression_at(in->pool, *out);
    interval range = node.range;

    /* A rate may grow without bound, toward an age of 0 or as time goes on. */
    if (node.depends & ON_GIVENS)
        return FMSS_OK;

    /* Over units there is only the enclosure, which a hazard that was cleared leaves infinite. */
    if (node.depends & ON_UNITS && in->hazards.all.count > 0)
        return FMSS_OK;

    /* The search refuses nothing but a point that has no finite value. */
    const fmss_status status =
        node.depends & ON_UNITS ? FMSS_OK : range_to_judge(in, *out, FINITE, &range);
    if (status != FMSS_OK && status != FMSS_BAD_INPUT)
        return status;
    if (status == FMSS_BAD_INPUT || !lies_within(range, FINITE))
        return REFUSE(in->error, value_place(in, value), "%s is not finite: it grows too large",
                      formula_name(value));
    return FMSS_OK;
}

static const char *what_varies(const compiled_system *bound, expression_node node)
{
    if (node.depends & ON_UNITS)
        return "a component";
    if (node.depends & ON_GIVENS)
        return "time";
    if (bound->uncertain)
        return "an uncertain value";
    return bound->variable_count > 0 ? "a fuzzy value or a variable" : "a fuzzy value";
}

fmss_status need_crisp(binder *in, expr e, const char *what, place where, double *number)
{
    const expression_node node = expression_at(in->pool, e);
    *number = node.range.low;
    if (node.op == OP_CONSTANT && isfinite(*number))
        return FMSS_OK;
    if (node.depends != 0)
        return REFUSE(in->error, where, "%s must be crisp, but this depends on %s", what,
                      what_varies(in->bound, node));
    return REFUSE(in->error, where, "%s must be finite", what);
}

fmss_status need_whole(binder *in, expr e, const char *what, interval allowed, place where,
                       size_t *number)
{
    double exact = 0;
    TRY(need_crisp(in, e, what, where, &exact));
    const double whole = round(exact);
    if (fabs(exact - whole) > TIE * whole || !interval_holds(allowed, whole))
        return REFUSE(in->error, where, "%s must be a whole number from %s to %s, not %s", what,
                      number_in_full(allowed.low).text, number_in_full(allowed.high).text,
                      number_in_full(exact).text);
    *number = (size_t)whole;
    return FMSS_OK;
}

fmss_status bind_length(binder *in, const formula *value, const char *what, double *length)
{
    expr e = 0;
    TRY(bind_finite(in, value, &e));
    TRY(need_crisp(in, e, what, value_place(in, value), length));
    if (*length <= 0)
        return REFUSE(in->error, value_place(in, value), "%s must be above 0, not %s", what,
                      number_text(*length).text);
    return FMSS_OK;
}

fmss_status spend_terms(binder *in, size_t count, place where)
{
    in->spent->terms += count;
    if (in->spent->terms > MOST_TERMS)
        return REFUSE(in->error, where,
                      "the model is past the limit of %d terms, counting each state of each unit, "
                      "each use of a unit, and each term of a sum within a sum",
                      MOST_TERMS);
    return FMSS_OK;
}

fmss_status spend_copies(binder *in, size_t count, size_t written, place where)
{
    in->spent->copies += count > written ? count - written : 0;
    if (in->spent->copies > MOST_COPIES)
        return REFUSE(in->error, where,
                      "the model is past the limit of %d operations copied from definitions and "
                      "parameters; use long ones in fewer places",
                      MOST_COPIES);
    return FMSS_OK;
}
