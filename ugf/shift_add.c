#include "ugf/shift_add.h"

/* Defines a version on vectors of `lanes` doubles. It works downward, so that it reads only what
 * it has not yet written. Four taps, as of two two-state units, stay in registers. */
#define DEFINE_SHIFT_ADD(name, lanes)                                                              \
    static void name(double *x, size_t first, size_t last, taps shifts)                            \
    {                                                                                              \
        typedef double vector __attribute__((vector_size((lanes) * sizeof(double)), aligned(8)));  \
        const size_t *o = shifts.offsets;                                                          \
        const double *w = shifts.weights;                                                          \
        double *at = x + last;                                                                     \
        if (shifts.count == 4) {                                                                   \
            const size_t o0 = o[0], o1 = o[1], o2 = o[2], o3 = o[3];                               \
            const double w0 = w[0], w1 = w[1], w2 = w[2], w3 = w[3];                               \
            while (at > x + first) {                                                               \
                at -= (lanes);                                                                     \
                *(vector *)at = w0 * *(vector *)(at - o0) + w1 * *(vector *)(at - o1) +            \
                                w2 * *(vector *)(at - o2) + w3 * *(vector *)(at - o3);             \
            }                                                                                      \
        }                                                                                          \
        while (at > x + first) {                                                                   \
            at -= (lanes);                                                                         \
            vector sum = w[0] * *(vector *)(at - o[0]);                                            \
            for (size_t k = 1; k < shifts.count; k++)                                              \
                sum += w[k] * *(vector *)(at - o[k]);                                              \
            *(vector *)at = sum;                                                                   \
        }                                                                                          \
    }

/* NOLINTBEGIN(readability-isolate-declaration) */
DEFINE_SHIFT_ADD(portable, 2)

#ifdef __x86_64__
__attribute__((target("avx2"))) DEFINE_SHIFT_ADD(with_avx2, 4) __attribute__((target("avx512f")))
DEFINE_SHIFT_ADD(with_avx512, 8)
#endif
    /* NOLINTEND(readability-isolate-declaration) */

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
