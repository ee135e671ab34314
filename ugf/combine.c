#include "ugf/combine.h"

#include "ugf/function.h"
#include "ugf/profile.h"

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
    term *raw = NULL;
    merger merged;
    TRY(composer_spend(c, count, count / 16));
    TRY(raw_terms(c, count, &raw));
    if (f.op == OP_SUM && add_crisp_pairs(a, b, raw))
        return ugf_from_pairs(c, a.slots, b.slots, raw, purpose, out, &merged);
    for (size_t i = 0; i < a.slots.count; i++)
        for (size_t j = 0; j < width; j++)
            TRY(pair_term(c, f, a.terms[i], b.terms[j], &raw[i * width + j]));
    TRY(ugf_from_pairs(c, a.slots, b.slots, raw, purpose, out, &merged));
    for (size_t i = 0; i < merged.count; i++)
        if (merged.terms[i].symbol == UNBUILT)
            /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): with no width there is no term. */
            merged.terms[i].symbol = pair_expression(c, f, a.terms[merged.source[i] / width],
                                                     b.terms[merged.source[i] % width]);
    return expression_status(c->pool, NOWHERE, c->error);
}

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
    TRY(raw_terms(c, count, &raw));
    for (size_t first = 0, last = 0; first < count; first = last) {
        while (last < count && last - first < longest &&
               terms[last].range.low <= terms[first].range.low + width)
            last++;
        for (size_t i = first; i < last; i++)
            raw[i] = terms[end == LOWER ? first : last - 1];
        c->rounded = c->rounded || last - first > 1;
    }
    return ugf_from_terms(c, function->slots, raw, ANY_ROLE, function);
}

/* Rounds the arguments of `f` outward, if their pairs are too many and that is safe. */
static fmss_status thin_pair(composer *c, application f, ugf sides[2], term_role purpose)
{
    const size_t most_pairs = 16 * c->budget;
    if (c->numbers != NULL || !are_many_and_crisp(sides, most_pairs))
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

/* ---- By a sweep ------------------------------------------------------------------------------ */

/* A minimum, a maximum or a comparison of crisp functions, in time that grows with the sum of
 * their sizes and not with the product. The terms of both stand in one line, and what a pair
 * comes to is settled by the later of the two. */

bool sweep_suits(application f, term_role purpose)
{
    return f.op == OP_MIN || f.op == OP_MAX ||
           (f.op == OP_MARGIN && purpose.window.low == 0 && purpose.window.high < 0);
}

static fmss_status sweep(composer *c, application f, const ugf sides[2], term_role purpose,
                         ugf *out)
{
    const size_t length = line_length(sides);
    const bool falling = f.op != OP_MAX;
    term *raw = NULL;
    uint32_t *line = NULL;
    TRY(raw_terms(c, length, &raw));
    TRY(ugf_line_up(c, sides, f.op == OP_MARGIN, 0, &c->raw, &line));

    /* Each place has what its term comes to with the last one before it of the other side. Terms
     * ahead of that whole side settle no pair, and must add no term to the result. */
    size_t passed[2] = {0, 0};
    double last[2] = {0, 0};
    size_t first_paired = 0;
    for (size_t at = 0; at < length; at++) {
        const uint32_t own = line[falling ? length - 1 - at : at];
        const size_t rank = passed[own]++;
        last[own] = sides[own].terms[falling ? sides[own].slots.count - 1 - rank : rank].range.low;
        raw[at] = term_crisp(operation_value(f, last));
        first_paired += passed[1 - own] == 0;
    }
    for (size_t at = 0; at < first_paired; at++)
        raw[at] = raw[first_paired];

    merger merged;
    TRY(settle(c, length, raw, purpose, &merged));
    *out = ugf_fresh(c, &merged);
    if (merged.count == 1)
        return FMSS_OK;
    for (size_t at = 0; at < length; at++)
        merged.place[at] = 2 * merged.place[at] + line[falling ? length - 1 - at : at];
    const gate added = {GATE_SWEEP,     falling,    sides[0].slots,
                        sides[1].slots, out->slots, {merged.place}};
    return composer_gate(c, added, length);
}

/* ---- Either way ------------------------------------------------------------------------------ */

fmss_status ugf_combine(composer *c, application f, ugf a, ugf b, term_role purpose, ugf *out)
{
    ugf sides[] = {a, b};
    if (sweep_suits(f, purpose) && are_many_and_crisp(sides, SWEEP_FROM))
        return sweep(c, f, sides, purpose, out);
    TRY(thin_pair(c, f, sides, purpose));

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
