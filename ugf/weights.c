#include "ugf/weights.h"

#include "base/sort.h"

interval reward_window(reward measured)
{
    if (measured.threshold_count == 0)
        return WHOLE_LINE;
    interval span = interval_point(measured.thresholds[0]);
    for (size_t k = 1; k < measured.threshold_count; k++)
        span = interval_hull(span, interval_point(measured.thresholds[k]));
    return (interval){span.low, nextafter(span.high, WHOLE_LINE.low)};
}

fmss_status weighing_close(composer *c, const weighing *sum, reward measured, expectation *out)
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
    out->goal = (objective){
        .polynomial = c->polynomial, .count = sum->count, .slots = slots, .weights = weights};
    out->lengths = lengths;
    return FMSS_OK;
}
