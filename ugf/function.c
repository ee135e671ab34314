#include "ugf/function.h"

bool ugf_is_crisp(ugf function)
{
    for (size_t i = 0; i < function.slots.count; i++)
        if (function.terms[i].symbol != CRISP)
            return false;
    return true;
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

fmss_status ugf_from_pairs(composer *c, ugf a, ugf b, term *raw, term_role purpose, ugf *out,
                           merger *merged)
{
    const size_t count = (size_t)a.slots.count * b.slots.count;
    TRY(settle(c, count, raw, purpose, merged));
    if (count > 1 && (a.slots.count == 1 || b.slots.count == 1) && is_identity(count, merged)) {
        *out = (ugf){merged->terms, a.slots.count == 1 ? b.slots : a.slots};
        return FMSS_OK;
    }
    *out = ugf_fresh(c, merged);
    if (merged->count == 1)
        return FMSS_OK;
    return composer_gate(c, (gate){GATE_PRODUCT, 0, a.slots, b.slots, out->slots, {merged->place}},
                         count);
}

fmss_status ugf_certain(composer *c, expr e, term_role purpose, ugf *out)
{
    term only = term_of(c, e);
    merger merged;
    arena_reset(&c->raw);
    TRY(settle(c, 1, &only, purpose, &merged));
    *out = ugf_fresh(c, &merged);
    return FMSS_OK;
}

fmss_status ugf_mix(composer *c, bundle weights, const ugf *branches, term_role purpose, ugf *out)
{
    size_t count = 0;
    for (size_t i = 0; i < weights.count; i++)
        count += branches[i].slots.count;
    term *raw = NULL;
    merger merged;
    arena_reset(&c->raw);
    TRY(composer_spend(c, count, 0));
    ALLOCATE(raw, count, &c->raw, c->error);
    for (size_t i = 0, at = 0; i < weights.count; i++)
        for (size_t j = 0; j < branches[i].slots.count; j++)
            raw[at++] = branches[i].terms[j];
    if (count == weights.count)
        return ugf_from_pairs(c, (ugf){NULL, weights}, (ugf){NULL, CERTAIN}, raw, purpose, out,
                              &merged);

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
