#include "markov/kolmogorov.h"

#include "markov/generator.h"

typedef struct tolerance {
    double relative, absolute;
} tolerance;

static const tolerance FOR_PROBABILITIES = {1e-11, 1e-14};
static const tolerance FOR_GRADIENTS = {1e-8, 1e-11};

/* As a share of the shortest mean stay in a state. */
static const double FIRST_STEP = 1e-7;

typedef struct equations {
    generator q;
    double *rate_slopes; /* For each input, those of all the rates, by a change of its `unit`. */
    double *lost;        /* For each state, what rounding took from its sum of flows. */
} equations;

/* A change of order one in an input, which is what the integrator's tolerances suit. */
static double unit(double input)
{
    return input == 0 ? 1 : fabs(input);
}

/* Knuth's two-sum. Fast flows nearly cancel, and their rounding would swamp the slow ones. */
static void add_exactly(double *sum, double *lost, double term)
{
    const double before = *sum;
    *sum += term;
    const double taken = *sum - before;
    *lost += (before - (*sum - taken)) + (term - taken);
}

/* Writes x Q, plus p dQ where there are `slopes` of the rates. */
static void balance_flows(const equations *e, const double *x, const double *p,
                          const double *slopes, double *change)
{
    for (size_t s = 0; s < e->q.state_count; s++)
        change[s] = e->lost[s] = 0;
    for (size_t k = 0; k < e->q.transition_count; k++) {
        const transition move = e->q.transitions[k];
        const double flow =
            x[move.from] * e->q.rates[k] + (slopes == NULL ? 0 : p[move.from] * slopes[k]);
        add_exactly(&change[move.from], &e->lost[move.from], -flow);
        add_exactly(&change[move.to], &e->lost[move.to], flow);
    }
    for (size_t s = 0; s < e->q.state_count; s++)
        change[s] += e->lost[s];
}

static void derivative(void *context, double t, const double *p, double *change)
{
    (void)t;
    balance_flows(context, p, NULL, NULL, change);
}

static void sensitivity(void *context, double t, const double *p, size_t input, const double *s,
                        double *change)
{
    (void)t;
    const equations *e = context;
    balance_flows(e, s, p, e->rate_slopes + input * e->q.transition_count, change);
}

static void jacobian(void *context, double t, const double *p, double *matrix)
{
    (void)t, (void)p;
    const generator *q = &((const equations *)context)->q;
    for (size_t k = 0; k < q->transition_count; k++)
        matrix[q->transitions[k].from * q->state_count + q->transitions[k].to] = q->rates[k];
    for (size_t s = 0; s < q->state_count; s++)
        matrix[s * q->state_count + s] = -q->exits[s];
}

/* Fills the rates' slopes, and the sensitivities at time 0. */
static fmss_status differentiate_law(const kolmogorov_request *request, equations *e,
                                     arena *scratch, double *sensitivities, fmss_error *error)
{
    const tape *law = &request->source->law;
    const size_t rate_count = e->q.transition_count;
    double *chosen = NULL;
    double *gradient = NULL;
    ALLOCATE(chosen, law->output_count, scratch, error);
    ALLOCATE(gradient, law->input_count, scratch, error);
    ALLOCATE(e->rate_slopes, law->input_count * rate_count, scratch, error);

    for (size_t k = 0; k < law->output_count; k++) {
        chosen[k] = 1;
        tape_gradient(law, chosen, e->q.law_scratch, gradient);
        chosen[k] = 0;
        for (size_t i = 0; i < law->input_count; i++) {
            const double slope = isfinite(gradient[i]) ? gradient[i] * unit(request->point[i]) : 0;
            if (k < rate_count)
                e->rate_slopes[i * rate_count + k] = slope;
            else
                sensitivities[i * e->q.state_count + (k - rate_count)] = slope;
        }
    }
    return FMSS_OK;
}

static size_t parameter_count(const kolmogorov_request *request)
{
    return request->with_gradients ? request->source->law.input_count : 0;
}

size_t kolmogorov_row_size(const kolmogorov_request *request)
{
    return request->source->state_count * (1 + parameter_count(request));
}

static void remove_units(const kolmogorov_request *request, double *rows)
{
    const size_t n = request->source->state_count;
    for (size_t when = 0; when < request->time_count; when++) {
        double *sensitivities = rows + when * kolmogorov_row_size(request) + n;
        for (size_t i = 0; i < parameter_count(request) && isfinite(request->times[when]); i++)
            for (size_t s = 0; s < n; s++)
                sensitivities[i * n + s] /= unit(request->point[i]);
    }
}

static ode_problem pose(const kolmogorov_request *request, equations *e, const double *start)
{
    const tolerance wanted = request->with_gradients ? FOR_GRADIENTS : FOR_PROBABILITIES;
    return (ode_problem){.name = request->source->name,
                         .size = e->q.state_count,
                         .parameter_count = parameter_count(request),
                         .start = start,
                         .relative_tolerance = wanted.relative,
                         .absolute_tolerance = wanted.absolute,
                         .first_step = FIRST_STEP / fmax(e->q.fastest, FIRST_STEP),
                         .context = e,
                         .derivative = derivative,
                         .jacobian = jacobian,
                         .sensitivity = sensitivity};
}

fmss_status kolmogorov_integrate(ode_solver *integrator, const kolmogorov_request *request,
                                 arena *scratch, double *rows, fmss_error *error)
{
    equations e = {0};
    double *start = NULL;
    TRY(generator_at(request->source, request->point, scratch, &e.q, error));
    ALLOCATE(e.lost, e.q.state_count, scratch, error);
    ALLOCATE(start, kolmogorov_row_size(request), scratch, error);
    for (size_t s = 0; s < e.q.state_count; s++)
        start[s] = e.q.initial[s];
    if (request->with_gradients)
        TRY(differentiate_law(request, &e, scratch, start + e.q.state_count, error));

    const ode_problem problem = pose(request, &e, start);
    TRY(ode_solve(integrator, &problem, request->time_count, request->times, rows, error));
    remove_units(request, rows);
    return FMSS_OK;
}
