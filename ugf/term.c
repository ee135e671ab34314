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

static bool is_outside(interval range, interval window)
{
    return range.high < window.low || range.low > window.high;
}

/* One end of a term, and a point at which it takes it. */
typedef struct claim {
    tape program;
    double *point;
    double value;
} claim;

typedef LIST(claim) claim_list;

/* Whether the rest of the system makes the same of both values. */
static bool serves_alike(double a, double b, interval window)
{
    return fabs(a - b) <= 1e-11 * fabs(b) || greater(a, b) < window.low ||
           lesser(a, b) > window.high;
}

/* Adds a claim's point to the witness. Where the witness differs from it, and does not serve the
 * term as well, no one point serves every term. */
static fmss_status add_to_witness(composer *c, const claim *wanted, interval window)
{
    const tape *program = &wanted->program;
    double *steps = NULL;
    arena_reset(&c->scratch);
    ALLOCATE(steps, program->scratch_size, &c->scratch, c->error);
    for (size_t i = 0; i < program->input_count; i++) {
        double *kept = &c->witness[program->unknowns[i]];
        if (isnan(*kept))
            *kept = wanted->point[i];
        wanted->point[i] = isnan(*kept) ? c->box[program->unknowns[i]].low : *kept;
    }
    double at_witness = 0;
    tape_evaluate(program, wanted->point, steps, &at_witness);
    c->conflict =
        c->conflict || isnan(at_witness) || !serves_alike(at_witness, wanted->value, window);
    return FMSS_OK;
}

/* A value outside the window is served by many points, so its claim waits for the others. One that
 * is outside at its nearer end is served by all. */
static fmss_status take_at_end(composer *c, term *value, role purpose, claim_list *waiting)
{
    const side end = trend_side(purpose.effect, c->end);
    claim wanted;
    interval *box = NULL;
    extreme found;
    arena_reset(&c->scratch);
    TRY(tape_compile(c->pool, 1, &value->symbol, &c->raw, &wanted.program, c->error));
    TRY(tape_box(&wanted.program, c->box, &c->scratch, &box, c->error));
    ALLOCATE(wanted.point, wanted.program.input_count, &c->raw, c->error);
    TRY(tape_extreme(&wanted.program, box, end, c->searched ? TO_SEARCH : TO_PROVE, &c->scratch,
                     &found, wanted.point, c->error));
    c->searched = c->searched || !found.proved;
    wanted.value = found.value;
    *value = term_crisp(found.value);
    if (!is_outside(value->range, purpose.window))
        TRY(add_to_witness(c, &wanted, purpose.window));
    else if (end == LOWER ? found.value <= purpose.window.high : found.value >= purpose.window.low)
        APPEND(*waiting, wanted, &c->raw, c->error);
    return composer_spend(c, 10 * wanted.program.step_count, 0);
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
static fmss_status close_term(composer *c, term *value, role purpose, claim_list *waiting)
{
    if (expression_at(c->pool, value->symbol).op == OP_LIST ||
        (c->numbers == NULL && purpose.effect == MIXED))
        return FMSS_OK;
    bool closed = false;
    TRY(is_closed(c, value->symbol, &closed));
    if (!closed)
        return FMSS_OK;
    return c->numbers != NULL ? find_cuts(c, value) : take_at_end(c, value, purpose, waiting);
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
        if (is_outside(raw[i].range, window))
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
    claim_list waiting = {0};
    TRY(expression_status(c->pool, NOWHERE, c->error));
    for (size_t i = 0; i < count; i++) {
        if (raw[i].symbol != CRISP && raw[i].cuts == NULL &&
            !is_outside(raw[i].range, purpose.window))
            TRY(close_term(c, &raw[i], purpose, &waiting));
        if (raw[i].cuts != NULL && raw[i].range.low == raw[i].range.high)
            raw[i] = term_crisp(raw[i].range.low);
    }
    for (size_t i = 0; i < waiting.count; i++)
        TRY(add_to_witness(c, &waiting.items[i], purpose.window));
    saturate(count, raw, purpose.window);
    return merge(c, count, raw, out);
}
