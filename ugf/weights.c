#include "ugf/weights.h"

#include "base/sort.h"
#include "expr/groups.h"
#include "ugf/combine.h"
#include "ugf/compose.h"
#include "ugf/function.h"
#include "ugf/role.h"

interval reward_window(reward measured)
{
    if (measured.threshold_count == 0)
        return WHOLE_LINE;
    interval span = interval_point(measured.thresholds[0]);
    for (size_t k = 1; k < measured.threshold_count; k++)
        span = interval_hull(span, interval_point(measured.thresholds[k]));
    return (interval){span.low, nextafter(span.high, WHOLE_LINE.low)};
}

fmss_status weighing_close(composer *c, const weighing *sum, reward measured, objective *goal,
                           const size_t **kept_lengths)
{
    keyed *order = NULL;
    uint32_t *slots = NULL;
    double *weights = NULL;
    size_t *lengths = NULL;
    arena_reset(&c->raw);
    ALLOCATE(order, sum->count, &c->raw, c->error);
    ALLOCATE(slots, sum->count, c->memory, c->error);
    ALLOCATE(weights, sum->count, c->memory, c->error);
    for (size_t i = 0; i < sum->count; i++)
        order[i] = (keyed){-sum->items[i].reach, i};
    if (measured.threshold_count > 0) {
        TRY(sort_keyed(sum->count, &order, &c->raw, c->error));
        ALLOCATE(lengths, measured.threshold_count, c->memory, c->error);
    }
    for (size_t k = 0; k < measured.threshold_count; k++)
        lengths[k] = count_up_to(sum->count, order, -measured.thresholds[k]);
    for (size_t i = 0; i < sum->count; i++) {
        slots[i] = sum->items[order[i].position].slot;
        weights[i] = sum->items[order[i].position].weight;
    }
    *goal = (objective){
        .polynomial = c->polynomial, .count = sum->count, .slots = slots, .weights = weights};
    *kept_lengths = lengths;
    return FMSS_OK;
}

/* ---- By sweeps ------------------------------------------------------------------------------- */

/* The probabilities that a margin reaches some thresholds, by one sweep for each and with no table
 * of pairs. A fleet against a year of load has too many pairs for one. */

/* Entries of a sweep: a term of the right side comes before those of the left that reach the
 * threshold with it. */
enum {
    REACHES = 0,
    MISSES = 2 * 1 + 1
};

static fmss_status add_sweep(composer *c, const ugf sides[2], double threshold, uint32_t *slot)
{
    const size_t length = line_length(sides);
    uint32_t *line = NULL;
    TRY(ugf_line_up(c, sides, true, threshold, c->memory, &line));
    for (size_t at = 0; at < length; at++)
        line[at] = line[at] == 1 ? MISSES : REACHES;
    const gate added = {GATE_SWEEP,           0,     sides[0].slots, sides[1].slots,
                        composer_slots(c, 2), {line}};
    *slot = added.out.first;
    return composer_gate(c, added, length);
}

/* Weighs `e` only if it is a margin for which that saves work. */
static fmss_status weigh_by_sweeps(composer *c, expr e, reward measured, weighing *sum, bool *done)
{
    const expression_node node = expression_at(c->pool, e);
    const term_role purpose = {reward_window(measured), RISING};
    ugf sides[2];
    bool apart = false;
    if (node.op == OP_MARGIN && !sweep_suits(node_application(node), purpose))
        TRY(compose_apart(c, node, purpose, sides, &apart));
    const size_t work = apart ? measured.threshold_count * line_length(sides) : 0;
    *done = apart && work < pair_count(sides) && work < c->work_left / 2;
    if (!*done)
        return FMSS_OK;

    /* A slot counts toward all lower thresholds too, so the next one takes it out again. */
    keyed *order = NULL;
    uint32_t slot = 0;
    TRY(sort_numbers(measured.threshold_count, measured.thresholds, c->memory, &order, c->error));
    for (size_t k = measured.threshold_count; k-- > 0;) {
        if (slot > 0)
            APPEND(*sum, ((weighted_slot){slot, -1, order[k].key}), c->memory, c->error);
        TRY(add_sweep(c, sides, order[k].key, &slot));
        APPEND(*sum, ((weighted_slot){slot, 1, order[k].key}), c->memory, c->error);
    }
    return FMSS_OK;
}

/* ---- A shortfall ----------------------------------------------------------------------------- */

/* The mean of max(demand - supply, 0), in time that grows with the sum of the two functions' sizes
 * and not with their product. The terms of both stand in one rising line, and each gap in it counts
 * with the probability that the supply is below it and the demand above. Nothing is subtracted, so
 * a small mean keeps its digits. */

/* The demand is the first side. */
static fmss_status add_shortfall(composer *c, const ugf sides[2], weighing *sum)
{
    const size_t length = line_length(sides);
    uint32_t *owners = NULL;
    struct line_stop *line = NULL;
    uint32_t passed[2] = {0, 0};
    double last = 0;
    TRY(ugf_line_up(c, sides, false, 0, &c->raw, &owners));
    ALLOCATE(line, length, c->memory, c->error);
    for (size_t at = 0; at < length; at++) {
        const uint32_t own = owners[at];
        const double value = sides[own].terms[passed[own]].range.low;
        line[at] = (struct line_stop){sides[own].slots.first + passed[own]++, own == 0,
                                      at == 0 ? 0 : margin(value, last)};
        last = value;
    }
    const bundle mean = composer_slots(c, 1);
    APPEND(*sum, ((weighted_slot){.slot = mean.first, .weight = 1}), c->memory, c->error);
    return composer_gate(
        c, (gate){GATE_SHORTFALL, 0, sides[0].slots, sides[1].slots, mean, {.line = line}}, length);
}

/* The place of the margin in max(0, margin), or 2 if the node is no such thing. */
static size_t find_margin(const composer *c, expression_node node)
{
    for (size_t i = 0; node.op == OP_MAX && node.count == 2 && i < 2; i++) {
        const expression_node other = expression_at(c->pool, node.arguments[1 - i]);
        if (expression_at(c->pool, node.arguments[i]).op == OP_MARGIN && other.op == OP_CONSTANT &&
            other.range.low == 0)
            return i;
    }
    return 2;
}

/* Weighs `e` only if it has that form, with independent crisp sides of many terms. */
static fmss_status weigh_shortfall(composer *c, expr e, trend effect, weighing *sum, bool *done)
{
    expression_node node = expression_at(c->pool, e);
    term_role purpose = {WHOLE_LINE, effect};
    term_role *roles = NULL;
    const size_t inner = find_margin(c, node);
    if (inner < 2) {
        TRY(argument_roles(c, node, purpose, &roles));
        purpose = roles[inner];
        node = expression_at(c->pool, node.arguments[inner]);
    } else if (node.op != OP_MARGIN || node.range.low < 0) {
        return FMSS_OK;
    }

    ugf sides[2];
    TRY(compose_apart(c, node, purpose, sides, done));
    return *done ? add_shortfall(c, sides, sum) : FMSS_OK;
}

/* ---- Any expression -------------------------------------------------------------------------- */

static fmss_status weigh_terms(composer *c, expr e, trend effect, reward measured, weighing *sum)
{
    ugf function;
    bool done = false;
    TRY(measured.threshold_count == 0 ? weigh_shortfall(c, e, effect, sum, &done)
                                      : weigh_by_sweeps(c, e, measured, sum, &done));
    if (done)
        return FMSS_OK;
    TRY(compose(c, e, (term_role){reward_window(measured), effect}, &function));
    for (uint32_t i = 0; i < function.slots.count; i++) {
        const double value = function.terms[i].range.low;
        const weighted_slot added = {function.slots.first + i,
                                     measured.threshold_count > 0 ? 1 : value, value};
        if (added.weight != 0)
            APPEND(*sum, added, c->memory, c->error);
    }
    return FMSS_OK;
}

/* The place of the constant in a product of two, or 2 if the node is no such thing. */
static size_t find_factor(const composer *c, expression_node node)
{
    for (size_t i = 0; node.op == OP_PRODUCT && node.count == 2 && i < 2; i++)
        if (expression_at(c->pool, node.arguments[i]).op == OP_CONSTANT)
            return i;
    return 2;
}

/* The mean of a sum or of a multiple needs no function of it. */
static fmss_status weigh_multiple(composer *c, double factor, expr e, reward measured,
                                  weighing *sum)
{
    expression_node node = expression_at(c->pool, e);
    grouping groups = {.count = 1};
    const dependence links = measured.by_parts ? ON_UNKNOWNS : ON_UNKNOWNS | ON_UNITS;
    const size_t inner = measured.threshold_count == 0 ? find_factor(c, node) : 2;
    const size_t first = sum->count;
    if (inner < 2)
        return weigh_multiple(c, factor * expression_at(c->pool, node.arguments[inner]).range.low,
                              node.arguments[1 - inner], measured, sum);
    if (node.op == OP_SUM && measured.threshold_count == 0)
        TRY(group_arguments(c->pool, node, links, &c->path, c->memory, &groups, c->error));
    if (groups.count == 1) {
        TRY(weigh_terms(c, e, factor < 0 ? FALLING : RISING, measured, sum));
        for (size_t i = first; i < sum->count; i++)
            sum->items[i].weight *= factor;
        return FMSS_OK;
    }
    TRY(join_groups(c->pool, &groups, c->memory, &node, c->error));
    for (size_t i = 0; i < node.count; i++)
        TRY(weigh_multiple(c, factor, node.arguments[i], measured, sum));
    return FMSS_OK;
}

fmss_status weigh_expression(composer *c, expr e, reward measured, weighing *sum)
{
    return weigh_multiple(c, 1, e, measured, sum);
}
