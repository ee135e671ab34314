#include "measure/enclosure.h"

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
    return e->work > e->over.most_work;
}

void enclosure_charge(enclosure *e, imprecise_chain *c)
{
    e->work += c->too_costly ? WHOLE_LINE.high : c->work;
    c->work = 0;
}

void enclosure_add_entry(const enclosure *e, size_t count, const size_t *unknowns,
                         const interval *entry, interval times)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t at = e->places[unknowns[i]];
        if (at > 0)
            e->slopes[at - 1] =
                interval_add(e->slopes[at - 1], interval_multiply(entry[FIRST_SLOPE + i], times));
    }
}

void enclosure_add_slopes(const enclosure *e, const imprecise_chain *c, const interval *entry,
                          interval times)
{
    enclosure_add_entry(e, c->axes.count, c->axes.items, entry, times);
}
