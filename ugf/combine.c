#include "ugf/combine.h"

#include "ugf/function.h"
#include "ugf/profile.h"
#include "ugf/thin.h"

/* A term whose cuts are known before its expression is: most merge away, and never need one. */
static const expr UNBUILT = CRISP - 2;

enum {
    SYMBOLIC_WORK = 16 /* What a term with an expression counts for, beside a crisp one. */
};

/* ---- By a table of pairs --------------------------------------------------------------------- */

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

static fmss_status tabulate(composer *c, application f, ugf a, ugf b, term_role purpose, ugf *out)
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

/* ---- By a sweep ------------------------------------------------------------------------------ */

/* A minimum, a maximum or a comparison of crisp functions, in time that grows with the sum of
 * their sizes and not with the product. The terms of both stand in one line, and what a pair
 * comes to is settled by the later of the two. */

bool sweep_suits(application f, term_role purpose)
{
    return f.op == OP_MIN || f.op == OP_MAX ||
           (f.op == OP_MARGIN && purpose.window.low == 0 && purpose.window.high < 0);
}

/* Fills in whose term each place of the line is, and what it comes to with the last term before it
 * of the other side. Gives the first place that has one. */
static size_t line_up(application f, const ugf sides[2], uint8_t *owner, term *raw)
{
    const bool falling = f.op != OP_MAX;
    size_t passed[2] = {0, 0};
    double last[2] = {0, 0};
    size_t first_paired = 0;
    for (size_t at = 0; at < (size_t)sides[0].slots.count + sides[1].slots.count; at++) {
        double next[2];
        for (size_t s = 0; s < 2; s++) {
            const size_t left = sides[s].slots.count - passed[s];
            next[s] = left == 0 ? interval_end(WHOLE_LINE, falling ? LOWER : UPPER)
                                : sides[s].terms[falling ? left - 1 : passed[s]].range.low;
        }
        const double lead = f.op == OP_MARGIN ? margin(next[0], next[1]) : next[0] - next[1];
        const uint8_t own = falling ? lead < 0 : lead > 0;
        owner[at] = own;
        last[own] = next[own];
        passed[own]++;
        raw[at] = term_crisp(operation_value(f, last));
        if (passed[1 - own] == 0)
            first_paired = at + 1;
    }
    return first_paired;
}

static fmss_status ugf_sweep(composer *c, application f, ugf a, ugf b, term_role purpose, ugf *out)
{
    const ugf sides[] = {a, b};
    const size_t length = (size_t)a.slots.count + b.slots.count;
    term *raw = NULL;
    uint8_t *owner = NULL;
    TRY(composer_spend(c, length, 0));
    ALLOCATE(raw, length, &c->raw, c->error);
    ALLOCATE(owner, length, &c->raw, c->error);

    /* Terms ahead of the whole other side settle no pair, and must add no term to the result. */
    const size_t first_paired = line_up(f, sides, owner, raw);
    for (size_t at = 0; at < first_paired; at++)
        raw[at] = raw[first_paired];

    merger merged;
    TRY(settle(c, length, raw, purpose, &merged));
    *out = ugf_fresh(c, &merged);
    if (merged.count == 1)
        return FMSS_OK;
    for (size_t at = 0; at < length; at++)
        merged.place[at] = 2 * merged.place[at] + owner[at];
    return composer_gate(
        c, (gate){GATE_SWEEP, f.op != OP_MAX, a.slots, b.slots, out->slots, {merged.place}},
        length);
}

/* ---- Either way ------------------------------------------------------------------------------ */

fmss_status ugf_combine(composer *c, application f, ugf a, ugf b, term_role purpose, ugf *out)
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

fmss_status ugf_fold(composer *c, operation op, operands *parts, term_role inner, term_role purpose,
                     ugf *out)
{
    /* In rounds, as in a tournament, so that a term is handled a few times and not once a part. */
    const application f = {op, 0, 2, NULL};
    const term_role partial = {inner.window, purpose.effect};
    ugf *field = parts->functions;
    for (size_t count = parts->count; count > 2; count = (count + 1) / 2) {
        for (size_t i = 0; i + 1 < count; i += 2)
            TRY(ugf_combine(c, f, field[i], field[i + 1], partial, &field[i / 2]));
        if (count % 2 == 1)
            field[count / 2] = field[count - 1];
    }
    operands_release(c, parts);
    return ugf_combine(c, f, field[0], field[1], purpose, out);
}
