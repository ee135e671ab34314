#include "model/bind/formula.h"

#include <float.h>

#include "base/number.h"
#include "model/bind/change.h"
#include "model/bind/slope.h"
#include "model/bind/unknown.h"
#include "model/symbols.h"
#include "model/syntax/literal.h"

#define FINITE ((interval){-DBL_MAX, DBL_MAX})

/* One formula being bound. */
typedef struct formula_run {
    binder *in;
    const formula *value;
    size_t literal_count;
} formula_run;

static place token_place(const formula_run *now, const token *word)
{
    return formula_place(now->value, now->in->model->file, word->at);
}

/* A crisp argument is needed at once, whatever guards the value that it goes into. */
static fmss_status check_at_once(binder *in, const operand *given)
{
    return check_domain(&in->hazards, given->danger, in->supports.items, in->error);
}

static fmss_status bind_literal_token(formula_run *now, const token *word, const operand *operands,
                                      expr *out)
{
    binder *in = now->in;
    const char *what = word->kind == TOKEN_FUZZY     ? "each number of a fuzzy value"
                       : is_distribution(word->kind) ? "each argument of a distribution"
                                                     : "each argument of this value";
    double x[MOST_LITERAL_ARGUMENTS] = {0};
    for (size_t i = 0; i < word->count; i++) {
        TRY(check_at_once(in, &operands[i]));
        const bool is_whole = word->kind == TOKEN_OBSERVED && i == 0;
        if (in->with_slopes && !is_whole && expression_at(in->pool, operands[i].value).depends)
            TRY(peak_of(in, operands[i].value, &x[i]));
        else
            TRY(need_crisp(in, operands[i].value, what, token_place(now, operands[i].last), &x[i]));
    }
    now->literal_count++;
    const char *name = formula_name(now->value);
    if (word == &now->value->tokens[now->value->count - 1] && is_one_unknown(now->value))
        change_arguments(now->value, x);
    else
        name = arena_print(in->memory, "%s#%zu", name, now->literal_count);
    if (name == NULL)
        return OUT_OF_MEMORY(in->error);
    TRY(bind_literal(in, word, x, name, token_place(now, word), out));
    return in->with_slopes ? follow_arguments(in, word, operands, token_place(now, word), out)
                           : FMSS_OK;
}

static expr is_false(expression_pool *pool, expr truth)
{
    return expression_subtract(pool, expression_constant(pool, 1), truth);
}

static expr are_equal(expression_pool *pool, expr a, expr b)
{
    const expr at_least = expression_at_least(pool, a, b);
    return expression_binary(pool, OP_MIN, at_least, expression_at_least(pool, b, a));
}

/* Whether the token is written in terms of other operations. If so, sets `out`. */
static bool bind_shorthand(expression_pool *pool, token_kind kind, const expr *x, expr *out)
{
    if (kind == TOKEN_NEGATE)
        *out = expression_scale(pool, -1, x[0]);
    else if (kind == TOKEN_AT_LEAST)
        *out = expression_at_least(pool, x[0], x[1]);
    else if (kind == TOKEN_AT_MOST)
        *out = expression_at_least(pool, x[1], x[0]);
    else if (kind == TOKEN_LESS)
        *out = is_false(pool, expression_at_least(pool, x[0], x[1]));
    else if (kind == TOKEN_GREATER)
        *out = is_false(pool, expression_at_least(pool, x[1], x[0]));
    else if (kind == TOKEN_EQUAL)
        *out = are_equal(pool, x[0], x[1]);
    else if (kind == TOKEN_UNEQUAL)
        *out = is_false(pool, are_equal(pool, x[0], x[1]));
    else if (kind == TOKEN_CLAMP)
        *out = expression_binary(pool, OP_MIN, expression_binary(pool, OP_MAX, x[0], x[1]), x[2]);
    else
        return false;
    return true;
}

/* Of the operands that a structure function takes, each may stand for many units. */
static fmss_status check_single(const formula_run *now, const operand *given)
{
    if (given->units == NULL)
        return FMSS_OK;
    const char *name = token_name(now->value, given->last);
    return REFUSE(now->in->error, token_place(now, given->last),
                  "\"%s\" stands for %zu units, so it must be an argument of a structure function, "
                  "as in parallel(%s)",
                  name, given->units->count, name);
}

/* Fills the binder's arguments, with one for each unit of a counted component. */
static fmss_status gather_arguments(const formula_run *now, const token *word,
                                    const operand *operands)
{
    binder *in = now->in;
    in->arguments.count = 0;
    for (size_t i = 0; i < word->count; i++) {
        if (word->kind < TOKEN_SERIES || (word->kind == TOKEN_K_OF_N && i == 0))
            TRY(check_single(now, &operands[i]));
        const binding *units = operands[i].units;
        if (units == NULL) {
            APPEND(in->arguments, operands[i].value, in->scratch, in->error);
            continue;
        }
        TRY(spend_terms(in, units->count, token_place(now, operands[i].last)));
        for (size_t copy = 0; copy < units->count; copy++)
            APPEND(in->arguments, units->values[copy], in->scratch, in->error);
    }
    return FMSS_OK;
}

static fmss_status bind_application(const formula_run *now, const token *word,
                                    const operand *operands, operand *out)
{
    static const operation OPERATIONS[] = {
        [TOKEN_ADD] = OP_SUM,       [TOKEN_MULTIPLY] = OP_PRODUCT,
        [TOKEN_DIVIDE] = OP_DIVIDE, [TOKEN_POWER] = OP_POWER,
        [TOKEN_IF] = OP_IF,         [TOKEN_ABS] = OP_ABS,
        [TOKEN_SQRT] = OP_SQRT,     [TOKEN_EXP] = OP_EXP,
        [TOKEN_LOG] = OP_LOG,       [TOKEN_SERIES] = OP_MIN,
        [TOKEN_PARALLEL] = OP_SUM,  [TOKEN_MAX] = OP_MAX,
        [TOKEN_STAGES] = OP_STAGES, [TOKEN_K_OF_N] = OP_KTH};
    binder *in = now->in;
    const place where = token_place(now, word);
    const size_t skipped = word->kind == TOKEN_K_OF_N;
    application f = {.op = OPERATIONS[word->kind], .count = in->arguments.count - skipped};
    if (f.count == 0 && f.op == OP_SUM) {
        out->value = expression_constant(in->pool, 0);
        return FMSS_OK;
    }
    if (f.count == 0)
        return REFUSE(in->error, where,
                      "this function has no units, as each count is 0; only parallel can be empty");
    if (f.op == OP_KTH) {
        TRY(check_at_once(in, &operands[0]));
        TRY(need_whole(in, operands[0].value, "the k of k_of_n", (interval){1, (double)f.count},
                       token_place(now, operands[0].last), &f.k));
    }
    return apply_with_risk(&in->hazards, f, in->arguments.items + skipped, where, &out->value,
                           &out->danger, in->error);
}

static void bind_name(const formula_run *now, const token *word, operand *out)
{
    const size_t named = model_find_symbol(now->in->model, token_name(now->value, word));
    const binding *meaning = &now->in->bindings[named];
    out->danger = meaning->danger;
    if (meaning->count == 1)
        out->value = meaning->values[0];
    else
        out->units = meaning;
}

/* By halves, so that a long sum does not nest deeply. */
static risk risk_of_all(expression_pool *pool, size_t count, const operand *operands)
{
    if (count <= 1)
        return count == 0 ? NO_RISK : operands[0].danger;
    const risk first = risk_of_all(pool, count / 2, operands);
    return risk_of_both(pool, first, risk_of_all(pool, count - count / 2, operands + count / 2));
}

static risk risk_of_operands(expression_pool *pool, const token *word, const operand *operands)
{
    if (word->kind == TOKEN_IF)
        return risk_of_both(
            pool, operands[0].danger,
            risk_of_choice(pool, operands[0].value, operands[1].danger, operands[2].danger));
    return risk_of_all(pool, word->count, operands);
}

static fmss_status bind_token(formula_run *now, const token *word, const operand *operands,
                              operand *out)
{
    binder *in = now->in;
    *out = (operand){.last = word};
    TRY(gather_arguments(now, word, operands));
    out->danger = risk_of_operands(in->pool, word, operands);
    if (word->kind == TOKEN_NUMBER)
        out->value = expression_constant(in->pool, word->number);
    else if (word->kind == TOKEN_NAME)
        bind_name(now, word, out);
    else if (word->kind == TOKEN_TIME || word->kind == TOKEN_AGE)
        out->value = expression_given(in->pool, word->kind == TOKEN_TIME ? CLOCK_TIME : CLOCK_AGE,
                                      CLOCK_RANGE);
    else if (is_literal(word->kind))
        TRY(bind_literal_token(now, word, operands, &out->value));
    else if (!bind_shorthand(in->pool, word->kind, in->arguments.items, &out->value))
        TRY(bind_application(now, word, operands, out));
    return expression_status(in->pool, token_place(now, word), in->error);
}

/* Brief text can ask for much, as a long sum does that is scaled in many places. */
static fmss_status bind_within_limits(formula_run *now, const token *word, const operand *operands,
                                      operand *out)
{
    const size_t nodes_a_token = 8;
    binder *in = now->in;
    const size_t opened = in->pool->opened_count;
    const size_t nodes = expression_count(in->pool);
    TRY(bind_token(now, word, operands, out));
    TRY(spend_terms(in, in->pool->opened_count - opened, token_place(now, word)));
    return spend_copies(in, expression_count(in->pool) - nodes, nodes_a_token * (word->count + 1),
                        token_place(now, word));
}

fmss_status bind_formula(binder *in, const formula *value, expr *out, risk *danger)
{
    /* In a large table, the vertices would else be half the nodes of the pool. */
    double x[MOST_LITERAL_ARGUMENTS] = {0};
    if (is_one_unknown(value) && is_plain_literal(value, x)) {
        const token *literal = &value->tokens[value->count - 1];
        *danger = NO_RISK;
        change_arguments(value, x);
        TRY(bind_literal(in, literal, x, formula_name(value),
                         formula_place(value, in->model->file, literal->at), out));
        return expression_status(in->pool, NOWHERE, in->error);
    }
    if (!LIST_RESERVE(in->stack, value->count, in->scratch))
        return OUT_OF_MEMORY(in->error);
    formula_run now = {.in = in, .value = value};
    operand *top = in->stack.items;
    for (size_t i = 0; i < value->count; i++) {
        operand result;
        top -= value->tokens[i].count;
        TRY(bind_within_limits(&now, &value->tokens[i], top, &result));
        *top++ = result;
    }
    *out = in->stack.items[0].value;
    *danger = in->stack.items[0].danger;
    TRY(check_single(&now, &in->stack.items[0]));
    return change_expression(in, value, out);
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
    if (status == FMSS_BAD_INPUT || !interval_contains(FINITE, range))
        return REFUSE(in->error, value_place(in, value), "%s is not finite: it grows too large",
                      formula_name(value));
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
