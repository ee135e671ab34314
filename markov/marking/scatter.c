#include "markov/marking/scatter.h"

#include <string.h>

#include "markov/joint_space.h"

enum {
    MOST_WAYS = 1 << 18
};

/* A fate that is not sure. */
typedef struct scatter_choice {
    unit_fate fate;
    uint32_t units; /* Those that share it, at their first choice; and else 0. */
    bool is_last;
} scatter_choice;

/* The crisp factor is kept as a logarithm, since its terms overflow long before it does. */
typedef struct way_chance {
    long double log_weight;
    expr fuzzy;
} way_chance;

fmss_status scatterer_open(scatterer *s)
{
    const size_t width = s->layout->width;
    ALLOCATE(s->marking, 3 * width, s->memory, s->error);
    s->sorted = s->marking + width;
    s->all_bits = memset(s->sorted + width, 0xff, width * sizeof *s->all_bits);
    s->outcomes = (key_set){width, s->memory, .count = 0};
    s->ways = 1;
    return FMSS_OK;
}

static fmss_status refuse_ways(const scatterer *s)
{
    const event_net *net = s->layout->net;
    return REFUSE_AS(s->error, MESSAGE_NEEDS_SIMULATION, net->where,
                     "the joint chain of %s may %s in too many states", net->name,
                     s->is_start ? "start" : "end a maintenance");
}

static fmss_status add_outcome(scatterer *s, way_chance chance)
{
    expression_pool *pool = s->layout->net->pool;
    const size_t width = s->layout->width;
    const double weight = (double)expl(chance.log_weight);
    settled_markings rest;
    if (weight == 0 || isinf(weight))
        return weight == 0 ? FMSS_OK : refuse_ways(s);
    TRY(monitor_poll_seldom(s->watch, s->turns++, s->error));
    TRY(s->is_start ? settle_surely(s->immediate, s->marking, &rest)
                    : settle_within(s->immediate, s->all_bits, s->marking, &rest));
    for (size_t i = 0; i < rest.count; i++) {
        sort_trains(s->layout,
                    memcpy(s->sorted, rest.markings + i * width, width * sizeof *s->sorted));
        const uint32_t number = key_set_intern(&s->outcomes, s->sorted);
        if (number == NO_KEY)
            return OUT_OF_MEMORY(s->error);
        if (number == s->chances.count)
            APPEND(s->chances, expression_constant(pool, 0), s->memory, s->error);
        const expr own = expression_binary(pool, OP_PRODUCT, chance.fuzzy, rest.chances[i]);
        s->chances.items[number] = expression_binary(pool, OP_SUM, s->chances.items[number],
                                                     expression_scale(pool, weight, own));
    }
    return FMSS_OK;
}

static way_chance with_units(expression_pool *pool, way_chance chance, expr each, uint32_t units)
{
    const expression_node node = expression_at(pool, each);
    if (units > 1 && node.op != OP_CONSTANT)
        each = expression_binary(pool, OP_POWER, each, expression_constant(pool, units));
    if (units > 0 && node.op != OP_CONSTANT)
        chance.fuzzy = expression_binary(pool, OP_PRODUCT, chance.fuzzy, each);
    else if (units > 0)
        chance.log_weight += units * logl((long double)node.range.low);
    return chance;
}

/* Tries each number of the `left` units for choice `next`, and then the rest. */
static fmss_status share_out(scatterer *s, size_t next, uint32_t left, way_chance chance)
{
    while (left == 0 && next < s->choices.count && (left = s->choices.items[next].units) == 0)
        next++;
    if (next == s->choices.count)
        return add_outcome(s, chance);
    const scatter_choice choice = s->choices.items[next];
    for (uint32_t units = left;; units--) {
        move_tokens(s->layout, (transfer){NO_STOCK, choice.fate.stock}, units, s->marking);
        TRY(share_out(s, next + 1, left - units,
                      with_units(s->layout->net->pool, chance, choice.fate.chance, units)));
        move_tokens(s->layout, (transfer){choice.fate.stock, NO_STOCK}, units, s->marking);
        if (units == 0 || choice.is_last)
            return FMSS_OK;
        chance.log_weight += logl((long double)units / (left - units + 1));
    }
}

/* Places them at once if their fate is sure. */
fmss_status scatter_units(scatterer *s, uint32_t units, size_t count, const unit_fate *fates)
{
    const size_t first = s->choices.count;
    for (size_t i = 0; units > 0 && i < count; i++)
        if (expression_at(s->layout->net->pool, fates[i].chance).range.high > 0)
            APPEND(s->choices,
                   ((scatter_choice){fates[i], s->choices.count == first ? units : 0, false}),
                   s->memory, s->error);
    s->ways *= census_count(units, s->choices.count - first);
    if (s->choices.count == first + 1)
        move_tokens(s->layout,
                    (transfer){NO_STOCK, s->choices.items[--s->choices.count].fate.stock}, units,
                    s->marking);
    else if (s->choices.count > first)
        s->choices.items[s->choices.count - 1].is_last = true;
    return FMSS_OK;
}

fmss_status scatter_finish(scatterer *s, settled_markings *out)
{
    const event_net *net = s->layout->net;
    if (s->ways > MOST_WAYS)
        return refuse_ways(s);
    key_set_clear(&s->outcomes);
    s->chances.count = 0;
    TRY(share_out(s, 0, 0, (way_chance){0, expression_constant(net->pool, 1)}));
    *out = (settled_markings){s->outcomes.count, s->outcomes.keys, s->chances.items};
    s->choices.count = 0;
    s->ways = 1;
    s->is_start = false;
    return expression_status(net->pool, net->where, s->error);
}

fmss_status scatter_start(scatterer *s, settled_markings *out)
{
    const event_net *net = s->layout->net;
    memset(s->marking, 0, s->layout->width * sizeof *s->marking);
    for (uint32_t stock = 0; stock < net->stocks.count; stock++)
        move_tokens(s->layout, (transfer){NO_STOCK, stock}, net->stocks.items[stock].initial,
                    s->marking);
    for (const net_member *m = net->members.items; m < net->members.items + net->members.count;
         m++) {
        unit_fate *fates = NULL;
        ALLOCATE(fates, m->chain->state_count, s->memory, s->error);
        for (size_t state = 0; state < m->chain->state_count; state++)
            fates[state] = (unit_fate){m->entries[state], m->initial[state]};
        TRY(scatter_units(s, m->count, m->chain->state_count, fates));
    }
    s->is_start = true;
    return scatter_finish(s, out);
}
