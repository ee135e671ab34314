/* The composition operators: each makes raw terms, merges them, and records the gate. */
#include "ugf/composer.h"
#include "ugf/profile.h"

/* A term whose cuts are known before its expression is: most merge away, and never need one. */
static const expr UNBUILT = CRISP - 2;

/* The work that a term with an expression counts for, beside a crisp one. */
enum {
    SYMBOLIC_WORK = 16,
    SWEEP_FROM = 256
};

static bool is_identity(size_t count, const merger *merged)
{
    for (size_t i = 0; i < count; i++)
        if (merged->place[i] != i)
            return false;
    return true;
}

/* A function of one term is certain, and needs no slots of its own. */
static ugf fresh_function(composer *c, const merger *merged)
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
    *out = fresh_function(c, merged);
    if (merged->count == 1)
        return FMSS_OK;
    return composer_gate(c, (gate){GATE_PRODUCT, 0, a.slots, b.slots, out->slots, merged->place},
                         count);
}

fmss_status ugf_certain(composer *c, expr e, role purpose, ugf *out)
{
    term only = term_of(c, e);
    merger merged;
    arena_reset(&c->raw);
    TRY(settle(c, 1, &only, purpose, &merged));
    *out = fresh_function(c, &merged);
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

static bool is_crisp(ugf function)
{
    for (size_t i = 0; i < function.slots.count; i++)
        if (function.terms[i].symbol != CRISP)
            return false;
    return true;
}

/* The minimum or maximum of crisp functions, in time that grows with the sum of their sizes. The
 * line runs toward the winning end. */
static fmss_status sweep(composer *c, bool falling, ugf a, ugf b, role purpose, ugf *out)
{
    const ugf sides[] = {a, b};
    const size_t length = (size_t)a.slots.count + b.slots.count;
    term *raw = NULL;
    uint8_t *owner = NULL;
    TRY(composer_spend(c, length, 0));
    ALLOCATE(raw, length, &c->raw, c->error);
    ALLOCATE(owner, length, &c->raw, c->error);

    size_t passed[2] = {0, 0};
    size_t first_winner = 0;
    for (size_t at = 0; at < length; at++) {
        double next[2];
        for (size_t s = 0; s < 2; s++) {
            const size_t left = sides[s].slots.count - passed[s];
            next[s] = left == 0 ? WHOLE_LINE.high
                      : falling ? -sides[s].terms[left - 1].range.low
                                : sides[s].terms[passed[s]].range.low;
        }
        owner[at] = next[1] < next[0];
        raw[at] = term_crisp(falling ? -next[owner[at]] : next[owner[at]]);
        passed[owner[at]]++;
        if (passed[1 - owner[at]] == 0)
            first_winner = at + 1;
    }
    /* Terms ahead of the whole other side win no pair, and must not become terms of the result. */
    for (size_t at = 0; at < first_winner; at++)
        raw[at] = raw[first_winner];

    merger merged;
    TRY(settle(c, length, raw, purpose, &merged));
    *out = fresh_function(c, &merged);
    for (size_t at = 0; at < length; at++)
        merged.place[at] = 2 * merged.place[at] + owner[at];
    return merged.count == 1
               ? FMSS_OK
               : composer_gate(
                     c, (gate){GATE_SWEEP, falling, a.slots, b.slots, out->slots, merged.place},
                     length);
}

fmss_status ugf_combine(composer *c, application f, ugf a, ugf b, role purpose, ugf *out)
{
    /* Long rows of the table rise, and so sort quickly. */
    if (operation_is_symmetric(f.op) && a.slots.count > b.slots.count)
        return ugf_combine(c, f, b, a, purpose, out);
    const size_t width = b.slots.count;
    const size_t count = a.slots.count * width;
    arena_reset(&c->raw);
    if ((f.op == OP_MIN || f.op == OP_MAX) && count > SWEEP_FROM && is_crisp(a) && is_crisp(b))
        return sweep(c, f.op == OP_MIN, a, b, purpose, out);

    term *raw = NULL;
    merger merged;
    TRY(composer_spend(c, count, count / 16));
    ALLOCATE(raw, count, &c->raw, c->error);
    for (size_t i = 0; i < a.slots.count; i++)
        for (size_t j = 0; j < width; j++)
            TRY(pair_term(c, f, a.terms[i], b.terms[j], &raw[i * width + j]));
    TRY(ugf_from_pairs(c, a, b, raw, purpose, out, &merged));
    for (size_t i = 0; i < merged.count; i++)
        if (merged.terms[i].symbol == UNBUILT)
            merged.terms[i].symbol = pair_expression(c, f, a.terms[merged.source[i] / width],
                                                     b.terms[merged.source[i] % width]);
    return expression_status(c->pool, NOWHERE, c->error);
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
    *out = fresh_function(c, &merged);
    const uint32_t *table = merged.place;
    for (uint32_t i = 0; i < weights.count && merged.count > 1; i++) {
        const bundle branch = branches[i].slots;
        TRY(composer_gate(c, (gate){GATE_BRANCH, i, weights, branch, out->slots, table},
                          branch.count));
        table += branch.count;
    }
    return FMSS_OK;
}
