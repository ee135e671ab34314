#include "ugf/term.h"

#include "base/sort.h"
#include "ugf/profile.h"

/* Past so many terms whose ends escaped a proof, the rest get little effort. */
enum {
    MOST_UNPROVED = 32
};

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

fmss_status raw_terms(composer *c, size_t count, term **out)
{
    arena_reset(&c->raw);
    ALLOCATE(*out, count, &c->raw, c->error);
    return FMSS_OK;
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

fmss_status term_extreme(composer *c, const tape *program, const interval *box, side end,
                         extreme *out, double *point)
{
    const effort work = c->unproved < (c->as_found ? 1 : MOST_UNPROVED) ? TO_PROVE : TO_SEARCH;
    TRY(tape_extreme(program, box, end, work, &c->scratch, out, point, c->error));
    out->safe = c->as_found ? out->value : out->safe;
    if (isinf(out->safe) && work != TO_PROVE)
        TRY(tape_extreme(program, box, end, TO_PROVE, &c->scratch, out, point, c->error));
    c->unproved += !out->proved;
    if (isinf(out->safe))
        return FAIL(c->error, FMSS_SOLVER_FAILED,
                    "a state's performance has no proved limit over the cuts of its values; hold "
                    "it within one by clamp(x, low, high)");
    return FMSS_OK;
}

/* One end of a term, and a point at which it takes it. */
typedef struct term_end {
    tape program;
    double *point;
    double value;
    bool waits; /* Many points serve it, so the others choose first. */
} term_end;

typedef LIST(term_end) claim_list;

/* Whether the rest of the system makes the same of both values. */
static bool serves_alike(double a, double b, interval window)
{
    return fabs(a - b) <= 1e-11 * fabs(b) || greater(a, b) < window.low ||
           lesser(a, b) > window.high;
}

/* Clears `*served` unless the witness serves a claim as well as its own point does. */
static fmss_status check_claim(composer *c, const term_end *wanted, interval window, bool *served)
{
    const tape *program = &wanted->program;
    double *inputs = NULL;
    double value = 0;
    arena_reset(&c->scratch);
    ALLOCATE(inputs, program->input_count + program->scratch_size, &c->scratch, c->error);
    for (size_t i = 0; i < program->input_count; i++) {
        const size_t u = program->unknowns[i];
        inputs[i] = isnan(c->witness[u]) ? c->box[u].low : c->witness[u];
    }
    tape_evaluate(program, inputs, inputs + program->input_count, &value);
    *served = *served && !isnan(value) && serves_alike(value, wanted->value, window);
    return FMSS_OK;
}

/* Adds a claim's point to the witness. It overrules the earlier claims only where they do not
 * serve it. */
static fmss_status add_to_witness(composer *c, const term_end *wanted, interval window)
{
    const tape *program = &wanted->program;
    bool served = true;
    for (size_t i = 0; i < program->input_count; i++)
        if (isnan(c->witness[program->unknowns[i]]))
            c->witness[program->unknowns[i]] = wanted->point[i];
    if (!c->conflict)
        TRY(check_claim(c, wanted, window, &served));
    for (size_t i = 0; !served && i < program->input_count; i++)
        if (!isnan(wanted->point[i]))
            c->witness[program->unknowns[i]] = wanted->point[i];
    return FMSS_OK;
}

/* Claims that were settled earlier are gone and cannot be checked again, so their values stand. */
static void yield_to_witness(const composer *c, const term_end *wanted)
{
    for (size_t i = 0; i < wanted->program.input_count; i++)
        if (!isnan(c->witness[wanted->program.unknowns[i]]))
            wanted->point[i] = c->witness[wanted->program.unknowns[i]];
}

static fmss_status settle_claims(composer *c, const claim_list *claims, interval window)
{
    bool served = !c->conflict;
    for (size_t i = 0; i < claims->count; i++)
        yield_to_witness(c, &claims->items[i]);
    for (size_t turn = 0; turn < 2; turn++)
        for (size_t i = 0; i < claims->count; i++)
            if (claims->items[i].waits == (turn == 1))
                TRY(add_to_witness(c, &claims->items[i], window));
    for (size_t i = 0; served && i < claims->count; i++)
        TRY(check_claim(c, &claims->items[i], window, &served));
    c->conflict = !served;
    return FMSS_OK;
}

/* Whether a term whose `end` lies outside the window is proved to stay there all over the box. */
static fmss_status stays_outside(composer *c, const term_end *wanted, const interval *box, side end,
                                 interval window, bool *stays)
{
    extreme other = {.safe = wanted->value};
    if (end == LOWER ? wanted->value < window.low : wanted->value > window.high)
        TRY(tape_extreme(&wanted->program, box, opposite(end), TO_SEARCH, &c->scratch, &other, NULL,
                         c->error));
    *stays = serves_alike(other.safe, wanted->value, window);
    return FMSS_OK;
}

/* A value that stays outside the window is served by every point, and makes no claim. */
static fmss_status take_at_end(composer *c, term *value, term_role purpose, claim_list *claims)
{
    const side end = trend_side(purpose.effect, c->end);
    term_end wanted;
    interval *box = NULL;
    extreme found;
    arena_reset(&c->scratch);
    TRY(tape_compile(c->pool, 1, &value->symbol, &c->raw, &wanted.program, c->error));
    TRY(tape_box(&wanted.program, c->box, &c->scratch, &box, c->error));
    ALLOCATE(wanted.point, wanted.program.input_count, &c->raw, c->error);
    TRY(term_extreme(c, &wanted.program, box, end, &found, wanted.point));

    /* The witness is held against the safe value, so one that it falls short of is a conflict. */
    wanted.value = found.safe;
    *value = term_crisp(found.safe);
    wanted.waits = is_outside(value->range, purpose.window);
    bool indifferent = wanted.waits && c->conflict;
    if (wanted.waits && !c->conflict)
        TRY(stays_outside(c, &wanted, box, end, purpose.window, &indifferent));
    if (!indifferent)
        APPEND(*claims, wanted, &c->raw, c->error);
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
static fmss_status close_term(composer *c, term *value, term_role purpose, claim_list *claims)
{
    if (expression_at(c->pool, value->symbol).op == OP_LIST ||
        (c->numbers == NULL && purpose.effect == MIXED))
        return FMSS_OK;
    bool closed = false;
    TRY(is_closed(c, value->symbol, &closed));
    if (!closed)
        return FMSS_OK;
    return c->numbers != NULL ? find_cuts(c, value) : take_at_end(c, value, purpose, claims);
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

/* The terms on each side of the window, for which the one that is nearest to it stands. */
typedef struct outside {
    size_t last[2];  /* By side; SIZE_MAX where there are none. */
    interval values; /* The nearest. */
} outside;

/* Lists the terms inside the window, and gives their number. */
static size_t sort_out(size_t count, const term *raw, interval window, keyed *inside, outside *rest)
{
    size_t kept = 0;
    *rest = (outside){{SIZE_MAX, SIZE_MAX}, WHOLE_LINE};
    for (size_t i = 0; i < count; i++) {
        const interval range = raw[i].range;
        if (range.high < window.low) {
            rest->last[LOWER] = i;
            rest->values.low = greater(rest->values.low, range.high);
        } else if (range.low > window.high) {
            rest->last[UPPER] = i;
            rest->values.high = lesser(rest->values.high, range.low);
        } else {
            inside[kept++] = (keyed){key_of(raw[i]), i};
        }
    }
    return kept;
}

/* Merges sorted terms, and leaves the first of each kind at the front of `order`. Each looks back
 * at those merged ones whose keys are near its own. The first gets the place `start`. */
static size_t merge_sorted(size_t count, const term *raw, keyed *order, size_t start,
                           uint32_t *places)
{
    size_t kinds = 0;
    for (size_t i = 0; i < count; i++) {
        const keyed next = order[i];
        const term *value = &raw[next.position];
        const double reach =
            value->cuts != NULL ? cuts_tolerance(value->cuts) : ALIKE * fabs(next.key);
        size_t match = kinds;
        for (size_t j = kinds; j-- > 0 && next.key - order[j].key <= reach;)
            if (are_alike(*value, raw[order[j].position]))
                match = j;
        if (match == kinds)
            order[kinds++] = next;
        places[next.position] = (uint32_t)(start + match);
    }
    return kinds;
}

static fmss_status keep_term(composer *c, term value, size_t source, merger *out)
{
    if (value.cuts != NULL && (value.cuts = arena_copy(c->memory, value.cuts, PROFILE_LEVELS,
                                                       sizeof *value.cuts)) == NULL)
        return OUT_OF_MEMORY(c->error);
    out->source[out->count] = (uint32_t)source;
    out->terms[out->count++] = value;
    return FMSS_OK;
}

static fmss_status merge(composer *c, size_t count, const term *raw, interval window, merger *out)
{
    keyed *order = NULL;
    outside rest;
    *out = (merger){0};
    ALLOCATE(order, count, &c->raw, c->error);
    ALLOCATE(out->place, count, c->memory, c->error);
    const size_t inside = sort_out(count, raw, window, order, &rest);
    const size_t start = rest.last[LOWER] != SIZE_MAX;
    TRY(sort_keyed(inside, &order, &c->raw, c->error));
    const size_t kinds = merge_sorted(inside, raw, order, start, out->place);
    for (size_t i = 0; rest.last[UPPER] != SIZE_MAX && i <= rest.last[UPPER]; i++)
        if (raw[i].range.low > window.high && !(raw[i].range.high < window.low))
            out->place[i] = (uint32_t)(start + kinds);

    TRY(composer_spend(c, 0, kinds));
    ALLOCATE(out->terms, kinds + 2, c->memory, c->error);
    ALLOCATE(out->source, kinds + 2, &c->raw, c->error);
    if (start > 0)
        TRY(keep_term(c, term_crisp(rest.values.low), rest.last[LOWER], out));
    for (size_t i = 0; i < kinds; i++)
        TRY(keep_term(c, raw[order[i].position], order[i].position, out));
    return rest.last[UPPER] == SIZE_MAX
               ? FMSS_OK
               : keep_term(c, term_crisp(rest.values.high), rest.last[UPPER], out);
}

fmss_status settle(composer *c, size_t count, term *raw, term_role purpose, merger *out)
{
    claim_list claims = {0};
    TRY(expression_status(c->pool, NOWHERE, c->error));
    for (size_t i = 0; i < count; i++) {
        if (raw[i].symbol == CRISP)
            continue;
        if (raw[i].cuts == NULL && !is_outside(raw[i].range, purpose.window))
            TRY(close_term(c, &raw[i], purpose, &claims));
        if (raw[i].cuts != NULL && raw[i].range.low == raw[i].range.high)
            raw[i] = term_crisp(raw[i].range.low);
    }
    TRY(settle_claims(c, &claims, purpose.window));
    return merge(c, count, raw, purpose.window, out);
}
