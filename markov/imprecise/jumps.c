/* At each jump of a Poisson process, every state takes the rates that are worst for it: the lower
 * transition operator. A slope is the reward that the chain gathers at those jumps, where each pays
 * the rates' slopes times what their moves are worth at the centre. */
#include "markov/imprecise/jumps.h"

#include <string.h>

enum {
    WORK_A_POLL = 1 << 16
};

/* The jumps come this much faster than any state is left. With less, the worth of a move swings
 * from one jump to the next, and each swing widens the slopes. */
static const double MARGIN = 1.3;

/* The series ends where the rest is this share of the smallest sum, or is nothing. */
static const double TRUNCATION = 1e-11;
static const double NOTHING = 1e-40;

/* An interval with its high end negated, so that both ends are a least value. */
typedef struct floors {
    double end[2];
} floors;

typedef struct scaled_link {
    size_t from, to; /* In a table of floors. */
    double scale;    /* Times a rate, the chance of this link at a jump. */
    boxed_rate rate;
} scaled_link;

typedef struct jump_table {
    size_t link_count, width, size;
    scaled_link *links;
    floors *now, *next, *sum;
} jump_table;

static inline void add_worst(floors *restrict out, floors from, floors to, interval chance)
{
    for (size_t i = 0; i < 2; i++) {
        const double gain = to.end[i] - from.end[i];
        out->end[i] += lesser(chance.low * gain, chance.high * gain);
    }
}

static inline void take_link(const scaled_link *l, size_t width, const floors *restrict from,
                             const floors *restrict to, floors *restrict out)
{
    const boxed_rate *rate = &l->rate;
    add_worst(out + OVER_BOX, from[OVER_BOX], to[OVER_BOX], rate->range);
    add_worst(out + AT_CENTRE, from[AT_CENTRE], to[AT_CENTRE], rate->centre);
    for (size_t part = FIRST_SLOPE; part < width; part++)
        add_worst(out + part, from[part], to[part], rate->range);
    const interval worth = {l->scale * (to[AT_CENTRE].end[0] + from[AT_CENTRE].end[1]),
                            -l->scale * (to[AT_CENTRE].end[1] + from[AT_CENTRE].end[0])};
    for (size_t i = 0; i < rate->slope_count; i++) {
        const interval paid = finite_product(rate->slopes[i].slope, worth);
        out[FIRST_SLOPE + rate->slopes[i].axis].end[0] += paid.low;
        out[FIRST_SLOPE + rate->slopes[i].axis].end[1] -= paid.high;
    }
}

/* Adds the present worths to the sum with a weight, and goes one jump further. */
static void jump(jump_table *t, double weight)
{
    floors *restrict now = t->now;
    floors *restrict next = t->next;
    floors *restrict sum = t->sum;
    for (size_t i = 0; i < t->size; i++) {
        next[i] = now[i];
        sum[i].end[0] += weight * now[i].end[0];
        sum[i].end[1] += weight * now[i].end[1];
    }
    for (const scaled_link *l = t->links; l < t->links + t->link_count; l++)
        take_link(l, t->width, now + l->from, now + l->to, next + l->from);
    t->now = next;
    t->next = now;
}

/* The least sum that is not zero, as a share of the largest worth. A state that nothing has reached
 * after as many jumps as there are states stays at zero. */
static double smallest_share(const jump_table *t, size_t jumps, double largest)
{
    double smallest = WHOLE_LINE.high;
    for (size_t i = 0; i < t->size; i += t->width) {
        const double size = greater(fabs(t->sum[i].end[0]), fabs(t->sum[i].end[1]));
        smallest = size > 0 || jumps * t->width < t->size ? lesser(smallest, size) : smallest;
    }
    return largest > 0 ? smallest / largest : WHOLE_LINE.high;
}

/* The weights start from 1 where they begin to count, since exp(-mean) may underflow. */
static fmss_status sum_series(imprecise_chain *c, jump_table *t, double mean, double largest,
                              double *total)
{
    const size_t first = (size_t)greater(0, mean - 14 * sqrt(mean));
    const size_t work = t->link_count * t->width + t->size;
    double weight = 1;
    *total = 0;
    for (size_t n = 0;; n++) {
        jump(t, n < first ? 0 : weight);
        if ((n * work) % WORK_A_POLL < work && n > 0)
            TRY(monitor_poll(c->watch, c->error));
        if (n < first)
            continue;
        *total += weight;
        weight *= mean / (double)(n + 1);
        const double rest = weight * (double)(n + 2);
        const double room = (double)(n + 2) - mean;
        if (rest < TRUNCATION * *total * room &&
            rest < greater(TRUNCATION * smallest_share(t, n, largest), NOTHING * *total) * room) {
            c->work += 4 * (double)(n * work);
            return FMSS_OK;
        }
    }
}

static fmss_status pull_column(imprecise_chain *c, jump_table *t, double mean,
                               const sloped_matrix *values, size_t column)
{
    double largest = 0;
    double total = 0;
    memset(t->sum, 0, t->size * sizeof *t->sum);
    for (size_t s = 0; s < values->rows; s++) {
        const interval *entry = sloped_at(values, s, column);
        largest = greater(largest, interval_magnitude(entry[OVER_BOX]));
        for (size_t part = 0; part < t->width; part++)
            t->now[s * t->width + part] = (floors){{entry[part].low, -entry[part].high}};
    }
    TRY(sum_series(c, t, mean, largest, &total));
    const double scale = 1 / total;
    for (size_t s = 0; s < values->rows; s++)
        for (size_t part = 0; part < t->width; part++) {
            const floors sum = t->sum[s * t->width + part];
            sloped_at(values, s, column)[part] =
                (interval){sum.end[0] * scale, -sum.end[1] * scale};
        }
    return FMSS_OK;
}

static scaled_link scale_link(const imprecise_chain *c, chain_link l, size_t width, double gap)
{
    scaled_link out = {l.from * width, l.to * width, l.units * gap, c->rates[l.move]};
    out.rate.range = finite_product(out.rate.range, interval_point(out.scale));
    out.rate.centre = finite_product(out.rate.centre, interval_point(out.scale));
    out.rate.slope_count = width > FIRST_SLOPE ? out.rate.slope_count : 0;
    return out;
}

fmss_status jumps_pull_back(imprecise_chain *c, double pace, double time,
                            const sloped_matrix *values)
{
    const double mean = MARGIN * pace * time;
    jump_table t = {c->links.count, values->width, values->rows * values->width, .links = NULL};
    if (mean == 0)
        return FMSS_OK;
    arena_reset(c->scratch);
    t.links = arena_take(c->scratch, t.link_count, sizeof *t.links);
    t.sum = arena_take(c->scratch, 3 * t.size, sizeof *t.sum);
    if (t.links == NULL || t.sum == NULL)
        return OUT_OF_MEMORY(c->error);
    t.now = t.sum + t.size;
    t.next = t.now + t.size;
    for (size_t k = 0; k < t.link_count; k++)
        t.links[k] = scale_link(c, c->links.items[k], t.width, time / mean);
    for (size_t column = 0; column < values->columns; column++)
        TRY(pull_column(c, &t, mean, values, column));
    return FMSS_OK;
}

double jumps_work(const imprecise_chain *c, double pace, double time)
{
    const double mean = MARGIN * pace * time;
    return 4 * (mean + 7 * sqrt(mean) + 8) * (double)(c->links.count + c->state_count) *
           (double)imprecise_width(c);
}
