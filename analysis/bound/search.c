#include "analysis/bound/search.h"

#include <string.h>

#include "analysis/bound/response.h"
#include "solver/range.h"
#include "solver/search.h"

/* A difference moves an unknown by this share of its size, or of its cut if that is narrower. */
static const double NUDGE = 1e-5;
static const double INTEGRATION_NOISE = 1e-9;

/* It stands in for an infinite value, which a ratio may have. */
static const double VAST = 1e150;

typedef struct face_problem {
    const face *free;
    size_t when, which;
    LIST(const face_part *) unit_sums;
    double *room; /* For the law of any of those. */
} face_problem;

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

static double kept_finite(double value)
{
    return isinf(value) ? copysign(VAST, value) : value;
}

/* For differences, logarithms tame a value that spans decades, or is infinite. */
static fmss_status tamed_here(const face_problem *p, double *value)
{
    TRY(value_here(p, value));
    if (p->free->f->of->limits.low >= 0)
        *value = log(interval_clamp((interval){DBL_MIN, DBL_MAX}, *value));
    *value = kept_finite(*value);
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
    face_go_to(free, x);
    if (free->f->gradient == NULL) {
        TRY(tamed_here(p, value));
        for (size_t i = 0; gradient != NULL && i < free->axes.count; i++)
            TRY(take_difference(p, free->axes.items[i], *value, &gradient[i]));
        return FMSS_OK;
    }
    TRY(value_here(p, value));
    *value = free->f->of->formula != NULL ? kept_finite(*value) : *value;
    if (gradient == NULL)
        return FMSS_OK;
    memset(gradient, 0, free->axes.count * sizeof *gradient);
    return free->f->gradient(free->f, p->which, by_axes(free, gradient));
}

/* Among the outputs of a law. */
static size_t end_of_start(const process *moves)
{
    return moves->law.output_count - moves->calendar.share_count;
}

/* Leaves the law in the problem's room: its inputs, its outputs and its scratch. */
static double miss_at_point(const face_problem *p, const process *moves)
{
    double *outputs = p->room + moves->law.input_count;
    double miss = -1;
    (void)tape_gather(&moves->law, p->free->point, p->room);
    tape_evaluate(&moves->law, p->room, outputs + moves->law.output_count, outputs);
    for (size_t k = moves->transition_count; k < end_of_start(moves); k++)
        miss += outputs[k];
    return miss;
}

static double unit_sum_miss(void *context, size_t which, const double *x, double *gradient)
{
    const face_problem *p = context;
    const process *moves = &p->unit_sums.items[which]->source->process;
    double *weights = p->room + moves->law.input_count;
    face_go_to(p->free, x);
    const double miss = miss_at_point(p, moves);
    for (size_t k = 0; k < moves->law.output_count; k++)
        weights[k] = k >= moves->transition_count && k < end_of_start(moves);
    tape_gradient(&moves->law, weights, weights + moves->law.output_count, p->room);
    slopes_add(by_axes(p->free, gradient), &moves->law, p->room);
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

static fmss_status pose(face_problem *p, const interval *box, const double *start,
                        search_problem *out)
{
    const evaluator *f = p->free->f;
    workspace *w = f->over.w;
    TRY(list_unit_sums(p, w));
    *out = (search_problem){.dimension = p->free->axes.count,
                            .box = box,
                            .start = start,
                            .evaluate = evaluate,
                            .constraint_count = p->unit_sums.count,
                            .constrain = unit_sum_miss,
                            .noise = noise_of(f, p->when),
                            .always_nlopt = w->optimizer == FMSS_OPTIMIZER_NLOPT,
                            .unimodal = p->free->axes.count > f->budget.thorough_axes,
                            .context = p};
    return FMSS_OK;
}

static fmss_status search_from_point(face_problem *p, bool thoroughly, double *value)
{
    const face *free = p->free;
    const evaluator *f = free->f;
    workspace *w = f->over.w;
    search_problem problem;
    interval *box = NULL;
    double *start = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(box, free->axes.count, &w->scratch, w->error);
    ALLOCATE(start, 2 * free->axes.count, &w->scratch, w->error);
    double *found = start + free->axes.count;
    for (size_t i = 0; i < free->axes.count; i++)
        box[i] = f->over.box[free->axes.items[i]];
    face_read_point(free, start);
    TRY(pose(p, box, start, &problem));
    TRY((thoroughly ? search_box : search_downhill)(&problem, f->over.end, &w->scratch, found,
                                                    value, w->error));
    face_go_to(free, found);
    if (f->gradient == NULL || fabs(*value) == VAST)
        return value_here(p, value);
    return thoroughly ? responses_improve(free, p->when, p->which, value) : FMSS_OK;
}

fmss_status face_search(const face *free, size_t when, size_t which, double *value)
{
    return search_from_point(&(face_problem){.free = free, .when = when, .which = which}, true,
                             value);
}

fmss_status face_descend(const face *free, size_t when, size_t which, double *value)
{
    return search_from_point(&(face_problem){.free = free, .when = when, .which = which}, false,
                             value);
}

fmss_status face_meet_sums(const face *free, const interval *box, double *x, bool *met)
{
    workspace *w = free->f->over.w;
    face_problem p = {.free = free};
    search_problem problem;
    arena_reset(&w->scratch);
    TRY(pose(&p, box, x, &problem));
    return search_feasible(&problem, &w->scratch, x, met, w->error);
}

fmss_status face_enclose_sum(const face *free, const face_part *part, double *miss,
                             interval *slopes)
{
    workspace *w = free->f->over.w;
    const process *moves = &part->source->process;
    const tape *law = &moves->law;
    face_problem p = {.free = free};
    interval *inputs = NULL;
    interval *outputs = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(p.room, law->input_count + law->output_count + law->scratch_size, &w->scratch,
             w->error);
    ALLOCATE(outputs, law->output_count + law->scratch_size, &w->scratch, w->error);
    TRY(tape_box(law, free->box, &w->scratch, &inputs, w->error));
    *miss = miss_at_point(&p, moves);
    tape_enclose(law, inputs, outputs + law->output_count, outputs);
    memset(slopes, 0, free->axes.count * sizeof *slopes);
    for (size_t k = moves->transition_count; k < end_of_start(moves); k++) {
        tape_slopes(law, k, outputs + law->output_count, inputs);
        for (size_t i = 0; i < law->input_count; i++)
            if (is_free_input(free, part, i)) {
                interval *slope = &slopes[free->places[law->unknowns[i]] - 1];
                *slope = interval_add(*slope, inputs[i]);
            }
    }
    return FMSS_OK;
}

double face_search_evaluations(size_t axis_count)
{
    return 25 * lesser((double)axis_count, 24);
}
