#include "analysis/simulation/witnesses.h"

#include <string.h>

#include "analysis/simulation/steady.h"

enum {
    FEW_OPEN = 8, /* More are tried only at their ends. */
    MOST_CHECKED = 12,
    MOST_OPTIONS = 5,
    FEWEST_HISTORIES = 32
};

/* In standard errors: the gain that it takes to believe that */
static const double BAR_OF_A_HINT = 3;        /* a hint is wrong, */
static const double BAR_OF_A_DOUBT = 0.5;     /* it may be, and is if a longer trial agrees, */
static const double BAR_OF_THE_INSIDE = 1.5;  /* a bound lies inside a cut, */
static const double BAR_OF_ONE_READING = 3.5; /* or one reading differs from the rest. */

static const uint64_t FIRST_OF_A_SEARCH = UINT64_C(1) << 61;

/* What is known of the end at which an unknown belongs. */
typedef enum belief {
    FIXED,
    HINTED,
    DISPUTED, /* The guide has it at the other end from the presumption. */
    DOUBTED,  /* A short trial favoured the other end, but not clearly. */
    OPEN
} belief;

typedef struct point_search {
    const witness_request *request;
    history_trial t;
    size_t unknown_count, reading_count;
    belief *beliefs;
    double *point;   /* It serves all readings, */
    double **others; /* but where an unknown has an array here, and that is not NaN. */
    uint64_t rounds;
    arena *memory, *scratch;
    fmss_error *error;
} point_search;

/* ---- The start ------------------------------------------------------------------------------- */

static bool is_free(const witness_request *request, size_t u)
{
    return request->presumed[u] != FLAT && request->t.box[u].low < request->t.box[u].high;
}

static void presume_point(const point_search *ps, double *point)
{
    const witness_request *request = ps->request;
    const compiled_system *system = ps->t.system;
    for (size_t u = 0; u < ps->unknown_count; u++)
        point[u] = is_free(request, u)
                       ? interval_end(ps->t.box[u], trend_side(request->presumed[u], request->end))
                       : interval_clamp(ps->t.box[u], fuzzy_peak(&system->numbers[u]));
}

static void follow_hint(const point_search *ps, setting hint)
{
    const interval cut = ps->t.box[hint.unknown];
    belief *own = &ps->beliefs[hint.unknown];
    if (*own == FIXED || isnan(hint.value))
        return;
    if (hint.value == cut.low || hint.value == cut.high) {
        *own = hint.value == ps->point[hint.unknown] && *own == HINTED ? HINTED
               : *own == OPEN                                          ? OPEN
                                                                       : DISPUTED;
        ps->point[hint.unknown] = hint.value;
    } else if (*own == OPEN) {
        ps->point[hint.unknown] = hint.value;
    }
}

static fmss_status start(point_search *ps)
{
    const witness_request *request = ps->request;
    presume_point(ps, ps->point);
    for (size_t u = 0; u < ps->unknown_count; u++)
        ps->beliefs[u] = !is_free(request, u)            ? FIXED
                         : request->presumed[u] == MIXED ? OPEN
                                                         : HINTED;
    if (request->guided->is_given) {
        const extremum *hints = guidance_at(
            request->guided, ps->t.program->earned.threshold_count / 2, 0, request->end);
        for (size_t i = 0; i < hints->setting_count; i++)
            follow_hint(ps, hints->witness[i]);
    }
    return trial_mend_point(&ps->t, ps->scratch, ps->point);
}

/* ---- Trying one unknown elsewhere ------------------------------------------------------------ */

typedef struct option_list {
    size_t count; /* The first is where it stands. */
    double values[MOST_OPTIONS + 1];
    batch_means found[MOST_OPTIONS + 1];
} option_list;

static option_list options_of(const point_search *ps, size_t u, bool inside)
{
    static const double SHARES[MOST_OPTIONS] = {0, 1, 0.5, 0.25, 0.75};
    const interval cut = ps->t.box[u];
    option_list out = {1, .values = {ps->point[u]}};
    for (size_t i = 0; i < (inside ? MOST_OPTIONS : 2); i++) {
        out.values[out.count] =
            interval_clamp(cut, cut.low * (1 - SHARES[i]) + cut.high * SHARES[i]);
        out.count += out.values[out.count] != ps->point[u];
    }
    return out;
}

/* By how many standard errors option `a` goes further than `b`. */
static double gain(const point_search *ps, const option_list *all, size_t a, size_t b,
                   size_t reading)
{
    const estimate found = batches_difference(&all->found[a], reading, &all->found[b], reading);
    const double further = ps->request->end == UPPER ? found.value : -found.value;
    if (found.error > 0)
        return further / found.error;
    return fabs(further) > 1e-9 * fabs(batches_read(&all->found[b], reading).value) ||
                   isinf(further)
               ? copysign(2 * BAR_OF_ONE_READING, further)
               : 0;
}

static double bar_between(const point_search *ps, size_t u, double challenger, double holder)
{
    const interval cut = ps->t.box[u];
    const bool goes_inside =
        cut.low < challenger && challenger < cut.high && (holder == cut.low || holder == cut.high);
    if (ps->beliefs[u] == OPEN)
        return goes_inside ? BAR_OF_THE_INSIDE : 0;
    return ps->beliefs[u] == DOUBTED ? BAR_OF_A_DOUBT : BAR_OF_A_HINT;
}

static double mean_gain(const point_search *ps, const option_list *all, size_t a, size_t b)
{
    double sum = 0;
    for (size_t reading = 0; reading < ps->reading_count; reading++)
        sum += gain(ps, all, a, b, reading);
    return sum / (double)ps->reading_count;
}

static size_t best_for_all(const point_search *ps, size_t u, const option_list *all)
{
    size_t best = 0;
    for (size_t i = 1; i < all->count; i++)
        if (mean_gain(ps, all, i, best) > bar_between(ps, u, all->values[i], all->values[best]))
            best = i;
    return best;
}

static fmss_status note_others(const point_search *ps, size_t u, const option_list *all,
                               size_t best)
{
    if (ps->others[u] == NULL)
        ALLOCATE(ps->others[u], ps->reading_count, ps->memory, ps->error);
    for (size_t reading = 0; reading < ps->reading_count; reading++) {
        size_t own = best;
        for (size_t i = 0; i < all->count; i++)
            own = i != own && gain(ps, all, i, own, reading) > BAR_OF_ONE_READING ? i : own;
        ps->others[u][reading] = own == best ? (double)NAN : all->values[own];
    }
    return FMSS_OK;
}

static fmss_status try_unknown(point_search *ps, size_t u, option_list *all, double *chosen)
{
    history_trial t = ps->t;
    double *point = NULL;
    ALLOCATE(point, ps->unknown_count, ps->scratch, ps->error);
    t.point = point;
    for (size_t i = 1; i < all->count; i++) {
        memcpy(point, ps->point, ps->unknown_count * sizeof *point);
        point[u] = all->values[i];
        TRY(trial_mend_point(&t, ps->scratch, point));
        TRY(trial_run(&t, ps->scratch, &all->found[i]));
    }
    const size_t best = best_for_all(ps, u, all);
    *chosen = all->values[best];
    if (ps->beliefs[u] < DOUBTED && best == 0 && mean_gain(ps, all, 1, 0) > BAR_OF_A_DOUBT)
        ps->beliefs[u] = DOUBTED;
    return note_others(ps, u, all, best);
}

/* ---- Rounds ---------------------------------------------------------------------------------- */

static size_t count_within(const point_search *ps, belief least, belief most)
{
    size_t count = 0;
    for (size_t u = 0; u < ps->unknown_count; u++)
        count += ps->beliefs[u] >= least && ps->beliefs[u] <= most;
    return count;
}

/* Tries each unknown of some beliefs while the others stay, for about `work` times that of the
 * estimate. Adds to `*moved` the number that then move. */
static fmss_status run_round(point_search *ps, belief least, belief most, double work,
                             uint64_t full_count, size_t *moved)
{
    const size_t count = count_within(ps, least, most);
    const bool inside = least == OPEN && count <= FEW_OPEN;
    const double trials = 1 + (double)count * (inside ? MOST_OPTIONS - 1 : 1);
    double *next = NULL;
    batch_means base;
    if (count == 0)
        return FMSS_OK;
    ALLOCATE(next, ps->unknown_count, ps->memory, ps->error);
    ps->t.point = ps->point;
    ps->t.count = (uint64_t)greater((double)full_count * work / trials, FEWEST_HISTORIES);
    ps->t.first = FIRST_OF_A_SEARCH + (ps->rounds++ << 48);
    ps->t.share = ps->request->t.share / (2 * trials);
    TRY(trial_run(&ps->t, ps->memory, &base));
    for (size_t u = 0; u < ps->unknown_count; u++) {
        next[u] = ps->point[u];
        if (ps->beliefs[u] < least || ps->beliefs[u] > most)
            continue;
        option_list all = options_of(ps, u, inside);
        all.found[0] = base;
        arena_reset(ps->scratch);
        TRY(try_unknown(ps, u, &all, &next[u]));
        *moved += next[u] != ps->point[u];
    }
    ps->point = next;
    return trial_mend_point(&ps->t, ps->scratch, next);
}

/* What a change gains is mostly greatest where all else is at its worst, or where all is at its
 * best. So a difference starts from one of those two. */
static fmss_status try_corners(point_search *ps, uint64_t full_count)
{
    const trend *trends = ps->request->of_measure;
    option_list all = {0};
    double *corners[2];
    history_trial t = ps->t;
    t.count = (uint64_t)greater((double)full_count / 4, FEWEST_HISTORIES);
    t.first = FIRST_OF_A_SEARCH + (ps->rounds++ << 48);
    t.share /= 8;
    for (side end = LOWER; end <= UPPER; end++) {
        ALLOCATE(corners[end], ps->unknown_count, ps->memory, ps->error);
        for (size_t u = 0; u < ps->unknown_count; u++)
            corners[end][u] = ps->beliefs[u] == OPEN
                                  ? interval_end(t.box[u], trend_side(trends[u], end))
                                  : ps->point[u];
        t.point = corners[end];
        TRY(trial_mend_point(&t, ps->scratch, corners[end]));
        TRY(trial_run(&t, ps->scratch, &all.found[end]));
    }
    ps->point = corners[mean_gain(ps, &all, UPPER, LOWER) > 0 ? UPPER : LOWER];
    return FMSS_OK;
}

static fmss_status search(point_search *ps)
{
    const size_t open = count_within(ps, OPEN, OPEN);
    belief checked = HINTED;
    size_t moved = 0;
    size_t overturned = 0;
    while (checked < OPEN && count_within(ps, checked, DISPUTED) > MOST_CHECKED)
        checked++;
    if (count_within(ps, checked, OPEN) == 0)
        return FMSS_OK;
    if (open > FEW_OPEN)
        TRY(warn(ps->t.s->notes, ps->error, NOWHERE,
                 "simulation has to search over %zu fuzzy values, so its bounds may be too narrow; "
                 "more --samples make the search surer",
                 open));
    ps->t.point = ps->point;
    if (ps->t.is_steady)
        TRY(steady_set_windows(&ps->t, ps->memory));
    TRY(trial_size(&ps->t));
    const uint64_t full_count = ps->t.count;
    if (ps->request->of_measure != NULL && open > 1) {
        TRY(try_corners(ps, full_count));
        if (open > FEW_OPEN && open * FEWEST_HISTORIES > 2 * full_count)
            return FMSS_OK;
    }
    TRY(run_round(ps, OPEN, OPEN, 1.5, full_count, &moved));
    TRY(run_round(ps, checked, DISPUTED, 0.5, full_count, &overturned));
    TRY(run_round(ps, DOUBTED, DOUBTED, 1.5, full_count, &overturned));
    if (overturned > 0 || (moved > 0 && open > 1))
        TRY(run_round(ps, OPEN, OPEN, 1.5, full_count, &moved));
    return FMSS_OK;
}

/* ---- The points ------------------------------------------------------------------------------ */

static void point_of_reading(const point_search *ps, size_t reading, double *point)
{
    const witness_request *request = ps->request;
    const size_t width = trial_width(&ps->t);
    for (size_t u = 0; u < ps->unknown_count; u++)
        point[u] = ps->others[u] == NULL || isnan(ps->others[u][reading]) ? ps->point[u]
                                                                          : ps->others[u][reading];
    if (!request->guide_is_true || !request->guided->is_given)
        return;
    const extremum *found = guidance_at(request->guided, reading % width,
                                        request->times.values[reading / width], request->end);
    for (const setting *own = found->witness; own < found->witness + found->setting_count; own++)
        if (is_free(request, own->unknown) && !isnan(own->value))
            point[own->unknown] = own->value;
}

static fmss_status list_points(const point_search *ps, witness_set *out)
{
    const size_t size = ps->unknown_count * sizeof(double);
    double *point = NULL;
    ALLOCATE(out->of_reading, ps->reading_count, ps->memory, ps->error);
    for (size_t reading = 0; reading < ps->reading_count; reading++) {
        size_t *own = &out->of_reading[reading];
        if (point == NULL)
            ALLOCATE(point, ps->unknown_count, ps->memory, ps->error);
        point_of_reading(ps, reading, point);
        arena_reset(ps->scratch);
        TRY(trial_mend_point(&ps->t, ps->scratch, point));
        while (*own < out->points.count && memcmp(out->points.items[*own], point, size) != 0)
            ++*own;
        if (*own == out->points.count) {
            APPEND(out->points, point, ps->memory, ps->error);
            point = NULL;
        }
    }
    return FMSS_OK;
}

fmss_status witnesses_find(const witness_request *request, arena *memory, witness_set *out)
{
    point_search ps = {request,
                       request->t,
                       request->t.system->unknowns.count,
                       request->times.count * trial_width(&request->t),
                       .memory = memory,
                       .scratch = arena_nest(memory),
                       .error = request->t.s->error};
    *out = (witness_set){0};
    ps.t.over_levels = false;
    if (ps.scratch == NULL)
        return OUT_OF_MEMORY(ps.error);
    ALLOCATE(ps.beliefs, ps.unknown_count, memory, ps.error);
    ALLOCATE(ps.point, ps.unknown_count, memory, ps.error);
    ALLOCATE(ps.others, ps.unknown_count, memory, ps.error);
    TRY(start(&ps));
    if (!request->guide_is_true || !request->guided->is_given)
        TRY(search(&ps));
    return list_points(&ps, out);
}
