#include "analysis/simulation/known_markings.h"

#include <string.h>

enum {
    LONGEST_MARKING = 512,
    MOST_EVENTS = 512,
    MOST_SLOTS = 1 << 19,
    MOST_TOKENS = 1 << 21,
    SEEN_SIZE = 1 << 15
};

bool known_markings_suit(const net_program *p)
{
    return program_first_maintenance(p) == 0 && p->earned.variables.count == 0 &&
           !p->earned.load.is_drawn && p->net->stocks.count <= LONGEST_MARKING &&
           p->net->events.count <= MOST_EVENTS;
}

uint32_t known_find(const known_markings *known, uint64_t hash)
{
    hash_probe probe = hash_find(hash);
    for (size_t item = 0; hash_next(&known->index, &probe, &item);)
        if (known->hashes.items[item] == hash)
            return (uint32_t)item;
    return UNKNOWN_MARKING;
}

static uint32_t successor(const known_markings *known, const net_program *p, size_t from,
                          uint32_t event)
{
    const net_event *own = &p->net->events.items[event];
    const uint32_t *tokens = known->tokens.items + from * p->net->stocks.count;
    uint64_t hash = known->hashes.items[from];
    for (size_t i = 0; i < own->transfer_count; i++) {
        const transfer way = own->transfers[i];
        const uint64_t count = own->kind == EVENT_OF_ALL ? tokens_struck(p->net, tokens, way) : 1;
        hash -= way.from == NO_STOCK ? 0 : count * p->keys[way.from];
        hash += way.to == NO_STOCK ? 0 : count * p->keys[way.to];
    }
    return known_find(known, hash);
}

void known_link(known_markings *known, const net_program *p)
{
    uint32_t successors[MOST_EVENTS];
    for (size_t from = 0; from < known->markings.count; from++) {
        const known_marking *own = &known->markings.items[from];
        alias_slot *slots = known->slots.items + own->first_slot;
        const uint32_t *events = known->events.items + 2 * (size_t)own->first_slot;

        /* Each event is the first outcome of one slot. */
        for (size_t i = 0; i < own->slot_count; i++) {
            if (slots[i].next[0] == UNKNOWN_MARKING)
                slots[i].next[0] = successor(known, p, from, events[2 * i]);
            successors[events[2 * i]] = slots[i].next[0];
        }
        for (size_t i = 0; i < own->slot_count; i++)
            slots[i].next[1] = successors[events[2 * i + 1]];
    }
    known->linked = known->markings.count;
}

/* Walker's method, for shares whose mean is 1. A large one fills up the slots of the small ones,
 * until it is small itself and the next large one takes over. */
static void pair_slots(size_t count, keyed *shares, alias_slot *slots, uint32_t *events)
{
    size_t large = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t small = i; small <= i && shares[small].key < 1; small = large) {
            while (large < count && shares[large].key < 1)
                large++;
            if (large == count)
                return;
            slots[small].bar = (uint32_t)(greater(shares[small].key, 0) * 0x1p32);
            events[2 * small + 1] = (uint32_t)shares[large].position;
            shares[large].key -= 1 - shares[small].key;
        }
}

/* From the rate of each outcome. Gives the marking's `bar`. */
static uint64_t fill_slots(size_t count, keyed *rates, alias_slot *slots, uint32_t *events)
{
    double rest = 0;
    for (size_t i = 1; i < count; i++) {
        const keyed own = rates[i];
        if (own.key > rates[0].key) {
            rates[i] = rates[0];
            rates[0] = own;
        }
        rest += rates[i].key;
    }
    for (size_t i = 0; i < count; i++) {
        slots[i] = (alias_slot){0, {UNKNOWN_MARKING, UNKNOWN_MARKING}};
        events[2 * i] = events[2 * i + 1] = (uint32_t)rates[i].position;
    }
    for (size_t i = 1; i < count; i++)
        rates[i].key = rates[i].key / rest * (double)(count - 1);
    pair_slots(count - 1, rates + 1, slots + 1, events + 2);
    return UINT64_MAX - (uint64_t)(rest / (rest + rates[0].key) * 0x1p64);
}

static fmss_status add_marking(known_markings *known, live_marking *m, earning earns)
{
    const event_net *net = m->program->net;
    known_marking added = {1 / m->values.of[m->program->total], earns,
                           .first_slot = (uint32_t)known->slots.count};
    for (size_t e = 0; e < net->events.count; e++) {
        known->shares[added.slot_count] = (keyed){marking_rate(m, e), e};
        added.slot_count += known->shares[added.slot_count].key > 0;
    }
    if (!LIST_RESERVE(known->slots, added.slot_count, known->memory) ||
        !LIST_RESERVE(known->events, 2 * (size_t)added.slot_count, known->memory) ||
        !LIST_RESERVE(known->tokens, net->stocks.count, known->memory) ||
        !hash_add(&known->index, m->hash, known->markings.count, known->memory))
        return OUT_OF_MEMORY(m->error);
    added.bar = fill_slots(added.slot_count, known->shares, known->slots.items + known->slots.count,
                           known->events.items + known->events.count);
    memcpy(known->tokens.items + known->tokens.count, m->tokens,
           net->stocks.count * sizeof *m->tokens);
    known->slots.count += added.slot_count;
    known->events.count += 2 * (size_t)added.slot_count;
    known->tokens.count += net->stocks.count;
    m->values.work += 2 * net->events.count;
    APPEND(known->hashes, m->hash, known->memory, m->error);
    APPEND(known->markings, added, known->memory, m->error);
    return FMSS_OK;
}

/* A marking is worth keeping once it is seen again soon. */
fmss_status known_note(known_markings *known, live_marking *m, earning earns)
{
    if (known->seen == NULL) {
        ALLOCATE(known->shares, m->program->net->events.count, known->memory, m->error);
        ALLOCATE(known->seen, SEEN_SIZE, known->memory, m->error);
    }
    uint64_t *seen = &known->seen[m->hash % SEEN_SIZE];
    const bool is_again = *seen == m->hash;
    *seen = m->hash;
    if (!is_again || !(m->values.of[m->program->total] > DBL_MIN) ||
        known->slots.count > MOST_SLOTS || known->tokens.count > MOST_TOKENS)
        return FMSS_OK;
    TRY(add_marking(known, m, earns));
    if (known->markings.count >= 2 * known->linked)
        known_link(known, m->program);
    return FMSS_OK;
}
