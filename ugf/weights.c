#include "ugf/weights.h"

#include "base/sort.h"
#include "ugf/combine.h"
#include "ugf/compose.h"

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
    const size_t length = (size_t)sides[0].slots.count + sides[1].slots.count;
    uint32_t *line = NULL;
    TRY(composer_spend(c, length, 0));
    ALLOCATE(line, length, c->memory, c->error);
    for (size_t left = 0, right = 0; left + right < length;) {
        const bool from_right =
            left == sides[0].slots.count ||
            (right < sides[1].slots.count &&
             margin(sides[0].terms[left].range.low, sides[1].terms[right].range.low) >= threshold);
        line[left + right] = from_right ? MISSES : REACHES;
        right += from_right;
        left += !from_right;
    }
    const gate added = {GATE_SWEEP,           0,     sides[0].slots, sides[1].slots,
                        composer_slots(c, 2), {line}};
    *slot = added.out.first;
    return composer_gate(c, added, length);
}

fmss_status weigh_by_sweeps(composer *c, expr e, reward measured, weighing *sum, bool *done)
{
    const expression_node node = expression_at(c->pool, e);
    const term_role purpose = {reward_window(measured), RISING};
    ugf sides[2];
    bool apart = false;
    if (node.op == OP_MARGIN && !sweep_suits(node_application(node), purpose))
        TRY(compose_apart(c, node, purpose, sides, &apart));
    const size_t work =
        apart ? measured.threshold_count * ((size_t)sides[0].slots.count + sides[1].slots.count)
              : 0;
    *done = apart && work < (size_t)sides[0].slots.count * sides[1].slots.count &&
            work < c->work_left / 2;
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
