/* The k-th highest of many functions. A partial result is a tally: a list that holds each value
 * that may yet be among the k highest, followed by how many arguments have it. */
#include "ugf/composer.h"

typedef struct tally_entry {
    expr value;
    size_t count;
} tally_entry;

static size_t tally_size(const composer *c, expr tally)
{
    return tally == CRISP ? 0 : expression_at(c->pool, tally).count / 2;
}

static tally_entry tally_at(const composer *c, expr tally, size_t i)
{
    const expr *items = expression_at(c->pool, tally).arguments;
    return (tally_entry){items[2 * i], (size_t)expression_at(c->pool, items[2 * i + 1]).range.low};
}

/* The entries of `tally` and one more `value`, in the order of their expressions. */
static size_t insert(const composer *c, expr tally, expr value, tally_entry *entries)
{
    const size_t size = tally_size(c, tally);
    size_t count = 0;
    size_t i = 0;
    for (; i < size && tally_at(c, tally, i).value < value; i++)
        entries[count++] = tally_at(c, tally, i);
    const bool known = i < size && tally_at(c, tally, i).value == value;
    entries[count++] = (tally_entry){value, known ? tally_at(c, tally, i++).count + 1 : 1};
    for (; i < size; i++)
        entries[count++] = tally_at(c, tally, i);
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
    const size_t room = tally_size(c, tally) + 1;
    tally_entry *entries = NULL;
    expr *items = NULL;
    TRY(composer_spend(c, 8 + room * room, 0));
    arena_reset(&c->scratch);
    ALLOCATE(entries, room, &c->scratch, c->error);
    ALLOCATE(items, 2 * room, &c->scratch, c->error);

    const size_t count = insert(c, tally, value, entries);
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

/* Gives like terms of different arguments one expression, so that they share an entry. */
static fmss_status shared_values(composer *c, const operands *parts, role inner, expr **out)
{
    LIST(term) all = {0};
    arena_reset(&c->raw);
    for (size_t i = 0; i < parts->count; i++)
        for (size_t j = 0; j < parts->functions[i].slots.count; j++)
            APPEND(all, parts->functions[i].terms[j], &c->raw, c->error);
    merger merged;
    TRY(settle(c, all.count, all.items, inner, &merged));
    ALLOCATE(*out, all.count, c->memory, c->error);
    for (size_t i = 0; i < all.count; i++)
        (*out)[i] = term_expression(c, merged.terms[merged.place[i]]);
    return FMSS_OK;
}

static fmss_status add_argument(composer *c, size_t k, ugf argument, const expr *values,
                                ugf *tallies)
{
    const size_t width = argument.slots.count;
    term *raw = NULL;
    merger merged;
    arena_reset(&c->raw);
    TRY(composer_spend(c, tallies->slots.count * width, 0));
    ALLOCATE(raw, tallies->slots.count * width, &c->raw, c->error);
    for (size_t i = 0; i < tallies->slots.count; i++)
        for (size_t j = 0; j < width; j++)
            TRY(add_to_tally(c, k, tallies->terms[i].symbol, values[j], &raw[i * width + j]));
    return ugf_from_pairs(c, *tallies, argument, raw, ANY_ROLE, tallies, &merged);
}

static fmss_status read_tally(composer *c, size_t k, expr tally, term *out)
{
    LIST(expr) values = {0};
    arena_reset(&c->scratch);
    for (size_t i = 0; i < tally_size(c, tally); i++)
        for (size_t n = tally_at(c, tally, i).count; n > 0; n--)
            APPEND(values, tally_at(c, tally, i).value, &c->scratch, c->error);
    *out = term_of(c, expression_apply(c->pool, OP_KTH, k, values.count, values.items));
    return composer_spend(c, values.count, 0);
}

fmss_status ugf_kth(composer *c, size_t k, operands *parts, role inner, role purpose, ugf *out)
{
    const term empty = term_crisp(0);
    ugf tallies = {&empty, CERTAIN};
    expr *values = NULL;
    TRY(shared_values(c, parts, (role){inner.window, purpose.effect}, &values));
    for (size_t i = 0; i < parts->count; values += parts->functions[i++].slots.count)
        TRY(add_argument(c, k, parts->functions[i], values, &tallies));
    operands_release(c, parts);

    term *raw = NULL;
    merger merged;
    arena_reset(&c->raw);
    ALLOCATE(raw, tallies.slots.count, &c->raw, c->error);
    for (size_t i = 0; i < tallies.slots.count; i++)
        TRY(read_tally(c, k, tallies.terms[i].symbol, &raw[i]));
    return ugf_from_pairs(c, tallies, (ugf){NULL, CERTAIN}, raw, purpose, out, &merged);
}
