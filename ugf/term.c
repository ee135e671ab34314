/* Simplifies terms and merges like ones. */
#include "base/sort.h"
#include "solver/range.h"
#include "ugf/composer.h"
#include "ugf/profile.h"

/* Crisp values merge within this share of their size: 0.1 + 0.2 with 0.3. */
static const double ALIKE = 1e-13;

term term_of(const composer *c, expr e)
{
    const expression_node node = expression_at(c->pool, e);
    return (term){node.range, node.op == OP_CONSTANT ? CRISP : e, NULL};
}

expr term_expression(composer *c, term value)
{
    return value.symbol == CRISP ? expression_constant(c->pool, value.range.low) : value.symbol;
}

fmss_status is_closed(composer *c, expr e, bool *closed)
{
    *closed = true;
    if (!(expression_at(c->pool, e).depends & ON_UNKNOWNS))
        return FMSS_OK;
    TRY(walk_from(&c->path, c->pool, e, c->error));
    for (size_t i = 0; i < c->path.nodes.count; i++) {
        const expression_node node = expression_at(c->pool, c->path.nodes.items[i]);
        if (node.op == OP_UNKNOWN && c->outside[node.index] > 0)
            *closed = false;
    }
    return composer_spend(c, c->path.nodes.count, 0);
}

/* Adds to the witness the point at which a term took its end. Where the witness differs from it,
 * and does not give the term the same value, no one point serves every term. */
static fmss_status add_to_witness(composer *c, const tape *program, const interval *box,
                                  double *point, double value)
{
    double *steps = NULL;
    ALLOCATE(steps, program->scratch_size, &c->scratch, c->error);
    for (size_t i = 0; i < program->input_count; i++) {
        double *kept = &c->witness[program->unknowns[i]];
        if (isnan(*kept))
            *kept = point[i];
        point[i] = isnan(*kept) ? box[i].low : *kept;
    }
    double at_witness = 0;
    tape_evaluate(program, point, steps, &at_witness);
    if (!(fabs(at_witness - value) <= 1e-11 * fabs(value)))
        c->conflict = true;
    return FMSS_OK;
}

static fmss_status take_at_end(composer *c, term *value, side end)
{
    tape program;
    interval *box = NULL;
    double *point = NULL;
    extreme found;
    arena_reset(&c->scratch);
    TRY(tape_compile(c->pool, 1, &value->symbol, &c->scratch, &program, c->error));
    TRY(tape_box(&program, c->box, &c->scratch, &box, c->error));
    ALLOCATE(point, program.input_count, &c->scratch, c->error);
    TRY(tape_extreme(&program, box, end, c->searched ? TO_SEARCH : TO_PROVE, &c->scratch, &found,
                     point, c->error));
    c->searched = c->searched || !found.proved;
    *value = term_crisp(found.value);
    TRY(add_to_witness(c, &program, box, point, found.value));
    return composer_spend(c, 10 * program.step_count, 0);
}

static fmss_status find_cuts(composer *c, term *value)
{
    profile shape;
    interval *cuts = NULL;
    ALLOCATE(cuts, PROFILE_LEVELS, &c->raw, c->error);
    TRY(profile_compile(c->pool, value->symbol, c->numbers, &c->raw, &shape, c->error));
    TRY(profile_cuts(&shape, &c->scratch, cuts, &c->searched, c->error));
    *value = (term){cuts[0], value->symbol, cuts};
    return composer_spend(c, shape.program.step_count * (shape.plain ? 4 : 40), 0);
}

/* Once no other part shares a term's unknowns, only its cuts matter, or one end of one cut. */
static fmss_status close_term(composer *c, term *value, role purpose)
{
    if (expression_at(c->pool, value->symbol).op == OP_LIST ||
        (c->numbers == NULL && purpose.effect == MIXED))
        return FMSS_OK;
    bool closed = false;
    TRY(is_closed(c, value->symbol, &closed));
    if (!closed)
        return FMSS_OK;
    return c->numbers != NULL ? find_cuts(c, value)
                              : take_at_end(c, value, trend_side(purpose.effect, c->end));
}

static bool is_outside(term value, interval window)
{
    return value.range.high < window.low || value.range.low > window.high;
}

/* Gives all terms on one side of the window the value of the one that is nearest to it. */
static void saturate(size_t count, term *raw, interval window)
{
    interval nearest = WHOLE_LINE;
    for (size_t i = 0; i < count; i++) {
        if (raw[i].range.high < window.low)
            nearest.low = greater(nearest.low, raw[i].range.high);
        else if (raw[i].range.low > window.high)
            nearest.high = lesser(nearest.high, raw[i].range.low);
    }
    for (size_t i = 0; i < count; i++)
        if (is_outside(raw[i], window))
            raw[i] = term_crisp(raw[i].range.high < window.low ? nearest.low : nearest.high);
}

static double key_of(term value)
{
    if (value.cuts != NULL)
        return cuts_key(value.cuts);
    return value.symbol == CRISP ? value.range.low : (double)value.symbol;
}

static bool are_alike(term a, term b)
{
    if (a.cuts != NULL || b.cuts != NULL)
        return a.cuts != NULL && b.cuts != NULL && cuts_agree(a.cuts, b.cuts);
    return a.symbol == b.symbol;
}

/* Merges the sorted terms. Each looks back at those merged ones whose keys are near its own. */
static void merge_sorted(size_t count, const term *raw, keyed *order, merger *out)
{
    out->count = 0;
    for (size_t i = 0; i < count; i++) {
        const keyed next = order[i];
        const term value = raw[next.position];
        const double reach =
            value.cuts != NULL ? cuts_tolerance(value.cuts) : ALIKE * fabs(next.key);
        size_t match = out->count;
        for (size_t j = out->count; j-- > 0 && next.key - order[j].key <= reach;)
            if (are_alike(value, raw[order[j].position]))
                match = j;
        if (match == out->count)
            order[out->count++] = next;
        out->place[next.position] = (uint32_t)match;
    }
}

static fmss_status merge(composer *c, size_t count, const term *raw, merger *out)
{
    keyed *order = NULL;
    ALLOCATE(order, count, &c->raw, c->error);
    ALLOCATE(out->place, count, c->memory, c->error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){key_of(raw[i]), i};
    TRY(sort_keyed(count, &order, &c->raw, c->error));
    merge_sorted(count, raw, order, out);
    TRY(composer_spend(c, 0, out->count));

    ALLOCATE(out->terms, out->count, c->memory, c->error);
    ALLOCATE(out->source, out->count, &c->raw, c->error);
    for (size_t i = 0; i < out->count; i++) {
        term *kept = &out->terms[i];
        *kept = raw[order[i].position];
        out->source[i] = (uint32_t)order[i].position;
        if (kept->cuts != NULL && (kept->cuts = arena_copy(c->memory, kept->cuts, PROFILE_LEVELS,
                                                           sizeof *kept->cuts)) == NULL)
            return OUT_OF_MEMORY(c->error);
    }
    return FMSS_OK;
}

fmss_status settle(composer *c, size_t count, term *raw, role purpose, merger *out)
{
    TRY(expression_status(c->pool, NOWHERE, c->error));
    for (size_t i = 0; i < count; i++) {
        if (raw[i].symbol != CRISP && raw[i].cuts == NULL && !is_outside(raw[i], purpose.window))
            TRY(close_term(c, &raw[i], purpose));
        if (raw[i].cuts != NULL && raw[i].range.low == raw[i].range.high)
            raw[i] = term_crisp(raw[i].range.low);
    }
    saturate(count, raw, purpose.window);
    return merge(c, count, raw, out);
}
