/* A net's markings, each in a few words. Every stock has a field of bits within one of them, so
 * moving tokens is adding a marking, which may wrap around. */
#ifndef FMSS_MARKOV_MARKING_PACKING_H
#define FMSS_MARKOV_MARKING_PACKING_H

#include "markov/net.h"

typedef struct bit_field {
    uint32_t word, shift;
    uint64_t mask; /* Before the shift. */
} bit_field;

typedef struct packing {
    const event_net *net;
    size_t width;      /* In words; at least one. */
    bit_field *fields; /* For each stock. */
    struct packed_trains *symmetries;
} packing;

fmss_status packing_open(const event_net *net, arena *memory, packing *out, fmss_error *error);

static inline uint64_t field_value(bit_field field, const uint64_t *marking)
{
    return marking[field.word] >> field.shift & field.mask;
}

static inline uint32_t tokens_in(const packing *layout, uint32_t stock, const uint64_t *marking)
{
    return (uint32_t)field_value(layout->fields[stock], marking);
}

static inline void move_tokens(const packing *layout, transfer way, uint64_t count,
                               uint64_t *marking)
{
    if (way.from != NO_STOCK)
        marking[layout->fields[way.from].word] -= count << layout->fields[way.from].shift;
    if (way.to != NO_STOCK)
        marking[layout->fields[way.to].word] += count << layout->fields[way.to].shift;
}

/* The stock that a node of an expression counts, or NO_STOCK. */
static inline uint32_t stock_read(const event_net *net, expression_node node)
{
    const uint32_t stock = node.index - FIRST_STOCK;
    return node.op == OP_UNKNOWN && stock < net->stocks.count ? stock : NO_STOCK;
}

/* Sorts like trains, so that all markings which differ only in their order become one. */
void sort_trains(const packing *layout, uint64_t *marking);

#endif
