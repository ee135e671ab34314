#include "solver/ode.h"

#include <float.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <cvodes/cvodes.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_band.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include "base/arena.h"
#include "solver/ode_vectors.h"

enum {
    KEPT_INTEGRATORS = 8,
    MOST_STEPS = 200000,
    MOST_RETRIES = 60, /* Of one step, each a few times shorter. */
    STEPS_A_JACOBIAN = 5,
    NUMBERS_A_POLL = 256 /* Of the state, summed over steps. */
};

/* CVODES, set up for problems of one size. A zeroed one is closed. */
typedef struct cvode_instance {
    size_t size, parameter_count, bandwidth;
    bool is_mild;
    SUNContext context;
    void *cvode;
    N_Vector y, *sensitivities;
    SUNMatrix matrix;
    SUNLinearSolver linear_solver;
    SUNNonlinearSolver iteration, sensitivity_iteration; /* In their place, if it is mild. */
    arena vectors;
    struct _generic_N_Vector_Ops vector_operations;
    bool out_of_memory;

    /* The solve under way. */
    const ode_problem *problem;
    double reached;
    size_t steps, unpolled;
    char complaint[256];
} cvode_instance;

/* ---- What differs between SUNDIALS 6 and 7 --------------------------------------------------- */

static void keep_complaint(cvode_instance *self, const char *message)
{
    (void)snprintf(self->complaint, sizeof self->complaint, "%s", message);
}

#if SUNDIALS_VERSION_MAJOR >= 7

#define NO_COMMUNICATOR SUN_COMM_NULL

static void on_error(int line, const char *function, const char *file, const char *message,
                     SUNErrCode code, void *self, SUNContext context)
{
    (void)line, (void)function, (void)file, (void)context;
    keep_complaint(self, message != NULL ? message : SUNGetErrMsg(code));
}

static bool silence(cvode_instance *self)
{
    return SUNContext_ClearErrHandlers(self->context) == 0 &&
           SUNContext_PushErrHandler(self->context, on_error, self) == 0 &&
           CVodeSetMaxHnilWarns(self->cvode, -1) == 0;
}

#else

#define NO_COMMUNICATOR NULL

static void on_error(int code, const char *module, const char *function, char *message, void *self)
{
    (void)code, (void)module, (void)function;
    keep_complaint(self, message);
}

static bool silence(cvode_instance *self)
{
    return CVodeSetErrHandlerFn(self->cvode, on_error, self) == 0;
}

#endif

/* ---- The problem, as CVODES calls it --------------------------------------------------------- */

/* CVODES' error test lets NaN pass. A positive code asks it for a shorter step. */
static int retry_unless_finite(N_Vector change)
{
    for (sunindextype i = 0; i < NV_LENGTH_S(change); i++)
        if (!isfinite(NV_Ith_S(change, i)))
            return 1;
    return 0;
}

static int on_derivative(sunrealtype t, N_Vector y, N_Vector change, void *self)
{
    const ode_problem *problem = ((const cvode_instance *)self)->problem;
    problem->derivative(problem->context, t, NV_DATA_S(y), NV_DATA_S(change));
    return retry_unless_finite(change);
}

static int on_jacobian(sunrealtype t, N_Vector y, N_Vector change, SUNMatrix matrix, void *self,
                       N_Vector spare1, N_Vector spare2, N_Vector spare3)
{
    (void)change, (void)spare1, (void)spare2, (void)spare3;
    const ode_problem *problem = ((const cvode_instance *)self)->problem;
    if (SUNMatGetID(matrix) == SUNMATRIX_DENSE)
        problem->jacobian(problem->context, t, NV_DATA_S(y), problem->size, SM_DATA_D(matrix));
    else
        problem->jacobian(problem->context, t, NV_DATA_S(y), (size_t)SM_LDIM_B(matrix) - 1,
                          SM_COLUMN_B(matrix, 0));
    return 0;
}

static int on_sensitivity(int count, sunrealtype t, N_Vector y, N_Vector y_change, int parameter,
                          N_Vector s, N_Vector change, void *self, N_Vector spare1, N_Vector spare2)
{
    (void)count, (void)y_change, (void)spare1, (void)spare2;
    const ode_problem *problem = ((const cvode_instance *)self)->problem;
    problem->sensitivity(problem->context, t, NV_DATA_S(y), (size_t)parameter, NV_DATA_S(s),
                         NV_DATA_S(change));
    return retry_unless_finite(change);
}

/* ---- Vectors --------------------------------------------------------------------------------- */

/* A serial vector in its integrator's arena. N_VClone crashes if a clone fails, so one that fails
 * marks the integrator and gives the original, which is safe as none is freed on its own. */
typedef struct owned_vector {
    struct _generic_N_Vector vector;
    struct _N_VectorContent_Serial content;
    cvode_instance *owner;
} owned_vector;

/* Zeroed, or NULL. */
static N_Vector new_vector(cvode_instance *self)
{
    owned_vector *owned = arena_allocate(&self->vectors, 1, sizeof *owned);
    double *data = arena_allocate(&self->vectors, self->size, sizeof *data);
    if (owned == NULL || data == NULL) {
        self->out_of_memory = true;
        return NULL;
    }
    *owned = (owned_vector){.vector = {.content = &owned->content,
                                       .ops = &self->vector_operations,
                                       .sunctx = self->context},
                            .content = {.length = (sunindextype)self->size, .data = data},
                            .owner = self};
    return &owned->vector;
}

static N_Vector clone_vector(N_Vector original)
{
    N_Vector clone = new_vector(((owned_vector *)original)->owner);
    return clone != NULL ? clone : original;
}

static void leave_vector(N_Vector vector)
{
    (void)vector;
}

static bool open_vectors(cvode_instance *self)
{
    N_Vector serial = N_VNewEmpty_Serial(0, self->context);
    if (serial == NULL)
        return false;
    self->vector_operations = *serial->ops;
    self->vector_operations.nvclone = clone_vector;
    self->vector_operations.nvdestroy = leave_vector;
    ode_vectors_quicken(&self->vector_operations);
    N_VDestroy(serial);
    self->y = new_vector(self);
    return self->y != NULL;
}

/* ---- Integrators ----------------------------------------------------------------------------- */

static void close_integrator(cvode_instance *self)
{
    CVodeFree(&self->cvode);
    if (self->linear_solver != NULL)
        SUNLinSolFree(self->linear_solver);
    if (self->iteration != NULL)
        SUNNonlinSolFree(self->iteration);
    if (self->sensitivity_iteration != NULL)
        SUNNonlinSolFree(self->sensitivity_iteration);
    if (self->matrix != NULL)
        SUNMatDestroy(self->matrix);
    if (self->sensitivities != NULL)
        N_VDestroyVectorArray(self->sensitivities, (int)self->parameter_count);
    arena_free(&self->vectors);
    if (self->context != NULL)
        SUNContext_Free(&self->context);
    *self = (cvode_instance){0};
}

static bool open_sensitivities(cvode_instance *self)
{
    const int count = (int)self->parameter_count;
    self->sensitivities = N_VCloneVectorArray(count, self->y);
    if (self->sensitivities == NULL)
        return false;
    return CVodeSensInit1(self->cvode, count, CV_STAGGERED, on_sensitivity, self->sensitivities) ==
               0 &&
           CVodeSensEEtolerances(self->cvode) == 0 && CVodeSetSensErrCon(self->cvode, SUNTRUE) == 0;
}

static bool open_matrix(cvode_instance *self)
{
    /* With the room for its pivots, a band is three times its width. */
    const sunindextype size = (sunindextype)self->size;
    const sunindextype width = (sunindextype)self->bandwidth;
    const bool dense = 3 * self->bandwidth >= self->size;
    self->matrix = dense ? SUNDenseMatrix(size, size, self->context)
                         : SUNBandMatrix(size, width, width, self->context);
    if (self->matrix == NULL)
        return false;
    self->linear_solver =
        (dense ? SUNLinSol_Dense : SUNLinSol_Band)(self->y, self->matrix, self->context);
    return self->linear_solver != NULL &&
           CVodeSetLinearSolver(self->cvode, self->linear_solver, self->matrix) == 0 &&
           CVodeSetJacFn(self->cvode, on_jacobian) == 0;
}

static bool open_iterations(cvode_instance *self)
{
    self->iteration = SUNNonlinSol_FixedPoint(self->y, 0, self->context);
    if (self->iteration == NULL || CVodeSetNonlinearSolver(self->cvode, self->iteration) != 0)
        return false;
    if (self->parameter_count == 0)
        return true;
    self->sensitivity_iteration =
        SUNNonlinSol_FixedPointSens((int)self->parameter_count, self->y, 0, self->context);
    return self->sensitivity_iteration != NULL &&
           CVodeSetNonlinearSolverSensStg(self->cvode, self->sensitivity_iteration) == 0;
}

static bool open_integrator(cvode_instance *self, const ode_problem *problem)
{
    self->size = problem->size;
    self->bandwidth = problem->bandwidth;
    self->is_mild = problem->is_mild;
    self->parameter_count = problem->parameter_count;
    if (self->size > INT_MAX || self->parameter_count > INT_MAX ||
        SUNContext_Create(NO_COMMUNICATOR, &self->context) != 0 || !open_vectors(self))
        return false;
    self->cvode = CVodeCreate(self->is_mild ? CV_ADAMS : CV_BDF, self->context);
    return self->cvode != NULL && silence(self) &&
           CVodeInit(self->cvode, on_derivative, 0, self->y) == 0 &&
           CVodeSetUserData(self->cvode, self) == 0 &&
           CVodeSetMaxErrTestFails(self->cvode, MOST_RETRIES) == 0 &&
           CVodeSetMaxConvFails(self->cvode, MOST_RETRIES) == 0 &&
           (self->parameter_count == 0 || open_sensitivities(self)) &&
           (self->is_mild ? open_iterations(self) : open_matrix(self));
}

/* NULL if memory runs out. */
static cvode_instance *integrator_for(ode_solver *solver, const ode_problem *problem)
{
    if (solver->kept == NULL &&
        (solver->kept = calloc(KEPT_INTEGRATORS, sizeof *solver->kept)) == NULL)
        return NULL;
    for (size_t i = 0; i < KEPT_INTEGRATORS; i++)
        if (solver->kept[i].size == problem->size &&
            solver->kept[i].bandwidth == problem->bandwidth &&
            solver->kept[i].is_mild == problem->is_mild &&
            solver->kept[i].parameter_count == problem->parameter_count)
            return &solver->kept[i];

    cvode_instance *self = &solver->kept[solver->oldest++ % KEPT_INTEGRATORS];
    close_integrator(self);
    if (open_integrator(self, problem) && !self->out_of_memory)
        return self;
    close_integrator(self);
    return NULL;
}

void ode_solver_close(ode_solver *solver)
{
    for (size_t i = 0; solver->kept != NULL && i < KEPT_INTEGRATORS; i++)
        close_integrator(&solver->kept[i]);
    free(solver->kept);
}

/* ---- One solve ------------------------------------------------------------------------------- */

/* Part 0 of the state is y, and the rest are its sensitivities. */
static double *part_of_state(const cvode_instance *self, size_t part)
{
    return N_VGetArrayPointer(part == 0 ? self->y : self->sensitivities[part - 1]);
}

/* CVODES keeps an old stop time, so every solve sets one. A Jacobian that is stale and too stiff
 * would pass for converged. Frequencies of 0 are the defaults. */
static bool set_end(cvode_instance *self, double end)
{
    return CVodeSetStopTime(self->cvode, end > 0 ? end : DBL_MAX) == 0 &&
           (self->is_mild ||
            (CVodeSetLSetupFrequency(self->cvode, end > 0 ? STEPS_A_JACOBIAN : 0) == 0 &&
             CVodeSetJacEvalFrequency(self->cvode, end > 0 ? 1 : 0) == 0));
}

static bool restart(cvode_instance *self, const ode_problem *problem)
{
    self->problem = problem;
    self->reached = 0;
    self->steps = 0;
    for (size_t part = 0; part <= self->parameter_count; part++)
        memcpy(part_of_state(self, part), problem->start + part * self->size,
               self->size * sizeof(double));

    /* Left to itself, CVODES would take its first step from the first time asked for. */
    return CVodeReInit(self->cvode, 0, self->y) == 0 && set_end(self, problem->end) &&
           CVodeSetInitStep(self->cvode, problem->first_step) == 0 &&
           CVodeSStolerances(self->cvode, problem->relative_tolerance,
                             problem->absolute_tolerance) == 0 &&
           (self->parameter_count == 0 ||
            CVodeSensReInit(self->cvode, CV_STAGGERED, self->sensitivities) == 0);
}

static bool is_cancelled(cvode_instance *self, double last)
{
    self->unpolled += self->size * (1 + self->parameter_count);
    if (self->unpolled < NUMBERS_A_POLL)
        return false;
    self->unpolled = 0;
    return monitor_advance(self->problem->watch, self->reached / last, NULL) != FMSS_OK;
}

static bool step_past(cvode_instance *self, double time, double last)
{
    while (self->reached < time) {
        if (is_cancelled(self, last))
            return false;
        if (self->steps++ == MOST_STEPS) {
            keep_complaint(self, "it needs too many steps");
            return false;
        }
        if (CVode(self->cvode, time, self->y, &self->reached, CV_ONE_STEP) < 0)
            return false;
    }
    return true;
}

/* `time` is 0, or lies within the last step. */
static bool interpolate(cvode_instance *self, double time, double *state)
{
    const size_t parts = 1 + self->parameter_count;
    if (time == 0) {
        memcpy(state, self->problem->start, parts * self->size * sizeof *state);
        return true;
    }
    if (CVodeGetDky(self->cvode, time, 0, self->y) != 0 ||
        (parts > 1 && CVodeGetSensDky(self->cvode, time, 0, self->sensitivities) != 0))
        return false;
    for (size_t part = 0; part < parts; part++)
        memcpy(state + part * self->size, part_of_state(self, part), self->size * sizeof *state);
    return true;
}

static bool visit_times(cvode_instance *self, size_t count, const double *times, double *states)
{
    const size_t width = self->size * (1 + self->parameter_count);
    for (size_t i = 0; i < count; i++)
        if (!step_past(self, times[i], times[count - 1]) ||
            !interpolate(self, times[i], states + i * width))
            return false;
    return true;
}

fmss_status ode_solve(ode_solver *solver, const ode_problem *problem, size_t time_count,
                      const double *times, double *states, fmss_error *error)
{
    cvode_instance *self = integrator_for(solver, problem);
    if (self == NULL)
        return OUT_OF_MEMORY(error);
    if (restart(self, problem) && visit_times(self, time_count, times, states))
        return FMSS_OK;

    const fmss_status status =
        FAIL(error, FMSS_SOLVER_FAILED, "CVODE could not integrate \"%s\": %s", problem->name,
             self->complaint);
    /* What a failure leaves in its history must not reach the next solve. */
    close_integrator(self);
    TRY(monitor_poll(problem->watch, error));
    return status;
}
