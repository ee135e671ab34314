/* Over the performances, the frequency is flat between the points at which some joint state starts
 * to meet the demand, and no slope leads to its extremes. So they are sampled at fixed rates, and
 * the rates are bounded at the most promising samples. That is repeated at the best rates. */
#include <string.h>

#include "analysis/failures/frequency.h"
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

typedef struct sample {
    const double *point; /* A value for each fuzzy unknown of the adequacy. */
    double value;
} sample;

typedef struct performance_search {
    const bound_job *job;
    size_t when;
    LIST(size_t) unknowns;
    LIST(interval) cuts;
    double *rates;        /* A value for every unknown. */
    LIST(sample) samples; /* Of the present round. */
    const double *best_point;
    bound_result best;
    arena memory, scratch;
} performance_search;

static bool is_better(const performance_search *s, double a, double b)
{
    return s->job->end == LOWER ? a < b : a > b;
}

static bool are_level(double a, double b)
{
    return fabs(a - b) <= 1e-11 * greater(a, b);
}

static void go_to(performance_search *s, const double *point)
{
    arena_reset(&s->scratch);
    for (size_t i = 0; i < s->unknowns.count; i++) {
        s->job->w->box[s->unknowns.items[i]] = interval_point(point[i]);
        s->rates[s->unknowns.items[i]] = point[i];
    }
}

static fmss_status new_point(performance_search *s, double **out)
{
    ALLOCATE(*out, s->unknowns.count, &s->memory, &s->job->w->error);
    return FMSS_OK;
}

static fmss_status visit(performance_search *s, const double *point)
{
    sample next = {point, 0};
    TRY(monitor_poll(s->job->w->study->watch, &s->job->w->error));
    go_to(s, point);
    TRY(frequency_at(s->job, s->when, s->rates, &s->scratch, &next.value));
    APPEND(s->samples, next, &s->memory, &s->job->w->error);
    return FMSS_OK;
}

/* The part of a line between two samples. */
typedef struct stretch {
    size_t ends[2], depth;
} stretch;

/* Halves each stretch whose ends differ, the longest first, to find every step of the line. */
static fmss_status walk_line(performance_search *s, const double *from, const double *to,
                             size_t most)
{
    fmss_error *error = &s->job->w->error;
    LIST(stretch) open = {0};
    const size_t first = s->samples.count;
    TRY(visit(s, from));
    TRY(visit(s, to));
    APPEND(open, ((stretch){{first, first + 1}, 0}), &s->memory, error);
    for (size_t k = 0; k < open.count && s->samples.count - first < most; k++) {
        const stretch next = open.items[k];
        const sample a = s->samples.items[next.ends[0]];
        const sample b = s->samples.items[next.ends[1]];
        double *middle = NULL;
        if (next.depth == DEEPEST_CUT ||
            ((size_t)1 << next.depth >= FIRST_CUTS && are_level(a.value, b.value)))
            continue;
        TRY(new_point(s, &middle));
        for (size_t i = 0; i < s->unknowns.count; i++)
            middle[i] = interval_middle((interval){a.point[i], b.point[i]});
        TRY(visit(s, middle));
        for (size_t half = 0; half < 2; half++)
            APPEND(open, ((stretch){{next.ends[half], s->samples.count - 1}, next.depth + 1}),
                   &s->memory, error);
    }
    return FMSS_OK;
}

/* Where availability has one end, as far as trends show. */
static fmss_status find_corner(performance_search *s, side end, double **out)
{
    worker *w = s->job->w;
    expectation_request request = study_request(w->study, s->job->asked->meets, w->box, end);
    expectation pinned;
    request.pilot = &(draws){0};
    for (size_t i = 0; i < s->unknowns.count; i++)
        w->box[s->unknowns.items[i]] = s->cuts.items[i];
    TRY(ugf_expectation(&request, &s->scratch, &pinned, &w->error));
    TRY(new_point(s, out));
    for (size_t i = 0; i < s->unknowns.count; i++) {
        const double pin = pinned.witness[s->unknowns.items[i]];
        (*out)[i] = isnan(pin) ? interval_end(s->cuts.items[i], end) : pin;
    }
    return FMSS_OK;
}

/* The peaks, then points by chance, of which every other one is a corner. */
static fmss_status scatter_samples(performance_search *s)
{
    for (size_t k = 0; k <= SCATTERED_SAMPLES; k++) {
        double *point = NULL;
        TRY(new_point(s, &point));
        for (size_t i = 0; i < s->unknowns.count; i++) {
            const interval cut = s->cuts.items[i];
            const double share = (double)(hash_mix(hash_mix(hash_mix(1, k), i), 1) >> 11) * 0x1p-53;
            point[i] = k == 0 ? interval_middle(
                                    fuzzy_cut(&s->job->w->study->numbers[s->unknowns.items[i]], 1))
                       : k % 2 == 0 ? interval_end(cut, share < 0.5 ? LOWER : UPPER)
                                    : cut.low + share * (cut.high - cut.low);
        }
        TRY(visit(s, point));
    }
    return FMSS_OK;
}

static const double *most_promising(const performance_search *s)
{
    sample best = s->samples.items[0];
    for (size_t k = 1; k < s->samples.count; k++)
        if (is_better(s, s->samples.items[k].value, best.value))
            best = s->samples.items[k];
    return best.point;
}

static fmss_status walk_axes(performance_search *s)
{
    const size_t first = s->samples.count;
    for (size_t i = 0; i < s->unknowns.count && s->samples.count - first < SAMPLES_ON_ALL_AXES;
         i++) {
        double *ends[2];
        for (side end = LOWER; end <= UPPER; end++) {
            TRY(new_point(s, &ends[end]));
            memcpy(ends[end], most_promising(s), s->unknowns.count * sizeof *ends[end]);
            ends[end][i] = interval_end(s->cuts.items[i], end);
        }
        TRY(walk_line(s, ends[LOWER], ends[UPPER], SAMPLES_AN_AXIS));
    }
    return FMSS_OK;
}

/* Bounds the rates at a sample, and keeps the result if it is the best so far. */
static fmss_status bound_sample(performance_search *s, const double *point, double *best_rates,
                                bool *improved)
{
    worker *w = s->job->w;
    const size_t size = w->study->system->unknowns.count * sizeof *w->point;
    bound_result found;
    go_to(s, point);
    memcpy(w->point, s->rates, size);
    TRY(frequency_bound(s->job, s->when, &s->scratch, &found));
    if (s->best_point != NULL &&
        (!is_better(s, found.value, s->best.value) || are_level(found.value, s->best.value)))
        return FMSS_OK;
    s->best = found;
    s->best_point = point;
    memcpy(best_rates, w->point, size);
    *improved = true;
    return FMSS_OK;
}

/* Samples of one value are taken to have the same working states. After the first round, only one
 * that already beats the best is worth bounding. */
static fmss_status bound_finalists(performance_search *s, bool *improved)
{
    worker *w = s->job->w;
    const bool first = s->best_point == NULL;
    keyed *order = NULL;
    double *best_rates = NULL;
    ALLOCATE(order, s->samples.count, &s->memory, &w->error);
    ALLOCATE(best_rates, w->study->system->unknowns.count, &s->memory, &w->error);
    for (size_t k = 0; k < s->samples.count; k++)
        order[k] = (keyed){(s->job->end == LOWER ? 1 : -1) * s->samples.items[k].value, k};
    TRY(sort_keyed(s->samples.count, &order, &s->memory, &w->error));
    for (size_t k = 0, count = 0; k < s->samples.count && count < MOST_FINALISTS; k++) {
        const sample next = s->samples.items[order[k].position];
        if (k > 0 && are_level(next.value, fabs(order[k - 1].key)))
            continue;
        if (!first &&
            (!is_better(s, next.value, s->best.value) || are_level(next.value, s->best.value)))
            break;
        TRY(bound_sample(s, next.point, best_rates, improved));
        count++;
    }
    s->rates = *improved ? best_rates : s->rates;
    return FMSS_OK;
}

static fmss_status explore(performance_search *s)
{
    worker *w = s->job->w;
    double *corners[2];
    bool improved = true;
    s->best_point = NULL;
    ALLOCATE(s->rates, w->study->system->unknowns.count, &s->memory, &w->error);
    for (size_t u = 0; u < w->study->system->unknowns.count; u++)
        s->rates[u] = interval_middle(fuzzy_cut(&w->study->numbers[u], 1));
    for (side end = LOWER; end <= UPPER; end++)
        TRY(find_corner(s, end, &corners[end]));
    for (size_t round = 0; improved && round < MOST_ROUNDS; round++) {
        s->samples.count = 0;
        improved = false;
        TRY(walk_line(s, corners[LOWER], corners[UPPER], SAMPLES_A_DIAGONAL));
        TRY(scatter_samples(s));
        if (s->best_point != NULL)
            TRY(visit(s, s->best_point));
        TRY(walk_axes(s));
        TRY(bound_finalists(s, &improved));
    }
    s->best.searched = true;
    for (size_t i = 0; w->study->query->explain && i < s->unknowns.count; i++)
        APPEND(s->best.point, ((setting){s->unknowns.items[i], s->best_point[i]}), &w->kept,
               &w->error);
    return FMSS_OK;
}

static fmss_status search_times(performance_search *s)
{
    const bound_job *job = s->job;
    worker *w = job->w;
    for (size_t i = 0; i < job->asked->performance_unknowns.count; i++) {
        const size_t u = job->asked->performance_unknowns.items[i];
        if (w->box[u].low == w->box[u].high)
            continue;
        APPEND(s->unknowns, u, &w->task, &w->error);
        APPEND(s->cuts, w->box[u], &w->task, &w->error);
    }
    for (s->when = 0; s->when < w->study->query->times.count; s->when++) {
        arena_reset(&s->memory);
        arena_reset(&s->scratch);
        memset(&s->samples, 0, sizeof s->samples);
        TRY(s->unknowns.count > 0 ? explore(s)
                                  : frequency_bound(job, s->when, &s->scratch, &s->best));
        job->found[s->when] = s->best;
    }
    return FMSS_OK;
}

fmss_status bound_frequency(const bound_job *job)
{
    const axis times = job->w->study->query->times;
    performance_search s = {.job = job};
    process_solver_set_times(job->w->chains, times.count, times.values);
    const fmss_status status = search_times(&s);
    arena_free(&s.memory);
    arena_free(&s.scratch);
    return status;
}
