/* Time is cut into stretches that no instant falls within, and a stretch into steps over which
 * the rates change little. Neighbours of like length are multiplied first: a slope is forgotten
 * only by a product with a matrix that spans long enough to forget. But each product of two
 * matrices loses how their entries move together, so the last of the way is taken by the column of
 * worths, through a few blocks of steps. A row that stays narrow has little to lose, and so goes
 * through them instead, once for all times.
 *
 * A *lap* is the stretches in hand: a whole period, or else one. */
#include "markov/imprecise/course.h"

#include <string.h>

#include "markov/imprecise/jumps.h"
#include "markov/imprecise/stretch.h"
#include "markov/law.h"

enum {
    MOST_STRETCHES = 10000,
    MOST_KEPT = 1 << 21, /* Intervals, for the steps of one lap. */
    BLOCKS = 16,         /* In a lap, about. */
    PERIODS_BY_BLOCKS = 2,
    MANY_BLOCKS = 100,
    FEW_STATES = 8 /* With more, part of a step is not worth a matrix. */
};

/* A step is halved until it has no more jumps, and its matrix is then squared. */
static const double FEW_JUMPS = 16;
static const double STEP_ERROR = 1e-12;

/* The sum of the widths of a row's chances. */
static const double NARROW = 0.3;

/* After so much of it, a chain is within about 1e-80 of its limit. */
static const double ENOUGH_MIXING = 400;

/* Where a step or a stretch starts, and how the chain gets there. */
typedef struct waypoint {
    double time;
    sloped_matrix reached;
    size_t block; /* Of a step. */
} waypoint;

typedef struct lap_stretch {
    chain_stretch own;
    size_t first_step, step_count;
} lap_stretch;

typedef struct chain_course {
    imprecise_chain *c;
    bool lost;                /* It has no bounds. */
    double horizon, length;   /* The second is that of the next. */
    interval period;          /* The first of those that are all alike; or infinite. */
    LIST(waypoint) stretches; /* Those before it, each with its row from time 0. */
    sloped_matrix origin;     /* At need: the row at its start, or the limit of a settled chain. */

    /* The lap. A step has a time from its stretch's start, and a matrix from its block's. */
    interval span;
    LIST(lap_stretch) lap;
    LIST(waypoint) steps;
    LIST(sloped_matrix) blocks; /* Each task that is done is one more. */
    sloped_matrix whole;        /* Their product, at need. */
    arena *of_lap;

    /* With constant rates: the matrices of 1, 2, 4 and so on times a short step, and the last
     * block. */
    LIST(sloped_matrix) ladder;
    double block_length;
    sloped_matrix block;

    sloped_matrix halves[DEEPEST_STEP + 1][2], spare, step;

    /* The way to the last time: a row, so many blocks, the rest, and perhaps part of a step, which
     * is `ahead` of the start of a stretch. */
    double time, periods; /* The second are those that the row has passed, or NaN. */
    sloped_matrix row, rest;
    size_t block_count;
    double start;
    interval ahead;
    LIST(sloped_matrix) rows; /* At need: `row` after one block, after two, and so on. */
} chain_course;

static fmss_status need_matrix(const chain_course *k, size_t rows, arena *memory, sloped_matrix *m)
{
    if (m->entries != NULL)
        return FMSS_OK;
    *m = (sloped_matrix){rows, k->c->state_count, imprecise_width(k->c), NULL};
    return sloped_allocate(m, memory, k->c->error);
}

static fmss_status need_square(const chain_course *k, sloped_matrix *m)
{
    return need_matrix(k, k->c->state_count, k->c->of_box, m);
}

static void copy(const sloped_matrix *from, const sloped_matrix *to)
{
    memcpy(to->entries, from->entries, sloped_size(from) * sizeof *to->entries);
}

static void multiply(const chain_course *k, const sloped_matrix *left, const sloped_matrix *right,
                     const sloped_matrix *out)
{
    k->c->work += sloped_multiply(left, right, out);
}

/* `left` may be a row, or be `right` itself. */
static void multiply_by(const chain_course *k, const sloped_matrix *left,
                        const sloped_matrix *right)
{
    sloped_matrix product = k->spare;
    product.rows = left->rows;
    multiply(k, left, right, &product);
    copy(&product, left);
}

/* ---- Steps ----------------------------------------------------------------------------------- */

/* Squaring would double the error of a chance near 1 each time, which only the unit sum holds back.
 * This makes it grow outward. */
static void allow_for_rounding(const sloped_matrix *m)
{
    for (size_t s = 0; s < m->rows; s++) {
        interval *stay = &sloped_at(m, s, s)[OVER_BOX];
        if (stay->low < stay->high)
            stay->high = lesser(1, stay->high * (1 + STEP_ERROR));
    }
}

/* With the rates as they were last read. */
static fmss_status take_step(chain_course *k, double length, const sloped_matrix *out)
{
    const double pace = imprecise_pace(k->c);
    int halvings = 0;
    sloped_set_identity(out);
    k->lost = k->lost || !(pace * length < 1e40) || !imprecise_affords(k->c, 0);
    if (k->lost)
        return FMSS_OK;
    while (ldexp(pace * length, -halvings) > FEW_JUMPS)
        halvings++;
    TRY(jumps_pull_back(k->c, pace, ldexp(length, -halvings), out));
    if (halvings > 0)
        allow_for_rounding(out);
    while (halvings-- > 0)
        multiply_by(k, out, out);
    return monitor_poll(k->c->watch, k->c->error);
}

/* Stretches tend to have one length. */
static fmss_status take_block(chain_course *k, double length)
{
    TRY(need_square(k, &k->block));
    if (fabs(length - k->block_length) > TIME_ROUNDING * length)
        TRY(take_step(k, k->block_length = length, &k->block));
    copy(&k->block, &k->step);
    return FMSS_OK;
}

static fmss_status add_block(chain_course *k, const sloped_matrix *block)
{
    sloped_matrix kept = {0};
    TRY(need_matrix(k, block->rows, k->of_lap, &kept));
    copy(block, &kept);
    APPEND(k->blocks, kept, k->of_lap, k->c->error);
    return FMSS_OK;
}

/* Notes a step that follows those from note number `from` on, or that starts a block. */
static fmss_status add_step(chain_course *k, double time, size_t from, const sloped_matrix *since)
{
    waypoint next = {.time = time, .block = k->blocks.count};
    TRY(need_matrix(k, k->c->state_count, k->of_lap, &next.reached));
    if (since == NULL)
        sloped_set_identity(&next.reached);
    else
        multiply(k, &k->steps.items[from].reached, since, &next.reached);
    APPEND(k->steps, next, k->of_lap, k->c->error);
    return FMSS_OK;
}

/* Fills the matrix of some steps of a block, of which the first has the last note. */
static fmss_status trace_steps(chain_course *k, const chain_stretch *now, interval ahead,
                               size_t depth, const sloped_matrix *out)
{
    sloped_matrix *halves = k->halves[depth];
    const size_t first = k->steps.count - 1;
    double middle = 0;
    if (!stretch_splits(now, ahead, depth, &middle) || k->lost ||
        k->steps.count * sloped_size(&k->spare) >= MOST_KEPT)
        return take_step(k, ahead.high - ahead.low, out);
    TRY(need_square(k, &halves[0]));
    TRY(need_square(k, &halves[1]));
    TRY(trace_steps(k, now, (interval){ahead.low, middle}, depth + 1, &halves[0]));
    TRY(add_step(k, middle, first, &halves[0]));
    TRY(trace_steps(k, now, (interval){middle, ahead.high}, depth + 1, &halves[1]));
    multiply(k, &halves[0], &halves[1], out);
    return FMSS_OK;
}

static fmss_status trace_blocks(chain_course *k, const chain_stretch *now, size_t count)
{
    const double length = now->span.high - now->span.low;
    for (size_t i = 0; i < count; i++) {
        const interval ahead = {length * (double)i / (double)count,
                                length * (double)(i + 1) / (double)count};
        TRY(add_step(k, ahead.low, 0, NULL));
        if (now->stopped)
            sloped_set_identity(&k->step);
        else if (k->c->ages)
            TRY(trace_steps(k, now, ahead, 0, &k->step));
        else if (i == 0)
            TRY(take_block(k, ahead.high));
        TRY(add_block(k, &k->step));
    }
    for (size_t task = 0; task < now->task_count; task++)
        if (stretch_does(now, task)) {
            TRY(stretch_task(now, task, &k->step));
            TRY(add_block(k, &k->step));
        }
    return FMSS_OK;
}

static fmss_status multiply_blocks(chain_course *k, size_t first, size_t count, size_t depth,
                                   const sloped_matrix *out)
{
    sloped_matrix *halves = k->halves[depth];
    if (count == 1) {
        copy(&k->blocks.items[first], out);
        return FMSS_OK;
    }
    TRY(need_square(k, &halves[0]));
    TRY(need_square(k, &halves[1]));
    TRY(multiply_blocks(k, first, count / 2, depth + 1, &halves[0]));
    TRY(multiply_blocks(k, first + count / 2, count - count / 2, depth + 1, &halves[1]));
    multiply(k, &halves[0], &halves[1], out);
    return FMSS_OK;
}

static fmss_status need_whole(chain_course *k)
{
    if (k->whole.entries != NULL)
        return FMSS_OK;
    TRY(need_matrix(k, k->c->state_count, k->of_lap, &k->whole));
    return multiply_blocks(k, 0, k->blocks.count, 0, &k->whole);
}

/* ---- Laps ------------------------------------------------------------------------------------ */

/* Of a stretch that is some share of its lap. More gain nothing where each has but a small part of
 * a jump. */
static size_t count_blocks(const imprecise_chain *c, const chain_stretch *s, double share)
{
    const double jumps = c->ages ? 1 : imprecise_pace(c) * (s->span.high - s->span.low);
    return s->stopped ? 1 : (size_t)greater(1, round(BLOCKS * lesser(share, jumps)));
}

static fmss_status add_stretch(chain_course *k, bool of_period)
{
    const double time = k->span.high;
    const double end = isinf(k->period.high) ? greater(k->horizon, 2 * time) : k->period.high;
    lap_stretch next = {.first_step = k->steps.count};
    TRY(stretch_open(k->c, (interval){time, end}, k->of_lap, &next.own));
    const double share = of_period ? (next.own.span.high - time) / (end - k->period.low) : 1;
    TRY(trace_blocks(k, &next.own, count_blocks(k->c, &next.own, share)));
    next.step_count = k->steps.count - next.first_step;
    k->span.high = next.own.span.high;
    APPEND(k->lap, next, k->of_lap, k->c->error);
    return FMSS_OK;
}

/* Takes in hand the lap that starts at a time. */
static fmss_status enter(chain_course *k, double time)
{
    const bool is_period = time == k->period.low;
    if (k->lap.count > 0 && k->span.low == time)
        return FMSS_OK;
    arena_reset(k->of_lap);
    memset(&k->lap, 0, sizeof k->lap);
    memset(&k->steps, 0, sizeof k->steps);
    memset(&k->blocks, 0, sizeof k->blocks);
    k->whole.entries = NULL;
    memset(&k->rows, 0, sizeof k->rows);
    k->span = interval_point(time);
    do
        TRY(add_stretch(k, is_period));
    while (is_period && !k->lost && k->span.high < k->period.high * (1 - TIME_ROUNDING));
    return FMSS_OK;
}

/* The last that is not later than a time. */
static size_t last_before(size_t count, const waypoint *points, double time)
{
    size_t low = 0;
    for (size_t high = count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(points[middle].time <= time ? &low : &high) = middle;
    }
    return low;
}

/* Leaves in the row the law at the start of the stretch that has a time, or that ends with it. */
static fmss_status pass_stretches(chain_course *k, double time)
{
    size_t at = last_before(k->stretches.count, k->stretches.items, time * (1 - TIME_ROUNDING));
    for (k->periods = NAN;; at++) {
        const waypoint here = k->stretches.items[at];
        waypoint next = {0};
        copy(&here.reached, &k->row);
        TRY(k->lost ? FMSS_OK : enter(k, here.time));
        if (k->lost || time * (1 - TIME_ROUNDING) <= k->span.high)
            return FMSS_OK;
        next.time = k->span.high;
        TRY(need_whole(k));
        TRY(need_matrix(k, 1, k->c->of_box, &next.reached));
        multiply(k, &here.reached, &k->whole, &next.reached);
        APPEND(k->stretches, next, k->c->of_box, k->c->error);
        k->lost = at == MOST_STRETCHES;
    }
}

/* ---- Periods --------------------------------------------------------------------------------- */

/* For each two states, whether some periods may lead from the one to the other. */
static fmss_status find_paths(const chain_course *k, bool **out)
{
    const size_t n = k->c->state_count;
    ALLOCATE(*out, n * n, k->of_lap, k->c->error);
    bool *leads = *out;
    for (size_t i = 0; i < n * n; i++)
        leads[i] = i / n == i % n || sloped_at(&k->whole, i / n, i % n)[OVER_BOX].high > 0;
    for (size_t via = 0; via < n; via++)
        for (size_t from = 0; from < n; from++)
            for (size_t to = 0; leads[from * n + via] && to < n; to++)
                leads[from * n + to] |= leads[via * n + to];
    return FMSS_OK;
}

/* Doeblin's condition, for any number of closed classes. With this chance at least, a matrix takes
 * each state that the origin leads to into one, to which it also brings back all that follows. */
static double least_mixing(const chain_course *k, const sloped_matrix *m, const bool *leads,
                           double *returns)
{
    const size_t n = m->rows;
    double least = 1;
    for (size_t to = 0; to < n; to++) {
        returns[to] = 1;
        for (size_t s = 0; s < n; s++)
            if (leads[to * n + s])
                returns[to] = lesser(returns[to], sloped_at(m, s, to)[OVER_BOX].low);
    }
    for (size_t from = 0; from < n; from++) {
        bool matters = false;
        double best = 0;
        for (size_t s = 0; s < n; s++) {
            matters |= leads[s * n + from] && sloped_at(&k->origin, 0, s)[OVER_BOX].high > 0;
            best = greater(best, lesser(returns[s], sloped_at(m, from, s)[OVER_BOX].low));
        }
        least = matters ? lesser(least, best) : least;
    }
    return least;
}

/* Moves the origin on until it is proved to be at its limit, all over the box. */
static fmss_status settle(chain_course *k)
{
    const double longest_path = 4 * (double)(k->c->state_count * k->c->state_count);
    bool *leads = NULL;
    double *returns = NULL;
    double mixing = 0;
    TRY(need_whole(k));
    TRY(find_paths(k, &leads));
    ALLOCATE(returns, k->c->state_count, k->of_lap, k->c->error);
    copy(&k->whole, &k->step);
    allow_for_rounding(&k->step);
    for (int squarings = 1; mixing < ENOUGH_MIXING && !k->lost; squarings++) {
        multiply_by(k, &k->step, &k->step);
        mixing = greater(2 * mixing, least_mixing(k, &k->step, leads, returns));
        k->lost =
            (mixing == 0 && ldexp(1, squarings) > longest_path) || !imprecise_affords(k->c, 0);
        TRY(monitor_poll(k->c->watch, k->c->error));
    }
    multiply_by(k, &k->origin, &k->step);
    return FMSS_OK;
}

/* Takes the period in hand. */
static fmss_status enter_period(chain_course *k)
{
    if (k->origin.entries != NULL)
        return enter(k, k->period.low);
    TRY(need_matrix(k, 1, k->c->of_box, &k->origin));
    copy(&k->c->start, &k->origin);
    if (k->period.low > 0) {
        TRY(pass_stretches(k, k->period.low));
        TRY(need_whole(k));
        multiply(k, &k->row, &k->whole, &k->origin);
    }
    TRY(enter(k, k->period.low));
    return k->c->shift > 0 && !k->lost ? settle(k) : FMSS_OK;
}

/* The first is squared to pass so many. */
static fmss_status pass_periods(chain_course *k, double count)
{
    if (count == k->periods)
        return FMSS_OK;
    k->periods = count;
    k->rows.count = 0;
    copy(&k->origin, &k->row);
    if (count == 0)
        return FMSS_OK;
    TRY(need_whole(k));
    copy(&k->whole, &k->step);
    while (count > 0) {
        if (fmod(count, 2) == 1)
            multiply_by(k, &k->row, &k->step);
        if ((count = floor(count / 2)) > 0)
            multiply_by(k, &k->step, &k->step);
    }
    return FMSS_OK;
}

/* ---- The way to a time ----------------------------------------------------------------------- */

/* To a time of the lap in hand, give or take some rounding. */
static fmss_status go_into_lap(chain_course *k, double time, double rounding)
{
    const lap_stretch *at = k->lap.items;
    while (at < k->lap.items + k->lap.count && time + rounding >= at->own.span.high)
        at++;
    if (at == k->lap.items + k->lap.count) {
        k->block_count += k->blocks.count;
        sloped_set_identity(&k->rest);
        return FMSS_OK;
    }
    const double ahead = time - at->own.span.low > rounding ? time - at->own.span.low : 0;
    const waypoint *steps = k->steps.items + at->first_step;
    const waypoint *last = &steps[last_before(at->step_count, steps, ahead)];
    k->block_count += last->block;
    copy(&last->reached, &k->rest);
    if (at->own.stopped || ahead == last->time)
        return FMSS_OK;
    imprecise_read_span(k->c, at->own.span.low, (interval){last->time, ahead});
    if (!k->c->ages || (k->c->state_count > FEW_STATES &&
                        imprecise_pace(k->c) * (ahead - last->time) <= FEW_JUMPS)) {
        k->start = at->own.span.low;
        k->ahead = (interval){last->time, ahead};
        return FMSS_OK;
    }
    TRY(take_step(k, ahead - last->time, &k->step));
    multiply(k, &last->reached, &k->step, &k->rest);
    return FMSS_OK;
}

static fmss_status follow(chain_course *k, double time)
{
    k->block_count = 0;
    k->ahead = interval_point(0);
    if (!k->c->timed) {
        copy(&k->c->start, &k->row);
        return take_step(k, time, &k->rest);
    }
    if (time * (1 - TIME_ROUNDING) <= k->period.low) {
        TRY(pass_stretches(k, time));
        return k->lost ? FMSS_OK : go_into_lap(k, time, TIME_ROUNDING * time);
    }
    TRY(enter_period(k));
    if (k->lost)
        return FMSS_OK;
    const bool settled = k->c->shift > 0;
    const double count = floor((time * (1 - TIME_ROUNDING) - k->period.low) / k->length);
    const double by_blocks = k->blocks.count > MANY_BLOCKS ? 0
                             : settled                     ? PERIODS_BY_BLOCKS
                                                           : lesser(count, PERIODS_BY_BLOCKS);
    TRY(pass_periods(k, settled ? 0 : count - by_blocks));
    k->block_count = (size_t)by_blocks * k->blocks.count;
    return go_into_lap(k, fma(-count, k->length, time), TIME_ROUNDING * time);
}

/* Leaves the period infinite unless all groups repeat within the horizon, and it can be kept. */
static void find_period(chain_course *k)
{
    const imprecise_chain *c = k->c;
    const unit_group *groups = c->space->groups.items;
    double start = 0;
    double instants = 0;
    for (size_t g = 0; g < c->space->groups.count; g++) {
        const process *chain = groups[g].chain;
        k->length = common_period(
            k->length, chain_repeats(chain) ? calendar_period(&chain->calendar) : (double)INFINITY);
        start = greater(start, calendar_lead_in(&chain->calendar));
    }
    k->period = interval_point(INFINITY);
    if (k->length == 0 || (c->shift == 0 && !(start + k->length <= k->horizon)))
        return;
    for (size_t g = 0; g < c->space->groups.count; g++)
        instants += calendar_instants_by(&groups[g].chain->calendar, start + k->length) -
                    calendar_instants_by(&groups[g].chain->calendar, start);
    const double size = (double)(c->state_count * c->state_count * imprecise_width(c));
    if (instants <= MOST_STRETCHES && instants * size <= MOST_KEPT)
        k->period = (interval){start, start + k->length};
}

static fmss_status open_course(imprecise_chain *c, double horizon)
{
    ALLOCATE(c->course, 1, c->of_box, c->error);
    chain_course *k = c->course;
    k->c = c;
    k->horizon = horizon;
    k->time = k->periods = NAN;
    find_period(k);
    const double n = (double)c->state_count;
    k->lost = c->shift > 0 &&
              (isinf(k->period.low) ||
               !imprecise_affords(c, 12 * n * n * n * (double)imprecise_width(c) * 2 * BLOCKS));
    if (k->lost)
        return FMSS_OK;
    TRY(need_square(k, &k->rest));
    TRY(need_square(k, &k->spare));
    TRY(need_square(k, &k->step));
    TRY(need_matrix(k, 1, c->of_box, &k->row));
    APPEND(k->stretches, ((waypoint){.reached = c->start}), c->of_box, c->error);
    return (k->of_lap = arena_nest(c->of_box)) == NULL ? OUT_OF_MEMORY(c->error) : FMSS_OK;
}

/* The centres of the column stay as their differences from that of one state. Gives what that
 * gained. */
static interval pull_through(const chain_course *k, const sloped_matrix *block,
                             const sloped_matrix *values)
{
    sloped_matrix before = *values;
    before.entries = k->spare.entries;
    multiply(k, block, values, &before);
    const interval level = sloped_level(block, values, &before);
    copy(&before, values);
    return level;
}

/* A column is far cheaper to pull than a matrix is to make, so each time takes the same few. */
static fmss_status pull_ahead(chain_course *k, const sloped_matrix *values, interval *level)
{
    imprecise_read_span(k->c, k->start, k->ahead);
    const double pace = imprecise_pace(k->c);
    const double length = k->ahead.high - k->ahead.low;
    const double rung = exp2(floor(log2(FEW_JUMPS / pace)));
    const double count = k->c->ages ? 0 : floor(length / rung);
    TRY(jumps_pull_back(k->c, pace, count > 0 ? fmod(length, rung) : length, values));
    for (size_t i = 0, rungs = count > 0 ? (size_t)ilogb(count) + 1 : 0; i < rungs; i++) {
        if (i == k->ladder.count) {
            sloped_matrix next = {0};
            TRY(need_square(k, &next));
            if (i == 0) {
                TRY(take_step(k, rung, &next));
                allow_for_rounding(&next);
            } else {
                multiply(k, &k->ladder.items[i - 1], &k->ladder.items[i - 1], &next);
            }
            APPEND(k->ladder, next, k->c->of_box, k->c->error);
        }
        if (fmod(ldexp(count, -(int)i), 2) >= 1)
            *level = interval_add(*level, pull_through(k, &k->ladder.items[i], values));
    }
    return FMSS_OK;
}

/* Takes the row through the blocks, if that leaves it narrow. Says through how many. */
static fmss_status push_row(chain_course *k, size_t *pushed)
{
    double width = 0;
    *pushed = 0;
    if (k->c->ages || k->block_count == 0)
        return FMSS_OK;
    for (size_t i = k->rows.count; i < k->block_count; i++) {
        sloped_matrix next = {0};
        TRY(need_matrix(k, 1, k->of_lap, &next));
        multiply(k, i == 0 ? &k->row : &k->rows.items[i - 1], &k->blocks.items[i % k->blocks.count],
                 &next);
        APPEND(k->rows, next, k->of_lap, k->c->error);
    }
    for (size_t s = 0; s < k->c->state_count; s++) {
        const interval chance = sloped_at(&k->rows.items[k->block_count - 1], 0, s)[OVER_BOX];
        width += chance.high - chance.low;
    }
    *pushed = width <= NARROW ? k->block_count : 0;
    return FMSS_OK;
}

static bool serves(const chain_course *k, double horizon)
{
    return k != NULL &&
           (!k->c->timed || k->horizon == horizon || k->period.high <= horizon || k->c->shift > 0);
}

fmss_status course_expect(imprecise_chain *c, double time, double horizon,
                          const sloped_matrix *values, interval *out, bool *bounded)
{
    if (!serves(c->course, horizon))
        TRY(open_course(c, horizon));
    chain_course *k = c->course;
    if (k->time != time && !k->lost)
        TRY(follow(k, time));
    k->time = time;
    if (!(*bounded = !k->lost))
        return FMSS_OK;

    interval level = interval_point(0);
    size_t pushed = 0;
    TRY(k->ahead.high > 0 ? pull_ahead(k, values, &level) : FMSS_OK);
    level = interval_add(level, pull_through(k, &k->rest, values));
    TRY(push_row(k, &pushed));
    for (size_t i = k->block_count; i-- > pushed;)
        level = interval_add(level, pull_through(k, &k->blocks.items[i % k->blocks.count], values));
    multiply(k, pushed > 0 ? &k->rows.items[pushed - 1] : &k->row, values,
             &(sloped_matrix){1, 1, values->width, out});
    out[AT_CENTRE] = interval_add(out[AT_CENTRE], level);
    *bounded = !k->lost;
    return FMSS_OK;
}
