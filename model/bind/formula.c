#include "model/bind/formula.h"

#include "base/number.h"
#include "expr/walk.h"
#include "model/bind/census.h"
#include "model/bind/domain.h"
#include "model/bind/unknown.h"
#include "model/keys.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"
#include "model/syntax/literal.h"

#define FINITE ((interval){-DBL_MAX, DBL_MAX})

/* ---- A scenario's scale and widening --------------------------------------------------------- */

/* They are of one value. The parameters that it uses stay as they are for their other users. */
static bool is_changed(const formula *value)
{
    return value->scale != 1 || value->widening != 1;
}

/* Whether the value is one literal, whose arguments can take up its scale and its widening. Those
 * of an unknown that the base case has too must stay. */
static bool is_one_unknown(const binder *in, const formula *value)
{
    const token *last = &value->tokens[value->count - 1];
    if (is_changed(value) && sharing_find(in->shared, value, last) != NOT_FOUND)
        return false;
    if (last->kind == TOKEN_OBSERVED)
        return value->widening == 1 && value->scale > 0;
    return is_literal(last->kind);
}

/* A widening that is meant to reach 0 must not pass it by rounding. */
static double widened(double vertex, double middle, double factor)
{
    const double moved = middle + factor * (vertex - middle);
    return fabs(moved) <= 4 * DBL_EPSILON * factor * fabs(middle) && middle != vertex ? 0 : moved;
}

/* Scales and widens such a value, by its arguments `x`. */
static void change_arguments(const formula *value, double *x)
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

static fmss_status widen(binder *in, const formula *value, expr *e)
{
    if (expression_at(in->pool, *e).depends & ON_UNITS)
        return REFUSE(in->error, value_place(in, value),
                      "%s cannot be widened, as it depends on a component; widen the values that "
                      "it is made of",
                      formula_name(value));
    arena scratch = {0};
    walk path = {.memory = &scratch};
    expr middle = 0;
    fmss_status status = walk_from(&path, in->pool, *e, in->error);
    if (status == FMSS_OK)
        status = walk_rewrite(&path, in->pool, in->pool, put_at_peak, in, &middle, in->error);
    arena_free(&scratch);
    if (status != FMSS_OK || middle == *e)
        return status;
    if (in->shared != NULL)
        in->shared->has_widened = true;
    *e = expression_binary(in->pool, OP_SUM, expression_scale(in->pool, value->widening, *e),
                           expression_scale(in->pool, 1 - value->widening, middle));
    return FMSS_OK;
}

/* Scales and widens any other value, which is bound as `e`. It is widened about what it comes to
 * with each unknown at its peak. */
static fmss_status change_expression(binder *in, const formula *value, expr *e)
{
    if (!is_changed(value) || is_one_unknown(in, value))
        return FMSS_OK;
    if (value->widening != 1)
        TRY(widen(in, value, e));
    if (value->scale != 1)
        *e = expression_scale(in->pool, value->scale, *e);
    return expression_status(in->pool, value_place(in, value), in->error);
}

/* ---- Tokens ---------------------------------------------------------------------------------- */

static place token_place(const binder *in, const token *word)
{
    return formula_place(in->running, in->model->file, word->at);
}

/* A crisp argument is needed at once, whatever guards the value that it goes into. */
static fmss_status bind_literal_token(binder *in, const token *word, const operand *operands,
                                      expr *out)
{
    const char *what =
        word->kind == TOKEN_FUZZY ? "each number of a fuzzy value" : "each argument of this value";
    double x[MOST_LITERAL_ARGUMENTS] = {0};
    for (size_t i = 0; i < word->count; i++) {
        TRY(check_domain(in, operands[i].danger));
        const bool is_whole = word->kind == TOKEN_OBSERVED && i == 0;
        if (in->with_slopes && !is_whole && expression_at(in->pool, operands[i].value).depends)
            TRY(peak_of(in, operands[i].value, &x[i]));
        else
            TRY(need_crisp(in, operands[i].value, what, token_place(in, operands[i].last), &x[i]));
    }
    in->literal_count++;
    const char *name = formula_name(in->running);
    if (word == &in->running->tokens[in->running->count - 1] && is_one_unknown(in, in->running))
        change_arguments(in->running, x);
    else
        name = arena_print(in->memory, "%s#%zu", name, in->literal_count);
    if (name == NULL)
        return OUT_OF_MEMORY(in->error);
    TRY(bind_literal(in, in->running, word, x, name, out));
    return in->with_slopes ? follow_arguments(in, word, operands, token_place(in, word), out)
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
static fmss_status check_single(const binder *in, const operand *given)
{
    if (given->units == NULL)
        return FMSS_OK;
    const char *name = token_name(in->running, given->last);
    return REFUSE(in->error, token_place(in, given->last),
                  "\"%s\" stands for %zu units, so it must be an argument of a structure function, "
                  "as in parallel(%s); to pair them with other units one by one, use \"trains\"",
                  name, given->units->count, name);
}

/* Fills the binder's arguments, with one for each unit of a counted component. */
static fmss_status gather_arguments(binder *in, const token *word, const operand *operands)
{
    in->arguments.count = 0;
    for (size_t i = 0; i < word->count; i++) {
        if (word->kind < TOKEN_SERIES || (word->kind == TOKEN_K_OF_N && i == 0))
            TRY(check_single(in, &operands[i]));
        const binding *units = operands[i].units;
        if (units == NULL) {
            APPEND(in->arguments, operands[i].value, in->scratch, in->error);
            continue;
        }
        TRY(spend_terms(in, units->count, token_place(in, operands[i].last)));
        for (size_t copy = 0; copy < units->count; copy++)
            APPEND(in->arguments, units->values[copy], in->scratch, in->error);
    }
    return FMSS_OK;
}

static bool names_units(const binder *in, const operand *given)
{
    if (given->last->kind != TOKEN_NAME)
        return false;
    const size_t named = model_find_symbol(in->model, token_name(in->running, given->last));
    return named != NOT_FOUND && in->model->symbols.items[named].kind != SYMBOL_DEFINITION;
}

static fmss_status bind_application(binder *in, const token *word, const operand *operands,
                                    operand *out)
{
    static const operation OPERATIONS[] = {
        [TOKEN_ADD] = OP_SUM,       [TOKEN_MULTIPLY] = OP_PRODUCT,
        [TOKEN_DIVIDE] = OP_DIVIDE, [TOKEN_POWER] = OP_POWER,
        [TOKEN_IF] = OP_IF,         [TOKEN_ABS] = OP_ABS,
        [TOKEN_SQRT] = OP_SQRT,     [TOKEN_EXP] = OP_EXP,
        [TOKEN_LOG] = OP_LOG,       [TOKEN_SERIES] = OP_MIN,
        [TOKEN_PARALLEL] = OP_SUM,  [TOKEN_MAX] = OP_MAX,
        [TOKEN_STAGES] = OP_STAGES, [TOKEN_K_OF_N] = OP_KTH};
    const place where = token_place(in, word);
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
        TRY(check_domain(in, operands[0].danger));
        if (f.count == 1 && word->count == 2 && !names_units(in, &operands[1]) &&
            expression_at(in->pool, operands[0].value).range.low > 1)
            return REFUSE(in->error, where,
                          "this k_of_n has only one value to choose from; to repeat a set of "
                          "components, put it under \"trains\"");
        TRY(need_whole(in, operands[0].value, "the k of k_of_n", (interval){1, (double)f.count},
                       token_place(in, operands[0].last), &f.k));
    }
    return apply_with_risk(in, f, in->arguments.items + skipped, where, out);
}

/* No system needs a definition that names a measure, and so anything that is not known will do. */
static expr bind_measure(const binder *in, const char *name)
{
    return in->measures != NULL ? in->measures[find_measure_word(name)]
                                : expression_given(in->pool, CLOCK_TIME, CLOCK_RANGE);
}

static void bind_name(const binder *in, const token *word, operand *out)
{
    const size_t named = model_find_symbol(in->model, token_name(in->running, word));
    if (named == NOT_FOUND) {
        out->value = bind_measure(in, token_name(in->running, word));
        return;
    }
    const binding *meaning = &in->bindings[named];
    out->danger = meaning->danger;
    if (meaning->count == 1)
        out->value = meaning->values[0];
    else
        out->units = meaning;
}

static fmss_status bind_token(binder *in, const token *word, const operand *operands, operand *out)
{
    *out = (operand){.last = word};
    if (word->kind == TOKEN_STATE)
        return FMSS_OK;
    if (word->kind == TOKEN_UNITS_IN)
        return bind_units_in(in, operands->last, word->count - 1, &out->value);
    TRY(gather_arguments(in, word, operands));
    out->danger = word->kind == TOKEN_IF ? risk_of_choice(in->pool, operands)
                                         : risk_of_all(in->pool, word->count, operands);
    if (word->kind == TOKEN_NUMBER)
        out->value = expression_constant(in->pool, word->number);
    else if (word->kind == TOKEN_NAME)
        bind_name(in, word, out);
    else if (word->kind == TOKEN_TIME || word->kind == TOKEN_AGE)
        out->value = expression_given(in->pool, word->kind == TOKEN_TIME ? CLOCK_TIME : CLOCK_AGE,
                                      CLOCK_RANGE);
    else if (is_literal(word->kind))
        TRY(bind_literal_token(in, word, operands, &out->value));
    else if (!bind_shorthand(in->pool, word->kind, in->arguments.items, &out->value))
        TRY(bind_application(in, word, operands, out));
    return expression_status(in->pool, token_place(in, word), in->error);
}

/* Brief text can ask for much, as a long sum does that is scaled in many places. */
static fmss_status bind_within_limits(binder *in, const token *word, const operand *operands,
                                      operand *out)
{
    const size_t nodes_a_token = 8;
    const size_t opened = in->pool->opened_count;
    const size_t nodes = expression_count(in->pool);
    TRY(bind_token(in, word, operands, out));
    TRY(spend_terms(in, in->pool->opened_count - opened, token_place(in, word)));
    return spend_copies(in, expression_count(in->pool) - nodes, nodes_a_token * (word->count + 1),
                        token_place(in, word));
}

/* Leaves what the first `count` tokens come to on the stack. */
static fmss_status run_tokens(binder *in, const formula *value, size_t count)
{
    if (!LIST_RESERVE(in->stack, value->count, in->scratch))
        return OUT_OF_MEMORY(in->error);
    in->running = value;
    in->literal_count = 0;
    operand *top = in->stack.items;
    for (size_t i = 0; i < count; i++) {
        operand result;
        top -= value->tokens[i].count;
        TRY(bind_within_limits(in, &value->tokens[i], top, &result));
        *top++ = result;
    }
    return FMSS_OK;
}

fmss_status bind_formula(binder *in, const formula *value, expr *out, risk *danger)
{
    /* In a large table, the vertices would else be half the nodes of the pool. */
    double x[MOST_LITERAL_ARGUMENTS] = {0};
    if (is_one_unknown(in, value) && is_plain_literal(value, x)) {
        const token *literal = &value->tokens[value->count - 1];
        *danger = NO_RISK;
        change_arguments(value, x);
        TRY(bind_literal(in, value, literal, x, formula_name(value), out));
        return expression_status(in->pool, NOWHERE, in->error);
    }
    TRY(run_tokens(in, value, value->count));
    *out = in->stack.items[0].value;
    *danger = in->stack.items[0].danger;
    TRY(check_single(in, &in->stack.items[0]));
    return change_expression(in, value, out);
}

fmss_status bind_arguments(binder *in, const formula *value, expr arguments[2])
{
    TRY(run_tokens(in, value, value->count - 1));
    for (size_t i = 0; i < 2; i++) {
        const operand given = in->stack.items[i];
        TRY(check_single(in, &given));
        if (expression_at(in->pool, given.value).depends & (ON_UNITS | ON_GIVENS))
            return REFUSE(in->error, token_place(in, given.last),
                          "the arguments of a distribution are constants, so they cannot depend "
                          "on time or on a component");
        TRY(check_domain(in, given.danger));
        arguments[i] = given.value;
        if (value->widening != 1)
            TRY(widen(in, value, &arguments[i]));
    }
    return expression_status(in->pool, value_place(in, value), in->error);
}

fmss_status bind_named_value(binder *in, size_t owner)
{
    expr value = 0;
    risk danger = NO_RISK;
    TRY(bind_formula(in, model_meaning(in->model, owner), &value, &danger));
    return bind_as(in, owner, value, danger);
}

fmss_status bind_finite(binder *in, const formula *value, expr *out)
{
    risk danger = NO_RISK;
    TRY(bind_formula(in, value, out, &danger));
    return check_finite(in, value, *out, danger);
}

fmss_status check_finite(binder *in, const formula *value, expr e, risk danger)
{
    TRY(check_domain(in, danger));
    const expression_node node = expression_at(in->pool, e);
    interval range = node.range;

    /* A rate may grow without bound, toward an age of 0 or as time goes on. */
    if (node.depends & ON_GIVENS)
        return FMSS_OK;

    /* Over units there is only the enclosure, which a hazard that was cleared leaves infinite. */
    if (node.depends & ON_UNITS && in->hazards.all.count > 0)
        return FMSS_OK;

    /* The search refuses nothing but a point that has no finite value. */
    const fmss_status status =
        node.depends & ON_UNITS ? FMSS_OK : range_to_judge(in, e, FINITE, &range);
    if (status != FMSS_OK && status != FMSS_BAD_INPUT)
        return status;
    if (status == FMSS_BAD_INPUT || !interval_contains(FINITE, range))
        return REFUSE(in->error, value_place(in, value), "%s is not finite: it grows too large",
                      formula_name(value));
    return FMSS_OK;
}

fmss_status bind_whole(binder *in, const formula *value, const char *what, size_t *number)
{
    expr e = 0;
    TRY(bind_finite(in, value, &e));
    return need_whole(in, e, what, (interval){0, MOST_UNITS}, value_place(in, value), number);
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

fmss_status bind_probability(binder *in, const formula *value, expr *out)
{
    interval range;
    TRY(bind_finite(in, value, out));
    TRY(range_to_judge(in, *out, (interval){0, 1}, &range));
    if (range.low < -PROBABILITY_ROUNDING || range.high > 1 + PROBABILITY_ROUNDING)
        return REFUSE(
            in->error, value_place(in, value), "%s %s %s, but a probability lies between 0 and 1",
            formula_name(value), range.low == range.high ? "is" : "reaches",
            number_with_digits(range.low < -PROBABILITY_ROUNDING ? range.low : range.high, 14)
                .text);

    /* As for 1 - 0.9 - 0.1. */
    if (range.low < 0)
        *out = expression_binary(in->pool, OP_MAX, *out, expression_constant(in->pool, 0));
    if (range.high > 1)
        *out = expression_binary(in->pool, OP_MIN, *out, expression_constant(in->pool, 1));
    return expression_status(in->pool, value_place(in, value), in->error);
}
