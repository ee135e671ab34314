/* A result may be any of the operands. */
#include "solver/ode_vectors.h"

#include <math.h>

static void linear_sum(sunrealtype a, N_Vector x, sunrealtype b, N_Vector y, N_Vector z)
{
    for (sunindextype i = 0; i < NV_LENGTH_S(z); i++)
        NV_Ith_S(z, i) = a * NV_Ith_S(x, i) + b * NV_Ith_S(y, i);
}

static void scale(sunrealtype a, N_Vector x, N_Vector z)
{
    for (sunindextype i = 0; i < NV_LENGTH_S(z); i++)
        NV_Ith_S(z, i) = a * NV_Ith_S(x, i);
}

static sunrealtype weighted_norm(N_Vector x, N_Vector weights)
{
    sunrealtype sum = 0;
    for (sunindextype i = 0; i < NV_LENGTH_S(x); i++) {
        const sunrealtype weighted = NV_Ith_S(x, i) * NV_Ith_S(weights, i);
        sum += weighted * weighted;
    }
    return sqrt(sum / (sunrealtype)NV_LENGTH_S(x));
}

static int linear_sums(int count, sunrealtype a, N_Vector *x, sunrealtype b, N_Vector *y,
                       N_Vector *z)
{
    for (int k = 0; k < count; k++)
        linear_sum(a, x[k], b, y[k], z[k]);
    return 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS sets the type. */
static int add_multiples(int count, sunrealtype *factors, N_Vector x, N_Vector *y, N_Vector *z)
{
    for (int k = 0; k < count; k++)
        linear_sum(factors[k], x, 1, y[k], z[k]);
    return 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): SUNDIALS sets the type. */
static int add_multiples_of_each(int vector_count, int count, sunrealtype *factors, N_Vector *x,
                                 N_Vector **y, N_Vector **z)
{
    for (int k = 0; k < count; k++)
        (void)linear_sums(vector_count, factors[k], x, 1, y[k], z[k]);
    return 0;
}

void ode_vectors_quicken(N_Vector_Ops operations)
{
    operations->nvlinearsum = linear_sum;
    operations->nvscale = scale;
    operations->nvwrmsnorm = weighted_norm;
    operations->nvlinearsumvectorarray = linear_sums;
    operations->nvscaleaddmulti = add_multiples;
    operations->nvscaleaddmultivectorarray = add_multiples_of_each;
}
