/* The states are found breadth first, a block of one depth at a time, so that the rates are worked
 * out in lanes and the look-ups overlap. The space wants its transitions by where they lead, which
 * takes their counts first. So the links are kept as they are found, while they fit a budget, and
 * else found a second time: a chain past the limit has then cost little more than its markings. */
#include "markov/explore.h"

#include <string.h>

#include "base/count.h"
#include "base/number.h"
#include "markov/chain.h"
#include "markov/marking/fewest.h"
#include "markov/marking/occasions.h"
#include "markov/marking/successors.h"

enum {
    MOST_TRANSITIONS = 250000000,
    MOST_TASK_MOVES = 8000000,
    MOST_STOCKS = 20000,
    MOST_BYTES = 256 << 20, /* Of the markings. */
    MOST_KEPT = 128 << 20,  /* In bytes, of those and the kept links. */
    BATCH = 512             /* So many successors are looked up together, or a few more. */
};

/* A link's end that is no state of the space. */
#define OUTSIDE NO_KEY

typedef struct found_link {
    uint32_t from, to;
    joint_move how;
} found_link;

/* Touching new memory takes longer than finding the links. A state has fewer bits than `to`. */
typedef struct kept_link {
    __extension__ uint64_t to : 23, from : 8, move : 20, units : 13;
} kept_link;

/* Its links leave the states of one block, which begins at `first`. */
typedef struct kept_batch {
    size_t first, count;
    const kept_link *links;
} kept_batch;

/* The moves of one occasion. Until the end, `to` may be OUTSIDE, and `output` counts from 1. */
typedef struct occasion_moves {
    LIST(maintenance_move) all;
    LIST(uint32_t) strangers; /* The states at whose dates it never comes. */
    uint32_t example;         /* A state that it leads to, or OUTSIDE. */
} occasion_moves;

typedef struct net_explorer {
    const exploration *request;
    joint_space *space;
    fmss_error *error;
    arena scratch, kept;
    timetable times;
    packing layout;
    scatterer units;
    successor_finder finder;
    formula_reader outputs;
    uint32_t every_lane[LANE_COUNT];
    uint64_t *block; /* Room for a marking in each lane. */

    key_set states;
    size_t most_states;
    LIST(uint32_t) arrivals; /* For each state, the transitions into it. */
    size_t link_count;       /* With the fatal ones. */
    LIST(kept_batch) batches;
    bool keeps_links;

    key_set lists;        /* The values of the outputs that have been met, each as an OP_LIST; */
    LIST(uint32_t) ranks; /* the class of each, or OUTSIDE; */
    LIST(expr) values;    /* and the outputs of the classes. */
    size_t class_count;

    occasion_list occasions;
    occasion_moves *moves; /* For each. */
    key_set shares;        /* The chances of those moves that are fuzzy. */
    size_t maintained_count, move_count;

    /* For one batch: */
    LIST(uint32_t) targets;
    LIST(uint64_t) hashes;
    LIST(found_link) links;
    key_set twins;
} net_explorer;

/* ---- Classes --------------------------------------------------------------------------------- */

static fmss_status judge_outputs(void *context, size_t which, expr list, const uint64_t *marking,
                                 uint32_t *rank)
{
    net_explorer *x = context;
    const exploration *request = x->request;
    const expression_node values = expression_at(request->net->pool, list);
    const uint32_t number = key_set_intern(&x->lists, &(uint64_t){list});
    bool admitted = true;
    (void)which;
    (void)marking;
    if (number == NO_KEY)
        return OUT_OF_MEMORY(x->error);
    if (number == x->ranks.count) {
        if (request->admits != NULL)
            TRY(request->admits(request->context, values.arguments, &admitted));
        APPEND(x->ranks, admitted ? (uint32_t)x->class_count++ : OUTSIDE, &x->scratch, x->error);
        for (size_t k = 0; admitted && k < values.count; k++)
            APPEND(x->values, values.arguments[k], &x->scratch, x->error);
    }
    *rank = x->ranks.items[number];
    return FMSS_OK;
}

static fmss_status classify(net_explorer *x, size_t count, const uint64_t *markings,
                            uint32_t *classes)
{
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        const size_t lanes_used = lesser_size(count - first, LANE_COUNT);
        TRY(monitor_poll(x->request->watch, x->error));
        formulas_turn_to(&x->outputs, lanes_used, markings + first * x->layout.width);
        TRY(formulas_read(&x->outputs, 0, lanes_used, x->every_lane, classes + first));
    }
    return FMSS_OK;
}

/* ---- States ---------------------------------------------------------------------------------- */

static fmss_status refuse_size(const net_explorer *x, double fewest)
{
    const event_net *net = x->request->net;
    const char *kind = x->request->admits != NULL ? "working " : "";
    if (fewest == 0)
        return REFUSE_AS(x->error, MESSAGE_NEEDS_SIMULATION, net->where,
                         "the joint chain of %s has more %sstates than the limit of %zu", net->name,
                         kind, x->most_states);
    return REFUSE_AS(
        x->error, MESSAGE_NEEDS_SIMULATION, net->where,
        "the joint chain of %s has at least %s states, past the limit of %zu", net->name,
        number_with_digits(lesser(fewest, 1e308), fewest < 1e12 ? 12 : 3).text, x->most_states);
}

/* Fills `targets`. With `adds`, a new marking becomes a state, and else it is OUTSIDE. */
KERNEL void look_up(net_explorer *x, size_t width, size_t count, const uint64_t *markings,
                    bool adds, uint32_t *targets)
{
    key_set states = x->states;
    uint64_t *hashes = x->hashes.items;
    for (size_t i = 0; i < count; i++) {
        hashes[i] = key_hash(width, markings + i * width);
        __builtin_prefetch(key_home(&states, hashes[i]));
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t *slot = key_slot(&states, width, markings + i * width, hashes[i]);
        if (*slot == 0 && adds)
            key_put(&states, width, markings + i * width, hashes[i], slot);
        targets[i] = key_number(&states, slot);
    }
    x->states.count = states.count;
}

/* Makes states of the new markings that the request admits. */
static fmss_status admit(net_explorer *x, size_t count, const uint64_t *markings)
{
    const size_t width = x->layout.width;
    for (size_t next = 0; next < count;) {
        size_t places[LANE_COUNT];
        uint32_t classes[LANE_COUNT];
        size_t taken = 0;
        for (; next < count && taken < LANE_COUNT; next++)
            if (x->targets.items[next] == OUTSIDE) {
                memcpy(x->block + taken * width, markings + next * width, width * sizeof *markings);
                places[taken++] = next;
            }
        TRY(classify(x, taken, x->block, classes));
        for (size_t i = 0; i < taken; i++)
            if (classes[i] != OUTSIDE)
                look_up(x, width, 1, x->block + i * width, true, &x->targets.items[places[i]]);
    }
    return FMSS_OK;
}

/* Fills the explorer's `targets` with the state that each marking is, or becomes. */
static fmss_status find_states(net_explorer *x, size_t count, const uint64_t *markings)
{
    const bool admits_all = x->request->admits == NULL;
    if (!key_set_reserve(&x->states, count + 1) || !LIST_RESERVE(x->targets, count, &x->scratch) ||
        !LIST_RESERVE(x->hashes, count, &x->scratch) ||
        !LIST_RESERVE(x->arrivals, count, &x->scratch))
        return OUT_OF_MEMORY(x->error);
    if (x->layout.width == 1)
        look_up(x, 1, count, markings, admits_all, x->targets.items);
    else
        look_up(x, x->layout.width, count, markings, admits_all, x->targets.items);
    if (!admits_all)
        TRY(admit(x, count, markings));
    while (x->arrivals.count < x->states.count)
        x->arrivals.items[x->arrivals.count++] = 0;
    return x->states.count > x->most_states ? refuse_size(x, 0) : FMSS_OK;
}

/* ---- Links ----------------------------------------------------------------------------------- */

/* Like trains in the same state make the same move, which is then one link. */
static fmss_status merge_twins(net_explorer *x)
{
    found_link *links = x->links.items;
    key_set_clear(&x->twins);
    for (size_t i = 0; i < x->links.count; i++) {
        const size_t known = x->twins.count;
        const uint64_t key[] = {(uint64_t)links[i].from << 32 | links[i].to, links[i].how.move};
        const uint32_t number = key_set_intern(&x->twins, key);
        if (number == NO_KEY)
            return OUT_OF_MEMORY(x->error);
        if (number == known)
            links[number] = links[i];
        else
            links[number].how.units += links[i].how.units;
    }
    x->links.count = x->twins.count;
    return FMSS_OK;
}

/* Empties the finder, whose markings in hand are the states from `first` on, into `links`. */
static fmss_status list_links(net_explorer *x, size_t first)
{
    successor_finder *f = &x->finder;
    size_t count = 0;
    x->links.count = 0;
    TRY(find_states(x, f->found.count, f->markings.items));
    if (!LIST_RESERVE(x->links, f->found.count + 1, &x->scratch))
        return OUT_OF_MEMORY(x->error);
    for (size_t i = 0; i < f->found.count; i++) {
        const found_link link = {(uint32_t)first + f->found.items[i].from, x->targets.items[i],
                                 f->found.items[i].how};
        x->links.items[count] = link;
        count += link.from != link.to;
    }
    x->links.count = count;
    f->found.count = f->markings.count = 0;
    return x->request->net->symmetries.count > 0 ? merge_twins(x) : FMSS_OK;
}

static found_link unpack_link(kept_link link, size_t first)
{
    return (found_link){
        (uint32_t)(first + link.from), (uint32_t)link.to - 1, {link.move, link.units}};
}

static fmss_status keep_links(net_explorer *x, size_t first)
{
    const size_t words = x->link_count + x->states.count * x->layout.width;
    kept_link *kept = arena_take(&x->kept, x->links.count, sizeof *kept);
    bool fits = words * sizeof *kept <= MOST_KEPT;
    if (kept == NULL)
        return OUT_OF_MEMORY(x->error);
    for (size_t i = 0; i < x->links.count; i++) {
        const found_link link = x->links.items[i];
        kept[i] = (kept_link){(link.to + 1) & 0x7fffff, (link.from - first) & 0xff,
                              link.how.move & 0xfffff, link.how.units & 0x1fff};
        fits &= kept[i].move == link.how.move && kept[i].units == link.how.units;
    }
    APPEND(x->batches, ((kept_batch){first, x->links.count, kept}), &x->scratch, x->error);
    if (!(x->keeps_links = fits))
        arena_free(&x->kept);
    return FMSS_OK;
}

static fmss_status count_links(net_explorer *x, size_t first)
{
    const event_net *net = x->request->net;
    for (const found_link *link = x->links.items; link < x->links.items + x->links.count; link++)
        if (link->to == OUTSIDE)
            x->space->fatal_count++;
        else
            x->arrivals.items[link->to]++;
    if ((x->link_count += x->links.count) > MOST_TRANSITIONS)
        return REFUSE_AS(x->error, MESSAGE_NEEDS_SIMULATION, net->where,
                         "the joint chain of %s has more transitions than the limit of %d",
                         net->name, MOST_TRANSITIONS);
    return x->keeps_links ? keep_links(x, first) : FMSS_OK;
}

/* Meanwhile `first_into` holds, one entry late, where each state's next transition goes. */
static inline void store_link(joint_space *space, found_link link)
{
    if (link.to == OUTSIDE) {
        space->fatal[space->fatal_count++] = (fatal_move){link.from, link.how};
        return;
    }
    const uint32_t at = space->first_into[link.to + 1]++;
    space->transitions[at] = (transition){link.from, link.to};
    space->moves[at] = link.how;
}

static fmss_status store_links(net_explorer *x, size_t first)
{
    (void)first;
    for (size_t i = 0; i < x->links.count; i++)
        store_link(x->space, x->links.items[i]);
    return FMSS_OK;
}

/* ---- Maintenance ----------------------------------------------------------------------------- */

static fmss_status add_task_move(net_explorer *x, transition pair, expr chance, occasion_moves *own)
{
    const event_net *net = x->request->net;
    const expression_node node = expression_at(net->pool, chance);
    maintenance_move move = {pair.from, pair.to, node.range.high, 0};
    own->example = own->example == OUTSIDE ? pair.to : own->example;
    if (pair.from == pair.to || node.range.high <= 0)
        return FMSS_OK;
    if (node.op != OP_CONSTANT) {
        const uint32_t number = key_set_intern(&x->shares, &(uint64_t){chance});
        if (number == NO_KEY)
            return OUT_OF_MEMORY(x->error);
        move.share = 1;
        move.output = number + 1;
    }
    APPEND(own->all, move, &x->scratch, x->error);
    return FMSS_OK;
}

/* Finds the states to which each occasion leads from one, and at the first sweep lists the moves.
 */
static fmss_status maintain(net_explorer *x, uint32_t state, size_t *reached)
{
    const event_net *net = x->request->net;
    const bool is_new = state == x->maintained_count;
    x->maintained_count += is_new;
    for (size_t o = 0; o < x->occasions.sets.count; o++) {
        settled_markings after;
        TRY(occasion_outcomes(&x->occasions, o, key_at(&x->states, state), &after));
        TRY(find_states(x, after.count, after.markings));
        if (is_new && after.count == 0)
            APPEND(x->moves[o].strangers, state, &x->scratch, x->error);
        for (size_t i = 0; i < after.count; i++) {
            const transition pair = {state, x->targets.items[i]};
            *reached = greater_size(*reached, (uint32_t)(pair.to + 1));
            TRY(is_new ? add_task_move(x, pair, after.chances[i], &x->moves[o]) : FMSS_OK);
        }
        if ((x->move_count += is_new ? greater_size(after.count, 1) : 0) > MOST_TASK_MOVES)
            return REFUSE_AS(x->error, MESSAGE_NEEDS_SIMULATION, net->where,
                             "the maintenance of %s has more outcomes than the limit of %d for a "
                             "joint chain",
                             net->name, MOST_TASK_MOVES);
    }
    return FMSS_OK;
}

/* No probability is in a stranger then. It is sent along all the same, or a proof over all states
 * would find a chain that never forgets its start. */
static fmss_status write_task(const net_explorer *x, size_t which, size_t first_share,
                              arena *memory, maintenance_task *out)
{
    const occasion_moves *own = &x->moves[which];
    const uint64_t occasion = *key_at(&x->occasions.sets, which);
    maintenance_move *moves = NULL;
    size_t count = 0;
    ALLOCATE(moves, own->all.count + own->strangers.count, memory, x->error);
    for (size_t i = 0; i < own->all.count + own->strangers.count; i++) {
        maintenance_move move =
            i < own->all.count
                ? own->all.items[i]
                : (maintenance_move){own->strangers.items[i - own->all.count], own->example, 1, 0};
        move.to = move.to == OUTSIDE ? x->states.count : move.to;
        move.output += move.output > 0 ? first_share - 1 : 0;
        moves[count] = move;
        count += move.from != move.to;
    }
    const maintenance_task *times = &x->times.all.tasks[__builtin_ctzll(occasion)];
    *out = (maintenance_task){times->every, times->first, 0, false, count, moves, occasion};
    return FMSS_OK;
}

static fmss_status write_calendar(const net_explorer *x, size_t first_share, arena *memory,
                                  calendar *out)
{
    maintenance_task *tasks = NULL;
    size_t count = x->times.all.task_count;
    ALLOCATE(tasks, count + x->occasions.sets.count, memory, x->error);
    for (size_t k = 0; k < count; k++)
        tasks[k] = x->times.all.tasks[k];
    for (size_t o = 0; o < x->occasions.sets.count; o++)
        TRY(write_task(x, o, first_share, memory, &tasks[count++]));
    *out = (calendar){count, tasks, .share_count = x->shares.count};
    return FMSS_OK;
}

/* ---- Sweeps ---------------------------------------------------------------------------------- */

/* Takes the explorer's `links`, from the block that begins at `first`. */
typedef fmss_status (*link_taker)(net_explorer *x, size_t first);

/* Every call finds the same links. The first `starts` states are those at depth 0. */
static fmss_status sweep(net_explorer *x, size_t starts, link_taker take)
{
    successor_finder *f = &x->finder;
    size_t depth_end = starts;
    size_t reached = starts;
    for (size_t first = 0, count = 0; first < reached; first += count) {
        depth_end = first == depth_end ? reached : depth_end;
        count = lesser_size(depth_end - first, LANE_COUNT);
        successors_turn_to(f, count, key_at(&x->states, first));
        for (size_t e = 0; e < f->events.count; e++) {
            TRY(successors_add(f, e));
            if (f->found.count < BATCH && e + 1 < f->events.count)
                continue;
            TRY(monitor_poll(x->request->watch, x->error));
            TRY(list_links(x, first));
            for (size_t i = 0; i < x->links.count; i++)
                reached = greater_size(reached, (uint32_t)(x->links.items[i].to + 1));
            TRY(take(x, first));
        }
        for (size_t i = 0; i < count && x->occasions.sets.count > 0; i++)
            TRY(maintain(x, (uint32_t)(first + i), &reached));
    }
    return FMSS_OK;
}

static fmss_status link_space(net_explorer *x, size_t starts, arena *memory)
{
    joint_space *space = x->space;
    const size_t count = x->link_count - space->fatal_count;
    space->state_count = x->states.count;
    ALLOCATE(space->first_into, space->state_count + 1, memory, x->error);
    space->fatal = arena_take(memory, space->fatal_count, sizeof *space->fatal);
    space->transitions = arena_take(memory, count, sizeof *space->transitions);
    space->moves = arena_take(memory, count, sizeof *space->moves);
    if (space->fatal == NULL || space->transitions == NULL || space->moves == NULL)
        return OUT_OF_MEMORY(x->error);
    for (size_t s = 1; s < space->state_count; s++)
        space->first_into[s + 1] = space->first_into[s] + x->arrivals.items[s - 1];
    space->fatal_count = 0;
    if (!x->keeps_links)
        return sweep(x, starts, store_links);
    for (size_t b = 0; b < x->batches.count; b++) {
        TRY(monitor_poll(x->request->watch, x->error));
        const kept_batch batch = x->batches.items[b];
        for (size_t i = 0; i < batch.count; i++)
            store_link(space, unpack_link(batch.links[i], batch.first));
    }
    arena_free(&x->kept);
    return FMSS_OK;
}

/* ---- The whole ------------------------------------------------------------------------------- */

static fmss_status refuse_unfit(net_explorer *x)
{
    const event_net *net = x->request->net;
    double fewest = 0;
    for (size_t m = 0; m < net->members.count; m++) {
        const process *chain = net->members.items[m].chain;
        if (chain->clocks != NULL)
            return REFUSE_AS(
                x->error, MESSAGE_NEEDS_SIMULATION, net->where,
                "there is no joint chain of %s, since \"%s\" draws its times from a distribution",
                net->name, chain->name);
    }
    if (x->request->admits == NULL)
        TRY(fewest_states(net, &x->scratch, &fewest, x->error));
    if (fewest > (double)x->most_states)
        return refuse_size(x, fewest);
    if (net->stocks.count > MOST_STOCKS)
        return REFUSE_AS(x->error, MESSAGE_NEEDS_SIMULATION, net->where,
                         "the components of %s have more states in all than the limit of %d for a "
                         "joint chain",
                         net->name, MOST_STOCKS);
    return FMSS_OK;
}

static fmss_status open_maintenance(net_explorer *x)
{
    x->units = (scatterer){&x->layout, x->finder.immediate, x->request->watch, &x->scratch,
                           x->error,   .marking = NULL};
    x->occasions = (occasion_list){&x->times, &x->units, .horizon = 0};
    x->shares = (key_set){1, &x->scratch, .count = 0};
    TRY(scatterer_open(&x->units));
    TRY(occasions_open(&x->occasions));
    ALLOCATE(x->moves, x->occasions.sets.count, &x->scratch, x->error);
    for (size_t o = 0; o < x->occasions.sets.count; o++)
        x->moves[o].example = OUTSIDE;
    x->space->horizon = isinf(x->occasions.horizon) ? 0 : x->occasions.horizon;
    return FMSS_OK;
}

static fmss_status open_explorer(net_explorer *x)
{
    const exploration *request = x->request;
    const event_net *net = request->net;
    TRY(timetable_make(net, &x->scratch, &x->times, x->error));
    TRY(packing_open(&x->times.net, &x->scratch, &x->layout, x->error));
    x->most_states = lesser_size(lesser_size(request->most_states, MOST_JOINT_STATES),
                                 MOST_BYTES / sizeof(uint64_t) / x->layout.width);
    TRY(refuse_unfit(x));

    x->states = (key_set){x->layout.width, &x->scratch, .count = 0};
    x->lists = (key_set){1, &x->scratch, .count = 0};
    x->twins = (key_set){2, &x->scratch, .count = 0};
    for (uint32_t lane = 0; lane < LANE_COUNT; lane++)
        x->every_lane[lane] = lane;
    ALLOCATE(x->block, LANE_COUNT * x->layout.width, &x->scratch, x->error);
    x->finder = (successor_finder){&x->layout, NULL, &x->scratch, x->error, .sources = NULL};
    TRY(settler_open(&x->layout, request->watch, &x->scratch, &x->finder.immediate, x->error));
    TRY(successors_open(&x->finder));
    TRY(open_maintenance(x));

    const expr list =
        expression_apply(net->pool, OP_LIST, 0, request->output_count, request->outputs);
    TRY(expression_status(net->pool, net->where, x->error));
    x->outputs = (formula_reader){&x->layout, judge_outputs, x, &x->scratch, x->error, .count = 0};
    return formulas_open(&x->outputs, 1, &list);
}

/* The one unit whose law has the rates of the moves, the chances of the starts, and the fuzzy
 * shares. */
static fmss_status add_carrier(net_explorer *x, size_t starts, const expr *chances, arena *memory)
{
    const event_net *net = x->request->net;
    successor_finder *f = &x->finder;
    process *carrier = NULL;
    transition *nowhere = NULL;
    ALLOCATE(carrier, 1, memory, x->error);
    ALLOCATE(nowhere, f->rates.count, memory, x->error);
    *carrier = (process){.name = arena_print(memory, "%s", net->name),
                         .state_count = starts,
                         .transition_count = f->rates.count,
                         .transitions = nowhere};
    if (carrier->name == NULL)
        return OUT_OF_MEMORY(x->error);
    for (size_t s = 0; s < starts; s++)
        APPEND(f->rates, chances[s], &x->scratch, x->error);
    TRY(write_calendar(x, f->rates.count, memory, &carrier->calendar));
    for (size_t i = 0; i < x->shares.count; i++)
        APPEND(f->rates, (expr)*key_at(&x->shares, i), &x->scratch, x->error);
    TRY(process_compile(net->pool, f->rates.items, memory, carrier, x->error));
    TRY(space_add_group(x->space, carrier, memory, x->error));
    x->space->groups.items->count = 1;
    return FMSS_OK;
}

static fmss_status explore(net_explorer *x, arena *memory, explored_chain *out)
{
    settled_markings start;
    LIST(expr) chances = {0};
    uint32_t *classes = NULL;
    TRY(open_explorer(x));
    TRY(scatter_start(&x->units, &start));
    TRY(find_states(x, start.count, start.markings));
    for (size_t i = 0; i < start.count; i++)
        if (x->targets.items[i] != OUTSIDE)
            APPEND(chances, start.chances[i], &x->scratch, x->error);
    TRY(sweep(x, chances.count, count_links));
    TRY(link_space(x, chances.count, memory));
    TRY(add_carrier(x, chances.count, chances.items, memory));

    ALLOCATE(classes, x->states.count, memory, x->error);
    TRY(classify(x, x->states.count, x->states.keys, classes));
    out->classes = classes;
    out->class_count = x->class_count;
    out->values = arena_copy(memory, x->values.items, x->values.count, sizeof *out->values);
    return out->values == NULL ? OUT_OF_MEMORY(x->error) : FMSS_OK;
}

fmss_status net_explore(const exploration *request, arena *memory, explored_chain *out,
                        fmss_error *error)
{
    *out = (explored_chain){0};
    net_explorer x = {request, &out->space, error, .keeps_links = true};
    const fmss_status status = explore(&x, memory, out);
    arena_free(&x.scratch);
    arena_free(&x.kept);
    return status;
}
