/* Birnbaum's measure in a large model. Each point that is tried gives every component's value, so
 * they all share one search: round a loop through the measure's own two bounds, and then uphill for
 * as many of them as the work allows. */
#include <string.h>

#include "analysis/importance/birnbaum_solves.h"
#include "analysis/importance/held_measure.h"
#include "base/sort.h"

enum {
    FEWEST_POINTS = 13,
    MOST_POINTS = 400,
    STATIONS = 256, /* Round the loop. */
    MOST_EVEN_PERFORMANCES = 8,
    COARSE_BUDGET = 1 << 11, /* Of performances that are rounded anyway. */
    FEWEST_SCOUTED = 50,     /* Points left. */
    RUNGS = 10,
    MOST_LEAPS = 4,
    STEPS_A_LEAP = 3
};

/* The work for one time and level: in products of a circuit, and in joint states solved. */
static const double MOST_PRODUCTS = 3e7;
static const double MOST_STATES = 1e4;

/* Along one unknown, as shares of its cut. */
static const double FIRST_STEP = 1.0 / 16;
static const double LAST_STEP = 1.0 / 1024;

typedef struct extremes {
    interval range;
    const double *points[2]; /* At which each end was met. */
    interval on_loop;
    size_t stations[2]; /* Likewise, of the loop alone. */
} extremes;

typedef struct shared_search {
    const importance_study *asked;
    worker *w;
    size_t time, count;
    held_measure view;
    extremes *found;                  /* For each component, */
    birnbaum_solver *solvers;         /* as are these. */
    const double *stations[STATIONS]; /* Those that were tried. */
    size_t station;                   /* The last of those. */
    const double *turns; /* For each unknown, the share of the way at which it changes ends. */
    keyed *order;        /* The components, by falling importance. */
    double points_left;
    bool enclosed, searched;
} shared_search;

static size_t unknown_count(const shared_search *search)
{
    return search->w->study->problem->unknowns.count;
}

static const component *component_at(const shared_search *search, size_t index)
{
    return &search->w->study->problem->components.items[index];
}

static void record(const shared_search *search, size_t index, interval value, const double *point)
{
    extremes *own = &search->found[index];
    if (own->points[LOWER] == NULL)
        *own = (extremes){value, {point, point}, {WHOLE_LINE.high, WHOLE_LINE.low}, {0, 0}};
    own->points[LOWER] = value.low < own->range.low ? point : own->points[LOWER];
    own->points[UPPER] = value.high > own->range.high ? point : own->points[UPPER];
    own->range = interval_hull(own->range, value);
    if (point != search->stations[search->station])
        return;
    own->stations[LOWER] = value.low < own->on_loop.low ? search->station : own->stations[LOWER];
    own->stations[UPPER] = value.high > own->on_loop.high ? search->station : own->stations[UPPER];
    own->on_loop = interval_hull(own->on_loop, value);
}

static fmss_status try_by_circuit(shared_search *search, const double *point)
{
    TRY(held_run_at(&search->view, point));
    for (size_t c = 0; c < search->count; c++) {
        const circuit_input *input = held_input(&search->view, c);
        record(search, c,
               input == NULL ? interval_point(0)
                             : held_contrast(&search->view, input, input->states.count - 1, 0),
               point);
    }
    search->enclosed = search->enclosed || search->view.rounded;
    return FMSS_OK;
}

static fmss_status try_by_solves(shared_search *search, size_t index, const double *point)
{
    interval value;
    TRY(birnbaum_solve(&search->solvers[index], point, &value));
    search->enclosed = search->enclosed || search->solvers[index].enclosed;
    record(search, index, value, point);
    return FMSS_OK;
}

/* Moves the point to the unit sums first. It must last as long as the search. */
static fmss_status try_point(shared_search *search, double *point)
{
    worker *w = search->w;
    const component *missed = NULL;
    search->points_left--;
    arena_reset(&w->scratch);
    TRY(meet_unit_sums(w->study->problem, w->box, &w->scratch, point, &missed, &w->error));
    if (missed != NULL)
        return FMSS_OK;
    if (search->asked->by_circuit)
        return try_by_circuit(search, point);
    for (size_t c = 0; c < search->count; c++)
        TRY(try_by_solves(search, c, point));
    return FMSS_OK;
}

static fmss_status try_peaks(shared_search *search)
{
    double *point = NULL;
    ALLOCATE(point, unknown_count(search), &search->w->task, &search->w->error);
    importance_peaks(search->asked, search->time, point);
    return try_point(search, point);
}

static fmss_status copy_point(const shared_search *search, const double *point, double **out)
{
    *out = arena_copy(&search->w->task, point, unknown_count(search), sizeof *point);
    return *out == NULL ? OUT_OF_MEMORY(&search->w->error) : FMSS_OK;
}

static fmss_status try_between(shared_search *search, const double *from, const double *to,
                               double share)
{
    double *point = NULL;
    TRY(copy_point(search, from, &point));
    for (size_t u = 0; u < unknown_count(search); u++)
        if (from[u] != to[u])
            point[u] = interval_clamp(search->w->box[u], (1 - share) * from[u] + share * to[u]);
    return try_point(search, point);
}

/* ---- Round the loop -------------------------------------------------------------------------- */

/* A few performances move evenly. Many would lose their common step, and turn one by one. */
static void turn_performances(const shared_search *search, double *turns)
{
    size_t count = 0;
    size_t passed = 0;
    for (size_t u = 0; u < unknown_count(search); u++)
        count += search->asked->in_performance[u];
    for (size_t u = 0; u < unknown_count(search); u++)
        turns[u] = search->asked->in_performance[u] && count > MOST_EVEN_PERFORMANCES
                       ? ((double)passed++ + 0.5) / (double)count
                       : (double)NAN;
}

/* A unit of a long sum matters as much as the rest is likely to be near the demand, which its mean
 * and its variance decide. For a given mean, the variance is at an extreme where the components
 * above some importance are at one bound and all others at the other. So the loop leads from one
 * bound to the other and back, and the most important components always go first. */
static fmss_status lay_loop(shared_search *search)
{
    worker *w = search->w;
    double *turns = NULL;
    double total = 0;
    double passed = 0;
    ALLOCATE(search->order, search->count, &w->task, &w->error);
    ALLOCATE(turns, unknown_count(search), &w->task, &w->error);
    for (size_t c = 0; c < search->count; c++) {
        const double size = lesser(interval_magnitude(search->found[c].range), 1e100);
        search->order[c] = (keyed){-size, c};
        total += size * (double)component_at(search, c)->count;
    }
    TRY(sort_keyed(search->count, &search->order, &w->task, &w->error));
    turn_performances(search, turns);
    for (size_t k = 0; k < search->count && total > 0; k++) {
        const component *part = component_at(search, search->order[k].position);
        const double share = -search->order[k].key * (double)part->count / total;
        for (size_t i = 0; i < part->chain.law.input_count; i++)
            turns[part->chain.law.unknowns[i]] = passed + share / 2;
        passed += share;
    }
    search->turns = turns;
    return FMSS_OK;
}

/* An unknown with no turn of its own moves evenly. */
static fmss_status try_station(shared_search *search, size_t station)
{
    const size_t half = STATIONS / 2;
    const double share = (double)(station % half) / (double)half;
    const double *from = search->stations[station < half ? 0 : half];
    const double *to = search->stations[station < half ? half : 0];
    double *point = NULL;
    if (search->stations[station] != NULL || search->points_left <= 0)
        return FMSS_OK;
    TRY(copy_point(search, from, &point));
    for (size_t u = 0; u < unknown_count(search); u++) {
        const double turn = search->turns[u];
        const double even =
            interval_clamp(search->w->box[u], (1 - share) * from[u] + share * to[u]);
        point[u] = isnan(turn) && from[u] != to[u] ? even : turn < share ? to[u] : from[u];
    }
    search->stations[station] = point;
    search->station = station;
    return try_point(search, point);
}

static fmss_status go_round(shared_search *search, double *from, double *to)
{
    search->stations[0] = from;
    search->stations[STATIONS / 2] = to;
    TRY(try_peaks(search));
    TRY(lay_loop(search));
    TRY(try_point(search, from));
    search->station = STATIONS / 2;
    TRY(try_point(search, to));
    for (size_t stride = STATIONS / 4; stride >= STATIONS / 8; stride /= 2)
        for (size_t station = stride; station < STATIONS; station += 2 * stride)
            TRY(try_station(search, station));
    return FMSS_OK;
}

/* Tries ever nearer neighbours of a component's best station. */
static fmss_status close_in(shared_search *search, size_t index, side end)
{
    for (size_t stride = STATIONS / 16; stride > 0; stride /= 2) {
        const size_t best = search->found[index].stations[end];
        if (best % (STATIONS / 2) == 0 && stride < STATIONS / 32)
            break;
        TRY(try_station(search, (best + stride) % STATIONS));
        TRY(try_station(search, (best + STATIONS - stride) % STATIONS));
    }
    return FMSS_OK;
}

/* ---- Uphill ---------------------------------------------------------------------------------- */

/* Leaves in `bend` how each adjoint moves as one unit of `input` gets better. */
static void find_bend(const worker *w, circuit_pass *pass, const circuit_input *input, double *bend)
{
    const size_t slot_count = pass->composed.goal.polynomial->slot_count;
    double *worst = pass->slots + input->states.first;
    double *best = worst + input->states.count - 1;
    const double moved = (*worst > *best ? *worst : -*best) * 1e-4 / (double)input->unit_count;
    memcpy(bend, pass->adjoints, slot_count * sizeof *bend);
    *worst -= moved;
    *best += moved;
    pass_run(w, pass);
    for (size_t i = 0; i < slot_count; i++)
        bend[i] = moved == 0 ? 0 : (pass->adjoints[i] - bend[i]) / moved;
}

/* Adjoints are known but for a constant, which would sway probabilities under a unit sum. */
static void centre(const circuit_input *input, const double *slots, double *adjoints)
{
    const size_t end = input->states.first + input->states.count;
    double mean = 0;
    for (size_t i = input->states.first; i < end; i++)
        mean += slots[i] * adjoints[i];
    for (size_t i = input->states.first; i < end; i++)
        adjoints[i] -= mean;
}

/* Adds to `slopes` the gradient of a component's importance by the laws' unknowns. */
static fmss_status pull_back(shared_search *search, const circuit_input *own, const double *point,
                             double *slopes)
{
    worker *w = search->w;
    circuit_pass *pass = &search->view.passes[LOWER];
    const circuit *polynomial = held_circuit(&search->view);
    double *bend = NULL;
    ALLOCATE(bend, polynomial->slot_count, &w->scratch, &w->error);
    find_bend(search->w, pass, own, bend);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input *input = &polynomial->inputs.items[i];
        const chain *source = &component_at(search, input->component)->chain;
        double *gradient = pass->inputs + source->law.input_count;
        if (source->law.input_count == 0 || (input == own && own->unit_count == 1))
            continue;
        centre(input, pass->slots, bend);
        TRY(chain_gradient(w->chains, source, pass_gather(pass, &source->law, point), 0,
                           bend + input->states.first, gradient, &w->error));
        for (size_t k = 0; k < source->law.input_count; k++)
            slopes[source->law.unknowns[k]] += gradient[k];
    }
    return FMSS_OK;
}

/* The corner that the gradient points to from a component's best point. */
static fmss_status aim(shared_search *search, size_t index, side end, double **corner)
{
    const double *from = search->found[index].points[end];
    double *slopes = NULL;
    arena_reset(&search->w->scratch);
    ALLOCATE(slopes, unknown_count(search), &search->w->scratch, &search->w->error);
    TRY(copy_point(search, from, corner));
    TRY(held_run_at(&search->view, from));
    search->points_left -= 2;
    const circuit_input *own = held_input(&search->view, index);
    if (own != NULL)
        TRY(pull_back(search, own, from, slopes));
    for (size_t u = 0; u < unknown_count(search); u++)
        if (slopes[u] != 0 && !search->asked->in_performance[u])
            (*corner)[u] = interval_end(search->w->box[u], slopes[u] > 0 ? end : opposite(end));
    return FMSS_OK;
}

static fmss_status leap(shared_search *search, size_t index, side end)
{
    const double *const *best = &search->found[index].points[end];
    const double *from = NULL;
    for (size_t round = 0; round < MOST_LEAPS && *best != from && search->points_left > 2;
         round++) {
        double *corner = NULL;
        from = *best;
        TRY(aim(search, index, end, &corner));
        if (memcmp(corner, from, unknown_count(search) * sizeof *from) == 0)
            break;
        for (size_t step = 0; step < STEPS_A_LEAP && *best == from; step++)
            TRY(try_between(search, from, corner, pow(0.3, (double)step)));
    }
    return FMSS_OK;
}

static bool lacks_gradient(const shared_search *search, size_t u)
{
    return search->asked->in_performance[u] ||
           (!search->asked->by_circuit && search->w->study->users[u] > 0);
}

/* Tries a component's best point with one unknown moved. Where each component takes solves of its
 * own, the others are spared. */
static fmss_status try_moved(shared_search *search, size_t index, side end, size_t u, double value)
{
    const double *from = search->found[index].points[end];
    double *point = NULL;
    if (!lacks_gradient(search, u) || from[u] == value || search->points_left <= 0)
        return FMSS_OK;
    TRY(copy_point(search, from, &point));
    point[u] = value;
    if (search->asked->by_circuit)
        return try_point(search, point);
    search->points_left -= 1 / (double)search->count;
    return try_by_solves(search, index, point);
}

/* Tries the ends of each unknown that no gradient speaks for. */
static fmss_status flip(shared_search *search, size_t index, side end)
{
    for (size_t u = 0; u < unknown_count(search); u++) {
        TRY(try_moved(search, index, end, u, search->w->box[u].low));
        TRY(try_moved(search, index, end, u, search->w->box[u].high));
    }
    return FMSS_OK;
}

/* Steps to either side while that pays, and ever shorter where it does not. One step shows that the
 * end of a cut is best, as it mostly is. */
static fmss_status step_along(shared_search *search, size_t index, side end, size_t u)
{
    const interval cut = search->w->box[u];
    const double *const *best = &search->found[index].points[end];
    double share = FIRST_STEP;
    while (share >= LAST_STEP) {
        const double *from = *best;
        const double step = share * (cut.high - cut.low);
        TRY(try_moved(search, index, end, u, greater(cut.low, from[u] - step)));
        if (*best == from)
            TRY(try_moved(search, index, end, u, lesser(cut.high, from[u] + step)));
        if (*best == from && (from[u] == cut.low || from[u] == cut.high))
            break;
        share *= *best == from ? 0.25 : 2;
    }
    return FMSS_OK;
}

static fmss_status step_inward(shared_search *search, size_t index, side end)
{
    TRY(flip(search, index, end));
    for (size_t u = 0; u < unknown_count(search); u++)
        TRY(step_along(search, index, end, u));
    return FMSS_OK;
}

/* Corners by lot, for what neither the loop nor a gradient leads to. */
static fmss_status scout(shared_search *search)
{
    const size_t count = (size_t)greater(0, search->points_left - FEWEST_SCOUTED) / 4;
    for (size_t i = 0; i < count; i++) {
        double *point = NULL;
        TRY(copy_point(search, search->stations[i % 2 * STATIONS / 2], &point));
        for (size_t u = 0; u < unknown_count(search); u++)
            point[u] = interval_end(search->w->box[u],
                                    hash_mix(hash_mix(hash_mix(1, i), u), 1) >> 63 ? UPPER : LOWER);
        TRY(try_point(search, point));
    }
    return FMSS_OK;
}

typedef fmss_status (*search_move)(shared_search *search, size_t index, side end);

/* Components of like importance tend to have like extremes, so those that go first are spread over
 * the ranking. The end that is further from zero is the likelier to lie inside the box. */
static fmss_status for_each_end(shared_search *search, search_move improve)
{
    size_t widest = 1;
    while (widest < search->count)
        widest *= 2;
    for (size_t stride = widest; stride > 0; stride /= 2)
        for (size_t k = stride % widest; k < search->count && search->points_left > 0;
             k += 2 * stride) {
            const size_t index = search->order[k].position;
            const side far = interval_middle(search->found[index].range) < 0 ? LOWER : UPPER;
            TRY(improve(search, index, far));
            TRY(improve(search, index, opposite(far)));
        }
    return FMSS_OK;
}

/* ---- One time and level ---------------------------------------------------------------------- */

static fmss_status explore(shared_search *search)
{
    worker *w = search->w;
    bound_point ends[2];
    for (size_t u = 0; u < unknown_count(search); u++)
        search->searched =
            search->searched || (w->box[u].low < w->box[u].high &&
                                 (search->asked->in_performance[u] || w->study->users[u] > 0));
    if (!search->searched)
        return try_peaks(search);
    for (side end = LOWER; end <= UPPER; end++)
        TRY(find_bound_point(search->asked, w, search->time, end, &ends[end]));
    search->view.budget = ends[LOWER].pass.composed.rounded ? COARSE_BUDGET : 0;
    const double cost = (double)ends[LOWER].pass.composed.goal.polynomial->cost;
    const double afforded = search->asked->by_circuit
                                ? MOST_PRODUCTS / (cost + 1)
                                : MOST_STATES / importance_joint_states(search->asked);
    search->points_left = interval_clamp((interval){FEWEST_POINTS, MOST_POINTS}, afforded);
    TRY(go_round(search, ends[LOWER].point, ends[UPPER].point));
    TRY(for_each_end(search, close_in));
    TRY(scout(search));
    TRY(for_each_end(search, flip));
    return for_each_end(search, search->asked->by_circuit ? leap : step_inward);
}

typedef struct search_job {
    const importance_study *asked;
    const grid *out;
} search_job;

static fmss_status search_cell(worker *w, void *context, size_t index)
{
    const search_job *all = context;
    const size_t level = index % all->out->level_count;
    shared_search search = {.asked = all->asked,
                            .w = w,
                            .time = index / all->out->level_count,
                            .count = all->out->subject_count,
                            .view = {.asked = all->asked, .w = w}};
    fmss_row_status status = FMSS_EXACT;
    TRY(importance_cut(w, search.time, level, &status));
    ALLOCATE(search.found, search.count, &w->task, &w->error);
    ALLOCATE(search.solvers, search.count, &w->task, &w->error);
    for (size_t c = 0; c < search.count; c++)
        search.solvers[c] =
            (birnbaum_solver){.asked = search.asked, .w = w, .time = search.time, .component = c};
    const fmss_status outcome = explore(&search);
    held_close(&search.view);
    TRY(outcome);

    status = weaker(status, search.enclosed   ? FMSS_ENCLOSED
                            : search.searched ? FMSS_SEARCHED
                                              : FMSS_EXACT);
    w->doubtful = w->doubtful || (status == FMSS_ENCLOSED && search.searched);
    for (size_t c = 0; c < search.count; c++)
        if (component_at(&search, c)->used && component_at(&search, c)->count > 0)
            *grid_at(all->out, c, search.time, level) = importance_signed(
                search.asked, (cell){.range = search.found[c].range, .status = status});
    return FMSS_OK;
}

/* ---- All levels ------------------------------------------------------------------------------ */

/* A point of an inner box is in every outer one, so a level takes in what is found at each rung
 * above it. The rungs are fixed, so that no row depends on which other levels are asked for. */
static double rung_level(size_t rung)
{
    return (double)rung / RUNGS;
}

fmss_status birnbaum_need_levels(study *s)
{
    for (size_t i = 0; i < s->query->levels.count; i++)
        for (size_t rung = RUNGS; rung_level(rung) > s->query->levels.values[i]; rung--)
            TRY(study_need_level(s, rung_level(rung)));
    return FMSS_OK;
}

static cell with_rungs(const study *s, const cell *by_level, size_t level)
{
    cell whole = by_level[level];
    for (size_t rung = RUNGS; rung_level(rung) > s->levels.items[level]; rung--) {
        const cell inner = by_level[study_level(s, rung_level(rung))];
        whole.range = interval_hull(whole.range, inner.range);
        whole.status = weaker(whole.status, inner.status);
    }
    return whole;
}

fmss_status birnbaum_search(const importance_study *asked, const grid *out)
{
    study *s = asked->s;
    grid found;
    if (out->subject_count == 0)
        return FMSS_OK;
    TRY(study_grid(s, out->subject_count, s->levels.count, &found));
    TRY(study_run(s, found.time_count * found.level_count, 0.6, search_cell,
                  &(search_job){asked, &found}));
    for (size_t i = 0; i < out->subject_count * out->time_count; i++)
        for (size_t level = 0; level < out->level_count; level++)
            out->cells[i * out->level_count + level] =
                with_rungs(s, &found.cells[i * found.level_count], level);
    return FMSS_OK;
}
