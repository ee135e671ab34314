#include "markov/trajectory.h"

#include <string.h>

#include "base/number.h"
#include "base/sort.h"
#include "markov/propagator.h"

enum {
    MOST_WALKED = 100000, /* Instants. */
    FEW_STATES = 24,
    CHEAP_MATRIX = 1024,  /* Its entries, times the instants of its period. */
    MOST_SQUARINGS = 1100 /* By then, the least chance that a double holds has had its effect. */
};

/* Past this many, rounding leaves a time's place in its period in doubt. */
static const double MOST_PERIODS = 1e10;

/* A relative change that the next squaring takes below rounding. */
static const double SETTLED = 1e-10;

/* Of an integrator: a relative change in all later periods, and the chances below which its
 * absolute tolerance takes over. */
static const double SETTLED_ROUGHLY = 1e-9;
static const double SLIGHT = 1e-3;
static const double SLIGHT_FINELY = 1e-15;

/* Its time is so many periods before that which was asked for. */
typedef struct time_visit {
    double time;
    uint64_t periods;
    double *row;
} time_visit;

typedef struct visit_list {
    size_t count;
    time_visit *items;
} visit_list;

typedef struct trajectory {
    const process *source;
    calendar tasks; /* From time 0, also where the source is settled. */
    bool settled;
    kolmogorov_system *flow;
    row_space space;
    uint64_t most_paced;  /* Periods. It is 0 unless many states are integrated. */
    double slight;        /* A chance whose relative digits do not count there. */
    bool is_large;        /* Too large to visit each time from each state. */
    interval period;      /* The first that is taken by its matrix; or infinite. */
    double *outputs;      /* Of the law. */
    double *share_slopes; /* For each fuzzy share, those by each input. */
    double *kept;         /* For each task, the share of each state that it leaves there. */
    double *ages, *rows;  /* Room for each time, and one more. */
    double *spare;        /* A row. */
    arena *scratch;
    fmss_error *error;
} trajectory;

static void copy_row(const trajectory *c, const double *from, double *to)
{
    memcpy(to, from, c->space.size * sizeof *to);
}

/* ---- Leg after leg --------------------------------------------------------------------------- */

static void do_task(const trajectory *c, size_t number, const double *before, double *after)
{
    const maintenance_task *task = &c->tasks.tasks[number];
    const tape *law = &c->source->law;
    const size_t n = c->source->state_count;
    for (size_t at = 0, block = 0; at < c->space.size; at += n, block++) {
        for (size_t s = 0; s < n; s++)
            after[at + s] = c->kept[number * n + s] * before[at + s];
        for (size_t k = 0; k < task->move_count; k++) {
            const maintenance_move move = task->moves[k];
            after[at + move.to] += move_share(move, c->outputs) * before[at + move.from];
            if (block == 0 || move.output == 0)
                continue;
            const size_t share = move.output - (law->output_count - c->tasks.share_count);
            const double shift = move.share * before[move.from] *
                                 c->share_slopes[share * law->input_count + block - 1];
            after[at + move.to] += shift;
            after[at + move.from] -= shift;
        }
    }
}

/* Fills the rows of the visits that a leg holds, and takes them off the list. If it `goes_on`, or
 * any remain, `row` moves to just after the leg's end. */
static fmss_status cross(const trajectory *c, calendar_leg leg, bool goes_on, visit_list *left,
                         double *row)
{
    size_t count = 0;
    leg.age = c->source->ages ? leg.age : 0;
    for (; count < left->count && !leg_ends_by(leg, left->items[count].time); count++)
        c->ages[count] = leg_age_at(leg, left->items[count].time);
    goes_on = goes_on || count < left->count;
    c->ages[count] = leg_last_age(leg);
    const leg_ages wanted = {leg, count + goes_on, c->ages};
    for (size_t i = 0; leg.stopped && i < wanted.count; i++)
        copy_row(c, row, c->rows + i * c->space.size);
    if (!leg.stopped && wanted.count > 0)
        TRY(kolmogorov_advance(c->flow, wanted, row, c->rows, c->error));
    for (size_t i = 0; i < count; i++)
        copy_row(c, c->rows + i * c->space.size, left->items[i].row);
    *left = (visit_list){left->count - count, left->items + count};
    if (!goes_on)
        return FMSS_OK;
    copy_row(c, c->rows + count * c->space.size, row);
    for (size_t k = 0; k < c->tasks.task_count; k++)
        if (calendar_does(&c->tasks, k, leg.span)) {
            do_task(c, k, row, c->rows);
            copy_row(c, c->rows, row);
        }
    return FMSS_OK;
}

/* From the start of a span through visits by rising time, and at least to its end, which is an
 * instant. */
static fmss_status walk(const trajectory *c, interval span, visit_list left, double *row)
{
    calendar_leg leg = calendar_leg_from(&c->tasks, span.low);
    for (size_t crossed = 1; left.count > 0 || leg.span.low < span.high * (1 - TIME_ROUNDING);
         leg = calendar_leg_after(&c->tasks, leg)) {
        TRY(monitor_poll_seldom(c->space.watch, crossed++, c->error));
        TRY(cross(c, leg, leg.span.low < span.high * (1 - TIME_ROUNDING), &left, row));
        if (isinf(leg.span.high))
            break;
    }
    return FMSS_OK;
}

/* ---- By powers of one period's matrix -------------------------------------------------------- */

static void list_new_states(const trajectory *c, const double *row, bool *listed, size_t *list,
                            size_t *count)
{
    for (size_t at = 0; at < c->space.size; at++) {
        const size_t s = at % c->source->state_count;
        if (row[at] != 0 && !listed[s]) {
            listed[s] = true;
            list[(*count)++] = s;
        }
    }
}

/* From each state that a period may start in: the row at its end, if that is wanted, and then one
 * for each visit. Those are by rising time. */
static fmss_status spread(const trajectory *c, const double *start, bool to_end, visit_list visits,
                          propagator *out)
{
    const size_t n = c->source->state_count;
    const interval span = {c->period.low, to_end ? c->period.high : c->period.low};
    double **rows = NULL;
    time_visit *from_one = NULL;
    bool *listed = NULL;
    size_t *list = NULL;
    size_t count = 0;
    ALLOCATE(rows, n, c->scratch, c->error);
    ALLOCATE(from_one, visits.count, c->scratch, c->error);
    ALLOCATE(listed, n, c->scratch, c->error);
    ALLOCATE(list, n, c->scratch, c->error);
    list_new_states(c, start, listed, list, &count);
    for (size_t done = 0; done < count; done++) {
        double *own = NULL;
        ALLOCATE(own, (1 + visits.count) * c->space.size, c->scratch, c->error);
        for (size_t i = 0; i < visits.count; i++)
            from_one[i] = (time_visit){visits.items[i].time, 0, own + (1 + i) * c->space.size};
        rows[list[done]] = own;
        own[list[done]] = 1;
        TRY(walk(c, span, (visit_list){visits.count, from_one}, own));
        row_normalize(&c->space, own);
        if (to_end)
            list_new_states(c, own, listed, list, &count);
    }
    *out = rows;
    return FMSS_OK;
}

/* Leaves the row at the start of each visit's period in the visit. They are by rising periods. */
static fmss_status leap(const trajectory *c, const double *start, propagator power,
                        visit_list visits)
{
    for (size_t i = 0; i < visits.count; i++)
        copy_row(c, start, visits.items[i].row);
    for (uint64_t bit = 1; bit <= visits.items[visits.count - 1].periods; bit *= 2) {
        propagator half = power;
        if (bit > 1) {
            TRY(propagator_new(&c->space, half, &power));
            TRY(propagator_square(&c->space, half, power));
        }
        for (size_t i = 0; i < visits.count; i++) {
            const time_visit at = visits.items[i];
            if (!(at.periods & bit))
                continue;
            if (i == 0 || at.periods != visits.items[i - 1].periods)
                row_propagate(&c->space, at.row, power, 0, c->spare);
            copy_row(c, c->spare, at.row);
        }
    }
    return FMSS_OK;
}

static bool rows_agree(const trajectory *c, const double *a, const double *b, double tolerance)
{
    for (size_t s = 0; s < c->source->state_count; s++)
        if (!(fabs(a[s] - b[s]) <= tolerance * a[s] + DBL_MIN))
            return false;
    return true;
}

/* Moves the start on by so many periods that more change nothing. A slow way between some states
 * shows as a chance that still doubles. Nothing is subtracted, so small chances keep their digits.
 */
static fmss_status settle(const trajectory *c, propagator once, double *start)
{
    propagator room[2];
    propagator power = once;
    bool settled = false;
    TRY(propagator_new(&c->space, once, &room[0]));
    TRY(propagator_new(&c->space, once, &room[1]));
    for (size_t i = 0; !settled && i < MOST_SQUARINGS; power = room[i++ % 2]) {
        TRY(propagator_square(&c->space, power, room[i % 2]));
        settled = true;
        for (size_t s = 0; settled && s < c->source->state_count; s++)
            settled = once[s] == NULL || rows_agree(c, power[s], room[i % 2][s], SETTLED);
    }
    row_propagate(&c->space, start, power, 0, c->spare);
    copy_row(c, c->spare, start);
    row_propagate(&c->space, start, once, 0, c->spare);
    if (rows_agree(c, start, c->spare, 10 * SETTLED))
        return FMSS_OK;
    return REFUSE(c->error, NOWHERE,
                  "\"%s\" has no long run, as its maintenance takes it round a cycle of states "
                  "that never mix; give --time",
                  c->source->name);
}

/* Most chains forget their start long before a matrix would pay. Does as `leap` for the visits that
 * it comes to, and takes them off the list; the start and the periods of the rest move on. What is
 * left to change is taken for a geometric series. */
static fmss_status pace(const trajectory *c, double *start, visit_list *left)
{
    const size_t n = c->source->state_count;
    const uint64_t most = c->most_paced;
    bool is_there = false;
    double last = 0;
    for (uint64_t periods = 0;; periods++) {
        for (; left->count > 0 && (is_there || (!c->settled && left->items->periods == periods));
             left->count--)
            copy_row(c, start, left->items++->row);
        if (left->count == 0 || periods == most)
            break;
        double change = 0;
        copy_row(c, start, c->spare);
        TRY(walk(c, c->period, (visit_list){0}, start));
        row_normalize(&c->space, start);
        for (size_t s = 0; s < n; s++)
            change = greater(change, fabs(start[s] - c->spare[s]) / (start[s] + c->slight));
        is_there = last > 0 && change <= SETTLED_ROUGHLY * (1 - change / last);
        last = change + DBL_MIN;
    }
    for (size_t i = 0; !c->settled && i < left->count; i++)
        left->items[i].periods -= most;
    return FMSS_OK;
}

/* Each period is walked from the row that its visits have. */
static fmss_status walk_periods(const trajectory *c, visit_list visits)
{
    for (size_t first = 0, end = 0; first < visits.count; first = end) {
        while (end < visits.count && visits.items[end].periods == visits.items[first].periods)
            end++;
        copy_row(c, visits.items[first].row, c->spare);
        TRY(walk(c, interval_point(c->period.low), (visit_list){end - first, visits.items + first},
                 c->spare));
    }
    return FMSS_OK;
}

static fmss_status sort_visits(const trajectory *c, visit_list visits, visit_list *out)
{
    keyed *by_time = NULL;
    for (size_t i = 0; i < visits.count; i++)
        c->ages[i] = visits.items[i].time;
    TRY(sort_numbers(visits.count, c->ages, c->scratch, &by_time, c->error));
    ALLOCATE(out->items, visits.count, c->scratch, c->error);
    for (out->count = 0; out->count < visits.count; out->count++)
        out->items[out->count] = visits.items[by_time[out->count].position];
    return FMSS_OK;
}

static fmss_status repeat(const trajectory *c, double *start, visit_list visits)
{
    const bool passes = c->settled || visits.items[visits.count - 1].periods > 0;
    visit_list sorted = {0};
    propagator within = NULL;
    TRY(c->is_large && !c->settled ? FMSS_OK : sort_visits(c, visits, &sorted));
    visit_list left = visits;
    TRY(c->most_paced > 0 ? pace(c, start, &left) : FMSS_OK);
    if (left.count > 0) {
        TRY(spread(c, start, passes, c->settled ? (visit_list){0} : sorted, &within));
        TRY(c->settled ? settle(c, within, start) : FMSS_OK);
        TRY(leap(c, start, within, left));
    }
    if (c->settled || c->is_large)
        return walk_periods(c, c->settled ? sorted : visits);
    for (size_t i = 0; i < sorted.count; i++) {
        row_propagate(&c->space, sorted.items[i].row, within, (1 + i) * c->space.size, c->spare);
        copy_row(c, c->spare, sorted.items[i].row);
    }
    return FMSS_OK;
}

/* ---- Either way ------------------------------------------------------------------------------ */

/* A matrix costs as much as a period for each state, so a large one waits until that many have gone
 * by. */
static void choose_period(trajectory *c, bool is_integrated)
{
    c->period = interval_point(INFINITY);
    if (!process_is_maintained(c->source) || !chain_repeats(c->source))
        return;
    const double length = calendar_period(&c->tasks);
    const double n = (double)c->source->state_count;
    double start = calendar_lead_in(&c->tasks);
    const double instants =
        calendar_instants_by(&c->tasks, start + length) - calendar_instants_by(&c->tasks, start);
    c->is_large = n * n * instants > CHEAP_MATRIX;
    const double waited = c->is_large ? lesser(n, floor(MOST_WALKED / 2.0 / instants)) : 0;
    if (is_integrated && n > FEW_STATES)
        c->most_paced = (uint64_t)waited;
    else if (!c->settled)
        start += waited * length;
    c->period = (interval){start, start + length};
}

static fmss_status check_reach(const trajectory *c, double time, double periods)
{
    const double end = c->settled ? c->period.high : lesser(time, c->period.high);
    const bool too_long = calendar_instants_by(&c->tasks, end) > MOST_WALKED;
    if (!too_long && periods <= MOST_PERIODS)
        return FMSS_OK;
    if (c->settled && too_long)
        return REFUSE(c->error, NOWHERE,
                      "\"%s\" is maintained more often than the limit of %d times before its "
                      "calendar repeats; give --time",
                      c->source->name, MOST_WALKED);
    return REFUSE(c->error, NOWHERE,
                  "by t = %s, \"%s\" is maintained more often than the limit of %s times; "
                  "ask for earlier times",
                  number_text(time).text, c->source->name,
                  number_text(too_long ? MOST_WALKED : MOST_PERIODS).text);
}

static void report_stop(const trajectory *c, const double *start, double *row)
{
    const size_t n = c->source->state_count;
    memset(row, 0, c->space.size * sizeof *row);
    for (size_t at = 0; at < c->space.size; at++)
        row[at - at % n + c->tasks.stopped_state] += start[at];
}

/* Fills the rows of times within a stop. The others are `walked` to, or `later`. */
static fmss_status list_visits(const trajectory *c, const process_solver *solver,
                               const double *start, double *rows, visit_list *walked,
                               visit_list *later)
{
    keyed *order = NULL;
    TRY(sort_numbers(solver->time_count, solver->times, c->scratch, &order, c->error));
    ALLOCATE(walked->items, solver->time_count, c->scratch, c->error);
    ALLOCATE(later->items, solver->time_count, c->scratch, c->error);
    for (size_t i = 0; i < solver->time_count && order[i].key != FMSS_STEADY; i++) {
        double *row = rows + order[i].position * c->space.size;
        time_visit visit = {order[i].key, 0, row};
        const bool is_later = c->settled || visit.time * (1 + TIME_ROUNDING) >= c->period.low;
        double periods = 0;
        if (is_later)
            visit.time = calendar_fold(&c->tasks, c->period.low, order[i].key, &periods);
        TRY(check_reach(c, order[i].key, periods));
        visit.periods = c->settled ? 0 : (uint64_t)greater(0, periods);
        visit_list *list = is_later ? later : walked;
        if (calendar_is_stopped(&c->source->calendar, order[i].key))
            report_stop(c, start, row);
        else
            list->items[list->count++] = visit;
    }
    return FMSS_OK;
}

static fmss_status read_shares(trajectory *c, const double *point, bool with_slopes)
{
    const tape *law = &c->source->law;
    const size_t n = c->source->state_count;
    const size_t count = c->tasks.share_count;
    ALLOCATE(c->kept, c->tasks.task_count * n, c->scratch, c->error);
    if (count > 0) {
        ALLOCATE(c->outputs, 2 * law->output_count + law->scratch_size, c->scratch, c->error);
        ALLOCATE(c->share_slopes, count * law->input_count, c->scratch, c->error);
        double *weights = c->outputs + law->output_count;
        double *steps = weights + law->output_count;
        tape_evaluate(law, point, steps, c->outputs);
        for (size_t k = 0; with_slopes && k < count; k++) {
            weights[law->output_count - count + k] = 1;
            tape_gradient(law, weights, steps, c->share_slopes + k * law->input_count);
            weights[law->output_count - count + k] = 0;
        }
    }
    for (size_t k = 0; k < c->tasks.task_count; k++)
        task_kept_shares(&c->tasks.tasks[k], c->outputs, n, c->kept + k * n);
    return FMSS_OK;
}

fmss_status trajectory_follow(const kolmogorov_request *request, double *rows, fmss_error *error)
{
    process_solver *solver = request->solver;
    trajectory c = {.source = request->source,
                    .tasks = request->source->calendar,
                    .space = {request->source->state_count, kolmogorov_row_size(request),
                              &solver->scratch, solver->watch, error},
                    .scratch = &solver->scratch,
                    .error = error};
    visit_list walked = {0};
    visit_list later = {0};
    double *start = NULL;
    c.settled = c.tasks.settled && process_is_timed(c.source);
    c.tasks.settled = false;
    c.slight = request->finely ? SLIGHT_FINELY : SLIGHT;
    choose_period(&c, c.source->ages || solver->integrator == FMSS_INTEGRATOR_CVODE);
    if (c.settled && isinf(c.period.low))
        return REFUSE(error, NOWHERE, "\"%s\" does not repeat, so it has no long run; give --time",
                      c.source->name);
    TRY(kolmogorov_open(request, &c.flow, &start, error));
    TRY(list_visits(&c, solver, start, rows, &walked, &later));
    TRY(read_shares(&c, request->point, request->with_gradients));
    ALLOCATE(c.ages, solver->time_count + 1, c.scratch, error);
    ALLOCATE(c.rows, (solver->time_count + 1) * c.space.size, c.scratch, error);
    ALLOCATE(c.spare, c.space.size, c.scratch, error);
    TRY(walk(&c, (interval){0, later.count > 0 ? c.period.low : 0}, walked, start));
    return later.count > 0 ? repeat(&c, start, later) : FMSS_OK;
}
