/* One point gives the means up to all the workspace's times, and the searches of different times
 * try many of the same points, so those are remembered. */
#include "measure/compound/time_mean.h"

#include "base/count.h"
#include "base/number.h"
#include "base/sort.h"
#include "markov/brief_changes.h"
#include "measure/compound/time_integral.h"
#include "solver/average.h"

enum {
    MOST_BREAKS = 50000,
    NODES_A_MEAN = 50, /* About so many. */

    BATCH_NUMBERS = 1 << 19 /* That the processes keep for one batch of times. */
};

/* Reading far ahead lets many times share their nodes, but a rate that grows may be hard to follow
 * there, and a joint chain takes longer. */
static const double OVERSHOOT = 256;
static const double DEAR_OVERSHOOT = 2;
static const double NOISE = 1e-9;

/* How finely a small mean is found, from closed forms and series or else from an integrator. */
static const double FINE_SHARE = 1e-9;
static const double FINE_LEAST = 1e-290;
static const double ROUGH_SHARE = 1e-6;
static const double ROUGH_LEAST = 1e-18;

typedef struct mean_measure {
    measure base;
    momentary_measure averaged;
    double window;
} mean_measure;

/* What a memo holds for a point, with or without the gradient. */
typedef enum mean_topic {
    AT_ALL_TIMES = 0,
    AT_ONE_TIME = 2,
    WAS_TRIED = 4,
    MEAN_TOPICS = 6
} mean_topic;

typedef struct mean_evaluator {
    evaluator base;
    const momentary_measure *averaged;
    evaluator *from_start, *settled; /* The second once it is needed. */
    double size;                     /* Of the values. They are averaged as shares of it. */
    size_t batch;
    bool changes, is_dearer_later;

    const double *point;
    size_t when;
    evaluator *inner;    /* The one for that time, */
    double window, end;  /* and what it is averaged over. */
    bool is_mean;        /* That may differ from its value. */
    LIST(double) inputs; /* Of all the laws, at that point. The time follows them. */
    slope_list by;

    size_t topic; /* Its first in the workspace's memo. */
    arena *scratch;
} mean_evaluator;

/* ---- The curves ------------------------------------------------------------------------------ */

static fmss_status set_times(const mean_evaluator *f, axis times)
{
    TRY(workspace_set_times(f->base.over.w, times));
    if (!f->averaged->is_small)
        process_solver_neglect_small(f->base.over.w->processes);
    return FMSS_OK;
}

static fmss_status read_batch(mean_evaluator *f, axis times, bool gradients, double *out)
{
    const size_t width = gradients ? f->by.count : 1;
    slope_list by = f->by;
    TRY(set_times(f, times));
    for (size_t when = 0; when < times.count; when++, out += width) {
        by.slopes = out;
        TRY(f->inner->move(f->inner, f->point, when));
        TRY(gradients ? f->inner->gradient(f->inner, 0, by) : evaluator_end(f->inner, 0, out));
        for (size_t i = 0; i < width; i++)
            out[i] /= f->size;
    }
    return FMSS_OK;
}

static fmss_status read_curves(mean_evaluator *f, axis times, bool gradients, double *out)
{
    for (size_t first = 0; first < times.count; first += f->batch)
        TRY(read_batch(f, axis_part(times, first, lesser_size(times.count - first, f->batch)),
                       gradients, out + first * (gradients ? f->by.count : 1)));
    return FMSS_OK;
}

static fmss_status read_values(void *context, size_t count, const double *times, double *values,
                               fmss_error *error)
{
    (void)error;
    return read_curves(context, (axis){count, times, NULL}, false, values);
}

static fmss_status read_gradients(void *context, size_t count, const double *times, double *values,
                                  fmss_error *error)
{
    (void)error;
    return read_curves(context, (axis){count, times, NULL}, true, values);
}

/* ---- Their means ----------------------------------------------------------------------------- */

/* Adds a part's breaks to those of others, which they often repeat. */
static fmss_status merge_breaks(const mean_evaluator *f, const system_part *part,
                                const double *inputs, double horizon, time_list *breaks)
{
    fmss_error *error = f->base.over.w->error;
    arena *scratch = arena_nest(f->scratch);
    if (scratch == NULL)
        return OUT_OF_MEMORY(error);
    TRY(chain_add_breaks(&part->process, inputs, horizon, breaks->count + MOST_BREAKS, f->scratch,
                         breaks, error));
    TRY(sort_distinct(&breaks->count, breaks->items, scratch, error));
    arena_free(scratch);
    if (breaks->count <= MOST_BREAKS)
        return FMSS_OK;
    return REFUSE(error, part->where,
                  "with \"%s\", a mean up to t = %s spans more than the limit of %d maintenances "
                  "and jumps; %s",
                  part->name, number_text(horizon).text, MOST_BREAKS,
                  f->inner == f->settled ? "the model repeats no sooner, so give --time, or "
                                           "intervals with a smaller common multiple"
                                         : "ask for earlier times");
}

static fmss_status pose(const mean_evaluator *f, axis times, average_request *out)
{
    const double *inputs = f->inputs.items;
    time_list breaks = {0};
    double horizon = 0;
    double delay = 0;
    for (size_t when = 0; when < times.count; when++)
        horizon = is_span(times.values[when]) ? greater(horizon, times.values[when]) : horizon;
    for (double reached = 0; reached < horizon;) {
        reached = next_milestone(reached);
        APPEND(breaks, reached, f->scratch, f->base.over.w->error);
    }
    for (size_t i = 0; i < f->base.reading_count; i++) {
        const system_part *part = f->inner->readings[i].part;
        if (process_is_timed(&part->process))
            TRY(merge_breaks(f, part, inputs, horizon, &breaks));
        inputs += part->process.law.input_count;
        delay = greater(delay, calendar_delay(&part->process.calendar));
    }
    *out = (average_request){times.count,
                             times.values,
                             breaks.count,
                             breaks.items,
                             f->is_dearer_later ? DEAR_OVERSHOOT : OVERSHOOT,
                             .window = f->window,
                             .delay = delay};
    if (f->averaged->is_small) {
        const bool is_rough =
            f->is_dearer_later || f->base.over.w->integrator == FMSS_INTEGRATOR_CVODE;
        out->small.share = is_rough ? ROUGH_SHARE : FINE_SHARE;
        out->small.least = is_rough ? ROUGH_LEAST : FINE_LEAST;
    }
    return FMSS_OK;
}

static fmss_status work_out(mean_evaluator *f, axis times, double *means, double *gradients)
{
    fmss_error *error = f->base.over.w->error;
    average_request request;
    mesh *fitted = NULL;
    TRY(pose(f, times, &request));
    TRY(average_fit(&request, &(curves){1, read_values, f}, f->scratch, &fitted, means, error));
    return gradients == NULL
               ? FMSS_OK
               : average_again(fitted, &(curves){f->by.count, read_gradients, f}, gradients, error);
}

/* The mean for each time, and then perhaps the gradient for each. */
static memo_key key_of(const mean_evaluator *f, mean_topic topic, bool with_gradient)
{
    return (memo_key){f->base.over.w, f->inputs.items, f->inputs.count + (topic == AT_ONE_TIME),
                      f->topic + topic + with_gradient};
}

/* A window costs far less than all of them, which are worked out for a point that two times try. */
static mean_topic choose_times(const mean_evaluator *f, bool with_gradient)
{
    memo *results = &f->base.over.w->results;
    const memo_key tried = key_of(f, WAS_TRIED, with_gradient);
    if (f->inner == f->settled || memo_find(results, key_of(f, AT_ONE_TIME, with_gradient)) != NULL)
        return AT_ONE_TIME;
    if (f->window == 0 || memo_find(results, tried) != NULL)
        return AT_ALL_TIMES;
    memo_store(results, tried, 1, &f->end);
    return AT_ONE_TIME;
}

/* The mean at its time; or, `with_gradient`, the gradient of that. */
static fmss_status find_mean(mean_evaluator *f, bool with_gradient, const double **out)
{
    workspace *w = f->base.over.w;
    const mean_topic topic = choose_times(f, with_gradient);
    const axis usual = w->times;
    const axis times = topic == AT_ALL_TIMES ? usual : (axis){1, &f->end, NULL};
    const size_t when = topic == AT_ALL_TIMES ? f->when : 0;
    const size_t count = times.count * (1 + (with_gradient ? f->by.count : 0));
    const memo_key key = key_of(f, topic, with_gradient);
    if ((*out = memo_find(&w->results, key)) == NULL) {
        double *found = NULL;
        arena_reset(f->scratch);
        ALLOCATE(found, count, f->scratch, w->error);
        TRY(work_out(f, times, found, with_gradient ? found + times.count : NULL));
        memo_store(&w->results, key, count, found);
        *out = found;
        TRY(workspace_set_times(w, usual));
    }
    *out += with_gradient ? times.count + when * f->by.count : when;
    return FMSS_OK;
}

/* ---- Their enclosures ------------------------------------------------------------------------ */

static fmss_status prepare_times(void *context, size_t count, const double *times)
{
    return set_times(context, (axis){count, times, NULL});
}

/* Its range is taken from the value at the centre, whose own mean is known far more finely. */
static fmss_status enclose_at(void *context, size_t when, double time, enclosure *out)
{
    const mean_evaluator *f = context;
    (void)time;
    TRY(f->inner->move(f->inner, f->point, when));
    TRY(evaluator_end(f->inner, 0, &out->value));
    TRY(f->inner->enclose(f->inner, 0, out));
    out->work += f->base.cost / NODES_A_MEAN;
    out->range = interval_subtract(out->range, interval_point(out->value));
    return FMSS_OK;
}

/* The maintenances, and between them wherever a rate may change briefly. */
static fmss_status list_breaks(const mean_evaluator *f, double start, const enclosure *of,
                               time_list *breaks)
{
    fmss_error *error = f->base.over.w->error;
    for (size_t i = 0; i < f->base.reading_count; i++) {
        const process *moves = &f->inner->readings[i].part->process;
        for (interval span = {start, start}; process_is_timed(moves) && span.high < of->horizon;) {
            span = (interval){span.high,
                              lesser(calendar_next(&moves->calendar, span.high), of->horizon)};
            if (moves->ages)
                TRY(chain_add_brief_changes(moves, of->over.box, span, f->scratch, breaks, error));
            APPEND(*breaks, span.high, f->scratch, error);
        }
    }
    APPEND(*breaks, of->horizon, f->scratch, error);
    return sort_distinct(&breaks->count, breaks->items, f->scratch, error);
}

static fmss_status enclose(evaluator *base, size_t which, enclosure *out)
{
    mean_evaluator *f = (mean_evaluator *)base;
    workspace *w = base->over.w;
    const axis times = w->times;
    time_list breaks = {0};
    if (!f->is_mean)
        return f->inner->enclose(f->inner, which, out);
    arena_reset(f->scratch);
    const timed_enclosure curve = {prepare_times, enclose_at, f, arena_nest(f->scratch)};
    if (curve.scratch == NULL)
        return OUT_OF_MEMORY(w->error);
    const double asked = out->horizon;
    const double start = window_start(f->window, f->end);
    out->horizon = f->end;
    TRY(list_breaks(f, start, out, &breaks));
    out->range = interval_point(out->value);
    double reached = start;
    for (size_t i = 0; reached < out->horizon && !enclosure_is_spent(out); i++) {
        const interval span = {reached, lesser(breaks.items[i], out->horizon)};
        if (span.high > span.low * (1 + 1e-10) || span.high == out->horizon) {
            TRY(enclosure_integrate(&curve, span, 1 / (f->end - start), w->error, out));
            reached = span.high;
        }
    }
    if (reached < out->horizon)
        enclosure_give_up(out);
    out->horizon = asked;
    return workspace_set_times(w, times);
}

/* ---- As a measure ---------------------------------------------------------------------------- */

static fmss_status move(evaluator *base, const double *point, size_t when)
{
    mean_evaluator *f = (mean_evaluator *)base;
    double *inputs = f->inputs.items;
    f->point = point;
    f->when = when;
    f->inner = f->from_start;
    f->end = inputs[f->inputs.count] = base->over.w->times.values[when];
    f->window = ((const mean_measure *)base->of)->window;
    if (f->end == FMSS_STEADY && f->averaged->settled != NULL) {
        if (f->settled == NULL)
            TRY(measure_open(f->averaged->settled, base->over, &f->settled));
        f->inner = f->settled;
        f->end = f->averaged->period;
        f->window = 0;
    }
    f->is_mean = (f->changes || f->inner == f->settled) && is_span(f->end);
    base->noise = f->is_mean ? NOISE : f->inner->noise;
    for (size_t i = 0; i < base->reading_count; i++) {
        const tape *law = &base->readings[i].part->process.law;
        (void)tape_gather(law, point, inputs);
        inputs += law->input_count;
    }
    return f->is_mean ? FMSS_OK : f->inner->move(f->inner, point, when);
}

static fmss_status value(evaluator *base, size_t which, interval *out)
{
    mean_evaluator *f = (mean_evaluator *)base;
    const double *mean = NULL;
    if (!f->is_mean)
        return f->inner->value(f->inner, which, out);
    TRY(find_mean(f, false, &mean));
    *out = interval_point(f->size * *mean);
    return FMSS_OK;
}

static fmss_status gradient(evaluator *base, size_t which, slope_list by)
{
    mean_evaluator *f = (mean_evaluator *)base;
    const double *slopes = NULL;
    if (!f->is_mean)
        return f->inner->gradient(f->inner, which, by);
    f->by = by;
    TRY(find_mean(f, true, &slopes));
    for (size_t i = 0; i < by.count; i++)
        by.slopes[i] += f->size * slopes[i];
    return FMSS_OK;
}

static void survey_parts(mean_evaluator *f)
{
    size_t numbers = 1;
    f->base.cost *= NODES_A_MEAN;
    for (size_t i = 0; i < f->base.reading_count; i++) {
        const system_part *part = f->base.readings[i].part;
        const process *moves = &part->process;
        f->changes = f->changes || part->has_rates;
        f->is_dearer_later =
            f->is_dearer_later || moves->ages || moves->clocks != NULL || part->joins != NULL;
        f->base.cost += NODES_A_MEAN * process_work(moves);
        f->inputs.count += moves->law.input_count;
        numbers += moves->state_count * (2 + moves->law.input_count) *
                   (process_is_timed(moves) ? 1 + moves->state_count / 8 : 1);
    }
    f->batch = 1 + BATCH_NUMBERS / numbers;
}

static fmss_status open_over(const measure *mean, scope over, evaluator **out)
{
    const double size = interval_magnitude(mean->limits);
    mean_evaluator *f = NULL;
    ALLOCATE(f, 1, over.memory, over.w->error);
    f->averaged = &((const mean_measure *)mean)->averaged;
    TRY(measure_open(f->averaged->from_start, over, &f->from_start));
    f->inner = f->from_start;
    f->base = *f->inner;
    f->base.of = mean;
    f->base.move = move;
    f->base.value = value;
    f->base.gradient = gradient;
    f->base.enclose = f->inner->enclose != NULL ? enclose : NULL;
    f->base.split = NULL;
    f->base.noise = NOISE;
    f->size = isnormal(size) ? size : 1;
    survey_parts(f);
    if (f->changes && f->base.linear == LINEAR_IN_PROBABILITIES)
        f->base.linear = LINEAR_IN_HISTORY;
    ALLOCATE(f->inputs.items, f->inputs.count + 1, over.memory, over.w->error);
    f->topic = workspace_take_topics(over.w, MEAN_TOPICS);
    f->scratch = arena_nest(over.memory);
    *out = &f->base;
    return f->scratch == NULL ? OUT_OF_MEMORY(over.w->error) : FMSS_OK;
}

fmss_status time_mean_make(const measure_request *request, momentary_measure averaged,
                           const measure **out)
{
    mean_measure *mean = NULL;
    ALLOCATE(mean, 1, request->memory, request->error);
    *mean = (mean_measure){*averaged.from_start, averaged, request->window};
    mean->base.open = open_over;
    *out = &mean->base;
    return FMSS_OK;
}
