#include "analysis/bound/search.h"

#include <string.h>

#include "analysis/bound/response.h"
#include "solver/search.h"

/* A difference moves an unknown by this share of its size, or of its cut if that is narrower. */
static const double NUDGE = 1e-5;
static const double INTEGRATION_NOISE = 1e-9;

typedef struct face_problem {
    const face *free;
    size_t when, which;
    LIST(const face_part *) unit_sums;
    double *room; /* For the law of any of those. */
} face_problem;

static void go_to(const face *free, const double *x)
{
    for (size_t i = 0; i < free->axes.count; i++)
        free->point[free->axes.items[i]] = x[i];
}

static slope_list by_axes(const face *free, double *gradient)
{
    return (slope_list){free->axes.count, free->axes.items, free->places, gradient};
}

static fmss_status value_here(const face_problem *p, double *value)
{
    evaluator *f = p->free->f;
    face_tell_progress(p->free, face_search_evaluations(p->free->axes.count));
    TRY(f->move(f, p->free->point, p->when));
    return evaluator_end(f, p->which, value);
}

/* For differences, logarithms tame a value that spans decades, or is infinite. */
static fmss_status tamed_here(const face_problem *p, double *value)
{
    TRY(value_here(p, value));
    if (p->free->f->of->limits.low >= 0)
        *value = log(interval_clamp((interval){DBL_MIN, DBL_MAX}, *value));
    return FMSS_OK;
}

static fmss_status take_difference(const face_problem *p, size_t u, double here, double *slope)
{
    double *point = p->free->point;
    const interval cut = p->free->f->over.box[u];
    const double x = point[u];
    const double width = cut.high - cut.low;
    const double size = NUDGE * lesser(width, greater(fabs(x), NUDGE * width));
    const double moved = x + size <= cut.high ? x + size : x - size;
    double there = 0;
    point[u] = moved;
    TRY(tamed_here(p, &there));
    point[u] = x;
    *slope = moved == x ? 0 : (there - here) / (moved - x);
    return FMSS_OK;
}

static fmss_status evaluate(void *context, const double *x, double *value, double *gradient,
                            fmss_error *error)
{
    const face_problem *p = context;
    const face *free = p->free;
    (void)error;
    go_to(free, x);
    if (free->f->gradient == NULL) {
        TRY(tamed_here(p, value));
        for (size_t i = 0; gradient != NULL && i < free->axes.count; i++)
            TRY(take_difference(p, free->axes.items[i], *value, &gradient[i]));
        return FMSS_OK;
    }
    TRY(value_here(p, value));
    if (gradient == NULL)
        return FMSS_OK;
    memset(gradient, 0, free->axes.count * sizeof *gradient);
    return free->f->gradient(free->f, p->which, by_axes(free, gradient));
}

static double unit_sum_miss(void *context, size_t which, const double *x, double *gradient)
{
    const face_problem *p = context;
    const process *moves = &p->unit_sums.items[which]->source->process;
    double *inputs = p->room;
    double *outputs = inputs + moves->law.input_count;
    double *scratch = outputs + moves->law.output_count;
    go_to(p->free, x);
    (void)tape_gather(&moves->law, p->free->point, inputs);
    tape_evaluate(&moves->law, inputs, scratch, outputs);
    double miss = -1;
    for (size_t k = 0; k < moves->law.output_count; k++) {
        const bool is_initial = k >= moves->transition_count;
        miss += is_initial ? outputs[k] : 0;
        outputs[k] = is_initial;
    }
    tape_gradient(&moves->law, outputs, scratch, inputs);
    slopes_add(by_axes(p->free, gradient), &moves->law, inputs);
    return miss;
}

static fmss_status list_unit_sums(face_problem *p, workspace *w)
{
    size_t room = 0;
    for (size_t m = 0; m < p->free->parts.count; m++) {
        const face_part *part = &p->free->parts.items[m];
        const tape *law = &part->source->process.law;
        if (!part->sum_is_free)
            continue;
        APPEND(p->unit_sums, part, &w->scratch, w->error);
        room += law->input_count + law->output_count + law->scratch_size;
    }
    ALLOCATE(p->room, room, &w->scratch, w->error);
    return FMSS_OK;
}

static double noise_of(const evaluator *f, size_t when)
{
    const workspace *w = f->over.w;
    bool integrated =
        w->integrator == FMSS_INTEGRATOR_CVODE && w->times.values[when] != FMSS_STEADY;
    for (size_t i = 0; i < f->reading_count; i++)
        integrated = integrated || f->readings[i].part->process.ages;
    return greater(f->noise, integrated ? INTEGRATION_NOISE : 0);
}

fmss_status face_search(const face *free, size_t when, size_t which, double *value)
{
    const evaluator *f = free->f;
    workspace *w = f->over.w;
    face_problem p = {.free = free, .when = when, .which = which};
    interval *box = NULL;
    double *found = NULL;
    arena_reset(&w->scratch);
    TRY(list_unit_sums(&p, w));
    ALLOCATE(box, free->axes.count, &w->scratch, w->error);
    ALLOCATE(found, free->axes.count, &w->scratch, w->error);
    for (size_t i = 0; i < free->axes.count; i++)
        box[i] = f->over.box[free->axes.items[i]];
    const search_problem problem = {.dimension = free->axes.count,
                                    .box = box,
                                    .evaluate = evaluate,
                                    .constraint_count = p.unit_sums.count,
                                    .constrain = unit_sum_miss,
                                    .noise = noise_of(f, when),
                                    .always_nlopt = w->optimizer == FMSS_OPTIMIZER_NLOPT,
                                    .unimodal = free->axes.count > f->budget.thorough_axes,
                                    .context = &p};
    TRY(search_box(&problem, f->over.end, &w->scratch, found, value, w->error));
    go_to(free, found);
    return f->gradient == NULL ? value_here(&p, value)
                               : responses_improve(free, when, which, value);
}

double face_search_evaluations(size_t axis_count)
{
    return 25 * lesser((double)axis_count, 24);
}
