#include "markov/kolmogorov.h"

#include <string.h>

#include "base/count.h"
#include "base/number.h"
#include "markov/closed_form.h"
#include "markov/propagator.h"
#include "markov/time_change.h"

enum {
    MOST_STRETCHES = 100000,
    FEW_STATES = 24
};

typedef struct ode_tolerance {
    double relative, absolute;
} ode_tolerance;

static const ode_tolerance FOR_PROBABILITIES = {1e-11, 1e-14};
static const ode_tolerance FOR_GRADIENTS = {1e-8, 1e-11};

/* Scales the absolute tolerance, and the sensitivities with it, which could not meet it. */
static const double FINENESS = 1e-12;

/* As a share of the shortest mean stay in a state, or of a stretch. */
static const double FIRST_STEP = 1e-7;

/* Without a matrix a step spans about one jump. With one a stretch takes about so many steps. */
static const double STIFF_STEPS = 200;
static const double MOST_MILD_JUMPS = 10000;

/* An age past a fault by no more than this share is rounding. */
static const double ROUNDING = 1e-13;

struct kolmogorov_system {
    const process *source;
    kolmogorov_request request;
    generator q; /* Where the rates are constant, as is the next. */
    constant_flow flow;
    rate_scan ahead; /* Where they are not. */
    time_change time_change;
    double *units; /* Of each input: a change of order one, which the tolerances suit. */
    double *state; /* A row, with each sensitivity by a change of one unit. */
    double *lost;  /* For each state, what rounding took from its sum of flows. */
    LIST(double) stops;
};

static size_t parameter_count(const kolmogorov_request *request)
{
    return request->with_gradients ? request->source->law.input_count : 0;
}

size_t kolmogorov_row_size(const kolmogorov_request *request)
{
    return request->source->state_count * (1 + parameter_count(request));
}

/* ---- The equations --------------------------------------------------------------------------- */

/* Knuth's two-sum. Fast flows nearly cancel, and their rounding would swamp the slow ones. */
static void add_exactly(double *sum, double *lost, double term)
{
    const double before = *sum;
    *sum += term;
    const double taken = *sum - before;
    *lost += (before - (*sum - taken)) + (term - taken);
}

/* Writes x Q, plus p dQ for a change of `unit` where there are `slopes` of the rates. */
static void balance_flows(const kolmogorov_system *e, const double *x, const double *p,
                          const double *slopes, double unit, double *change)
{
    for (size_t s = 0; s < e->source->state_count; s++)
        change[s] = e->lost[s] = 0;
    for (size_t k = 0; k < e->source->transition_count; k++) {
        const transition move = e->source->transitions[k];
        const double flow = x[move.from] * e->time_change.rates[k] +
                            (slopes == NULL ? 0 : p[move.from] * slopes[k] * unit);
        add_exactly(&change[move.from], &e->lost[move.from], -flow);
        add_exactly(&change[move.to], &e->lost[move.to], flow);
    }
    for (size_t s = 0; s < e->source->state_count; s++)
        change[s] += e->lost[s];
}

static void derivative(void *context, double u, const double *p, double *change)
{
    kolmogorov_system *e = context;
    time_change_move(&e->time_change, u);
    balance_flows(e, p, NULL, NULL, 0, change);
}

static void sensitivity(void *context, double u, const double *p, size_t input, const double *s,
                        double *change)
{
    kolmogorov_system *e = context;
    time_change_move(&e->time_change, u);
    balance_flows(e, s, p, e->time_change.slopes + input * e->source->transition_count,
                  e->units[input], change);
}

static void jacobian(void *context, double u, const double *p, size_t stride, double *matrix)
{
    (void)p;
    kolmogorov_system *e = context;
    time_change_move(&e->time_change, u);
    for (size_t k = 0; k < e->source->transition_count; k++) {
        const transition move = e->source->transitions[k];
        matrix[move.from * stride + move.to] = e->time_change.rates[k];
        matrix[move.from * stride + move.from] -= e->time_change.rates[k];
    }
}

static size_t bandwidth(const process *source)
{
    size_t width = 0;
    for (size_t k = 0; k < source->transition_count; k++) {
        const transition move = source->transitions[k];
        width =
            greater_size(width, move.from > move.to ? move.from - move.to : move.to - move.from);
    }
    return width;
}

/* Whether the jumps of a stretch cost less than a matrix would. Its rates do not turn. */
static bool is_mild(kolmogorov_system *e, double end)
{
    const process *source = e->source;
    const double n = (double)source->state_count;
    double jumps = 0;
    if (source->state_count <= FEW_STATES || end == 0)
        return false;
    for (int halvings = 0; halvings < 16; halvings++) {
        time_change_move(&e->time_change, ldexp(end, -halvings));
        memset(e->lost, 0, source->state_count * sizeof *e->lost);
        for (size_t k = 0; k < source->transition_count; k++)
            jumps = greater(jumps,
                            e->lost[source->transitions[k].from] += end * e->time_change.rates[k]);
    }
    const double matrix_work = n * lesser(n, 3 * (double)bandwidth(source));
    return jumps < MOST_MILD_JUMPS &&
           jumps * (n + (double)source->transition_count) * 10 < STIFF_STEPS * matrix_work;
}

/* From the equations' state, to each of `count` values of the time change's u. */
static fmss_status integrate(kolmogorov_system *e, double end, size_t count, const double *stops,
                             double *rows, fmss_error *error)
{
    const ode_tolerance wanted = e->request.with_gradients ? FOR_GRADIENTS : FOR_PROBABILITIES;
    const ode_problem problem = {
        .name = e->source->name,
        .size = e->source->state_count,
        .parameter_count = parameter_count(&e->request),
        .bandwidth = bandwidth(e->source),
        .is_mild = is_mild(e, end),
        .start = e->state,
        .relative_tolerance = wanted.relative,
        .absolute_tolerance = wanted.absolute * (e->request.finely ? FINENESS : 1),
        .first_step =
            end > 0 ? FIRST_STEP * lesser(end, 1) : FIRST_STEP / fmax(e->q.fastest, FIRST_STEP),
        .end = end,
        .watch = e->request.solver->watch,
        .context = e,
        .derivative = derivative,
        .jacobian = jacobian,
        .sensitivity = sensitivity};
    return ode_solve(&e->request.solver->cvode, &problem, count, stops, rows, error);
}

/* ---- Rates that change ----------------------------------------------------------------------- */

/* Where a jump of the rates comes later, the chain flows for that much longer as it did before. */
static void shift_with_jump(kolmogorov_system *e)
{
    const process *source = e->source;
    if (parameter_count(&e->request) == 0 || !time_change_jump(&e->time_change))
        return;
    for (size_t i = 0; i < source->law.input_count; i++) {
        double *s = e->state + (1 + i) * source->state_count;
        for (size_t k = 0; k < source->transition_count; k++) {
            const transition move = source->transitions[k];
            const double flow = e->state[move.from] *
                                e->time_change.slopes[i * source->transition_count + k] *
                                e->units[i];
            s[move.from] -= flow;
            s[move.to] += flow;
        }
    }
}

/* Takes the ages that the stretch holds off the front of `left`, and their rows off `*rows`. If
 * any remain, the equations' state moves to its end, by way of the next row. */
static fmss_status cross(kolmogorov_system *e, rate_stretch part, leg_ages *left, double **rows,
                         fmss_error *error)
{
    const size_t size = kolmogorov_row_size(&e->request);
    const double reach = part.next * (part.fault == NULL ? 1 : 1 + ROUNDING);
    size_t count = 0;
    while (count < left->count && left->ages[count] <= reach)
        count++;
    const bool goes_on = count < left->count;
    if (goes_on && part.fault != NULL)
        return REFUSE(
            error, NOWHERE, "a rate of \"%s\" %s at t = %s; mend it, or ask for earlier times",
            e->source->name, part.fault, number_text(leg_origin(left->leg) + part.next).text);

    TRY(time_change_enter(&e->time_change, leg_origin(left->leg), part, error));
    const double end = time_change_variable(&e->time_change, part.next);
    for (size_t i = 0; i < count + goes_on; i++)
        e->stops.items[i] =
            i < count ? lesser(time_change_variable(&e->time_change, left->ages[i]), end) : end;
    TRY(integrate(e, end, count + goes_on, e->stops.items, *rows, error));
    *left = (leg_ages){left->leg, left->count - count, left->ages + count};
    *rows += count * size;
    if (goes_on) {
        memcpy(e->state, *rows, size * sizeof *e->state);
        shift_with_jump(e);
    }
    return FMSS_OK;
}

static fmss_status advance_ageing(kolmogorov_system *e, leg_ages left, double *rows,
                                  fmss_error *error)
{
    const size_t size = kolmogorov_row_size(&e->request);
    for (; left.count > 0 && left.ages[0] == left.leg.age; left.count--, left.ages++, rows += size)
        memcpy(rows, e->state, size * sizeof *rows);
    if (!LIST_RESERVE(e->stops, left.count, &e->request.solver->scratch))
        return OUT_OF_MEMORY(error);
    rate_stretch part = {.next = left.leg.age};
    for (size_t crossed = 0; left.count > 0; crossed++) {
        if (crossed == MOST_STRETCHES)
            return REFUSE(error, NOWHERE,
                          "the rates of \"%s\" jump or turn more than %d times by t = %s",
                          e->source->name, MOST_STRETCHES,
                          number_text(leg_origin(left.leg) + part.next).text);
        TRY(rate_scan_stretch(&e->ahead, left.leg, part.next, &part, error));
        TRY(cross(e, part, &left, &rows, error));
    }
    return FMSS_OK;
}

/* ---- Any rates ------------------------------------------------------------------------------- */

static fmss_status advance_directly(kolmogorov_system *e, leg_ages wanted, const double *start,
                                    double *rows)
{
    const size_t size = e->flow.rows.size;
    generator q = e->q;
    q.initial = memcpy(e->state, start, size * sizeof *start);
    for (size_t i = 0; i < wanted.count; i++) {
        const double time = wanted.ages[i];
        double *row = rows + i * size;
        if (time == 0 || size > q.state_count || !closed_form_probabilities(&q, time, row))
            TRY(flow_advance(&e->flow, time, memcpy(row, start, size * sizeof *start)));
    }
    return FMSS_OK;
}

/* Multiplies each sensitivity in `count` rows by its unit, or divides it. */
static void convert(const kolmogorov_system *e, bool to_units, size_t count, double *rows)
{
    const size_t n = e->source->state_count;
    for (size_t i = 0; i < parameter_count(&e->request); i++) {
        const double factor = to_units ? e->units[i] : 1 / e->units[i];
        for (size_t row = 0; row < count; row++)
            for (size_t s = 0; s < n; s++)
                rows[row * kolmogorov_row_size(&e->request) + (1 + i) * n + s] *= factor;
    }
}

fmss_status kolmogorov_advance(kolmogorov_system *e, leg_ages wanted, const double *start,
                               double *rows, fmss_error *error)
{
    if (!e->source->ages && e->request.solver->integrator != FMSS_INTEGRATOR_CVODE)
        return advance_directly(e, wanted, start, rows);
    memcpy(e->state, start, kolmogorov_row_size(&e->request) * sizeof *start);
    convert(e, true, 1, e->state);
    TRY(e->source->ages ? advance_ageing(e, wanted, rows, error)
                        : integrate(e, 0, wanted.count, wanted.ages, rows, error));
    convert(e, false, wanted.count, rows);
    return FMSS_OK;
}

fmss_status kolmogorov_open(const kolmogorov_request *request, kolmogorov_system **out,
                            double **start, fmss_error *error)
{
    const process *source = request->source;
    arena *scratch = &request->solver->scratch;
    kolmogorov_system *e = NULL;
    ALLOCATE(e, 1, scratch, error);
    *e = (kolmogorov_system){.source = source, .request = *request};
    ALLOCATE(e->units, source->law.input_count, scratch, error);
    ALLOCATE(e->state, kolmogorov_row_size(request), scratch, error);
    ALLOCATE(e->lost, source->state_count, scratch, error);
    ALLOCATE(*start, kolmogorov_row_size(request), scratch, error);
    for (size_t i = 0; i < source->law.input_count; i++)
        e->units[i] = (request->point[i] == 0 ? 1 : fabs(request->point[i])) *
                      (request->finely ? FINENESS : 1);
    if (source->ages)
        TRY(rate_scan_open(source, request->point, scratch, &e->ahead, error));
    else
        TRY(generator_at(source, request->point, scratch, &e->q, error));
    *out = e;
    TRY(time_change_open(source, request->point, parameter_count(request), scratch, &e->time_change,
                         *start, error));
    e->flow = (constant_flow){
        {source->state_count, kolmogorov_row_size(request), scratch, request->solver->watch, error},
        &e->q,
        .slopes = e->time_change.slopes};
    return FMSS_OK;
}
