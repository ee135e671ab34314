/* Initial value problems, stiff ones too, with their sensitivities: CVODES' BDF method, or
 * that of Adams. */
#ifndef FMSS_SOLVER_ODE_H
#define FMSS_SOLVER_ODE_H

#include "base/monitor.h"

/* y' = f(t, y) from t = 0. Its state is y, followed by the sensitivity of y to each parameter:
 * size * (1 + parameter_count) numbers. */
typedef struct ode_problem {
    const char *name; /* For messages. */
    size_t size, parameter_count;
    size_t bandwidth;    /* df[i] / dy[j] is 0 where i and j lie further apart. */
    bool is_mild;        /* Not stiff: it takes shorter steps, which need no matrix. */
    const double *start; /* The state at t = 0. */

    /* These hold for the sensitivities too, so parameters should be of order one. */
    double relative_tolerance, absolute_tolerance;
    double first_step;
    double end; /* No step passes it. 0 where f does not depend on t, and so has no end. */

    monitor *watch; /* Hears between steps how far the time is. May be NULL. */
    void *context;

    /* Writes f. */
    void (*derivative)(void *context, double t, const double *y, double *change);

    /* Adds df[i] / dy[j] to matrix[j * stride + i], which comes zeroed. */
    void (*jacobian)(void *context, double t, const double *y, size_t stride, double *matrix);

    /* Writes (df / dy) s + df / dparameter. Not called without parameters. */
    void (*sensitivity)(void *context, double t, const double *y, size_t parameter, const double *s,
                        double *change);
} ode_problem;

/* One thread's workspace. It keeps its memory for the last few sizes of problem. A zeroed one is
 * ready. */
typedef struct ode_solver {
    struct cvode_instance *kept;
    size_t oldest;
} ode_solver;

void ode_solver_close(ode_solver *solver);

/* Fills `states` with one state for each of the times, which never fall and lie between 0 and the
 * end. The steps depend on the problem alone, so no bit of a state depends on the other times or on
 * earlier solves. */
fmss_status ode_solve(ode_solver *solver, const ode_problem *problem, size_t time_count,
                      const double *times, double *states, fmss_error *error);

#endif
