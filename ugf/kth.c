/* The k-th highest of many functions. Where their values stand in one order, as crisp ones do, it
 * is a ladder. Otherwise a partial result is a tally: a list that holds each value that may yet be
 * among the k highest, followed by how many arguments have it. */
#include "ugf/kth.h"

#include <string.h>

#include "base/sort.h"
#include "ugf/function.h"
#include "ugf/ladder.h"

enum {
    LADDER_PRODUCTS_A_WORK = 64
};

/* ---- By tallies ------------------------------------------------------------------------------ */

typedef struct tally_entry {
    expr value;
    size_t count;
} tally_entry;

/* Gives the entries in the order of their expressions, with room for one more. Resets the scratch.
 */
static fmss_status open_tally(composer *c, expr tally, tally_entry **entries, size_t *count)
{
    const expression_node list = expression_at(c->pool, tally);
    *count = list.count / 2;
    arena_reset(&c->scratch);
    ALLOCATE(*entries, *count + 1, &c->scratch, c->error);
    for (size_t i = 0; i < *count; i++)
        (*entries)[i] =
            (tally_entry){list.arguments[2 * i],
                          (size_t)expression_at(c->pool, list.arguments[2 * i + 1]).range.low};
    return FMSS_OK;
}

/* Counts one more `value`, and gives the new number of entries. */
static size_t insert(expr value, size_t count, tally_entry *entries)
{
    size_t at = 0;
    while (at < count && entries[at].value < value)
        at++;
    if (at == count || entries[at].value != value) {
        memmove(entries + at + 1, entries + at, (count++ - at) * sizeof *entries);
        entries[at] = (tally_entry){value, 0};
    }
    entries[at].count++;
    return count;
}

/* How many arguments are sure to rank ahead of those of entry `i`. */
static size_t count_ahead(const composer *c, size_t count, const tally_entry *entries, size_t i)
{
    const double high = expression_at(c->pool, entries[i].value).range.high;
    size_t ahead = 0;
    for (size_t j = 0; j < count; j++)
        if (j != i && expression_at(c->pool, entries[j].value).range.low >= high)
            ahead += entries[j].count;
    return ahead;
}

static fmss_status add_to_tally(composer *c, size_t k, expr tally, expr value, term *out)
{
    tally_entry *entries = NULL;
    size_t count = 0;
    expr *items = NULL;
    TRY(open_tally(c, tally, &entries, &count));
    TRY(composer_spend(c, 8 + (count + 1) * (count + 1), 0));
    count = insert(value, count, entries);
    ALLOCATE(items, 2 * count, &c->scratch, c->error);
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t ahead = count_ahead(c, count, entries, i);
        if (ahead >= k)
            continue;
        items[length++] = entries[i].value;
        items[length++] =
            expression_constant(c->pool, lesser((double)entries[i].count, (double)(k - ahead)));
    }
    *out = term_of(c, expression_apply(c->pool, OP_LIST, 0, length, items));
    return expression_status(c->pool, NOWHERE, c->error);
}

static fmss_status add_argument(composer *c, size_t k, ugf argument, const term *values,
                                const uint32_t *places, ugf *tallies)
{
    const size_t width = argument.slots.count;
    term *raw = NULL;
    merger merged;
    TRY(composer_spend(c, tallies->slots.count * width, 0));
    TRY(raw_terms(c, tallies->slots.count * width, &raw));
    for (size_t i = 0; i < tallies->slots.count; i++)
        for (size_t j = 0; j < width; j++)
            TRY(add_to_tally(c, k, tallies->terms[i].symbol, term_expression(c, values[places[j]]),
                             &raw[i * width + j]));
    return ugf_from_pairs(c, tallies->slots, argument.slots, raw, ANY_ROLE, tallies, &merged);
}

static fmss_status read_tally(composer *c, size_t k, expr tally, term *out)
{
    LIST(expr) values = {0};
    tally_entry *entries = NULL;
    size_t count = 0;
    TRY(open_tally(c, tally, &entries, &count));
    for (size_t i = 0; i < count; i++)
        for (size_t n = 0; n < entries[i].count; n++)
            APPEND(values, entries[i].value, &c->scratch, c->error);
    *out = term_of(c, expression_apply(c->pool, OP_KTH, k, values.count, values.items));
    return composer_spend(c, values.count, 0);
}

/* `values` has the merged terms of all the arguments. */
static fmss_status by_tallies(composer *c, size_t k, operands *parts, const merger *values,
                              term_role purpose, ugf *out)
{
    const term empty =
        term_crisp(0); /* No pool has CRISP, so it reads as a node of no arguments. */
    ugf tallies = {&empty, CERTAIN};
    const uint32_t *places = values->place;
    for (size_t i = 0; i < parts->count; places += parts->functions[i++].slots.count)
        TRY(add_argument(c, k, parts->functions[i], values->terms, places, &tallies));
    operands_release(c, parts);

    term *raw = NULL;
    TRY(raw_terms(c, tallies.slots.count, &raw));
    for (size_t i = 0; i < tallies.slots.count; i++)
        TRY(read_tally(c, k, tallies.terms[i].symbol, &raw[i]));
    return ugf_from_terms(c, tallies.slots, raw, purpose, out);
}

/* ---- By a ladder ----------------------------------------------------------------------------- */

/* The values in rising order, or NULL if two of them overlap. */
static fmss_status order_values(composer *c, const merger *values, keyed **out)
{
    keyed *order = NULL;
    ALLOCATE(order, values->count, &c->raw, c->error);
    *out = NULL;
    for (size_t i = 0; i < values->count; i++) {
        order[i] = (keyed){interval_middle(values->terms[i].range), i};
        if (isnan(order[i].key))
            return FMSS_OK;
    }
    TRY(sort_keyed(values->count, &order, &c->raw, c->error));
    for (size_t i = 1; i < values->count; i++)
        if (values->terms[order[i - 1].position].range.high >
            values->terms[order[i].position].range.low)
            return FMSS_OK;
    *out = order;
    return FMSS_OK;
}

/* Turns the place of each argument's terms into that of its value in `order`, and gives the places
 * that the k-th highest can take. */
static fmss_status rank_terms(composer *c, size_t k, const operands *parts, const merger *values,
                              const keyed *order, interval *taken)
{
    uint32_t *rank_of = NULL;
    interval *spans = NULL;
    ALLOCATE(rank_of, values->count, &c->raw, c->error);
    ALLOCATE(spans, parts->count, &c->raw, c->error);
    for (uint32_t rank = 0; rank < values->count; rank++)
        rank_of[order[rank].position] = rank;
    uint32_t *next = values->place;
    for (size_t i = 0; i < parts->count; i++) {
        spans[i] = interval_point(rank_of[*next]);
        for (size_t j = 0; j < parts->functions[i].slots.count; j++, next++) {
            *next = rank_of[*next];
            spans[i] = interval_hull(spans[i], interval_point(*next));
        }
    }
    *taken = operation_range((application){OP_KTH, k, parts->count, NULL}, spans);
    return FMSS_OK;
}

/* The rungs are the ranks that are `taken`. A term beyond them stands on the nearest. */
static fmss_status build_ladder(composer *c, size_t k, const operands *parts, uint32_t *ranks,
                                interval taken, ladder *out)
{
    ladder_argument *arguments = NULL;
    ALLOCATE(arguments, parts->count, c->memory, c->error);
    for (size_t i = 0; i < parts->count; i++) {
        arguments[i] = (ladder_argument){parts->functions[i].slots, ranks};
        for (size_t j = 0; j < arguments[i].terms.count; j++, ranks++)
            *ranks = (uint32_t)(interval_clamp(taken, *ranks) - taken.low);
    }
    *out = (ladder){.rung_count = (size_t)(taken.high - taken.low) + 1, .arguments = arguments};
    return ladder_prepare(out, k, parts->count, c->memory, &c->raw, c->error);
}

static fmss_status add_ladder(composer *c, const ladder *steps, bundle *out)
{
    const size_t cost =
        (steps->rung_count - 1) * steps->count.addend_count * (steps->count.far / 4 + 8);
    *out = CERTAIN;
    if (steps->rung_count == 1)
        return FMSS_OK;
    TRY(composer_spend(c, steps->term_count + cost / LADDER_PRODUCTS_A_WORK, 0));
    *out = composer_slots(c, steps->rung_count);
    composer_make_room(c, ladder_forward_room(steps), ladder_backward_room(steps));
    return composer_gate(c, (gate){.kind = GATE_LADDER, .out = *out, .steps = steps}, cost);
}

static fmss_status by_ladder(composer *c, size_t k, operands *parts, const merger *values,
                             const keyed *order, term_role purpose, ugf *out)
{
    ladder *steps = NULL;
    interval taken;
    ALLOCATE(steps, 1, c->memory, c->error);
    TRY(rank_terms(c, k, parts, values, order, &taken));
    TRY(build_ladder(c, k, parts, values->place, taken, steps));
    operands_release(c, parts);

    bundle rungs;
    term *raw = NULL;
    TRY(add_ladder(c, steps, &rungs));
    ALLOCATE(raw, steps->rung_count, &c->raw, c->error);
    for (size_t rung = 0; rung < steps->rung_count; rung++)
        raw[rung] = values->terms[order[(size_t)taken.low + rung].position];
    return ugf_from_terms(c, rungs, raw, purpose, out);
}

fmss_status ugf_kth(composer *c, size_t k, operands *parts, term_role inner, term_role purpose,
                    ugf *out)
{
    /* Like terms of different arguments become one value. */
    LIST(term) all = {0};
    merger values;
    keyed *order = NULL;
    arena_reset(&c->raw);
    for (size_t i = 0; i < parts->count; i++)
        for (size_t j = 0; j < parts->functions[i].slots.count; j++)
            APPEND(all, parts->functions[i].terms[j], &c->raw, c->error);
    TRY(settle(c, all.count, all.items, (term_role){inner.window, purpose.effect}, &values));
    TRY(order_values(c, &values, &order));
    return order != NULL ? by_ladder(c, k, parts, &values, order, purpose, out)
                         : by_tallies(c, k, parts, &values, purpose, out);
}
