#include "model/bind/binder.h"

#include "base/number.h"
#include "fuzzy/distribution.h"
#include "model/limits.h"
#include "solver/range.h"

fmss_status bind_as(binder *in, size_t owner, expr value, risk danger)
{
    binding *meaning = &in->bindings[owner];
    *meaning = (binding){.count = 1, .danger = danger};
    meaning->values = arena_copy(in->scratch, &value, 1, sizeof value);
    return meaning->values == NULL ? OUT_OF_MEMORY(in->error) : FMSS_OK;
}

place value_place(const binder *in, const formula *value)
{
    return formula_place(value, in->model->file, value->at);
}

fmss_status range_to_judge(binder *in, expr e, interval allowed, interval *range)
{
    const expression_node node = expression_at(in->pool, e);
    *range = node.range;
    if (interval_contains(allowed, node.range) || node.op == OP_CONSTANT || node.op == OP_UNKNOWN)
        return FMSS_OK;
    return expression_range(in->pool, e, in->supports.items, range, in->error);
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

fmss_status spend_units(binder *in, size_t count, size_t state_count, place where)
{
    in->spent->units += count;
    if (in->spent->units > MOST_UNITS)
        return REFUSE(in->error, where, "the model is past the limit of %d units in all",
                      MOST_UNITS);
    return spend_terms(in, count * state_count, where);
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

/* The peaks of the node's arguments must be known. That of a rate with a clock is never used. */
static fmss_status peak_of_node(binder *in, expression_node node, double *peak)
{
    if (node.op == OP_CONSTANT || node.depends & ON_GIVENS) {
        *peak = node.range.low;
    } else if (node.op == OP_UNKNOWN) {
        const unknown *value = &in->bound->unknowns.items[node.index];
        *peak = value->random != NULL ? distribution_mean(value->random)
                                      : fuzzy_peak(&in->numbers.items[node.index]);
    } else if (node.op == OP_UNIT) {
        *peak = in->peaks.items[node.arguments[node.count - 1]];
    } else {
        if (!LIST_RESERVE(in->peaks, node.count, in->scratch))
            return OUT_OF_MEMORY(in->error);
        double *x = in->peaks.items + in->peaks.count;
        for (size_t i = 0; i < node.count; i++)
            x[i] = in->peaks.items[node.arguments[i]];
        *peak = operation_value(node_application(node), x);
    }
    return FMSS_OK;
}

/* Arguments come before their users in the pool, so one pass over it serves every state. */
fmss_status peak_of(binder *in, expr e, double *peak)
{
    while (in->peaks.count <= e) {
        TRY(peak_of_node(in, expression_at(in->pool, (expr)in->peaks.count), peak));
        APPEND(in->peaks, *peak, in->scratch, in->error);
    }
    *peak = in->peaks.items[e];
    return FMSS_OK;
}
