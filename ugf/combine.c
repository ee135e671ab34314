/* The composition operators: each makes raw terms, merges them, and records the gate. */
#include "ugf/composer.h"
#include "ugf/profile.h"

/* A term whose cuts are known before its expression is: most merge away, and never need one. */
static const expr UNBUILT = CRISP - 2;

enum {
    SYMBOLIC_WORK = 16 /* What a term with an expression counts for, beside a crisp one. */
};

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

fmss_status ugf_from_pairs(composer *c, ugf a, ugf b, term *raw, role purpose, ugf *out,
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

fmss_status ugf_certain(composer *c, expr e, role purpose, ugf *out)
{
    term only = term_of(c, e);
    merger merged;
    arena_reset(&c->raw);
    TRY(settle(c, 1, &only, purpose, &merged));
    *out = ugf_fresh(c, &merged);
    return FMSS_OK;
}

static expr pair_expression(composer *c, application f, term a, term b)
{
    const expr arguments[] = {term_expression(c, a), term_expression(c, b)};
    return expression_apply(c->pool, f.op, 0, f.count, arguments);
}

static bool stands_alone(term value)
{
    return value.symbol == CRISP || value.cuts != NULL;
}

/* The cuts of a continuous operation on independent values follow from theirs. */
static fmss_status pair_cuts(composer *c, application f, term a, term b, term *out)
{
    interval *cuts = NULL;
    ALLOCATE(cuts, PROFILE_LEVELS, &c->raw, c->error);
    for (size_t level = 0; level < PROFILE_LEVELS; level++) {
        const interval x[] = {a.cuts == NULL ? a.range : a.cuts[level],
                              b.cuts == NULL ? b.range : b.cuts[level]};
        cuts[level] = operation_range(f, x);
    }
    *out = (term){cuts[0], UNBUILT, cuts};
    return FMSS_OK;
}

static fmss_status pair_term(composer *c, application f, term a, term b, term *out)
{
    if (a.symbol == CRISP && b.symbol == CRISP) {
        const double x[] = {a.range.low, b.range.low};
        *out = term_crisp(operation_value(f, x));
        if (isfinite(out->range.low))
            return FMSS_OK;
    } else if (stands_alone(a) && stands_alone(b) && operation_is_symmetric(f.op)) {
        TRY(composer_spend(c, SYMBOLIC_WORK, 0));
        return pair_cuts(c, f, a, b, out);
    }
    *out = term_of(c, pair_expression(c, f, a, b));
    return composer_spend(c, SYMBOLIC_WORK + expression_at(c->pool, out->symbol).count, 0);
}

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

/* Most pairs of most models are sums of plain numbers. False if these are not, or overflow. */
static bool add_crisp_pairs(ugf a, ugf b, term *raw)
{
    if (!ugf_is_crisp(a) || !ugf_is_crisp(b))
        return false;
    for (size_t i = 0; i < a.slots.count; i++)
        for (size_t j = 0; j < b.slots.count; j++) {
            const double x = a.terms[i].range.low;
            const double y = b.terms[j].range.low;
            *raw++ = term_crisp(without_residue(x + y, greater(fabs(x), fabs(y))));
        }
    return isfinite(interval_magnitude(ugf_range(a)) + interval_magnitude(ugf_range(b)));
}

static fmss_status tabulate(composer *c, application f, ugf a, ugf b, role purpose, ugf *out)
{
    const size_t width = b.slots.count;
    const size_t count = a.slots.count * width;
    arena_reset(&c->raw);
    term *raw = NULL;
    merger merged;
    TRY(composer_spend(c, count, count / 16));
    ALLOCATE(raw, count, &c->raw, c->error);
    if (f.op == OP_SUM && add_crisp_pairs(a, b, raw))
        return ugf_from_pairs(c, a, b, raw, purpose, out, &merged);
    for (size_t i = 0; i < a.slots.count; i++)
        for (size_t j = 0; j < width; j++)
            TRY(pair_term(c, f, a.terms[i], b.terms[j], &raw[i * width + j]));
    TRY(ugf_from_pairs(c, a, b, raw, purpose, out, &merged));
    for (size_t i = 0; i < merged.count; i++)
        if (merged.terms[i].symbol == UNBUILT)
            /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): with no width there is no term. */
            merged.terms[i].symbol = pair_expression(c, f, a.terms[merged.source[i] / width],
                                                     b.terms[merged.source[i] % width]);
    return expression_status(c->pool, NOWHERE, c->error);
}

fmss_status ugf_combine(composer *c, application f, ugf a, ugf b, role purpose, ugf *out)
{
    arena_reset(&c->raw);
    if ((size_t)a.slots.count * b.slots.count > SWEEP_FROM && sweep_suits(f, purpose) &&
        ugf_is_crisp(a) && ugf_is_crisp(b))
        return ugf_sweep(c, f, a, b, purpose, out);
    ugf sides[] = {a, b};
    TRY(ugf_thin_pair(c, f, sides, purpose));

    /* Long rows of the table rise, and so sort quickly. */
    const bool swap = operation_is_symmetric(f.op) && sides[0].slots.count > sides[1].slots.count;
    return tabulate(c, f, sides[swap], sides[!swap], purpose, out);
}

fmss_status ugf_mix(composer *c, bundle weights, const ugf *branches, role purpose, ugf *out)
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
