#include "analysis/uncertain/variable.h"

#include "solver/quadrature.h"

/* They place a belief to within 1e-13. */
enum {
    HALVINGS = 44
};

fmss_status variable_begin(workspace *w, const compiled_system *system, variable *out)
{
    *out = (variable){.w = w, .system = system};
    ALLOCATE(out->point, system->unknowns.count, &w->task, w->error);
    ALLOCATE(out->box, system->unknowns.count, &w->task, w->error);
    return FMSS_OK;
}

/* ---- An expression --------------------------------------------------------------------------- */

/* Well within what decides a tie with the demand. */
static const double PRECISION = 1e-15;

typedef struct performance {
    tape program;
    double *point, *values;
    interval *box, *enclosures, *slopes;
} performance;

static fmss_status evaluate(void *context, const double *point, double *value)
{
    const performance *p = context;
    (void)tape_gather(&p->program, point, p->point);
    tape_evaluate(&p->program, p->point, p->values, value);
    return FMSS_OK;
}

static fmss_status find_trends(void *context, const interval *box, trend *trends)
{
    const performance *p = context;
    interval range;
    for (size_t i = 0; i < p->program.input_count; i++)
        p->box[i] = box[p->program.unknowns[i]];
    tape_enclose(&p->program, p->box, p->enclosures, &range);
    tape_slopes(&p->program, 0, p->enclosures, p->slopes);
    for (size_t i = 0; i < p->program.input_count; i++)
        trends[p->program.unknowns[i]] = trend_of_slope(p->slopes[i]);
    return FMSS_OK;
}

fmss_status variable_of_performance(expr value, variable *out)
{
    workspace *w = out->w;
    performance *p = NULL;

    ALLOCATE(p, 1, &w->task, w->error);
    TRY(tape_compile(&out->system->pool, 1, &value, &w->task, &p->program, w->error));
    ALLOCATE(p->point, p->program.input_count, &w->task, w->error);
    ALLOCATE(p->values, p->program.scratch_size, &w->task, w->error);
    ALLOCATE(p->box, p->program.input_count, &w->task, w->error);
    ALLOCATE(p->enclosures, p->program.scratch_size, &w->task, w->error);
    ALLOCATE(p->slopes, p->program.input_count, &w->task, w->error);
    out->input_count = p->program.input_count;
    out->inputs = p->program.unknowns;
    out->precision = PRECISION;
    out->context = p;
    out->evaluate = evaluate;
    out->find_trends = find_trends;
    return FMSS_OK;
}

/* ---- Its distribution ------------------------------------------------------------------------ */

/* The inverse distribution at level / 2, or for the UPPER side at 1 - level / 2. */
static fmss_status value_at(const variable *v, double level, side end, double *out)
{
    workspace *w = v->w;
    for (size_t i = 0; i < v->input_count; i++) {
        const size_t u = v->inputs[i];
        v->point[u] = interval_end(fuzzy_cut(&v->system->numbers[u], level),
                                   trend_side(v->directions[u], end));
    }
    TRY(v->evaluate(v->context, v->point, out));
    if (!isfinite(*out))
        return FAIL(w->error, FMSS_SOLVER_FAILED, "an inverse distribution overflows");
    return FMSS_OK;
}

static fmss_status both_sides(const variable *v, double level, interval *out)
{
    TRY(value_at(v, level, LOWER, &out->low));
    return value_at(v, level, UPPER, &out->high);
}

fmss_status variable_range(const variable *v, interval *out)
{
    return both_sides(v, 0, out);
}

fmss_status variable_quantile(const variable *v, double alpha, double *out)
{
    return alpha <= 0.5 ? value_at(v, 2 * alpha, LOWER, out)
                        : value_at(v, 2 * (1 - alpha), UPPER, out);
}

static fmss_status is_at_most(const variable *v, double alpha, double x, bool *out)
{
    double value = 0;
    TRY(variable_quantile(v, alpha, &value));
    *out = without_residue(value - x, fabs(x)) <= 0;
    return FMSS_OK;
}

fmss_status variable_cdf(const variable *v, double x, double *out)
{
    bool holds = false;
    TRY(is_at_most(v, 1, x, &holds));
    *out = holds;
    if (holds)
        return FMSS_OK;
    TRY(is_at_most(v, 0, x, &holds));
    for (int halving = 1; holds && halving <= HALVINGS; halving++) {
        const double alpha = *out + ldexp(1, -halving);
        bool still = false;
        TRY(is_at_most(v, alpha, x, &still));
        *out = still ? alpha : *out;
    }
    return monitor_poll(v->w->watch, v->w->error);
}

/* The first or second moment about a centre. */
typedef struct moment {
    const variable *v;
    double centre;
    bool squared;
} moment;

static fmss_status moment_at(void *context, double x, interval *values, fmss_error *error)
{
    const moment *m = context;
    TRY(both_sides(m->v, x, values));
    const double low = values->low - m->centre;
    const double high = values->high - m->centre;
    *values = (interval){low * (m->squared ? low : 1), high * (m->squared ? high : 1)};
    if (!isfinite(values->low) || !isfinite(values->high))
        return FAIL(error, FMSS_SOLVER_FAILED, "a moment of an uncertain value overflows");
    return monitor_poll(m->v->w->watch, error);
}

/* Both halves of the distribution at once, so that the kink at the median is at an end. */
static fmss_status find_moment(moment m, interval range, double *out)
{
    const double width = fabs(range.high - range.low);
    const double tolerance = m.v->precision * interval_magnitude(range) * (m.squared ? width : 1);
    interval halves = {0, 0};
    if (width > 0)
        TRY(integrate(moment_at, &m, (interval){0, 1}, tolerance, &halves, m.v->w->error));
    *out = interval_middle(halves);
    return FMSS_OK;
}

fmss_status variable_mean(const variable *v, double *out)
{
    interval range;
    double median = 0;
    double shift = 0;
    TRY(variable_range(v, &range));
    TRY(variable_quantile(v, 0.5, &median));
    TRY(find_moment((moment){v, median, false}, range, &shift));
    *out = median + shift;

    /* No relative tolerance would let what the two signs leave of a zero tie with a demand of 0. */
    if (range.low < 0 && range.high > 0 &&
        fabs(*out) <= 100 * v->precision * interval_magnitude(range))
        *out = 0;
    return FMSS_OK;
}

fmss_status variable_variance(const variable *v, double *out)
{
    interval range;
    double mean = 0;
    TRY(variable_range(v, &range));
    TRY(variable_mean(v, &mean));
    return find_moment((moment){v, mean, true}, range, out);
}
