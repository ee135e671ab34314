/* Each term settles its performances at the end that serves the formula's. One whose direction is
 * not proved is opened at both, and the formula's value is then an interval. */
#include "measure/compound/formula_evaluator.h"

#include <string.h>

#include "base/count.h"
#include "measure/compound/formula_readings.h"

enum {
    THOROUGH_AXES = 8
};

/* The share of a term that rounding may take. */
static const double ROUNDING = 1e-15;

typedef struct formula_evaluator {
    evaluator base;
    const measure_formula *parts;
    evaluator **terms, **others; /* The second, at the other end, is NULL for most terms. */
    bool has_others;
    const double *point;

    /* For each input of the tape, at the last value: */
    interval *ranges;
    double *weights; /* The slope by it. */

    double *values; /* The tape's scratch. */
    interval *scratch;
    LIST(double) term_slopes;
    LIST(interval) step_slopes; /* Of each step, by each axis of an enclosure. */
} formula_evaluator;

/* ---- At a point ------------------------------------------------------------------------------ */

static fmss_status move(evaluator *base, const double *point, size_t when)
{
    formula_evaluator *f = (formula_evaluator *)base;
    f->point = point;
    for (size_t t = 0; t < f->parts->term_count; t++) {
        TRY(f->terms[t]->move(f->terms[t], point, when));
        if (f->others[t] != NULL)
            TRY(f->others[t]->move(f->others[t], point, when));
    }
    return FMSS_OK;
}

static fmss_status read_inputs(formula_evaluator *f)
{
    const size_t own_count = f->parts->own_count;
    for (size_t i = 0; i < own_count; i++)
        f->ranges[i] = interval_point(f->values[i] = f->point[f->parts->program.unknowns[i]]);
    for (size_t t = 0; t < f->parts->term_count; t++) {
        double *end = &f->values[own_count + t];
        TRY(evaluator_end(f->terms[t], 0, end));
        double other = *end = interval_clamp(f->terms[t]->of->limits, *end);
        if (f->others[t] != NULL)
            TRY(evaluator_end(f->others[t], 0, &other));
        f->ranges[own_count + t] = interval_hull(interval_point(*end), interval_point(other));
        f->base.caveats = caveat_join(f->base.caveats, f->terms[t]->caveats);
    }
    return FMSS_OK;
}

/* As tape_evaluate, but a value may be infinite. */
static double evaluate_steps(const tape *program, double *values)
{
    double *x = values + 2 * program->step_count;
    for (size_t at = program->input_count; at < program->step_count; at++) {
        const tape_step *step = &program->steps[at];
        for (size_t i = 0; i < step->f.count; i++)
            x[i] = values[step->arguments[i]];
        values[at] = step->f.op == OP_CONSTANT ? step->constant
                     : step->f.op == OP_DIVIDE ? x[0] / (x[1] + 0.0)
                     : step->f.op == OP_POWER  ? pow(x[0], x[1])
                     : step->f.op == OP_EXP    ? exp(x[0])
                     : step->f.op == OP_LOG    ? log(x[0])
                                               : operation_value(step->f, x);
    }
    return values[program->outputs[0]];
}

static void weigh_inputs(formula_evaluator *f, double value)
{
    const tape *program = &f->parts->program;
    tape_gradient(program, &(double){1}, f->values, f->weights);
    for (size_t i = 0; i < program->input_count; i++)
        if (!isfinite(value) || !isfinite(f->weights[i]) || isinf(f->values[i]))
            f->weights[i] = 0;
    f->base.doubt = 0;
    for (size_t t = 0, i = f->parts->own_count; t < f->parts->term_count; t++, i++)
        if (f->weights[i] != 0)
            f->base.doubt +=
                fabs(f->weights[i]) *
                (f->terms[t]->doubt + greater(ROUNDING, f->terms[t]->noise) * fabs(f->values[i]));
}

static fmss_status value(evaluator *base, size_t which, interval *out)
{
    formula_evaluator *f = (formula_evaluator *)base;
    const tape *program = &f->parts->program;
    (void)which;
    TRY(read_inputs(f));
    *out = interval_point(evaluate_steps(program, f->values));
    weigh_inputs(f, out->low);
    if (f->has_others)
        tape_enclose(program, f->ranges, f->scratch, out);

    /* Terms that were moved apart need not be those of any point. */
    if (isnan(out->low) && base->caveats & ENCLOSED)
        *out = base->of->limits;
    if (!isnan(out->low))
        return FMSS_OK;
    return REFUSE(base->over.w->error, base->of->system->where,
                  "%s has no value for some of the data, where it comes to 0 / 0, to a difference "
                  "of infinite times or the like; keep the rates above 0, or ask for higher levels",
                  ((const formula_measure *)base->of)->name);
}

static fmss_status gradient(evaluator *base, size_t which, slope_list by)
{
    formula_evaluator *f = (formula_evaluator *)base;
    const size_t own_count = f->parts->own_count;
    interval unused;
    slope_list of_term = by;
    TRY(value(base, which, &unused));
    if (!LIST_RESERVE(f->term_slopes, by.count + 1, base->over.memory))
        return OUT_OF_MEMORY(base->over.w->error);
    for (size_t i = 0; i < own_count; i++)
        if (by.places[f->parts->program.unknowns[i]] > 0)
            by.slopes[by.places[f->parts->program.unknowns[i]] - 1] += f->weights[i];
    for (size_t t = 0; t < f->parts->term_count; t++) {
        if (f->weights[own_count + t] == 0)
            continue;
        of_term.slopes = memset(f->term_slopes.items, 0, by.count * sizeof *by.slopes);
        TRY(f->terms[t]->gradient(f->terms[t], 0, of_term));
        for (size_t i = 0; i < by.count; i++)
            by.slopes[i] += f->weights[own_count + t] * of_term.slopes[i];
    }
    return FMSS_OK;
}

/* ---- Over a box ------------------------------------------------------------------------------ */

static interval *slopes_of(const formula_evaluator *f, const enclosure *e, size_t step)
{
    return f->step_slopes.items + step * e->axis_count;
}

static bool moves_over(const evaluator *term, const enclosure *e)
{
    slope_list axes = {.places = e->places};
    for (size_t r = 0; r < term->reading_count; r++)
        if (slopes_need(axes, &term->readings[r].part->process.law))
            return true;
    return term->of->formula != NULL;
}

static fmss_status enclose_with(evaluator *term, enclosure *e)
{
    e->by_parts = !moves_over(term, e);
    enclosure_clear(e);
    if (e->by_parts)
        e->range = interval_point(e->value);
    else if (term->enclose == NULL || isinf(e->value))
        enclosure_give_up(e);
    else
        TRY(term->enclose(term, 0, e));
    e->range = interval_meet(e->range, term->of->limits);
    return FMSS_OK;
}

static fmss_status enclose_term(const formula_evaluator *f, size_t t, enclosure *out)
{
    const size_t step = f->parts->own_count + t;
    enclosure own = *out;
    own.slopes = slopes_of(f, out, step);
    own.value = f->values[step];
    TRY(enclose_with(f->terms[t], &own));
    f->scratch[step] = own.range;
    if (f->others[t] != NULL) {
        own.value = interval_end(f->ranges[step], f->others[t]->over.end);
        TRY(enclose_with(f->others[t], &own));
        f->scratch[step] = interval_hull(f->scratch[step], own.range);
    }
    out->work = own.work;
    out->by_parts = out->by_parts && own.by_parts;
    return FMSS_OK;
}

/* By its slopes from the centre, which see that terms move together. */
static void narrow_range(const formula_evaluator *f, const enclosure *e, const interval *ways,
                         size_t step)
{
    const interval *slopes = slopes_of(f, e, step);
    interval reach = interval_point(f->values[step]);
    if (f->has_others || !isfinite(reach.low))
        return;
    for (size_t k = 0; k < e->axis_count; k++)
        reach = interval_add(reach, interval_multiply(slopes[k], ways[k]));
    f->scratch[step] = interval_meet(reach, f->scratch[step]);
}

/* The divisor of a ratio stays outside the sum, where it cannot hide that the two cancel. */
static void follow_slopes(const formula_evaluator *f, const enclosure *e, size_t at, interval *x)
{
    const tape_step *step = &f->parts->program.steps[at];
    interval *local = x + step->f.count;
    interval *slopes = slopes_of(f, e, at);
    operation_slopes(step->f, x, f->scratch[at], local);
    const interval factor = step->f.op == OP_DIVIDE ? local[0] : interval_point(1);
    if (step->f.op == OP_DIVIDE) {
        local[0] = interval_point(1);
        local[1] = interval_negate(f->scratch[at]);
    }
    for (size_t k = 0; k < e->axis_count; k++) {
        interval sum = {0, 0};
        for (size_t i = 0; i < step->f.count; i++)
            sum = interval_add(sum,
                               interval_multiply(local[i], slopes_of(f, e, step->arguments[i])[k]));
        slopes[k] = interval_multiply(sum, factor);
    }
}

static void enclose_steps(const formula_evaluator *f, const enclosure *e, const interval *ways)
{
    const tape *program = &f->parts->program;
    interval *x = f->scratch + 2 * program->step_count;
    for (size_t at = 0; at < program->input_count; at++)
        narrow_range(f, e, ways, at);
    for (size_t at = program->input_count; at < program->step_count; at++) {
        const tape_step *step = &program->steps[at];
        for (size_t i = 0; i < step->f.count; i++)
            x[i] = f->scratch[step->arguments[i]];
        f->scratch[at] = step->f.op == OP_CONSTANT ? interval_point(step->constant)
                                                   : operation_range(step->f, x);
        if (step->f.op == OP_DIVIDE && x[0].low > 0 && x[1].low == 0 && x[1].high == 0)
            f->scratch[at] = interval_point(WHOLE_LINE.high);

        /* The slopes of a ratio read its range, which the first ones narrow. */
        for (int turn = 0; step->f.count > 0 && turn <= (step->f.op == OP_DIVIDE); turn++) {
            follow_slopes(f, e, at, x);
            narrow_range(f, e, ways, at);
        }
    }
}

static fmss_status enclose(evaluator *base, size_t which, enclosure *out)
{
    formula_evaluator *f = (formula_evaluator *)base;
    const tape *program = &f->parts->program;
    const size_t room = (program->step_count + 1) * out->axis_count;
    (void)which;
    if (!LIST_RESERVE(f->step_slopes, room + 1, base->over.memory))
        return OUT_OF_MEMORY(base->over.w->error);
    memset(f->step_slopes.items, 0, room * sizeof *f->step_slopes.items);
    interval *ways = slopes_of(f, out, program->step_count); /* From the centre, by each axis. */
    for (size_t u = 0; u < base->of->system->unknowns.count; u++)
        if (out->places[u] > 0)
            ways[out->places[u] - 1] =
                interval_subtract(out->over.box[u], interval_point(out->over.centre[u]));
    for (size_t i = 0; i < f->parts->own_count; i++) {
        const size_t u = program->unknowns[i];
        f->scratch[i] = out->places[u] > 0 ? out->over.box[u] : f->ranges[i];
        if (out->places[u] > 0)
            slopes_of(f, out, i)[out->places[u] - 1] = interval_point(1);
    }
    out->by_parts = true;
    for (size_t t = 0; t < f->parts->term_count; t++)
        TRY(enclose_term(f, t, out));
    enclose_steps(f, out, ways);
    out->work += 10 * (double)room;
    if (f->has_others)
        enclosure_give_up(out);
    else
        memcpy(out->slopes, slopes_of(f, out, program->outputs[0]),
               out->axis_count * sizeof *out->slopes);
    out->range = f->scratch[program->outputs[0]];
    return FMSS_OK;
}

/* ---- Opening it ------------------------------------------------------------------------------ */

static bool differs_by_end(const evaluator *term)
{
    for (size_t u = 0; term->witness != NULL && u < term->of->system->unknowns.count; u++)
        if (!isnan(term->witness[u]) && term->over.box[u].low < term->over.box[u].high)
            return true;
    return term->rounded || term->caveats & ENCLOSED;
}

static fmss_status open_term(formula_evaluator *f, size_t t)
{
    const trend effect = f->parts->trends[f->parts->own_count + t];
    scope over = f->base.over;
    over.end = trend_side(effect, over.end);
    TRY(measure_open(f->parts->terms[t], over, &f->terms[t]));
    if (effect != MIXED || !differs_by_end(f->terms[t]))
        return FMSS_OK;
    f->has_others = true;
    over.end = opposite(over.end);
    return measure_open(f->parts->terms[t], over, &f->others[t]);
}

/* Two terms may each meet a unit sum with values that break it together. */
static fmss_status join_witness(evaluator *f, const evaluator *term)
{
    const compiled_system *system = f->of->system;
    double *both = NULL;
    if (f->witness == NULL || term->witness == NULL) {
        f->witness = f->witness != NULL ? f->witness : term->witness;
        return FMSS_OK;
    }
    ALLOCATE(both, system->unknowns.count, f->over.memory, f->over.w->error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const double own = f->witness[u];
        const double other = term->witness[u];
        both[u] = isnan(own) ? other : own;
        if (fabs(own - other) > 1e-12 * fabs(own) ||
            (system->unknowns.items[u].in_unit_sum && isnan(own) && !isnan(other) &&
             f->over.box[u].low < f->over.box[u].high))
            f->caveats = caveat_join(f->caveats, ENCLOSED);
    }
    f->witness = both;
    return FMSS_OK;
}

static void take_after(evaluator *f, const evaluator *term)
{
    const search_budget other = term->budget;
    f->gradient = term->gradient == NULL ? NULL : f->gradient;
    f->gradient_is_rough |= term->gradient_is_rough;
    f->linear = term->linear < f->linear ? term->linear : f->linear;
    f->budget = (search_budget){lesser_size(f->budget.vertices, other.vertices),
                                lesser_size(f->budget.corner_inputs, other.corner_inputs),
                                lesser_size(f->budget.thorough_axes, other.thorough_axes)};
    f->cost += term->cost;
    f->noise = greater(f->noise, term->noise);
    f->caveats = caveat_join(f->caveats, term->caveats);
    f->rounded |= term->rounded;
}

/* A sum of terms is linear where they are. A ratio of two sums has its extremes at the same
 * vertices, though the gradient does not point to them. */
static void settle_linearity(formula_evaluator *f)
{
    evaluator *base = &f->base;
    const measure_formula *parts = f->parts;
    bool has_own_axes = false;
    for (size_t i = 0; i < parts->own_count; i++) {
        const interval cut = base->over.box[parts->program.unknowns[i]];
        has_own_axes = has_own_axes || (parts->trends[i] == MIXED && cut.low < cut.high);
    }
    for (size_t t = 0; t < parts->term_count; t++) {
        const measure_formula *inner = parts->terms[t]->formula;
        has_own_axes =
            has_own_axes || (inner != NULL && (inner->form != LINEAR_FORM || inner->own_count > 0));
    }
    if (parts->form == ANY_FORM || has_own_axes || f->has_others || parts->term_count == 0)
        base->linear = NONLINEAR;
    for (size_t r = 0; parts->form == RATIO_FORM && r < base->reading_count; r++)
        base->gradient_is_rough |= base->readings[r].part->unit_sum;
}

fmss_status formula_open(const measure *source, scope over, evaluator **out)
{
    const measure_formula *parts = source->formula;
    formula_evaluator *f = NULL;
    ALLOCATE(f, 1, over.memory, over.w->error);
    ALLOCATE(f->terms, 2 * parts->term_count, over.memory, over.w->error);
    ALLOCATE(f->ranges, parts->program.input_count + parts->program.scratch_size, over.memory,
             over.w->error);
    ALLOCATE(f->weights, parts->program.input_count + parts->program.scratch_size, over.memory,
             over.w->error);
    f->others = f->terms + parts->term_count;
    f->scratch = f->ranges + parts->program.input_count;
    f->values = f->weights + parts->program.input_count;
    f->parts = parts;
    f->base = (evaluator){
        .of = source,
        .over = over,
        .move = move,
        .value = value,
        .gradient = gradient,
        .enclose = enclose,
        .linear = LINEAR_IN_PROBABILITIES,
        .budget = {SIZE_MAX, SIZE_MAX, parts->term_count > 1 ? THOROUGH_AXES : SIZE_MAX},
        .cost = (double)parts->program.step_count};
    *out = &f->base;
    for (size_t t = 0; t < parts->term_count; t++) {
        TRY(open_term(f, t));
        TRY(join_witness(&f->base, f->terms[t]));
        take_after(&f->base, f->terms[t]);
    }
    if (f->has_others) {
        f->base.gradient = NULL;
        f->base.caveats = caveat_join(f->base.caveats, ENCLOSED);
    }
    TRY(formula_list_readings(&f->base, f->terms));
    settle_linearity(f);
    return FMSS_OK;
}
