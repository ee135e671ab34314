/* A mean over the table is taken one unit at a time, each by the law that is worst for what is
 * left. No probability is counted twice or lost, as it is in the least and the greatest laws. */
#include "measure/compound/gap_table.h"

enum {
    MOST_JOINT_STATES = 640,
    MOST_UNITS = 10, /* Of two states or more. */
    MOST_PRODUCTS = 1 << 21
};

/* The first unit's state changes slowest. */
typedef struct gap_table {
    law_box *b;
    size_t count, size, move_count;
    part_box *units[MOST_UNITS];
    size_t strides[MOST_UNITS], first_moves[MOST_UNITS];
    double *worths; /* At the centre's rates. */
    double *shares; /* For each joint state, of each move; 0 where it cannot be made. */
    interval *room[2];
} gap_table;

bool gap_table_suits(const law_box *b)
{
    double size = 1;
    size_t count = 0;
    for (const part_box *p = b->parts; p < b->parts + b->count; p++) {
        size *= p->free ? (double)p->count : 1;
        count += p->free;
    }
    return count == b->free_units && count <= MOST_UNITS && size <= MOST_JOINT_STATES &&
           size * b->cost <= MOST_PRODUCTS;
}

static size_t state_in(const gap_table *t, size_t unit, size_t joint)
{
    return joint / t->strides[unit] % t->units[unit]->count;
}

static fmss_status weigh_state(const gap_table *t, size_t joint)
{
    for (size_t i = 0; i < t->count; i++)
        for (size_t s = 0; s < t->units[i]->count; s++)
            t->units[i]->law[s] = s == state_in(t, i, joint);
    TRY(t->b->hold(t->b, CERTAIN_LAWS, &t->worths[joint]));
    for (size_t i = 0; t->b->with_rates && i < t->count; i++) {
        const part_box *p = t->units[i];
        double *shares = t->shares + joint * t->move_count + t->first_moves[i];
        for (size_t k = 0; k < p->source->transition_count; k++)
            if (p->source->transitions[k].from == state_in(t, i, joint))
                shares[k] = p->held[CERTAIN_LAWS].shares[k];
    }
    return FMSS_OK;
}

/* The worth of one joint state less that of another, or of none if that is SIZE_MAX. The rates of
 * all units but one range over the box. */
static interval difference(const gap_table *t, size_t joint, size_t other, size_t but)
{
    interval sum = interval_point(t->worths[joint] - (other == SIZE_MAX ? 0 : t->worths[other]));
    for (size_t i = 0; t->b->with_rates && i < t->count; i++)
        for (size_t k = 0; i != but && k < t->units[i]->source->transition_count; k++) {
            const boxed_rate *rate = &t->units[i]->chain.rates[k];
            const double *shares = t->shares + t->first_moves[i] + k;
            const double share = shares[joint * t->move_count] -
                                 (other == SIZE_MAX ? 0 : shares[other * t->move_count]);
            if (share != 0)
                sum = interval_add(sum,
                                   interval_multiply(interval_subtract(rate->range, rate->centre),
                                                     interval_point(share)));
        }
    return sum;
}

static size_t size_without(const gap_table *t, size_t unit)
{
    size_t size = 1;
    for (size_t i = 0; i < t->count; i++)
        size *= i == unit ? 1 : t->units[i]->count;
    return size;
}

/* Of the first room, which has an entry for each joint state of all units but one. */
static interval take_mean(const gap_table *t, size_t but)
{
    size_t at = 0;
    for (size_t i = 0; i < t->count; i++) {
        const size_t n = t->units[i]->count;
        if (i == but)
            continue;
        size_t left = 1;
        for (size_t later = i + 1; later < t->count; later++)
            left *= later == but ? 1 : t->units[later]->count;
        sloped_multiply(&(sloped_matrix){1, n, 1, t->units[i]->states},
                        &(sloped_matrix){n, left, 1, t->room[at]},
                        &(sloped_matrix){1, left, 1, t->room[1 - at]});
        at = 1 - at;
    }
    return isfinite(t->room[at]->high - t->room[at]->low) ? *t->room[at] : WHOLE_LINE;
}

/* The joint state with one unit in a state, and the others in their joint state number `rest`. */
static size_t joint_with(const gap_table *t, size_t unit, size_t state, size_t rest)
{
    const size_t stride = t->strides[unit];
    return (rest / stride * t->units[unit]->count + state) * stride + rest % stride;
}

static void fill_unit(const gap_table *t, size_t unit)
{
    const part_box *p = t->units[unit];
    const size_t others = size_without(t, unit);
    for (size_t rung = 1; rung < p->count; rung++) {
        for (size_t rest = 0; rest < others; rest++)
            t->room[0][rest] = difference(t, joint_with(t, unit, p->order[rung], rest),
                                          joint_with(t, unit, p->order[rung - 1], rest), unit);
        p->gaps[rung] = take_mean(t, unit);
    }
    for (size_t k = 0; t->b->with_rates && k < p->source->transition_count; k++) {
        for (size_t rest = 0; rest < others; rest++) {
            const size_t joint = joint_with(t, unit, p->source->transitions[k].from, rest);
            t->room[0][rest] =
                interval_point(t->shares[joint * t->move_count + t->first_moves[unit] + k]);
        }
        p->shares[k] = take_mean(t, unit);
    }
}

static void list_units(gap_table *t)
{
    for (part_box *p = t->b->parts; p < t->b->parts + t->b->count; p++) {
        if (!p->free)
            continue;
        t->first_moves[t->count] = t->move_count;
        t->units[t->count++] = p;
        t->move_count += t->b->with_rates ? p->source->transition_count : 0;
        if (t->b->with_rates)
            part_box_read_rates(p);
    }
    t->size = 1;
    for (size_t i = t->count; i-- > 0; t->size *= t->units[i]->count)
        t->strides[i] = t->size;
}

fmss_status gap_table_fill(law_box *b, arena *scratch, enclosure *of, interval *range)
{
    gap_table t = {.b = b};
    fmss_error *error = b->parts->boxed.error;
    list_units(&t);
    ALLOCATE(t.worths, t.size * (1 + t.move_count), scratch, error);
    ALLOCATE(t.room[0], 2 * t.size, scratch, error);
    t.shares = t.worths + t.size;
    t.room[1] = t.room[0] + t.size;
    for (size_t joint = 0; joint < t.size; joint++)
        TRY(weigh_state(&t, joint));
    for (size_t unit = 0; unit < t.count; unit++)
        fill_unit(&t, unit);
    for (size_t joint = 0; joint < t.size; joint++)
        t.room[0][joint] = difference(&t, joint, SIZE_MAX, t.count);
    *range = take_mean(&t, t.count);
    of->work += (double)t.size * (b->cost + 20 * (double)(t.count * (4 + t.move_count)));
    return FMSS_OK;
}
