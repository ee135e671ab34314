#include "markov/marking/packing.h"

/* Each run of a symmetry, in pieces that lie within one word in all the runs. Earlier stocks have
 * the higher bits, so pieces compare as their stocks do, wherever the words end. */
typedef struct packed_trains {
    size_t count, piece_count;
    bit_field *pieces; /* Run by run. */
} packed_trains;

static uint32_t bits_for(uint32_t most)
{
    return 32 - (uint32_t)__builtin_clz(most | 1);
}

static bool starts_a_piece(const packing *layout, net_symmetry like, size_t offset)
{
    bool starts = offset == 0;
    for (size_t run = 0; run < like.count && !starts; run++) {
        const bit_field *field = &layout->fields[like.first_stock + run * like.width + offset];
        starts = field[0].word != field[-1].word;
    }
    return starts;
}

static fmss_status pack_trains(const packing *layout, net_symmetry like, arena *memory,
                               packed_trains *out, fmss_error *error)
{
    out->count = like.count;
    for (size_t offset = 0; offset < like.width; offset++)
        out->piece_count += starts_a_piece(layout, like, offset);
    ALLOCATE(out->pieces, out->count * out->piece_count, memory, error);
    for (size_t offset = 0, begun = 0; offset < like.width; offset++) {
        begun += starts_a_piece(layout, like, offset);
        for (size_t run = 0; run < like.count; run++) {
            bit_field *piece = &out->pieces[run * out->piece_count + begun - 1];
            bit_field field = layout->fields[like.first_stock + run * like.width + offset];
            field.mask |= piece->mask << bits_for((uint32_t)field.mask);
            *piece = field;
        }
    }
    return FMSS_OK;
}

fmss_status packing_open(const event_net *net, arena *memory, packing *out, fmss_error *error)
{
    *out = (packing){.net = net, .width = 1};
    ALLOCATE(out->fields, net->stocks.count, memory, error);
    ALLOCATE(out->symmetries, net->symmetries.count, memory, error);
    for (uint32_t s = 0, left = 64; s < net->stocks.count; s++) {
        const uint32_t bits = bits_for(net->stocks.items[s].most);
        out->width += bits > left;
        left = (bits > left ? 64 : left) - bits;
        out->fields[s] = (bit_field){(uint32_t)out->width - 1, left, (UINT64_C(1) << bits) - 1};
    }
    for (size_t i = 0; i < net->symmetries.count; i++)
        TRY(pack_trains(out, net->symmetries.items[i], memory, &out->symmetries[i], error));
    return FMSS_OK;
}

/* Puts a run and the one before it in order, and says whether they changed places. */
static bool order_pair(const packed_trains *trains, size_t run, uint64_t *marking)
{
    const bit_field *later = trains->pieces + run * trains->piece_count;
    const bit_field *earlier = later - trains->piece_count;
    size_t i = 0;
    while (i < trains->piece_count &&
           field_value(earlier[i], marking) == field_value(later[i], marking))
        i++;
    if (i == trains->piece_count ||
        field_value(earlier[i], marking) < field_value(later[i], marking))
        return false;
    for (; i < trains->piece_count; i++) {
        const uint64_t change = field_value(earlier[i], marking) ^ field_value(later[i], marking);
        marking[earlier[i].word] ^= change << earlier[i].shift;
        marking[later[i].word] ^= change << later[i].shift;
    }
    return true;
}

/* By insertion, since an event seldom puts more than one out of place. */
void sort_trains(const packing *layout, uint64_t *marking)
{
    for (size_t i = 0; i < layout->net->symmetries.count; i++)
        for (size_t run = 1; run < layout->symmetries[i].count; run++)
            for (size_t at = run; at > 0 && order_pair(&layout->symmetries[i], at, marking);)
                at--;
}
