#include "model/bind/change.h"

#include <float.h>

#include "expr/walk.h"
#include "model/syntax/literal.h"

static bool is_changed(const formula *value)
{
    return value->scale != 1 || value->widening != 1;
}

bool is_one_unknown(const formula *value)
{
    const token_kind kind = value->tokens[value->count - 1].kind;
    if (kind == TOKEN_OBSERVED)
        return value->widening == 1 && value->scale > 0;
    return is_distribution(kind) ? !is_changed(value) : is_literal(kind);
}

/* A widening that is meant to reach 0 must not pass it by rounding. */
static double widened(double vertex, double middle, double factor)
{
    const double moved = middle + factor * (vertex - middle);
    return fabs(moved) <= 4 * DBL_EPSILON * factor * fabs(middle) && middle != vertex ? 0 : moved;
}

void change_arguments(const formula *value, double *x)
{
    const token *literal = &value->tokens[value->count - 1];
    if (!is_changed(value))
        return;
    if (literal->kind == TOKEN_OBSERVED) {
        x[1] /= value->scale;
        return;
    }
    const fuzzy_number written = literal_number(literal, x);
    double moved[MOST_LITERAL_ARGUMENTS] = {0};
    for (size_t i = 0; i < literal->count; i++)
        moved[i] =
            value->widening == 1 ? x[i] : widened(x[i], fuzzy_peak(&written), value->widening);
    for (size_t i = 0; i < literal->count; i++)
        x[i] = value->scale * moved[value->scale < 0 ? literal->count - 1 - i : i];
}

static bool put_at_peak(void *context, expr e, expression_node node, expr *image)
{
    const binder *in = context;
    *image = e;
    if (!(node.depends & ON_UNKNOWNS))
        return true;
    if (node.op != OP_UNKNOWN)
        return false;
    if (in->bound->unknowns.items[node.index].random == NULL)
        *image = expression_constant(in->pool, fuzzy_peak(&in->numbers.items[node.index]));
    return true;
}

static fmss_status check_widening(const binder *in, const formula *value, expr e)
{
    const uint16_t depends = expression_at(in->pool, e).depends;
    if (is_distribution(value->tokens[value->count - 1].kind))
        return REFUSE(in->error, value_place(in, value),
                      "the variable \"%s\" cannot be widened; set it to another distribution",
                      formula_name(value));
    if (depends & ON_UNITS)
        return REFUSE(in->error, value_place(in, value),
                      "%s cannot be widened, as it depends on a component; widen the values that "
                      "it is made of",
                      formula_name(value));
    return FMSS_OK;
}

static fmss_status widen(binder *in, const formula *value, expr *e)
{
    TRY(check_widening(in, value, *e));
    arena scratch = {0};
    walk path = {.memory = &scratch};
    expr middle = 0;
    fmss_status status = walk_from(&path, in->pool, *e, in->error);
    if (status == FMSS_OK)
        status = walk_rewrite(&path, in->pool, in->pool, put_at_peak, in, &middle, in->error);
    arena_free(&scratch);
    if (status == FMSS_OK && middle != *e)
        *e = expression_binary(in->pool, OP_SUM, expression_scale(in->pool, value->widening, *e),
                               expression_scale(in->pool, 1 - value->widening, middle));
    return status;
}

fmss_status change_expression(binder *in, const formula *value, expr *e)
{
    if (!is_changed(value) || is_one_unknown(value))
        return FMSS_OK;
    if (value->widening != 1)
        TRY(widen(in, value, e));
    if (value->scale != 1)
        *e = expression_scale(in->pool, value->scale, *e);
    return expression_status(in->pool, value_place(in, value), in->error);
}
