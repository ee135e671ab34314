/* The measure is flat between the points at which some joint state starts to meet the demand, and
 * no slope leads to its extremes. So the performances are sampled at fixed rates, and the rates are
 * bounded at the most promising samples. That is repeated at the best rates. */
#include "analysis/bound/step_search.h"

#include <string.h>

#include "base/sort.h"

enum {
    SCATTERED_SAMPLES = 48,
    SAMPLES_A_DIAGONAL = 400, /* At most; one with few steps takes fewer. */
    SAMPLES_AN_AXIS = 24,
    SAMPLES_ON_ALL_AXES = 400,
    FIRST_CUTS = 4,
    DEEPEST_CUT = 12,
    MOST_FINALISTS = 6,
    MOST_ROUNDS = 3
};

typedef struct step_sample {
    const double *shape; /* A value for each of the search's unknowns. */
    double value;
} step_sample;

typedef struct step_search {
    const step_problem *problem;
    LIST(size_t) unknowns; /* Of the performances, with a width. */
    measure_call call;
    double *point;             /* With the best rates so far. */
    LIST(step_sample) samples; /* Of the present round. */
    step_sample best;
    double *best_point;
    arena *memory;
    fmss_error *error;
} step_search;

static bool are_level(double a, double b)
{
    return fabs(a - b) <= 1e-11 * greater(fabs(a), fabs(b));
}

static interval cut_of(const step_search *s, size_t i)
{
    return s->problem->over.box[s->unknowns.items[i]];
}

static double middle_of_core(const step_search *s, size_t u)
{
    return peak_within(s->problem->f->system, s->problem->over.box, u);
}

static void go_to(const step_search *s, const double *shape, double *point)
{
    for (size_t i = 0; i < s->unknowns.count; i++)
        point[s->unknowns.items[i]] = shape[i];
}

static fmss_status new_shape(step_search *s, double **out)
{
    ALLOCATE(*out, s->unknowns.count, s->memory, s->error);
    return FMSS_OK;
}

static fmss_status sample_at(step_search *s, const double *shape)
{
    interval value;
    go_to(s, shape, s->point);
    TRY(call_at(&s->call, s->point, s->problem->when));
    TRY(call_value(&s->call, 0, &value));
    APPEND(s->samples, ((step_sample){shape, value.low}), s->memory, s->error);
    return FMSS_OK;
}

/* The part of a line between two samples. */
typedef struct segment {
    size_t ends[2], depth;
} segment;

/* Halves each segment whose ends differ, the longest first, to find every step of the line. */
static fmss_status walk_line(step_search *s, double *const ends[2], size_t most)
{
    LIST(segment) open = {0};
    const size_t first = s->samples.count;
    most = s->problem->samples_a_line > 0 ? s->problem->samples_a_line : most;
    TRY(sample_at(s, ends[LOWER]));
    TRY(sample_at(s, ends[UPPER]));
    APPEND(open, ((segment){{first, first + 1}, 0}), s->memory, s->error);
    for (size_t k = 0; k < open.count && s->samples.count - first < most; k++) {
        const segment next = open.items[k];
        const step_sample a = s->samples.items[next.ends[0]];
        const step_sample b = s->samples.items[next.ends[1]];
        double *middle = NULL;
        if (next.depth == DEEPEST_CUT ||
            ((size_t)1 << next.depth >= FIRST_CUTS && are_level(a.value, b.value)))
            continue;
        TRY(new_shape(s, &middle));
        for (size_t i = 0; i < s->unknowns.count; i++)
            middle[i] = interval_middle((interval){a.shape[i], b.shape[i]});
        TRY(sample_at(s, middle));
        for (size_t half = 0; half < 2; half++)
            APPEND(open, ((segment){{next.ends[half], s->samples.count - 1}, next.depth + 1}),
                   s->memory, s->error);
    }
    return FMSS_OK;
}

/* From where the fewest joint states work to where the most do, as far as trends show. */
static fmss_status walk_diagonal(step_search *s)
{
    double *ends[2];
    for (side end = LOWER; end <= UPPER; end++) {
        TRY(new_shape(s, &ends[end]));
        for (size_t i = 0; i < s->unknowns.count; i++)
            ends[end][i] = interval_end(
                cut_of(s, i), trend_side(s->problem->f->steps->trends[s->unknowns.items[i]], end));
    }
    return walk_line(s, ends, SAMPLES_A_DIAGONAL);
}

/* The peaks, then points by chance, of which every other one is a corner. */
static fmss_status scatter_samples(step_search *s)
{
    for (size_t k = 0; k <= SCATTERED_SAMPLES; k++) {
        double *shape = NULL;
        TRY(new_shape(s, &shape));
        for (size_t i = 0; i < s->unknowns.count; i++) {
            const interval cut = cut_of(s, i);
            const double share = hash_fraction(k, i);
            shape[i] = k == 0       ? middle_of_core(s, s->unknowns.items[i])
                       : k % 2 == 0 ? interval_end(cut, share < 0.5 ? LOWER : UPPER)
                                    : cut.low + share * (cut.high - cut.low);
        }
        TRY(sample_at(s, shape));
    }
    return FMSS_OK;
}

static const double *most_promising(const step_search *s)
{
    step_sample best = s->samples.items[0];
    for (size_t k = 1; k < s->samples.count; k++)
        if (is_further(s->problem->over.end, s->samples.items[k].value, best.value))
            best = s->samples.items[k];
    return best.shape;
}

static fmss_status walk_axes(step_search *s)
{
    const size_t last = s->samples.count + SAMPLES_ON_ALL_AXES;
    for (size_t i = 0; i < s->unknowns.count && s->samples.count < last; i++) {
        double *ends[2];
        for (side end = LOWER; end <= UPPER; end++) {
            TRY(new_shape(s, &ends[end]));
            memcpy(ends[end], most_promising(s), s->unknowns.count * sizeof *ends[end]);
            ends[end][i] = interval_end(cut_of(s, i), end);
        }
        TRY(walk_line(s, ends, SAMPLES_AN_AXIS));
    }
    return FMSS_OK;
}

static bool beats_best(const step_search *s, double value)
{
    return s->best.shape == NULL || (is_further(s->problem->over.end, value, s->best.value) &&
                                     !are_level(value, s->best.value));
}

/* Bounds the rates at a sample, and keeps the result if it is the best so far. */
static fmss_status bound_sample(step_search *s, const double *shape)
{
    const step_problem *problem = s->problem;
    const size_t count = problem->f->system->unknowns.count;
    step_sample found = {shape, 0};
    double *point = arena_copy(s->memory, s->point, count, sizeof *point);
    if (point == NULL)
        return OUT_OF_MEMORY(s->error);
    go_to(s, shape, point);
    TRY(problem->bound_laws(problem->context, point, &found.value));
    if (beats_best(s, found.value)) {
        s->best = found;
        memcpy(s->best_point, point, count * sizeof *point);
    }
    return FMSS_OK;
}

/* Samples of one value are taken to have the same working states. After the first round, only one
 * that already beats the best is worth bounding. */
static fmss_status bound_finalists(step_search *s)
{
    const bool first = s->best.shape == NULL;
    keyed *order = NULL;
    ALLOCATE(order, s->samples.count, s->memory, s->error);
    for (size_t k = 0; k < s->samples.count; k++)
        order[k] = (keyed){(s->problem->over.end == LOWER ? 1 : -1) * s->samples.items[k].value, k};
    TRY(sort_keyed(s->samples.count, &order, s->memory, s->error));
    for (size_t k = 0, count = 0; k < s->samples.count && count < MOST_FINALISTS; k++) {
        const step_sample next = s->samples.items[order[k].position];
        if (k > 0 && are_level(order[k].key, order[k - 1].key))
            continue;
        if (!first && !beats_best(s, next.value))
            break;
        TRY(bound_sample(s, next.shape));
        count++;
    }
    return FMSS_OK;
}

static fmss_status explore(step_search *s)
{
    const size_t count = s->problem->f->system->unknowns.count;
    const double *before = s->point;
    for (size_t round = 0; s->best.shape != before && round < MOST_ROUNDS; round++) {
        before = s->best.shape;
        s->samples.count = 0;
        TRY(walk_diagonal(s));
        TRY(scatter_samples(s));
        if (before != NULL)
            TRY(sample_at(s, before));
        TRY(walk_axes(s));
        TRY(bound_finalists(s));
        memcpy(s->point, s->best_point, count * sizeof *s->point);
    }
    return FMSS_OK;
}

fmss_status search_steps(const step_problem *problem, double *point, double *value)
{
    const measure *f = problem->f;
    step_search s = {.problem = problem,
                     .memory = arena_nest(problem->over.memory),
                     .error = problem->over.w->error};
    s.best_point = point;
    if (s.memory == NULL)
        return OUT_OF_MEMORY(s.error);
    TRY(call_begin(f, problem->over.w, s.memory, &s.call));
    ALLOCATE(s.point, f->system->unknowns.count, s.memory, s.error);
    for (size_t u = 0; u < f->system->unknowns.count; u++) {
        s.point[u] = middle_of_core(&s, u);
        if (is_step_axis(f->system, problem->over.box, u))
            APPEND(s.unknowns, u, s.memory, s.error);
    }
    TRY(explore(&s));
    *value = s.best.value;
    arena_free(s.memory);
    return FMSS_OK;
}

fmss_status witness_at_point(const bound_request *request, const double *point, extremum *out,
                             fmss_error *error)
{
    const compiled_system *system = request->f->system;
    setting *settings = NULL;
    if (request->witnesses != NULL)
        ALLOCATE(settings, system->unknowns.count, request->witnesses, error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        if (!unknown_matters(&system->unknowns.items[u]))
            continue;
        if (request->caveats != NULL)
            out->caveats = caveat_join(out->caveats, request->caveats[u]);
        if (settings != NULL)
            settings[out->setting_count++] = (setting){u, point[u]};
    }
    out->witness = settings;
    return FMSS_OK;
}
