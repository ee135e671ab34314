#include "markov/time_change.h"

#include "base/number.h"

/* The most singular rate goes as u to this power, less one. */
static const double SMOOTHNESS = 2;

/* The orders are read between the least age and this multiple of it. */
static const double PROBE = 1024;
static const double LEAST_ORDER = 0.005;

/* Of `count` outputs from `first` on, at the point last evaluated: for each parameter, those of
 * all in turn. */
static void differentiate(time_change *p, size_t first, size_t count, double *slopes)
{
    const tape *law = &p->source->law;
    if (p->parameter_count > 0)
        tape_jacobian(law, p->scratch, p->gradient);
    for (size_t k = 0; k < count; k++) {
        const double *row = p->gradient + law->outputs[first + k] * p->parameter_count;
        for (size_t i = 0; i < p->parameter_count; i++)
            slopes[i * count + k] = isfinite(row[i]) ? row[i] : 0;
    }
}

static fmss_status make_room(time_change *p, arena *memory, fmss_error *error)
{
    const tape *law = &p->source->law;
    ALLOCATE(p->rates, 3 * law->output_count + 2 * law->scratch_size, memory, error);
    p->other_rates = p->rates + law->output_count;
    p->orders = p->other_rates + law->output_count;
    p->scratch = p->orders + law->output_count;
    p->other_scratch = p->scratch + law->scratch_size;
    ALLOCATE(p->slopes, p->parameter_count * p->source->transition_count, memory, error);
    ALLOCATE(p->gradient, law->step_count * (1 + p->parameter_count), memory, error);
    return FMSS_OK;
}

fmss_status time_change_open(const process *source, const double *point, size_t parameter_count,
                             arena *memory, time_change *out, double *start, fmss_error *error)
{
    const size_t count = source->transition_count;
    *out = (time_change){.source = source, .point = point, .parameter_count = parameter_count};
    TRY(make_room(out, memory, error));
    tape_evaluate(&source->law, point, out->scratch, out->rates);
    for (size_t k = 0; k < source->law.output_count; k++)
        out->rates[k] = fmax(out->rates[k], 0);
    for (size_t s = 0; s < source->state_count; s++)
        start[s] = out->rates[count + s];
    differentiate(out, 0, count, out->slopes);
    differentiate(out, count, source->state_count, start + source->state_count);
    return FMSS_OK;
}

static void read_rates(const time_change *p, double age, double *scratch, double *rates)
{
    chain_evaluate(p->source, p->point, (instant){p->began + age, age}, scratch, rates);
}

fmss_status time_change_enter(time_change *p, double began, rate_stretch part, fmss_error *error)
{
    p->began = began;
    p->part = part;
    p->u = NAN;
    if (part.from > 0)
        return FMSS_OK;
    read_rates(p, LEAST_AGE, p->scratch, p->rates);
    read_rates(p, PROBE * LEAST_AGE, p->other_scratch, p->other_rates);
    double least = 1;
    for (size_t k = 0; k < p->source->transition_count; k++) {
        const double order = 1 + log(p->other_rates[k] / p->rates[k]) / log(PROBE);
        p->orders[k] = isfinite(order) ? order : 1;
        least = lesser(least, p->orders[k]);
    }
    p->power = SMOOTHNESS / least;
    if (least >= LEAST_ORDER)
        return FMSS_OK;
    return REFUSE(error, NOWHERE,
                  "a rate of \"%s\" is not finite at t = %s, and rises too steeply there to be "
                  "integrated; a Weibull shape must be above %s",
                  p->source->name, number_text(began).text, number_text(LEAST_ORDER).text);
}

double time_change_variable(const time_change *p, double age)
{
    return pow(age - p->part.from, 1 / p->power);
}

/* Below the least age, a rate goes on as the power that it is there. */
static double scale_near_zero(const time_change *p, size_t rate, double u)
{
    const double least = pow(LEAST_AGE, 1 / p->power);
    return p->power * LEAST_AGE / least * pow(u / least, p->power * p->orders[rate] - 1);
}

void time_change_move(time_change *p, double u)
{
    const size_t count = p->source->transition_count;
    if (!p->source->ages || u == p->u)
        return;
    p->u = u;
    const double speed = pow(u, p->power - 1);
    const double age = p->part.from + speed * u;
    read_rates(p, greater(LEAST_AGE, lesser(age, p->part.to)), p->scratch, p->rates);
    differentiate(p, 0, count, p->slopes);
    for (size_t k = 0; k < count; k++) {
        const double scale = age < LEAST_AGE ? scale_near_zero(p, k, u) : p->power * speed;
        p->rates[k] *= scale;
        for (size_t i = 0; i < p->parameter_count; i++)
            p->slopes[i * count + k] *= scale;
    }
}

/* What the first comparison compares, of those that differ between the two scratches; or NULL. */
static const uint32_t *turning_test(const time_change *p)
{
    const tape *law = &p->source->law;
    for (size_t at = 0; at < law->step_count; at++)
        if (law->steps[at].f.op == OP_STEP && p->scratch[at] != p->other_scratch[at])
            return law->steps[at].arguments;
    return NULL;
}

bool time_change_jump(time_change *p)
{
    const size_t count = p->source->transition_count;
    p->u = NAN;
    read_rates(p, greater(LEAST_AGE, p->part.to), p->scratch, p->rates);
    read_rates(p, p->part.next, p->other_scratch, p->other_rates);
    tape test = p->source->clocked_law;
    test.outputs = turning_test(p);
    test.output_count = 1;
    if (test.outputs == NULL)
        return false;

    tape_gradient(&test, &(double){1}, p->scratch, p->gradient);
    double in_time = 0;
    for (size_t i = p->parameter_count; i < test.input_count; i++)
        in_time += p->gradient[i];
    for (size_t i = 0; i < p->parameter_count; i++)
        for (size_t k = 0; k < count; k++)
            p->slopes[i * count + k] = (p->other_rates[k] - p->rates[k]) * p->gradient[i] / in_time;
    return in_time != 0;
}
