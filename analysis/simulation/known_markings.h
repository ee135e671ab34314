/* The markings that histories visit most, each with what it earns and with an alias table of its
 * successors. An event between two of them costs three random numbers and two reads.
 *
 * They are learnt from a few histories of their own, on one thread, and are constant after that. So
 * no history depends on the thread that runs it. Markings are told apart by a hash of 64 bits. */
#ifndef FMSS_ANALYSIS_SIMULATION_KNOWN_MARKINGS_H
#define FMSS_ANALYSIS_SIMULATION_KNOWN_MARKINGS_H

#include "analysis/simulation/marking.h"

#define UNKNOWN_MARKING UINT32_MAX

typedef struct known_marking {
    double mean_stay;
    earning earns;
    uint32_t first_slot, slot_count;
    uint64_t bar; /* Random bits up to this pick the first slot. */
} known_marking;

/* A marking's first slot is its likeliest event, which so stays in the processor's cache. The
 * others are equally likely. Each has two outcomes, of which 32 random bits pick the second if they
 * reach `bar`. */
typedef struct alias_slot {
    uint32_t bar;
    uint32_t next[2]; /* UNKNOWN_MARKING also where an immediate event follows. */
} alias_slot;

/* Start from {.memory = an arena}. */
typedef struct known_markings {
    arena *memory;
    LIST(known_marking) markings;
    LIST(alias_slot) slots;
    LIST(uint32_t) events; /* Two for each slot. */
    LIST(uint32_t) tokens;
    LIST(uint64_t) hashes;
    hash_index index;

    uint64_t *seen;
    keyed *shares;
    size_t linked; /* How many it had at the last linking. */
} known_markings;

/* Whether the marking alone decides what comes next, and is short enough to keep. */
bool known_markings_suit(const net_program *p);

uint32_t known_find(const known_markings *known, uint64_t hash);

/* Notes a visit to a marking that is not known, and whose values are up to date and sound. */
fmss_status known_note(known_markings *known, live_marking *m, earning earns);

/* Finds the successors that have become known. */
void known_link(known_markings *known, const net_program *p);

/* The outcome that the dice pick, as its slot's number times two, plus 0 or 1. */
static inline size_t known_outcome(const known_markings *known, const known_marking *from,
                                   dice *picks)
{
    const uint32_t is_other = -(uint32_t)(dice_bits(picks) > from->bar);
    const uint64_t bits = dice_bits(picks);
    const size_t slot =
        from->first_slot + ((1 + bits_below(bits, from->slot_count - 1)) & is_other);
    return 2 * slot + ((uint32_t)bits >= known->slots.items[slot].bar);
}

#endif
