/* The lower transition operator, at each jump of a Poisson process. A slope is the reward that the
 * chain gathers at those jumps, where each link pays its rate's slope times what its move is worth
 * at the centre. */
#include "markov/imprecise/jumps.h"

#include <string.h>

#include "base/count.h"
#include "markov/imprecise/lower_operator.h"

enum {
    WORK_A_POLL = 1 << 16,
    MANY_LINKS = 4000,
    MOST_AT_ONCE = 64 /* Jumps. */
};

/* The jumps come this much faster than any state is left. With less, the worth of a move swings
 * from one jump to the next, and each swing widens the slopes. */
static const double MARGIN = 1.5;
static const double MARGIN_IF_LARGE = 1.05; /* Its fastest states are seldom likely ones. */

/* The series ends where the rest is this share of the smallest sum, or is nothing. */
static const double TRUNCATION = 1e-10;
static const double TRUNCATION_OF_A_STEP = 1e-13; /* One of many, whose errors add up. */
static const double NOTHING = 1e-40;

/* The chances of each number of jumps. They start from 1 where they begin to count, since
 * exp(-mean) may underflow. */
typedef struct poisson_series {
    double mean, first;
    double count, total, next; /* Of those that were taken, and the one to come. */
} poisson_series;

static double margin_of(const imprecise_chain *c)
{
    return c->links.count > MANY_LINKS && space_is_explored(c->space) ? MARGIN_IF_LARGE : MARGIN;
}

static bool rest_is_below(const poisson_series *p, double chance)
{
    return p->next * (p->count + 1) < chance * (p->count + 1 - p->mean);
}

/* Fills the weights of the next jumps, while the chance of more is above this share of all. */
static size_t next_weights(poisson_series *series, double share, size_t most, double *weights)
{
    poisson_series p = *series;
    size_t count = 0;
    for (; count < most && p.count < p.first; count++) {
        weights[count] = 0;
        p.count++;
    }
    while (count < most && !rest_is_below(&p, share * p.total)) {
        p.total += weights[count++] = p.next;
        p.next *= p.mean / ++p.count;
    }
    *series = p;
    return count;
}

static fmss_status sum_until(imprecise_chain *c, jump_table *t, poisson_series *p, double share)
{
    const size_t work = 2 * c->links.count * t->width + t->size;
    const size_t most = lesser_size(MOST_AT_ONCE, 1 + WORK_A_POLL / work);
    double weights[MOST_AT_ONCE];
    for (size_t count = 0; (count = next_weights(p, share, most, weights)) > 0;) {
        jumps_take(t, count, weights);
        c->work += 3 * (double)(count * work);
        if (p->count * (double)work > WORK_A_POLL)
            TRY(monitor_poll(c->watch, c->error));
    }
    return FMSS_OK;
}

/* The least sum that is not zero. A state that nothing has reached after as many jumps as there are
 * states stays at zero. */
static double smallest_sum(const jump_table *t, const poisson_series *p)
{
    double smallest = WHOLE_LINE.high;
    for (size_t i = 0; i < t->size; i += t->width) {
        const double size = greater(fabs(t->sum[i].end[0]), fabs(t->sum[i].end[1]));
        if (size > 0 || p->count * (double)t->width < (double)t->size)
            smallest = lesser(smallest, size / p->total);
    }
    return smallest;
}

static double *ends_at(floors *state, size_t part)
{
    return state[part / 2].end + part % 2 * 2;
}

static void load_column(const jump_table *t, const sloped_matrix *values, size_t column)
{
    memset(t->sum, 0, t->size * sizeof *t->sum);
    memset(t->now, 0, t->size * sizeof *t->now);
    for (size_t s = 0; s < values->rows; s++) {
        const interval *entry = sloped_at(values, s, column);
        for (size_t part = 0; part < values->width; part++) {
            ends_at(t->now + s * t->width, part)[0] = entry[part].low;
            ends_at(t->now + s * t->width, part)[1] = -entry[part].high;
        }
    }
}

static void read_column(const jump_table *t, floors *from, double scale,
                        const sloped_matrix *values, size_t column)
{
    for (size_t s = 0; s < values->rows; s++)
        for (size_t part = 0; part < values->width; part++) {
            const double *ends = ends_at(from + s * t->width, part);
            sloped_at(values, s, column)[part] = (interval){ends[0] * scale, -ends[1] * scale};
        }
}

static fmss_status pull_column(imprecise_chain *c, jump_table *t, double mean,
                               const sloped_matrix *values, size_t column)
{
    poisson_series p = {mean, floor(greater(0, mean - 14 * sqrt(mean))), .next = 1};
    double largest = DBL_MIN;
    load_column(t, values, column);
    for (size_t s = 0; s < values->rows; s++)
        largest = greater(largest, interval_magnitude(sloped_at(values, s, column)[OVER_BOX]));
    const double share = values->columns > 1 || c->timed ? TRUNCATION_OF_A_STEP : TRUNCATION;
    TRY(sum_until(c, t, &p, share));
    TRY(sum_until(c, t, &p, greater(share * lesser(1, smallest_sum(t, &p) / largest), NOTHING)));
    read_column(t, t->sum, 1 / p.total, values, column);
    return FMSS_OK;
}

/* The link's chance at a jump is `scale` times the rate. It moves the ends of its state on. */
static void add_link(const jump_table *t, chain_link l, const boxed_rate *rate, double scale)
{
    jump_link *out = t->link_ends[l.from]++;
    out->to = l.to * t->width;
    for (side end = LOWER; end <= UPPER; end++) {
        out->chances[end][0] = scale * interval_end(rate->range, end);
        out->chances[end][1] = scale * interval_end(rate->centre, end);
    }
    for (size_t i = 0; t->width > 1 && i < rate->slope_count; i++) {
        const size_t part = FIRST_SLOPE + rate->slopes[i].axis;
        jump_payment *paid = t->payment_ends[l.from]++;
        paid->to = out->to;
        paid->into = part / 2;
        for (side end = LOWER; end <= UPPER; end++) {
            const double slope = scale * interval_end(rate->slopes[i].slope, end);
            paid->of_gain[end] = paid->of_loss[end] = (floors){{0}};
            ends_at(&paid->of_gain[end], part % 2)[slope < 0] = fabs(slope);
            ends_at(&paid->of_loss[end], part % 2)[slope >= 0] = fabs(slope);
        }
    }
}

static void add_links(const imprecise_chain *c, const jump_table *t, double gap)
{
    const chain_link *l = c->links.items;
    for (size_t s = 0; s < c->state_count; s++) {
        t->link_ends[s] = s == 0 ? t->links : t->link_ends[s - 1];
        t->payment_ends[s] = s == 0 ? t->payments : t->payment_ends[s - 1];
        for (; l < c->links.items + c->links.count && l->from == s; l++)
            add_link(t, *l, &c->rates[l->move], l->units * gap);
    }
}

/* `gap` is the mean time between two jumps. */
static fmss_status open_table(imprecise_chain *c, double gap, const sloped_matrix *values,
                              jump_table *t)
{
    const size_t needed = (values->width + 1) / 2;
    const size_t width = needed < GROUP ? needed : (needed + GROUP - 1) / GROUP * GROUP;
    size_t slope_count = 0;
    *t = (jump_table){width, values->rows * width, .links = NULL};
    for (size_t k = 0; width > 1 && k < c->links.count; k++)
        slope_count += c->rates[c->links.items[k].move].slope_count;
    arena_reset(c->scratch);
    t->links = arena_take(c->scratch, c->links.count, sizeof *t->links);
    t->payments = arena_take(c->scratch, slope_count, sizeof *t->payments);
    t->sum = arena_take(c->scratch, 3 * t->size, sizeof *t->sum);
    t->link_ends = arena_take(c->scratch, values->rows, sizeof *t->link_ends);
    t->payment_ends = arena_take(c->scratch, values->rows, sizeof *t->payment_ends);
    if (t->links == NULL || t->payments == NULL || t->sum == NULL || t->link_ends == NULL ||
        t->payment_ends == NULL)
        return OUT_OF_MEMORY(c->error);
    t->now = t->sum + t->size;
    t->next = t->now + t->size;
    add_links(c, t, gap);
    return FMSS_OK;
}

double jumps_expected(const imprecise_chain *c, double pace, double time)
{
    return margin_of(c) * pace * time;
}

fmss_status jumps_pull_back(imprecise_chain *c, double pace, double time,
                            const sloped_matrix *values)
{
    const double mean = jumps_expected(c, pace, time);
    jump_table t;
    if (mean == 0)
        return FMSS_OK;
    TRY(open_table(c, time / mean, values, &t));
    for (size_t column = 0; column < values->columns; column++)
        TRY(pull_column(c, &t, mean, values, column));
    return FMSS_OK;
}

/* The states that it can start in come first, and are few as a rule. */
fmss_status jumps_from_start(imprecise_chain *c, double pace, const sloped_matrix *values,
                             const sloped_matrix *out)
{
    static const double UNWEIGHED = 0;
    sloped_matrix start = c->start;
    jump_table t;
    while (start.columns > 1 && sloped_at(&start, 0, start.columns - 1)[OVER_BOX].high == 0)
        start.columns--;
    sloped_matrix first = {start.columns, 1, values->width, NULL};
    TRY(open_table(c, 1 / jumps_expected(c, pace, 1), values, &t));
    TRY(sloped_allocate(&first, c->scratch, c->error));
    load_column(&t, values, 0);
    for (size_t jumps = 0; jumps < out->rows; jumps++) {
        read_column(&t, t.now, 1, &first, 0);
        sloped_multiply(&start, &first,
                        &(sloped_matrix){1, 1, out->width, sloped_at(out, jumps, 0)});
        jumps_take(&t, 1, &UNWEIGHED);
        c->work += 3 * (double)(2 * c->links.count * t.width + t.size);
        TRY(monitor_poll_seldom(c->watch, jumps, c->error));
    }
    return FMSS_OK;
}

fmss_status jumps_pull_back_if_affordable(imprecise_chain *c, double time,
                                          const sloped_matrix *values, bool *bounded)
{
    const double pace = imprecise_pace(c);
    *bounded = imprecise_affords(c, jumps_work(c, pace, time));
    return *bounded ? jumps_pull_back(c, pace, time, values) : FMSS_OK;
}

double jumps_work(const imprecise_chain *c, double pace, double time)
{
    const double mean = jumps_expected(c, pace, time);
    return 3 * (mean + 7 * sqrt(mean) + 8) * (double)(c->links.count + c->state_count) *
           (double)imprecise_width(c);
}
