#include "ugf/shift_add.h"

#include "base/processor.h"

#define UNROLLED _Pragma("GCC unroll 8")

/* Defines the loop on vectors of `lanes` doubles, four at a time. It works downward, so that it
 * reads only what it has not yet written. The empty asm keeps GCC from giving each of the four an
 * index register, of which it would run out. */
#define DEFINE_LOOP(lanes)                                                                         \
    KERNEL void loop_##lanes(double *restrict x, size_t first, size_t last, size_t count,          \
                             const size_t *restrict offsets, const double *restrict weights)       \
    {                                                                                              \
        typedef double vector __attribute__((vector_size((lanes) * sizeof(double)), aligned(8)));  \
        for (double *at = x + last; at > x + first;) {                                             \
            at -= (size_t)4 * (lanes);                                                             \
            const vector *from = (const vector *)(at - offsets[0]);                                \
            vector sums[] = {weights[0] * from[0], weights[0] * from[1], weights[0] * from[2],     \
                             weights[0] * from[3]};                                                \
            UNROLLED for (size_t k = 1; k < count; k++)                                            \
            {                                                                                      \
                from = (const vector *)(at - offsets[k]);                                          \
                __asm__("" : "+r"(from));                                                          \
                UNROLLED for (size_t i = 0; i < 4; i++) sums[i] += weights[k] * from[i];           \
            }                                                                                      \
            UNROLLED for (size_t i = 0; i < 4; i++)((vector *)at)[i] = sums[i];                    \
        }                                                                                          \
    }

#define CASE(lanes, count)                                                                         \
    case count:                                                                                    \
        loop_##lanes(x, first, last, count, shifts.offsets, shifts.weights);                       \
        break

/* A copy of the loop for each usual number of taps keeps those in registers. */
#define SHIFT_ADD(lanes)                                                                           \
    do {                                                                                           \
        switch (shifts.count) {                                                                    \
            CASE(lanes, 2);                                                                        \
            CASE(lanes, 3);                                                                        \
            CASE(lanes, 4);                                                                        \
            CASE(lanes, 5);                                                                        \
            CASE(lanes, 6);                                                                        \
            CASE(lanes, 7);                                                                        \
            CASE(lanes, 8);                                                                        \
        default:                                                                                   \
            loop_##lanes(x, first, last, shifts.count, shifts.offsets, shifts.weights);            \
        }                                                                                          \
    } while (0)

DEFINE_LOOP(2)
DEFINE_LOOP(4)
DEFINE_LOOP(8)

static void portable(double *x, size_t first, size_t last, taps shifts)
{
    SHIFT_ADD(2);
}

FOR_PROCESSOR("avx2") static void with_avx2(double *x, size_t first, size_t last, taps shifts)
{
    SHIFT_ADD(4);
}

FOR_PROCESSOR("avx512f") static void with_avx512(double *x, size_t first, size_t last, taps shifts)
{
    SHIFT_ADD(8);
}

shift_add shift_add_of(vector_width width)
{
    if (width == VECTOR_AVX512 && PROCESSOR_HAS("avx512f"))
        return with_avx512;
    if (width == VECTOR_AVX2 && PROCESSOR_HAS("avx2"))
        return with_avx2;
    return width == VECTOR_PORTABLE ? portable : NULL;
}

shift_add shift_add_fastest(void)
{
    vector_width width = VECTOR_AVX512;
    while (shift_add_of(width) == NULL)
        width--;
    return shift_add_of(width);
}
