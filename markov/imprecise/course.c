/* Time is cut into stretches that no maintenance falls within, and a stretch into steps over which
 * the rates change little. Neighbours of like length are multiplied first: a slope is forgotten
 * only by a product with a matrix that spans long enough to forget. But each product of two
 * matrices loses how their entries move together, so the last of the way is taken by the column of
 * worths, through a few blocks of steps. */
#include "markov/imprecise/course.h"

#include <string.h>

#include "markov/imprecise/jumps.h"
#include "markov/imprecise/stretch.h"
#include "markov/law.h"

enum {

    MOST_STRETCHES = 10000,
    MOST_KEPT = 1 << 21, /* Intervals, for the steps of one stretch. */
    BLOCKS = 16,         /* In a stretch. */
    PERIODS_BY_BLOCKS = 2
};

/* A step is halved until it has no more jumps, and its matrix is then squared. */
static const double FEW_JUMPS = 16;
static const double STEP_ERROR = 1e-12;

/* Where a step or a stretch starts, and how the chain gets there. */
typedef struct waypoint {
    double time;
    sloped_matrix reached;
    size_t block; /* Of a step. */
} waypoint;

typedef struct chain_course {
    imprecise_chain *c;
    bool lost;                /* It has no bounds. */
    double horizon, period;   /* The second is 0 unless all repeats after the first stretch. */
    LIST(waypoint) stretches; /* Each with its row from time 0. */

    /* The stretch in hand. Its steps have times from its start, and matrices from their block's. */
    chain_stretch now;
    LIST(waypoint) steps;
    LIST(sloped_matrix) blocks; /* The maintenance at its end is one more. */
    sloped_matrix whole;        /* Their product, at need. */
    arena *of_stretch;

    sloped_matrix halves[DEEPEST_STEP + 1][2], spare, step;

    /* The way to the last time: a row, then so many blocks, and then the rest. */
    double time;
    sloped_matrix row, rest;
    size_t block_count;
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

static void make_identity(const sloped_matrix *m)
{
    memset(m->entries, 0, sloped_size(m) * sizeof *m->entries);
    for (size_t s = 0; s < m->rows; s++)
        sloped_set(m, s, s, 1);
}

static void copy(const sloped_matrix *from, const sloped_matrix *to)
{
    memcpy(to->entries, from->entries, sloped_size(from) * sizeof *to->entries);
}

static void multiply(const chain_course *k, const sloped_matrix *left, const sloped_matrix *right,
                     const sloped_matrix *out)
{
    sloped_multiply(left, right, out);
    k->c->work += sloped_work(left, right);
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
    make_identity(out);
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

static fmss_status add_block(chain_course *k, const sloped_matrix *block)
{
    sloped_matrix kept = {0};
    TRY(need_matrix(k, block->rows, k->of_stretch, &kept));
    copy(block, &kept);
    APPEND(k->blocks, kept, k->of_stretch, k->c->error);
    return FMSS_OK;
}

/* Notes a step that follows those from note number `from` on, or that starts a block. */
static fmss_status add_step(chain_course *k, double time, size_t from, const sloped_matrix *since)
{
    waypoint next = {.time = time, .block = k->blocks.count};
    TRY(need_matrix(k, k->c->state_count, k->of_stretch, &next.reached));
    if (since == NULL)
        make_identity(&next.reached);
    else
        multiply(k, &k->steps.items[from].reached, since, &next.reached);
    APPEND(k->steps, next, k->of_stretch, k->c->error);
    return FMSS_OK;
}

/* Fills the matrix of some steps of a block, of which the first has the last note. */
static fmss_status trace_steps(chain_course *k, interval ahead, size_t depth,
                               const sloped_matrix *out)
{
    sloped_matrix *halves = k->halves[depth];
    const size_t first = k->steps.count - 1;
    double middle = 0;
    if (!stretch_splits(&k->now, ahead, depth, &middle) || k->lost ||
        k->steps.count * sloped_size(&k->spare) >= MOST_KEPT)
        return take_step(k, ahead.high - ahead.low, out);
    TRY(need_square(k, &halves[0]));
    TRY(need_square(k, &halves[1]));
    TRY(trace_steps(k, (interval){ahead.low, middle}, depth + 1, &halves[0]));
    TRY(add_step(k, middle, first, &halves[0]));
    TRY(trace_steps(k, (interval){middle, ahead.high}, depth + 1, &halves[1]));
    multiply(k, &halves[0], &halves[1], out);
    return FMSS_OK;
}

static fmss_status trace_blocks(chain_course *k)
{
    const double length = k->now.span.high - k->now.span.low;
    for (size_t i = 0; i < BLOCKS; i++) {
        const interval ahead = {length * (double)i / BLOCKS, length * (double)(i + 1) / BLOCKS};
        TRY(add_step(k, ahead.low, 0, NULL));
        if (i == 0 || k->c->ages)
            TRY(trace_steps(k, ahead, 0, &k->step));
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
    TRY(need_matrix(k, k->c->state_count, k->of_stretch, &k->whole));
    return multiply_blocks(k, 0, k->blocks.count, 0, &k->whole);
}

/* ---- Stretches ------------------------------------------------------------------------------- */

/* Takes in hand the stretch that starts at a time. */
static fmss_status enter(chain_course *k, double time)
{
    if (k->steps.count > 0 && k->now.span.low == time)
        return FMSS_OK;
    arena_reset(k->of_stretch);
    memset(&k->steps, 0, sizeof k->steps);
    memset(&k->blocks, 0, sizeof k->blocks);
    k->whole.entries = NULL;
    TRY(stretch_open(k->c, (interval){time, greater(k->horizon, 2 * time)}, k->of_stretch,
                     &k->now));
    TRY(trace_blocks(k));
    if (!k->now.maintained)
        return FMSS_OK;
    TRY(stretch_maintenance(&k->now, &k->step));
    return add_block(k, &k->step);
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
    for (;; at++) {
        const waypoint here = k->stretches.items[at];
        waypoint next = {0};
        copy(&here.reached, &k->row);
        TRY(k->lost ? FMSS_OK : enter(k, here.time));
        if (k->lost || time * (1 - TIME_ROUNDING) <= k->now.span.high)
            return FMSS_OK;
        next.time = k->now.span.high;
        TRY(need_whole(k));
        TRY(need_matrix(k, 1, k->c->of_box, &next.reached));
        multiply(k, &here.reached, &k->whole, &next.reached);
        APPEND(k->stretches, next, k->c->of_box, k->c->error);
        k->lost = at == MOST_STRETCHES;
    }
}

/* Where all are alike, the first is squared to pass so many. */
static fmss_status pass_periods(chain_course *k, double count)
{
    copy(&k->c->start, &k->row);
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

/* To a time that lies so far into the stretch in hand, give or take some rounding. */
static fmss_status go_into_stretch(chain_course *k, double ahead, double rounding)
{
    const waypoint *last = &k->steps.items[last_before(k->steps.count, k->steps.items, ahead)];
    if (ahead + rounding >= k->now.span.high - k->now.span.low) {
        k->block_count += k->blocks.count;
        make_identity(&k->rest);
        return FMSS_OK;
    }
    k->block_count += last->block;
    imprecise_read_span(k->c, k->now.span.low, (interval){last->time, ahead});
    TRY(take_step(k, ahead - last->time, &k->step));
    multiply(k, &last->reached, &k->step, &k->rest);
    return FMSS_OK;
}

static fmss_status follow(chain_course *k, double time)
{
    k->block_count = 0;
    if (!k->c->timed) {
        copy(&k->c->start, &k->row);
        return take_step(k, time, &k->rest);
    }
    if (k->period == 0) {
        TRY(pass_stretches(k, time));
        return go_into_stretch(k, time - k->now.span.low, TIME_ROUNDING * time);
    }
    const double count = floor(time * (1 - TIME_ROUNDING) / k->period);
    const double by_blocks = lesser(count, PERIODS_BY_BLOCKS);
    TRY(enter(k, 0));
    TRY(pass_periods(k, count - by_blocks));
    k->block_count = (size_t)by_blocks * k->blocks.count;
    return go_into_stretch(k, time - count * k->period, TIME_ROUNDING * time);
}

/* The one interval at which every group that changes with time is as new, or 0. */
static double period_of(const joint_space *space)
{
    const double period = space_next_maintenance(space, 0);
    for (size_t g = 0; g < space->groups.count; g++) {
        const process *chain = space->groups.items[g].chain;
        if (process_is_timed(chain) &&
            (!calendar_is_plain(&chain->calendar) || calendar_period(&chain->calendar) != period ||
             chain_uses(chain, CLOCK_TIME)))
            return 0;
    }
    return period;
}

static fmss_status open_course(imprecise_chain *c, double horizon)
{
    ALLOCATE(c->course, 1, c->of_box, c->error);
    chain_course *k = c->course;
    const double period = period_of(c->space);
    k->c = c;
    k->horizon = horizon;
    k->period = period <= horizon ? period : 0;
    k->time = NAN;
    TRY(need_square(k, &k->rest));
    TRY(need_square(k, &k->spare));
    TRY(need_square(k, &k->step));
    TRY(need_matrix(k, 1, c->of_box, &k->row));
    APPEND(k->stretches, ((waypoint){.reached = c->start}), c->of_box, c->error);
    return (k->of_stretch = arena_nest(c->of_box)) == NULL ? OUT_OF_MEMORY(c->error) : FMSS_OK;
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

static bool serves(const chain_course *k, double horizon)
{
    return k != NULL &&
           (!k->c->timed || k->horizon == horizon || (k->period > 0 && k->period <= horizon));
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

    interval level = pull_through(k, &k->rest, values);
    for (size_t i = k->block_count; i-- > 0;)
        level = interval_add(level, pull_through(k, &k->blocks.items[i % k->blocks.count], values));
    multiply(k, &k->row, values, &(sloped_matrix){1, 1, values->width, out});
    out[AT_CENTRE] = interval_add(out[AT_CENTRE], level);
    return FMSS_OK;
}
