#include "ugf/thin.h"

#include "ugf/function.h"

/* Merges neighbours until at most `target` terms are left, each at one end of those that it stands
 * for. Half of the terms go to even spacing in value, and half to even spacing in rank, so that
 * neither a crowd nor an outlier takes them all. */
static fmss_status thin(composer *c, side end, size_t target, ugf *function)
{
    const size_t count = function->slots.count;
    const term *terms = function->terms;
    const double width = 2 * (terms[count - 1].range.low - terms[0].range.low) / (double)target;
    const size_t longest = 2 * count / target + 1;
    term *raw = NULL;
    arena_reset(&c->raw);
    ALLOCATE(raw, count, &c->raw, c->error);
    for (size_t first = 0, last = 0; first < count; first = last) {
        while (last < count && last - first < longest &&
               terms[last].range.low <= terms[first].range.low + width)
            last++;
        for (size_t i = first; i < last; i++)
            raw[i] = terms[end == LOWER ? first : last - 1];
        c->rounded = c->rounded || last - first > 1;
    }
    merger merged;
    return ugf_from_pairs(c, *function, (ugf){NULL, CERTAIN}, raw, ANY_ROLE, function, &merged);
}

/* A large group is likely to be near its best, so the steps grow with the distance from that. */
fmss_status ugf_round(composer *c, side end, size_t fineness, ugf *function)
{
    const interval range = ugf_range(*function);
    const double nearest = (range.high - range.low) / 16;
    term *raw = NULL;
    arena_reset(&c->raw);
    ALLOCATE(raw, function->slots.count, &c->raw, c->error);
    for (size_t i = 0; i < function->slots.count; i++) {
        const double distance = range.high - function->terms[i].range.low;
        const double step = ldexp(1, ilogb(greater(distance, nearest))) / (double)fineness;
        const double steps = end == LOWER ? ceil(distance / step) : floor(distance / step);
        raw[i] = term_crisp(greater(range.low, range.high - steps * step));
    }
    c->rounded = true;
    merger merged;
    return ugf_from_pairs(c, *function, (ugf){NULL, CERTAIN}, raw, ANY_ROLE, function, &merged);
}

fmss_status ugf_thin_pair(composer *c, application f, ugf sides[2], term_role purpose)
{
    const size_t most_pairs = 16 * c->budget;
    if (c->numbers != NULL || (size_t)sides[0].slots.count * sides[1].slots.count <= most_pairs ||
        !ugf_is_crisp(sides[0]) || !ugf_is_crisp(sides[1]))
        return FMSS_OK;
    const interval ranges[] = {ugf_range(sides[0]), ugf_range(sides[1])};
    interval slopes[2] = {WHOLE_LINE, WHOLE_LINE};
    if (operation_is_defined(f, ranges))
        operation_slopes(f, ranges, operation_range(f, ranges), slopes);

    for (size_t s = 0; s < 2; s++) {
        const trend effect = trend_chain(purpose.effect, trend_of_slope(slopes[s]));
        const size_t target = (size_t)greater(sqrt((double)most_pairs),
                                              (double)most_pairs / sides[1 - s].slots.count);
        if (effect != MIXED && sides[s].slots.count > target)
            TRY(thin(c, trend_side(effect, c->end), target, &sides[s]));
    }
    return FMSS_OK;
}
