#include "markov/marking/start.h"

#include <string.h>

#include "markov/joint_space.h"

enum {
    MOST_STARTS = 1 << 18
};

/* A state that some of a member's units may start in, where that is not sure. */
typedef struct start_choice {
    uint32_t stock;
    expr chance;
    uint32_t units; /* The member's, at its first choice; and else 0. */
    bool is_last;
} start_choice;

typedef struct start_lister {
    const packing *layout;
    settler *immediate;
    monitor *watch;
    arena *memory;
    fmss_error *error;
    LIST(start_choice) choices;
    uint64_t *marking, *sorted;
    key_set starts;
    LIST(expr) chances;
    size_t turns;
} start_lister;

/* The crisp factor is kept as a logarithm, since its terms overflow long before it does. */
typedef struct start_chance {
    long double log_weight;
    expr fuzzy;
} start_chance;

static fmss_status refuse_starts(const start_lister *l)
{
    const event_net *net = l->layout->net;
    return REFUSE_AS(l->error, MESSAGE_NEEDS_SIMULATION, net->where,
                     "the joint chain of %s may start in too many states", net->name);
}

static fmss_status add_start(start_lister *l, start_chance chance)
{
    expression_pool *pool = l->layout->net->pool;
    const size_t width = l->layout->width;
    const double weight = (double)expl(chance.log_weight);
    settled_markings rest;
    if (weight == 0 || isinf(weight))
        return weight == 0 ? FMSS_OK : refuse_starts(l);
    TRY(monitor_poll_seldom(l->watch, l->turns++, l->error));
    TRY(settle_surely(l->immediate, l->marking, &rest));
    for (size_t i = 0; i < rest.count; i++) {
        sort_trains(l->layout,
                    memcpy(l->sorted, rest.markings + i * width, width * sizeof *l->sorted));
        const uint32_t number = key_set_intern(&l->starts, l->sorted);
        if (number == NO_KEY)
            return OUT_OF_MEMORY(l->error);
        if (number == l->chances.count)
            APPEND(l->chances, expression_constant(pool, 0), l->memory, l->error);
        const expr own = expression_binary(pool, OP_PRODUCT, chance.fuzzy, rest.chances[i]);
        l->chances.items[number] = expression_binary(pool, OP_SUM, l->chances.items[number],
                                                     expression_scale(pool, weight, own));
    }
    return FMSS_OK;
}

static start_chance with_units(expression_pool *pool, start_chance chance, expr each,
                               uint32_t units)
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
static fmss_status share_out(start_lister *l, size_t next, uint32_t left, start_chance chance)
{
    while (left == 0 && next < l->choices.count && (left = l->choices.items[next].units) == 0)
        next++;
    if (next == l->choices.count)
        return add_start(l, chance);
    const start_choice choice = l->choices.items[next];
    for (uint32_t units = left;; units--) {
        move_tokens(l->layout, (transfer){NO_STOCK, choice.stock}, units, l->marking);
        TRY(share_out(l, next + 1, left - units,
                      with_units(l->layout->net->pool, chance, choice.chance, units)));
        move_tokens(l->layout, (transfer){choice.stock, NO_STOCK}, units, l->marking);
        if (units == 0 || choice.is_last)
            return FMSS_OK;
        chance.log_weight += logl((long double)units / (left - units + 1));
    }
}

/* Places the member's units if their start is sure. Multiplies `*ways` by those that it has. */
static fmss_status list_choices(start_lister *l, const net_member *member, double *ways)
{
    const size_t first = l->choices.count;
    for (size_t state = 0; member->count > 0 && state < member->chain->state_count; state++)
        if (expression_at(l->layout->net->pool, member->initial[state]).range.high > 0)
            APPEND(l->choices,
                   ((start_choice){member->entries[state], member->initial[state],
                                   l->choices.count == first ? member->count : 0, false}),
                   l->memory, l->error);
    *ways *= census_count(member->count, l->choices.count - first);
    if (l->choices.count == first + 1)
        move_tokens(l->layout, (transfer){NO_STOCK, l->choices.items[--l->choices.count].stock},
                    member->count, l->marking);
    else if (l->choices.count > first)
        l->choices.items[l->choices.count - 1].is_last = true;
    return FMSS_OK;
}

fmss_status start_markings(const packing *layout, settler *immediate, monitor *watch, arena *memory,
                           settled_markings *out, fmss_error *error)
{
    const event_net *net = layout->net;
    start_lister l = {layout, immediate, watch,
                      memory, error,     .starts = {layout->width, memory, .count = 0}};
    double ways = 1;
    ALLOCATE(l.marking, 2 * layout->width, memory, error);
    l.sorted = l.marking + layout->width;
    for (uint32_t s = 0; s < net->stocks.count; s++)
        move_tokens(layout, (transfer){NO_STOCK, s}, net->stocks.items[s].initial, l.marking);
    for (size_t m = 0; m < net->members.count; m++)
        TRY(list_choices(&l, &net->members.items[m], &ways));
    if (ways > MOST_STARTS)
        return refuse_starts(&l);
    TRY(share_out(&l, 0, 0, (start_chance){0, expression_constant(net->pool, 1)}));
    *out = (settled_markings){l.starts.count, l.starts.keys, l.chances.items};
    return expression_status(net->pool, net->where, error);
}
