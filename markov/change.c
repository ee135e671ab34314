/* Two chains differ by the integral of p[i] * (v[j] - v[i]) times the change in each rate from i to
 * j, where p is of one chain and v of the other. So it is enough that either keeps v in order. */
#include "markov/change.h"

#include "markov/joint_process.h"
#include "markov/law.h"
#include "markov/product/process.h"
#include "markov/product/proof.h"

static const interval ANY_RATIO = {0, INFINITY};

/* The second of each is the changed one. */
typedef struct law_pair {
    const process *of[2];
    const fuzzy_number *numbers;
    const double *ranks;
    expression_pool pool;
    expr *outputs[2];
    fmss_error *error;
} law_pair;

/* ---- Of two outputs -------------------------------------------------------------------------- */

/* Takes a constant factor off an expression. */
static double take_factor(const expression_pool *pool, expr *e)
{
    const expression_node node = expression_at(pool, *e);
    if (node.op != OP_PRODUCT || expression_at(pool, node.arguments[0]).op != OP_CONSTANT)
        return 1;
    *e = node.arguments[1];
    return expression_at(pool, node.arguments[0]).range.low;
}

/* At any point, `to` is `from` times some number of this, unless it is ANY_RATIO. */
static interval ratio_of(const expression_pool *pool, expr from, expr to)
{
    const double factor = take_factor(pool, &to) / take_factor(pool, &from);
    const expression_node a = expression_at(pool, from);
    const expression_node b = expression_at(pool, to);
    interval rest = ANY_RATIO;
    if (from == to) {
        rest = interval_point(1);
    } else if (a.op == b.op && (a.op == OP_PRODUCT || a.op == OP_DIVIDE)) {
        const bool swaps = a.op == OP_PRODUCT &&
                           (a.arguments[0] == b.arguments[1] || a.arguments[1] == b.arguments[0]);
        const interval first = ratio_of(pool, a.arguments[0], b.arguments[swaps]);
        const interval second = ratio_of(pool, a.arguments[1], b.arguments[!swaps]);
        if (isfinite(first.high + second.high))
            rest = (a.op == OP_PRODUCT ? interval_multiply : interval_divide)(first, second);
    } else if (a.op == OP_POWER && b.op == OP_POWER && a.arguments[1] == b.arguments[1]) {
        const interval base = ratio_of(pool, a.arguments[0], b.arguments[0]);
        if (base.low > 0)
            rest = interval_power(base, expression_at(pool, a.arguments[1]).range);
    } else if (b.range.low == 0 && b.range.high == 0) {
        rest = b.range;
    } else if (a.range.low > 0 && b.range.low >= 0) {
        rest = interval_divide(b.range, a.range);
    }
    return factor > 0 && rest.low >= 0 && isfinite(factor * rest.high)
               ? interval_multiply(rest, interval_point(factor))
               : ANY_RATIO;
}

static expr rise_of(law_pair *laws, size_t k)
{
    return expression_subtract(&laws->pool, laws->outputs[1][k], laws->outputs[0][k]);
}

static trend sign_of(const law_pair *laws, expr e)
{
    return trend_of_slope(expression_at(&laws->pool, e).range);
}

static trend trend_of_output(law_pair *laws, size_t k)
{
    const interval ratio = ratio_of(&laws->pool, laws->outputs[0][k], laws->outputs[1][k]);
    return (trend)(trend_of_slope(interval_subtract(ratio, interval_point(1))) &
                   sign_of(laws, rise_of(laws, k)));
}

/* ---- Of two chains --------------------------------------------------------------------------- */

static bool is_always(const law_pair *laws, size_t k, double value)
{
    const interval range = expression_at(&laws->pool, laws->outputs[1][k]).range;
    return range.low == value && range.high == value;
}

/* Whether the changed one never leaves a state, but for stops that the other has too. */
static bool stays_in(const law_pair *laws, size_t state)
{
    const process *to = laws->of[1];
    const calendar *before = &laws->of[0]->calendar;
    bool stays = is_always(laws, to->transition_count + state, 1) &&
                 (!calendar_has_stops(&to->calendar) ||
                  (before->may_stop && calendars_agree_in_time(before, &to->calendar) &&
                   before->stopped_state == to->calendar.stopped_state));
    for (size_t k = 0; stays && k < to->transition_count; k++)
        stays = to->transitions[k].from != state || is_always(laws, k, 0);
    for (size_t t = 0; t < to->calendar.task_count; t++)
        for (size_t k = 0; k < to->calendar.tasks[t].move_count; k++)
            stays = stays && to->calendar.tasks[t].moves[k].from != state;
    return stays;
}

static bool have_same_moves(const law_pair *laws)
{
    const process *from = laws->of[0];
    const process *to = laws->of[1];
    bool same = process_is_chain(from) && from->transition_count == to->transition_count &&
                from->law.output_count == to->law.output_count &&
                calendars_are_equal(&from->calendar, &to->calendar);
    for (size_t k = 0; same && k < to->transition_count; k++)
        same = from->transitions[k].from == to->transitions[k].from &&
               from->transitions[k].to == to->transitions[k].to;
    for (size_t k = to->transition_count + to->state_count; same && k < to->law.output_count; k++)
        same = laws->outputs[0][k] == laws->outputs[1][k];
    return same;
}

static fmss_status trend_in_order(law_pair *laws, const size_t *order, trend *effect)
{
    const process *to = laws->of[1];
    expr tail = expression_constant(&laws->pool, 0);
    size_t *rungs = NULL;
    ALLOCATE(rungs, to->state_count, laws->pool.memory, laws->error);
    *effect = FLAT;
    for (size_t rung = to->state_count; rung-- > 1;) {
        rungs[order[rung]] = rung;
        tail = expression_binary(&laws->pool, OP_SUM, tail,
                                 rise_of(laws, to->transition_count + order[rung]));
        *effect = trend_join(*effect, sign_of(laws, tail));
    }
    for (size_t k = 0; k < to->transition_count; k++) {
        const bool rises = rungs[to->transitions[k].to] > rungs[to->transitions[k].from];
        *effect =
            trend_join(*effect, trend_chain(rises ? RISING : FALLING, trend_of_output(laws, k)));
    }
    return expression_status(&laws->pool, NOWHERE, laws->error);
}

static fmss_status compare_chains(law_pair *laws, trend *effect)
{
    const size_t count = laws->of[0]->state_count;
    for (size_t s = 0; s < count; s++)
        if (laws->ranks[s] == laws->ranks[count - 1] && stays_in(laws, s))
            *effect = RISING;
    for (size_t c = 0; c < 2 && *effect == MIXED && have_same_moves(laws); c++) {
        process_proof proof;
        TRY(process_prove_for_all(laws->of[c], laws->numbers, laws->ranks, laws->pool.memory,
                                  &proof, laws->error));
        if (proof.monotone)
            return trend_in_order(laws, proof.order, effect);
    }
    return FMSS_OK;
}

/* ---- Of any two ------------------------------------------------------------------------------ */

static fmss_status compare_products(const law_pair *laws, arena *memory, process_change *out)
{
    product_change *change = NULL;
    interval *ratios = NULL;
    ALLOCATE(change, 1, memory, laws->error);
    ALLOCATE(ratios, laws->of[0]->law.output_count, memory, laws->error);
    out->is_none = product_crews_trend(laws->of[0]->detail, laws->of[1]->detail) == FLAT;
    for (size_t k = 0; k < laws->of[0]->law.output_count; k++) {
        ratios[k] = ratio_of(&laws->pool, laws->outputs[0][k], laws->outputs[1][k]);
        out->is_none = out->is_none && ratios[k].low == 1 && ratios[k].high == 1;
    }
    *change = (product_change){laws->of[0], laws->of[1], ratios, NULL};
    out->of_product = change;
    out->effect = FLAT;
    return out->is_none ? FMSS_OK
                        : product_compare(change, laws->ranks, memory, &out->effect, laws->error);
}

static fmss_status compare_laws(law_pair *laws, arena *memory, process_change *out)
{
    const bool is_chain = process_is_chain(laws->of[1]);
    if (!is_chain && !(is_product_form(laws->of[0]) && is_product_form(laws->of[1]) &&
                       product_circuits_are_alike(laws->of[0]->detail, laws->of[1]->detail)))
        return FMSS_OK;
    for (size_t c = 0; c < 2; c++)
        TRY(law_express(&laws->of[c]->clocked_law, laws->numbers, &laws->pool, laws->pool.memory,
                        &laws->outputs[c], laws->error));
    return is_chain ? compare_chains(laws, &out->effect) : compare_products(laws, memory, out);
}

fmss_status process_compare(const process *from, const process *to, const fuzzy_number *numbers,
                            const double *ranks, arena *memory, process_change *out,
                            fmss_error *error)
{
    const bool is_none = processes_are_equal(from, to) || joint_processes_are_equal(from, to);
    *out = (process_change){is_none, is_none ? FLAT : MIXED, NULL};
    if (is_none || from->state_count != to->state_count)
        return FMSS_OK;
    arena scratch = {0};
    law_pair laws = {{from, to}, numbers, ranks, {.memory = &scratch}, .error = error};
    const fmss_status status = compare_laws(&laws, memory, out);
    arena_free(&scratch);
    return status;
}
