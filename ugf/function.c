#include "ugf/function.h"

bool ugf_is_crisp(ugf function)
{
    for (size_t i = 0; i < function.slots.count; i++)
        if (function.terms[i].symbol != CRISP)
            return false;
    return true;
}

bool are_many_and_crisp(const ugf sides[2], size_t few)
{
    return pair_count(sides) > few && ugf_is_crisp(sides[0]) && ugf_is_crisp(sides[1]);
}

interval ugf_range(ugf function)
{
    interval range = function.terms[0].range;
    for (size_t i = 1; i < function.slots.count; i++)
        range = interval_hull(range, function.terms[i].range);
    return range;
}

static bool is_identity(size_t count, const merger *merged)
{
    for (size_t i = 0; i < count; i++)
        if (merged->place[i] != i)
            return false;
    return true;
}

ugf ugf_fresh(composer *c, const merger *merged)
{
    return (ugf){merged->terms, merged->count == 1 ? CERTAIN : composer_slots(c, merged->count)};
}

fmss_status ugf_from_pairs(composer *c, bundle a, bundle b, term *raw, term_role purpose, ugf *out,
                           merger *merged)
{
    const size_t count = (size_t)a.count * b.count;
    TRY(settle(c, count, raw, purpose, merged));
    if (count > 1 && (a.count == 1 || b.count == 1) && is_identity(count, merged)) {
        *out = (ugf){merged->terms, a.count == 1 ? b : a};
        return FMSS_OK;
    }
    *out = ugf_fresh(c, merged);
    if (merged->count == 1)
        return FMSS_OK;
    return composer_gate(c, (gate){GATE_PRODUCT, 0, a, b, out->slots, {merged->place}}, count);
}

fmss_status ugf_from_terms(composer *c, bundle slots, term *raw, term_role purpose, ugf *out)
{
    merger merged;
    return ugf_from_pairs(c, slots, CERTAIN, raw, purpose, out, &merged);
}

fmss_status ugf_certain(composer *c, expr e, term_role purpose, ugf *out)
{
    term only = term_of(c, e);
    arena_reset(&c->raw);
    return ugf_from_terms(c, CERTAIN, &only, purpose, out);
}

fmss_status ugf_mix(composer *c, bundle weights, const ugf *branches, term_role purpose, ugf *out)
{
    size_t count = 0;
    for (size_t i = 0; i < weights.count; i++)
        count += branches[i].slots.count;
    term *raw = NULL;
    merger merged;
    TRY(composer_spend(c, count, 0));
    TRY(raw_terms(c, count, &raw));
    for (size_t i = 0, at = 0; i < weights.count; i++)
        for (size_t j = 0; j < branches[i].slots.count; j++)
            raw[at++] = branches[i].terms[j];
    if (count == weights.count)
        return ugf_from_terms(c, weights, raw, purpose, out);

    TRY(settle(c, count, raw, purpose, &merged));
    *out = ugf_fresh(c, &merged);
    const uint32_t *table = merged.place;
    for (uint32_t i = 0; i < weights.count && merged.count > 1; i++) {
        const bundle branch = branches[i].slots;
        TRY(composer_gate(c, (gate){GATE_BRANCH, i, weights, branch, out->slots, {table}},
                          branch.count));
        table += branch.count;
    }
    return FMSS_OK;
}

fmss_status ugf_line_up(composer *c, const ugf sides[2], bool with_ties, double threshold,
                        arena *memory, uint32_t **out)
{
    uint32_t *line = NULL;
    TRY(composer_spend(c, line_length(sides), 0));
    ALLOCATE(line, line_length(sides), memory, c->error);
    for (size_t left = 0, right = 0; right < sides[1].slots.count;) {
        const double a =
            left < sides[0].slots.count ? sides[0].terms[left].range.low : WHOLE_LINE.high;
        const double b = sides[1].terms[right].range.low;
        if ((with_ties ? margin(a, b) : a - b) < threshold)
            left++;
        else
            line[left + right++] = 1;
    }
    *out = line;
    return FMSS_OK;
}

/* A large group is likely to be near its best, so the steps grow with the distance from that. */
fmss_status ugf_round(composer *c, side end, size_t fineness, ugf *function)
{
    const interval range = ugf_range(*function);
    const double nearest = (range.high - range.low) / 16;
    term *raw = NULL;
    TRY(raw_terms(c, function->slots.count, &raw));
    for (size_t i = 0; i < function->slots.count; i++) {
        const double distance = range.high - function->terms[i].range.low;
        const double step = ldexp(1, ilogb(greater(distance, nearest))) / (double)fineness;
        const double steps = end == LOWER ? ceil(distance / step) : floor(distance / step);
        raw[i] = term_crisp(greater(range.low, range.high - steps * step));
    }
    c->rounded = true;
    return ugf_from_terms(c, function->slots, raw, ANY_ROLE, function);
}
