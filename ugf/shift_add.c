#include "ugf/shift_add.h"

/* The body of a version on vectors of `lanes` doubles, four at a time. It works downward, so that
 * it reads only what it has not yet written. */
#define SHIFT_ADD(lanes, x, first, last, shifts)                                                   \
    do {                                                                                           \
        typedef double vector __attribute__((vector_size((lanes) * sizeof(double)), aligned(8)));  \
        for (double *at = (x) + (last); at > (x) + (first);) {                                     \
            at -= (size_t)4 * (lanes);                                                             \
            const vector *from = (const vector *)(at - (shifts).offsets[0]);                       \
            double weight = (shifts).weights[0];                                                   \
            vector sums[] = {weight * from[0], weight * from[1], weight * from[2],                 \
                             weight * from[3]};                                                    \
            for (size_t k = 1; k < (shifts).count; k++) {                                          \
                from = (const vector *)(at - (shifts).offsets[k]);                                 \
                weight = (shifts).weights[k];                                                      \
                _Pragma("GCC unroll 4") for (size_t i = 0; i < 4; i++) sums[i] +=                  \
                    weight * from[i];                                                              \
            }                                                                                      \
            _Pragma("GCC unroll 4") for (size_t i = 0; i < 4; i++)((vector *)at)[i] = sums[i];     \
        }                                                                                          \
    } while (0)

static void portable(double *x, size_t first, size_t last, taps shifts)
{
    SHIFT_ADD(2, x, first, last, shifts);
}

#ifdef __x86_64__
#define FOR_PROCESSOR(feature) __attribute__((target(feature)))

FOR_PROCESSOR("avx2") static void with_avx2(double *x, size_t first, size_t last, taps shifts)
{
    SHIFT_ADD(4, x, first, last, shifts);
}

FOR_PROCESSOR("avx512f") static void with_avx512(double *x, size_t first, size_t last, taps shifts)
{
    SHIFT_ADD(8, x, first, last, shifts);
}
#endif

shift_add shift_add_of(vector_width width)
{
#ifdef __x86_64__
    if (width == VECTOR_AVX512 && __builtin_cpu_supports("avx512f"))
        return with_avx512;
    if (width == VECTOR_AVX2 && __builtin_cpu_supports("avx2"))
        return with_avx2;
#endif
    return width == VECTOR_PORTABLE ? portable : NULL;
}

shift_add shift_add_fastest(void)
{
    vector_width width = VECTOR_AVX512;
    while (shift_add_of(width) == NULL)
        width--;
    return shift_add_of(width);
}
