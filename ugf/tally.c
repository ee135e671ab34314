#include "ugf/tally.h"

#include <string.h>

#include "base/count.h"
#include "markov/joint_space.h"
#include "markov/product/census.h"

/* docs/groups.md states the first two. */
enum {
    MOST_SLOTS = 1 << 21,
    MOST_PRODUCTS = 1 << 25,
    MOST_STEPS = 1 << 24,
    MOST_NODES = 1 << 19
};

enum {
    FEWEST_IN_A_CENSUS = 6
};

/* Sums that differ in no more than so many last bits are one value, added up in different orders.
 */
enum {
    ROUNDED_BITS = 8
};

struct tally_origin {
    tally_rule rule;
    const tally_key *keys;
};

static const crew_tally *tally_at(const tally_maker *m, size_t which)
{
    return &m->circuit->tallies.items[which];
}

static size_t slots_of(const tally_maker *m, size_t which)
{
    return tally_slot_count(tally_at(m, which));
}

const tally_key *tally_keys(const tally_maker *m, size_t of)
{
    return m->origins.items[of].keys;
}

fmss_status tally_spend(tally_maker *m, size_t steps)
{
    const bool polls = (m->steps + steps) / 4096 > m->steps / 4096;
    m->steps += steps;
    if (m->steps > MOST_STEPS || m->pool->too_deep || m->pool->own.nodes.count > MOST_NODES ||
        m->circuit->cost > MOST_PRODUCTS || m->circuit->slot_count > MOST_SLOTS)
        return REFUSE(m->error, NOWHERE, "the product form is too large");
    return polls ? monitor_poll(m->watch, m->error) : FMSS_OK;
}

static fmss_status add_tally(tally_maker *m, crew_tally made, struct tally_origin origin,
                             size_t *out)
{
    *out = m->circuit->tallies.count;
    APPEND(m->circuit->tallies, made, m->memory, m->error);
    APPEND(m->origins, origin, m->scratch, m->error);
    TRY(tally_spend(m, 1));
    return expression_status(m->pool, NOWHERE, m->error);
}

fmss_status tally_of_states(tally_maker *m, size_t count, const bool *first_needs,
                            const uint64_t *other_needs, size_t *out)
{
    tally_term *terms = NULL;
    tally_key *keys = NULL;
    ALLOCATE(terms, count, m->memory, m->error);
    ALLOCATE(keys, count, m->scratch, m->error);
    for (size_t s = 0; s < count; s++) {
        terms[s] = (tally_term){(uint32_t)m->circuit->weight_count++, first_needs[s], 1};
        keys[s] = (tally_key){expression_constant(m->pool, (double)s), other_needs[s]};
    }
    m->circuit->slot_count = m->circuit->weight_count;
    return add_tally(m, (crew_tally){count, terms, .table = NULL},
                     (struct tally_origin){.keys = keys}, out);
}

fmss_status tally_open(tally_maker *m)
{
    size_t none = NO_UNITS;
    if ((m->moment = arena_nest(m->scratch)) == NULL)
        return OUT_OF_MEMORY(m->error);
    return tally_of_states(m, 1, &(bool){false}, &(uint64_t){0}, &none);
}

/* ---- Products -------------------------------------------------------------------------------- */

typedef struct found_term {
    tally_key key;
    uint64_t likeness;
    uint32_t least, most;
} found_term;

typedef struct found_terms {
    LIST(found_term) all;
    hash_index index;
} found_terms;

/* That of a constant has its highest bit set. */
static uint64_t likeness_of(const expression_pool *pool, expr value)
{
    const expression_node node = expression_at(pool, value);
    uint64_t bits = 0;
    memcpy(&bits, &node.range.low, sizeof bits);
    return node.op != OP_CONSTANT
               ? value
               : (bits + (1U << (ROUNDED_BITS - 1))) >> ROUNDED_BITS | UINT64_C(1) << 63;
}

static fmss_status place_term(tally_maker *m, found_terms *found, found_term one, uint32_t *out)
{
    const uint64_t hash = hash_mix(hash_mix(0, one.likeness), one.key.needs);
    hash_probe probe = hash_find(hash);
    for (size_t at = 0; found->all.count > 0 && hash_next(&found->index, &probe, &at);) {
        found_term *known = &found->all.items[at];
        if (known->likeness != one.likeness || known->key.needs != one.key.needs)
            continue;
        known->least = one.least < known->least ? one.least : known->least;
        known->most = one.most > known->most ? one.most : known->most;
        *out = (uint32_t)at;
        return FMSS_OK;
    }
    *out = (uint32_t)found->all.count;
    APPEND(found->all, one, m->moment, m->error);
    return hash_add(&found->index, hash, *out, m->moment) ? FMSS_OK : OUT_OF_MEMORY(m->error);
}

static fmss_status fill_table(tally_maker *m, const tally_rule *rule, crew_tally *made,
                              found_terms *found)
{
    const crew_tally *left = tally_at(m, made->left);
    const crew_tally *right = tally_at(m, made->right);
    uint32_t *entry = NULL;
    ALLOCATE(entry, left->term_count * right->term_count, m->memory, m->error);
    made->table = entry;
    for (size_t i = 0; i < left->term_count; i++)
        for (size_t j = 0; j < right->term_count; j++) {
            const tally_key a = tally_keys(m, made->left)[i];
            const tally_key b = tally_keys(m, made->right)[j];
            found_term one = {.key.needs = a.needs + b.needs,
                              .least = left->terms[i].least + right->terms[j].least};
            one.most = one.least + left->terms[i].count + right->terms[j].count - 2;
            TRY(tally_spend(m, 1));
            TRY(rule->apply(m, rule, a.value, b.value, &one.key.value));
            one.likeness = likeness_of(m->pool, one.key.value);
            TRY(place_term(m, found, one, entry++));
        }
    return FMSS_OK;
}

static fmss_status make_product(tally_maker *m, tally_rule rule, crew_tally made, size_t *out)
{
    found_terms found = {0};
    tally_term *terms = NULL;
    tally_key *keys = NULL;
    m->circuit->cost += slots_of(m, made.left) * slots_of(m, made.right);
    TRY(tally_spend(m, tally_at(m, made.left)->term_count * tally_at(m, made.right)->term_count));
    arena_reset(m->moment);
    TRY(fill_table(m, &rule, &made, &found));
    ALLOCATE(terms, found.all.count, m->memory, m->error);
    ALLOCATE(keys, found.all.count, m->scratch, m->error);
    for (size_t t = 0; t < found.all.count; t++) {
        const found_term one = found.all.items[t];
        terms[t] =
            (tally_term){(uint32_t)m->circuit->slot_count, one.least, one.most - one.least + 1};
        keys[t] = one.key;
        m->circuit->slot_count += terms[t].count;
    }
    made.term_count = found.all.count;
    made.terms = terms;
    return add_tally(m, made, (struct tally_origin){rule, keys}, out);
}

fmss_status tally_multiply(tally_maker *m, tally_rule rule, size_t left, size_t right, size_t *out)
{
    const size_t words[] = {left, right, rule.first, rule.second};
    const uint64_t hash = hash_bytes(0, words, sizeof words);
    for (hash_probe probe = hash_find(hash); hash_next(&m->index, &probe, out);) {
        const tally_rule known = m->origins.items[*out].rule;
        if (tally_at(m, *out)->left == left && tally_at(m, *out)->right == right &&
            known.apply == rule.apply && known.first == rule.first && known.second == rule.second)
            return FMSS_OK;
    }
    TRY(make_product(m, rule, (crew_tally){.left = left, .right = right}, out));
    return hash_add(&m->index, hash, *out, m->scratch) ? FMSS_OK : OUT_OF_MEMORY(m->error);
}

/* Squaring is the cheaper only while a tally grows no faster than its units. */
fmss_status tally_power(tally_maker *m, tally_rule rule, size_t base, size_t copies, size_t *out)
{
    size_t taken = copies / 2;
    *out = base;
    if (copies == 1)
        return FMSS_OK;
    TRY(tally_power(m, rule, base, taken, out));
    if (slots_of(m, *out) <= 2 * taken * slots_of(m, base)) {
        TRY(tally_multiply(m, rule, *out, *out, out));
        taken *= 2;
    }
    for (; taken < copies; taken++)
        TRY(tally_multiply(m, rule, *out, base, out));
    return FMSS_OK;
}

/* ---- Sums of many copies --------------------------------------------------------------------- */

/* One slot of a tally. */
typedef struct census_slot {
    size_t need;
    uint64_t other_needs;
    expr value;
} census_slot;

static void list_slots(const tally_maker *m, size_t base, census_slot *out)
{
    const crew_tally *of = tally_at(m, base);
    for (size_t t = 0; t < of->term_count; t++)
        for (size_t i = 0; i < of->terms[t].count; i++)
            *out++ = (census_slot){of->terms[t].least + i, tally_keys(m, base)[t].needs,
                                   tally_keys(m, base)[t].value};
}

static fmss_status make_census(tally_maker *m, size_t base, size_t copies, size_t count,
                               size_t *out)
{
    slot_census c = {slots_of(m, base), {copies}};
    census_slot slots[MOST_CENSUS_SLOTS] = {0};
    tally_term *terms = NULL;
    tally_key *keys = NULL;
    list_slots(m, base, slots);
    ALLOCATE(terms, count, m->memory, m->error);
    ALLOCATE(keys, count, m->scratch, m->error);
    for (size_t t = 0; t < count; t++, (void)census_next(&c)) {
        expr addends[MOST_CENSUS_SLOTS] = {0};
        terms[t] = (tally_term){(uint32_t)m->circuit->slot_count++, 0, 1};
        for (size_t i = 0; i < c.width; i++) {
            terms[t].least += (uint32_t)(c.units[i] * slots[i].need);
            keys[t].needs += c.units[i] * slots[i].other_needs;
            addends[i] = expression_scale(m->pool, (double)c.units[i], slots[i].value);
        }
        keys[t].value = expression_apply(m->pool, OP_SUM, 0, c.width, addends);
        TRY(tally_spend(m, c.width));
    }
    m->circuit->cost += count * c.width;
    m->circuit->power_count = greater_size(m->circuit->power_count, c.width * (copies + 1) + 1);
    return add_tally(m, (crew_tally){count, terms, base, .copies = copies},
                     (struct tally_origin){.keys = keys}, out);
}

/* With three slots or more, a sum and its need grow apart. One copy at a time then takes about the
 * cube of their number. */
fmss_status tally_sum(tally_maker *m, tally_rule sum, size_t base, size_t copies, size_t *out)
{
    const size_t width = slots_of(m, base);
    const double count = width <= MOST_CENSUS_SLOTS ? census_count(copies - 1, width) : HUGE_VAL;
    if (width < 3 || copies < FEWEST_IN_A_CENSUS ||
        count > lesser(pow((double)copies, 3) / 2, MOST_SLOTS))
        return tally_power(m, sum, base, copies, out);
    TRY(make_census(m, base, copies - 1, (size_t)round(count), out));
    return tally_multiply(m, sum, *out, base, out);
}
