#include "model/bind/unknown.h"

#include "model/syntax/literal.h"

static fmss_status refuse_mixture(const binder *in, precedent added)
{
    const place first = in->first_unknown.where;
    const char *file = first.file == NULL ? "another place" : first.file;
    const char *at = first.line == 0
                         ? file
                         : arena_print(in->scratch, "%s:%zu:%zu", file, first.line, first.column);
    if (at == NULL)
        return OUT_OF_MEMORY(in->error);
    return REFUSE(in->error, added.where,
                  "this is %s, but the model has %s at %s; uncertain values (zigzag, linear) do "
                  "not mix with fuzzy values, variables or subsystems",
                  added.what, in->first_unknown.what, at);
}

static fmss_status keep_to_one_theory(binder *in, bool uncertain, precedent added)
{
    if (in->first_unknown.what == NULL) {
        in->first_unknown = added;
        in->bound->uncertain = uncertain;
    }
    return in->bound->uncertain == uncertain ? FMSS_OK : refuse_mixture(in, added);
}

static fmss_status list_unknown(binder *in, unknown added, fuzzy_number number)
{
    APPEND(in->bound->unknowns, added, in->memory, in->error);
    APPEND(in->numbers, number, in->memory, in->error);
    APPEND(in->supports, number.support, in->scratch, in->error);
    APPEND(in->cores, number.core, in->scratch, in->error);
    return FMSS_OK;
}

fmss_status bind_unknown(binder *in, unknown added, fuzzy_number number, expr *out)
{
    *out = expression_unknown(in->pool, in->bound->unknowns.count, number.support);
    return list_unknown(in, added, number);
}

fmss_status list_shared_unknowns(binder *in)
{
    const compiled_system *base = in->shared->base;
    for (size_t u = 0; u < base->unknowns.count; u++)
        TRY(list_unknown(in, (unknown){.name = base->unknowns.items[u].name}, base->numbers[u]));
    return FMSS_OK;
}

static fmss_status bind_new(binder *in, const token *literal, unknown added, fuzzy_number number,
                            expr *out)
{
    if (in->shared != NULL && in->shared->base == NULL)
        TRY(sharing_offer(in->shared, in->bound->unknowns.count, literal, in->error));
    return bind_unknown(in, added, number, out);
}

fmss_status bind_random_unknown(binder *in, const formula *value, unknown added, distribution law,
                                expr *out)
{
    const token *literal = &value->tokens[value->count - 1];
    const fuzzy_number number = {.support = law.support, .core = law.support};
    const size_t u = sharing_find(in->shared, value, literal);
    TRY(keep_to_one_theory(
        in, false, (precedent){"a variable", formula_place(value, in->model->file, literal->at)}));
    if (in->needed) {
        added.random = arena_copy(in->memory, &law, 1, sizeof law);
        if (added.random == NULL)
            return OUT_OF_MEMORY(in->error);
        in->bound->variable_count++;
    }
    if (u == NOT_FOUND)
        return bind_new(in, literal, added, number, out);
    in->bound->unknowns.items[u] = added;
    in->numbers.items[u] = number;
    in->supports.items[u] = in->cores.items[u] = law.support;
    *out = expression_unknown(in->pool, u, law.support);
    return FMSS_OK;
}

/* The factor above 0 that makes `old` into `number`, to rounding; or 0 if there is none. */
static double factor_between(const fuzzy_number *old, const fuzzy_number *number)
{
    const double size = interval_magnitude(number->support);
    const double factor = size / interval_magnitude(old->support);
    const double from[] = {old->support.low, old->core.low, old->core.high, old->support.high};
    const double to[] = {number->support.low, number->core.low, number->core.high,
                         number->support.high};
    for (size_t i = 0; i < COUNT_OF(from); i++)
        if (!(fabs(factor * from[i] - to[i]) <= 8 * DBL_EPSILON * fabs(to[i])))
            return 0;
    return factor;
}

fmss_status bind_literal(binder *in, const formula *value, const token *literal, const double *x,
                         const char *name, expr *out)
{
    const place where = formula_place(value, in->model->file, literal->at);
    TRY(check_literal(literal, x, where, in->error));
    const fuzzy_number number = literal_number(literal, x);
    if (number.support.low == number.support.high) {
        *out = expression_constant(in->pool, number.support.low);
        return FMSS_OK;
    }
    const bool uncertain = literal->kind == TOKEN_ZIGZAG || literal->kind == TOKEN_LINEAR;
    TRY(keep_to_one_theory(in, uncertain,
                           (precedent){uncertain ? "an uncertain value" : "a fuzzy value", where}));

    /* Its arguments may name a parameter that the scenario changes. */
    const size_t u = sharing_find(in->shared, value, literal);
    const double factor = u == NOT_FOUND ? 0 : factor_between(&in->numbers.items[u], &number);
    if (factor == 0)
        return bind_new(in, literal, (unknown){.name = name}, number, out);
    *out = expression_unknown(in->pool, u, in->supports.items[u]);
    *out = expression_scale(in->pool, factor, *out);
    return FMSS_OK;
}

/* No scenario reaches into a subsystem, and so each has the base case's unknown. */
static size_t subsystem_unknown(const binder *in, size_t part)
{
    const compiled_system *base = in->shared == NULL ? NULL : in->shared->base;
    for (size_t i = 0; base != NULL && i < base->subsystems.count; i++)
        if (base->subsystems.items[i].component == part)
            return base->subsystems.items[i].unknown;
    return in->bound->unknowns.count;
}

fmss_status bind_subsystem_unknown(binder *in, size_t owner, expr *out)
{
    const symbol *written = &in->model->symbols.items[owner];
    const size_t part = in->symbols[owner].part;
    const subsystem link = {
        .index = written->index, .unknown = subsystem_unknown(in, part), .component = part};
    const fuzzy_number any = {.support = {0, 1}, .core = {0, 1}};
    const unknown added = {.name = arena_print(in->memory, "%s.unavailability", written->name)};
    if (added.name == NULL)
        return OUT_OF_MEMORY(in->error);
    APPEND(in->bound->subsystems, link, in->memory, in->error);
    TRY(keep_to_one_theory(in, false,
                           (precedent){"a subsystem", model_place(in->model, written->at)}));
    if (link.unknown == in->bound->unknowns.count)
        return bind_unknown(in, added, any, out);
    *out = expression_unknown(in->pool, link.unknown, any.support);
    return FMSS_OK;
}

/* ---- Slopes ---------------------------------------------------------------------------------- */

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
