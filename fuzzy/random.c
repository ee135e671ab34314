#include "fuzzy/random.h"

#include <Random123/philox.h>

/* The middle of one of 2^52 equal cells, each of which a double holds exactly. */
static double uniform_of(uint32_t high, uint32_t low)
{
    const int64_t cell = (int64_t)(((uint64_t)high << 32 | low) >> 12);
    return ((double)cell + 0.5) * 0x1p-52;
}

double stream_uniform(stream *numbers)
{
    const uint32_t taken = numbers->taken++;
    if (taken % 2 == 1)
        return numbers->spare;
    const philox4x32_ctr_t counter = {
        {(uint32_t)numbers->draw, (uint32_t)(numbers->draw >> 32), numbers->source, taken / 2}};
    const philox4x32_key_t key = {{(uint32_t)numbers->seed, (uint32_t)(numbers->seed >> 32)}};
    const philox4x32_ctr_t bits = philox4x32(counter, key);
    numbers->spare = uniform_of(bits.v[2], bits.v[3]);
    return uniform_of(bits.v[0], bits.v[1]);
}
