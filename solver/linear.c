#include "solver/linear.h"

#include <lapacke.h>

/* LAPACKE's row-major calls allocate, so it is shown the matrix by columns: the transpose. */

bool linear_factor(linear_system system)
{
    /* LAPACK answers a bad size by ending the process. */
    if (system.size == 0 || system.size > INT32_MAX)
        return false;
    const lapack_int size = (lapack_int)system.size;
    return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, size, size, system.matrix, size, system.pivots) ==
           0;
}

static void solve(linear_system system, char transpose, double *vector)
{
    const lapack_int size = (lapack_int)system.size;
    (void)LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, transpose, size, 1, system.matrix, size,
                              system.pivots, vector, size);
}

void linear_solve_column(linear_system system, double *vector)
{
    solve(system, 'T', vector);
}

void linear_solve_row(linear_system system, double *vector)
{
    solve(system, 'N', vector);
}
