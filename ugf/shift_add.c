#include "ugf/shift_add.h"

/* The body of a version on vectors of `lanes` doubles. It works downward, so that it reads only
 * what it has not yet written. Four taps, as of two two-state units, stay in registers. */
#define SHIFT_ADD(lanes, x, first, last, shifts)                                                   \
    do {                                                                                           \
        typedef double vector __attribute__((vector_size((lanes) * sizeof(double)), aligned(8)));  \
        const size_t *offsets = (shifts).offsets;                                                  \
        const double *weights = (shifts).weights;                                                  \
        double *at = (x) + (last);                                                                 \
        if ((shifts).count == 4) {                                                                 \
            const size_t o[] = {offsets[0], offsets[1], offsets[2], offsets[3]};                   \
            const double w[] = {weights[0], weights[1], weights[2], weights[3]};                   \
            while (at > (x) + (first)) {                                                           \
                at -= (lanes);                                                                     \
                *(vector *)at = w[0] * *(vector *)(at - o[0]) + w[1] * *(vector *)(at - o[1]) +    \
                                w[2] * *(vector *)(at - o[2]) + w[3] * *(vector *)(at - o[3]);     \
            }                                                                                      \
        }                                                                                          \
        while (at > (x) + (first)) {                                                               \
            at -= (lanes);                                                                         \
            vector sum = weights[0] * *(vector *)(at - offsets[0]);                                \
            for (size_t k = 1; k < (shifts).count; k++)                                            \
                sum += weights[k] * *(vector *)(at - offsets[k]);                                  \
            *(vector *)at = sum;                                                                   \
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
