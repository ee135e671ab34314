#include "measure/enclosure.h"

/* Of one enclosure: a few seconds. */
static const double MOST_WORK = 1e10;

static void fill(enclosure *e, interval all)
{
    e->range = all;
    for (size_t i = 0; i < e->axis_count; i++)
        e->slopes[i] = all;
}

void enclosure_clear(enclosure *e)
{
    fill(e, interval_point(0));
}

void enclosure_give_up(enclosure *e)
{
    fill(e, WHOLE_LINE);
}

bool enclosure_is_spent(const enclosure *e)
{
    return e->work > MOST_WORK;
}

void enclosure_add_slopes(const enclosure *e, const imprecise_chain *c, const interval *entry,
                          interval times)
{
    for (size_t axis = 0; axis < c->axes.count; axis++) {
        const uint32_t place = e->places[c->axes.items[axis]];
        if (place > 0)
            e->slopes[place - 1] = interval_add(
                e->slopes[place - 1], interval_multiply(entry[FIRST_SLOPE + axis], times));
    }
}
