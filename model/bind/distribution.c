#include "model/bind/distribution.h"

#include "base/number.h"
#include "model/bind/formula.h"
#include "model/bind/unknown.h"
#include "model/slots.h"
#include "model/syntax/literal.h"
#include "solver/range.h"

typedef struct vague_distribution {
    const token *literal;
    place where;
    expr arguments[2];
    interval ranges[2]; /* Over the supports. */
} vague_distribution;

static fmss_status true_range(const binder *in, const formula *value, expr e, interval *range)
{
    TRY(expression_status(in->pool, value_place(in, value), in->error));
    const expression_node node = expression_at(in->pool, e);
    *range = node.range;
    const fmss_status status =
        node.op == OP_CONSTANT || node.op == OP_UNKNOWN
            ? FMSS_OK
            : expression_range(in->pool, e, in->supports.items, range, in->error);
    if (status == FMSS_BAD_INPUT || (status == FMSS_OK && !isfinite(range->high - range->low)))
        return REFUSE(in->error, value_place(in, value), "%s is not finite: it grows too large",
                      formula_name(value));
    return status;
}

/* Every quantile is monotone in each argument, so the corners tell where it can lie. Those of a
 * uniform one need not be points of the box, and only its widest counts. */
static void corner_of(const vague_distribution *d, size_t corner, double x[2])
{
    const bool is_uniform = d->literal->kind == TOKEN_UNIFORM;
    x[0] = interval_end(d->ranges[0], !is_uniform && corner % 2 == 1 ? UPPER : LOWER);
    x[1] = interval_end(d->ranges[1], is_uniform || corner / 2 == 1 ? UPPER : LOWER);
}

static fmss_status check_width(const binder *in, const formula *value, const vague_distribution *d)
{
    interval width;
    TRY(true_range(in, value, expression_subtract(in->pool, d->arguments[1], d->arguments[0]),
                   &width));
    if (width.low > 0)
        return FMSS_OK;
    return REFUSE(in->error, d->where,
                  "uniform(low, high) needs low below high for all their values, but high - low "
                  "reaches %s",
                  number_text(width.low).text);
}

static fmss_status bind_vague(binder *in, const formula *value, vague_distribution *d)
{
    d->literal = &value->tokens[value->count - 1];
    d->where = formula_place(value, in->model->file, d->literal->at);
    TRY(bind_arguments(in, value, d->arguments));
    for (size_t i = 0; i < 2; i++)
        TRY(true_range(in, value, d->arguments[i], &d->ranges[i]));
    for (size_t corner = 0; corner < 4; corner++) {
        double x[2];
        corner_of(d, corner, x);
        TRY(check_literal(d->literal, x, d->where, in->error));
    }
    return d->literal->kind == TOKEN_UNIFORM ? check_width(in, value, d) : FMSS_OK;
}

/* ---- A variable ------------------------------------------------------------------------------ */

static fmss_status law_over_supports(binder *in, const vague_distribution *d, distribution *out)
{
    double x[2];
    for (size_t i = 0; i < 2; i++)
        TRY(peak_of(in, d->arguments[i], &x[i]));
    *out = literal_distribution(d->literal, x);
    for (size_t corner = 0; corner < 4; corner++) {
        corner_of(d, corner, x);
        const distribution farthest = literal_distribution(d->literal, x);
        out->support = interval_hull(out->support, farthest.support);
        out->bulk = interval_hull(out->bulk, farthest.bulk);
    }
    return FMSS_OK;
}

fmss_status bind_variable(binder *in, size_t owner)
{
    const formula *value = model_meaning(in->model, owner);
    vague_distribution d;
    distribution law;
    tape *arguments = NULL;
    expr drawn = 0;
    TRY(bind_vague(in, value, &d));
    TRY(law_over_supports(in, &d, &law));
    if (expression_at(in->pool, d.arguments[0]).depends ||
        expression_at(in->pool, d.arguments[1]).depends) {
        ALLOCATE(arguments, 1, in->memory, in->error);
        TRY(tape_compile(in->pool, 2, d.arguments, in->memory, arguments, in->error));
    } else if (value->widening != 1) {
        return REFUSE(in->error, value_place(in, value),
                      "the variable \"%s\" cannot be widened; set it to another distribution",
                      formula_name(value));
    }
    const unknown added = {formula_name(value), .arguments = in->needed ? arguments : NULL};
    TRY(bind_random_unknown(in, value, added, law, &drawn));
    if (value->scale != 1)
        drawn = expression_scale(in->pool, value->scale, drawn);
    TRY(expression_status(in->pool, d.where, in->error));
    return bind_as(in, owner, drawn, NO_RISK);
}

/* ---- A time that is drawn -------------------------------------------------------------------- */

static fmss_status check_duration(const binder *in, const vague_distribution *d)
{
    const double first = d->ranges[0].low;
    if (d->literal->kind == TOKEN_UNIFORM && first < 0)
        return REFUSE(in->error, d->where,
                      "a time cannot be negative, but the low of uniform(low, high) reaches %s",
                      number_text(first).text);
    if (d->literal->kind == TOKEN_NORMAL && first <= 0)
        return REFUSE(in->error, d->where,
                      "the mean of a time must be above 0, but that of normal(mean, sd) reaches %s",
                      number_text(first).text);
    return FMSS_OK;
}

static fmss_status scale_time(const binder *in, const slot *held, vague_distribution *d)
{
    const double factor = held->target.mean_time ? held->value->scale : 1 / held->value->scale;
    const token_kind kind = d->literal->kind;
    expr *x = d->arguments;
    if (factor == 1)
        return FMSS_OK;
    if (factor <= 0 || kind == TOKEN_BETA)
        return REFUSE(in->error, d->where, "%s cannot be scaled %s", formula_name(held->value),
                      factor <= 0 ? "by a factor that is not above 0"
                                  : "as a beta time ends at 1; set it to another distribution");
    if (kind == TOKEN_LOGNORMAL)
        x[0] =
            expression_binary(in->pool, OP_SUM, x[0], expression_constant(in->pool, log(factor)));
    else if (kind != TOKEN_GAMMA)
        x[0] = expression_scale(in->pool, factor, x[0]);
    if (kind != TOKEN_LOGNORMAL && kind != TOKEN_WEIBULL)
        x[1] = expression_scale(in->pool, factor, x[1]);
    return FMSS_OK;
}

/* Each argument stands once, so that its ranges and slopes are tight. */
static expr mean_time(expression_pool *pool, distribution_kind kind, expr a, expr b)
{
    const expr one = expression_constant(pool, 1);
    switch (kind) {
    case DISTRIBUTION_NORMAL:
        return expression_binary(pool, OP_POSITIVE_MEAN, a, b);
    case DISTRIBUTION_LOGNORMAL:
        b = expression_binary(pool, OP_POWER, b, expression_constant(pool, 2));
        return expression_unary(pool, OP_EXP,
                                expression_binary(pool, OP_SUM, a, expression_scale(pool, 0.5, b)));
    case DISTRIBUTION_BETA:
        b = expression_binary(pool, OP_SUM, one, expression_binary(pool, OP_DIVIDE, b, a));
        return expression_binary(pool, OP_DIVIDE, one, b);
    case DISTRIBUTION_WEIBULL:
        b = expression_binary(pool, OP_SUM, one, expression_binary(pool, OP_DIVIDE, one, b));
        return expression_binary(pool, OP_PRODUCT, a, expression_unary(pool, OP_GAMMA, b));
    case DISTRIBUTION_GAMMA:
        return expression_binary(pool, OP_PRODUCT, a, b);
    default:
        return expression_scale(pool, 0.5, expression_binary(pool, OP_SUM, a, b));
    }
}

fmss_status bind_drawn_move(binder *in, const slot *held, size_t k, drawn_moves *drawn, expr *rate)
{
    const size_t room = in->model->symbols.items[held->target.owner].slots.count;
    vague_distribution d;
    interval range;
    TRY(bind_vague(in, held->value, &d));
    TRY(check_duration(in, &d));

    /* A scenario has scaled its rate to nothing. */
    if (held->value->scale == 0 && !held->target.mean_time) {
        *rate = expression_constant(in->pool, 0);
        return FMSS_OK;
    }
    TRY(scale_time(in, held, &d));
    if (drawn->clocks == NULL) {
        ALLOCATE(drawn->clocks, room, in->memory, in->error);
        ALLOCATE(drawn->arguments, 2 * room, in->law_memory, in->error);
        ALLOCATE(drawn->ranges, 2 * room, in->law_memory, in->error);
    }
    drawn->clocks[k] = (move_clock){true, distribution_named(d.literal)};
    for (size_t i = 0; i < 2; i++) {
        drawn->arguments[2 * k + i] = d.arguments[i];
        TRY(true_range(in, held->value, d.arguments[i], &drawn->ranges[2 * k + i]));
    }
    const expr mean = mean_time(in->pool, drawn->clocks[k].kind, d.arguments[0], d.arguments[1]);
    TRY(true_range(in, held->value, mean, &range));
    *rate = expression_binary(in->pool, OP_DIVIDE, expression_constant(in->pool, 1), mean);
    return true_range(in, held->value, *rate, &range);
}
