/* A census is settled slot by slot, from each group's best state down, by halving the range of the
 * slot's count. An enclosure of the adequacy drops a branch in which all fails, and counts at one
 * stroke a branch in which all works. */
#include "measure/working_states.h"

#include <float.h>
#include <string.h>

#include "base/count.h"
#include "base/number.h"
#include "measure/explored_module.h"
#include "measure/like_units.h"
#include "measure/tied_modules.h"

enum {
    MOST_WORKING_STATES = 200000,
    MOST_GROUPS = 5000,
    MOST_ENTRIES = 1 << 25, /* States times slots, and states times moves. */
    VISITS_A_POLL = 16,
    MOST_JOINED = 500, /* Modules, in one net. */
    JOINED_GROWTH =
        32 /* A net of all modules is worth its while up to so many times their states. */
};

/* In nodes evaluated: for all the states, and for the rest of their count once they are too many.
 */
static const double MOST_WORK = 4e9;
static const double WORK_TO_COUNT = 3e7;
static const double WORK_A_POSSIBLE_STATE = 300;

/* For the progress: the job that needs the states is about so many times the work. */
static const double LISTINGS_A_JOB = 20;

/* The censuses that share all before a slot, and have from `least` to `most` units in it. */
typedef struct census_range {
    size_t group, state;
    uint32_t left; /* The group's units that no better state has. */
    uint32_t least, most;
    bool works; /* All of them do. */
} census_range;

typedef struct state_lister {
    const working_request *request;
    fmss_error *error;
    arena own, scratch; /* Until it ends, and for one census. */
    const expression_pool *pool;
    walk path; /* Of the adequacy in hand. */
    series_split split;
    unit_seating *seats;
    monitor stages;

    joint_space *space;
    uint32_t *places; /* In the walk, of each argument of each node in turn. */
    interval *ranges; /* For each node. */
    interval *argument_ranges;
    double *argument_values;
    uint32_t *census;
    LIST(census_range) waiting;
    double count, limit, work;
    bool searched;
    size_t most_possible; /* 0, unless a state in doubt counts as working. */
} state_lister;

/* The states that a unit may be in, over a subtree. The first units of a group take its best. */
static void states_open(const state_lister *l, const census_range *at, expression_node unit,
                        size_t *low, size_t *high)
{
    unit_seating own = l->seats[unit.index];
    size_t seat = own.first_unit + unit.copy;
    if (own.each > 0) {
        own.group += seat / own.each;
        seat %= own.each;
    }
    *low = 0;
    *high = own.matters ? unit.count - 1 : 0;
    if (!own.matters || own.group > at->group)
        return;
    const uint32_t *counts = l->census + l->space->groups.items[own.group].first_slot;
    const size_t open = own.group == at->group ? at->state : 0;
    for (; *high > open && seat >= counts[*high]; --*high)
        seat -= counts[*high];
    if (*high > open || open == 0 || seat < at->least)
        *low = *high;
    else if (seat >= at->most)
        --*high;
}

static interval node_range(const state_lister *l, const census_range *at, expression_node node,
                           const uint32_t *places)
{
    if (node.op == OP_UNIT) {
        size_t low = 0;
        size_t high = 0;
        states_open(l, at, node, &low, &high);
        interval range = l->ranges[places[low]];
        while (low++ < high)
            range = interval_hull(range, l->ranges[places[low]]);
        return range;
    }
    if (node.count == 0)
        return node.op == OP_UNKNOWN ? l->request->box[node.index] : node.range;
    bool crisp = true;
    for (size_t i = 0; i < node.count; i++) {
        l->argument_ranges[i] = l->ranges[places[i]];
        l->argument_values[i] = l->argument_ranges[i].low;
        crisp = crisp && l->argument_ranges[i].low == l->argument_ranges[i].high;
    }
    const double value =
        crisp ? operation_value(node_application(node), l->argument_values) : (double)NAN;
    return isnan(value) ? operation_range(node_application(node), l->argument_ranges)
                        : interval_point(value);
}

static interval enclose_adequacy(state_lister *l, const census_range *at)
{
    const uint32_t *places = l->places;
    for (size_t i = 0; i < l->path.nodes.count; i++) {
        const expression_node node = expression_at(l->pool, l->path.nodes.items[i]);
        l->ranges[i] = node_range(l, at, node, places);
        places += node.count;
    }
    l->work += (double)l->path.nodes.count;
    return l->ranges[l->path.nodes.count - 1];
}

typedef struct census_fixing {
    const state_lister *l;
    const census_range *at;
    expression_pool *pool;
} census_fixing;

static bool fix_state(void *context, expr e, expression_node node, expr *image)
{
    census_fixing *f = context;
    size_t state = 0;
    size_t same = 0;
    (void)e;
    if (node.op == OP_UNIT) {
        states_open(f->l, f->at, node, &state, &same);
        *image = walk_image(&f->l->path, node.arguments[state]);
    } else if (node.op == OP_UNKNOWN) {
        *image = expression_unknown(f->pool, node.index, f->l->request->box[node.index]);
    }
    return node.op == OP_UNIT || node.op == OP_UNKNOWN;
}

/* For a whole census that works at some points of the box, and perhaps not at others. */
static fmss_status judge_at_end(state_lister *l, census_range *at)
{
    expression_pool pool = {.memory = &l->scratch};
    census_fixing f = {l, at, &pool};
    expr own = 0;
    arena_reset(&l->scratch);
    TRY(walk_rewrite(&l->path, l->pool, &pool, fix_state, &f, &own, l->error));
    l->work += 100 * (double)l->path.nodes.count;
    return works_at_end(l->request, &pool, own, &l->scratch, &at->works, &l->searched, l->error);
}

static double censuses_in(const state_lister *l, const census_range *at)
{
    double count = 0;
    for (uint32_t units = at->least; units <= at->most; units++)
        count += census_count(at->left - units, at->state);
    for (size_t g = at->group + 1; g < l->space->groups.count; g++)
        count *= census_count(l->space->groups.items[g].count,
                              l->space->groups.items[g].chain->state_count);
    return count;
}

static census_range whole_group(const joint_space *space, size_t group, bool works)
{
    if (group == space->groups.count)
        return (census_range){.group = group, .works = works};
    const uint32_t count = (uint32_t)space->groups.items[group].count;
    const size_t best = space->groups.items[group].chain->state_count - 1;
    return (census_range){group, best, count, best == 0 ? count : 0, count, works};
}

/* Writes the counts that a subtree has settled, and moves it on to the first slot that is open. */
static void descend(const state_lister *l, census_range *at)
{
    while (at->group < l->space->groups.count && at->least == at->most) {
        const uint32_t left = at->left - at->least;
        l->census[l->space->groups.items[at->group].first_slot + at->state] = at->least;
        *at = at->state == 0
                  ? whole_group(l->space, at->group + 1, at->works)
                  : (census_range){at->group, at->state - 1, left, at->state == 1 ? left : 0,
                                   left,      at->works};
    }
}

static fmss_status visit(state_lister *l, census_range at)
{
    joint_space *space = l->space;
    descend(l, &at);
    const bool whole = at.group == space->groups.count;
    if (!at.works) {
        const interval adequacy = enclose_adequacy(l, &at);
        if (adequacy.high < 0)
            return FMSS_OK;
        at.works = adequacy.low >= 0 || (whole && l->most_possible > 0);
    }
    if (whole && !at.works)
        TRY(judge_at_end(l, &at));
    if (at.works && space->censuses == NULL) {
        l->count += censuses_in(l, &at);
    } else if (at.works && whole) {
        memcpy(space->censuses + space->state_count++ * space->slot_count, l->census,
               space->slot_count * sizeof *l->census);
    } else if (!whole) {
        census_range upper = at;
        at.most = at.least + (at.most - at.least) / 2;
        upper.least = at.most + 1;
        APPEND(l->waiting, at, &l->own, l->error);
        APPEND(l->waiting, upper, &l->own, l->error);
    }
    return FMSS_OK;
}

static bool is_out_of_work(const state_lister *l)
{
    if (l->most_possible > 0)
        return l->count > l->limit || l->work > WORK_A_POSSIBLE_STATE * l->limit;
    return l->work > (l->count > l->limit ? WORK_TO_COUNT : MOST_WORK);
}

/* Counts the states, or lists them if the space has room. Twigs are left if the work runs out. */
static fmss_status visit_all(state_lister *l)
{
    l->work = 0;
    APPEND(l->waiting, whole_group(l->space, 0, false), &l->own, l->error);
    for (size_t visits = 1; l->waiting.count > 0; visits++) {
        if (l->space->censuses == NULL && is_out_of_work(l))
            break;
        if (visits % VISITS_A_POLL == 0)
            TRY(monitor_advance(&l->stages, (double)l->space->state_count / greater(l->count, 1),
                                l->error));
        TRY(visit(l, l->waiting.items[--l->waiting.count]));
    }
    return FMSS_OK;
}

static fmss_status lay_out_walk(state_lister *l)
{
    LIST(uint32_t) places = {0};
    size_t widest = 0;
    for (size_t i = 0; i < l->path.nodes.count; i++) {
        const expression_node node = expression_at(l->pool, l->path.nodes.items[i]);
        for (size_t k = 0; k < node.count; k++)
            APPEND(places, (uint32_t)walk_position(&l->path, node.arguments[k]), &l->own, l->error);
        widest = greater_size(widest, node.count);
    }
    APPEND(places, 0, &l->own, l->error);
    l->places = places.items;
    ALLOCATE(l->ranges, l->path.nodes.count, &l->own, l->error);
    ALLOCATE(l->argument_ranges, widest, &l->own, l->error);
    ALLOCATE(l->argument_values, widest, &l->own, l->error);
    ALLOCATE(l->census, l->space->slot_count, &l->own, l->error);
    return FMSS_OK;
}

static fmss_status refuse_size(const state_lister *l)
{
    const bool is_frequency = l->request->purpose == FOR_FREQUENCY;
    const double limit = l->count > MOST_WORKING_STATES ? MOST_WORKING_STATES : l->limit;
    char size[160];
    if (l->space->groups.count > MOST_GROUPS)
        (void)snprintf(size, sizeof size, "has more different components than the limit of %d",
                       MOST_GROUPS);
    else if (l->count > l->limit)
        (void)snprintf(size, sizeof size, "has %s%s working states, past the limit of %s%s",
                       l->waiting.count > 0 || l->count > DBL_MAX ? "at least " : "",
                       number_with_digits(lesser(l->count, 1e308), l->count < 1e12 ? 12 : 3).text,
                       number_text(limit).text,
                       limit < MOST_WORKING_STATES ? " for so many components" : "");
    else
        (void)snprintf(size, sizeof size, "has too many states to tell which of them work");
    return REFUSE_AS(
        l->error, MESSAGE_NEEDS_SIMULATION, l->request->system->where,
        "%s needs the joint chain%s, which %s; write like units as one component with a "
        "count, or ask for %s",
        l->request->measure,
        is_frequency ? " (the system is not proved monotone, or its capacities "
                       "have no common step)"
                     : "",
        size, is_frequency ? "unavailability" : "frequency");
}

/* Of the adequacy that the lister has walked, as this share of the work that is left. */
static fmss_status list_states(state_lister *l, size_t copies, double share, arena *memory,
                               joint_space *out)
{
    *out = (joint_space){0};
    l->space = out;
    l->count = 0;
    TRY(group_units(l->request->system, l->pool, &l->path, copies, MOST_GROUPS, l->seats, memory,
                    out, l->error));
    const size_t entries = greater_size(out->slot_count, out->move_count + 1);
    l->limit = (double)lesser_size(MOST_WORKING_STATES, MOST_ENTRIES / entries);
    l->limit = l->most_possible > 0 ? lesser(l->limit, (double)l->most_possible) : l->limit;
    if (out->groups.count > MOST_GROUPS)
        return refuse_size(l);
    monitor_stage(&l->stages, share, 2);
    TRY(lay_out_walk(l));
    TRY(visit_all(l));
    if (l->count > l->limit || l->waiting.count > 0)
        return refuse_size(l);
    ALLOCATE(out->censuses, (size_t)l->count * out->slot_count, memory, l->error);
    TRY(visit_all(l));
    monitor_step(&l->stages);
    return space_link(out, &l->stages, memory, l->error);
}

/* An input past the parts is a count of units, which only a net reads. */
static fmss_status clear_seats(state_lister *l)
{
    const circuit *polynomial = l->request->polynomial;
    const size_t part_count = l->request->system->parts.count;
    ALLOCATE(l->seats, part_count, &l->own, l->error);
    for (size_t i = 0; i < polynomial->inputs.count; i++)
        if (polynomial->inputs.items[i].component < part_count)
            l->seats[polynomial->inputs.items[i].component].matters = true;
    return FMSS_OK;
}

/* Of the adequacy that the lister has walked. */
static bool needs_net(const state_lister *l, size_t copies)
{
    return l->request->purpose != FOR_FREQUENCY &&
           module_needs_net(l->request->system, l->pool, &l->path, copies);
}

static fmss_status explore_states(state_lister *l, size_t copies, size_t most, double share,
                                  arena *memory, joint_space *out)
{
    working_request request = *l->request;
    request.watch = &l->stages;
    monitor_stage(&l->stages, share, 1);
    return explore_module(&request, l->pool, &l->path, copies, most, memory, out, &l->searched,
                          l->error);
}

/* A net gives up past `most` states. */
static fmss_status list_as_one_module(state_lister *l, size_t most, arena *memory,
                                      series_modules *out)
{
    static const size_t ONE_COPY = 1;
    joint_space *space = NULL;
    ALLOCATE(space, 1, memory, l->error);
    l->pool = &l->request->system->pool;
    TRY(clear_seats(l));
    TRY(walk_from(&l->path, l->pool, l->request->adequacy, l->error));
    if (needs_net(l, 1)) {
        if (l->split.count > MOST_JOINED)
            return REFUSE(l->error, NOWHERE, "the modules are too many for one net");
        const expr all =
            expression_apply(&l->split.pool, OP_MIN, 0, l->split.count, l->split.adequacies);
        l->pool = &l->split.pool;
        TRY(expression_status(l->pool, NOWHERE, l->error));
        TRY(walk_from(&l->path, l->pool, all, l->error));
        TRY(explore_states(l, 1, most, 1, memory, space));
    } else {
        TRY(list_states(l, 1, 1, memory, space));
    }
    *out = (series_modules){1, space, &ONE_COPY, space->state_count, NULL};
    return FMSS_OK;
}

static fmss_status list_each_module(state_lister *l, arena *memory, series_modules *out)
{
    joint_space *spaces = NULL;
    size_t *copies = NULL;
    ALLOCATE(spaces, l->split.count, memory, l->error);
    ALLOCATE(copies, l->split.count, memory, l->error);
    *out = (series_modules){.spaces = spaces, .copies = copies};
    l->pool = &l->split.pool;
    TRY(clear_seats(l));
    for (size_t m = 0; m < l->split.count; m++) {
        const double share = 1 / (double)(l->split.count - m);
        joint_space *space = &spaces[out->count];
        TRY(monitor_poll_seldom(&l->stages, m, l->error));
        TRY(walk_from(&l->path, l->pool, l->split.adequacies[m], l->error));
        const module_likes likes = likes_of_module(l->request->system, l->pool, &l->path);
        if (!likes.is_first)
            continue;
        TRY(needs_net(l, likes.copies)
                ? explore_states(l, likes.copies, MOST_JOINT_STATES, share, memory, space)
                : list_states(l, likes.copies, share, memory, space));
        copies[out->count++] = likes.copies;
        out->state_count += space->state_count;
    }
    return FMSS_OK;
}

static fmss_status list_modules(state_lister *l, arena *memory, series_modules *out)
{
    const working_request *request = l->request;
    series_modules *joined = NULL;
    TRY(split_series(&request->system->pool, request->adequacy, request->box, request->end, &l->own,
                     &l->split, l->error));
    TRY(merge_tied_modules(request->system, &l->split, &l->own, l->error));
    if (l->split.count == 1 &&
        request->system->ties.trains.count + request->system->ties.groups.count == 0)
        return list_as_one_module(l, MOST_JOINT_STATES, memory, out);
    TRY(list_each_module(l, memory, out));
    if (request->purpose != FOR_MEAN_LIFE || l->split.count == 1 || !modules_prefer_joining(out))
        return FMSS_OK;
    ALLOCATE(joined, 1, memory, l->error);
    const size_t most = JOINED_GROWTH * (out->state_count + JOINED_GROWTH);
    const fmss_status status = list_as_one_module(l, most, memory, joined);
    out->joined = status == FMSS_OK ? joined : NULL;
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

static fmss_status list_possible(state_lister *l, expression_pool *pool, joint_space *out,
                                 expr **adequacies)
{
    const size_t part_count = l->request->system->parts.count;
    l->pool = pool;
    ALLOCATE(l->seats, part_count, &l->own, l->error);
    for (size_t p = 0; p < part_count; p++)
        l->seats[p].matters = true;
    TRY(walk_from(&l->path, pool, l->request->adequacy, l->error));
    TRY(list_states(l, 1, 1, pool->memory, out));

    const census_range whole = whole_group(out, out->groups.count, true);
    census_fixing f = {l, &whole, pool};
    ALLOCATE(*adequacies, out->state_count, pool->memory, l->error);
    for (size_t state = 0; state < out->state_count; state++) {
        l->census = out->censuses + state * out->slot_count;
        TRY(monitor_poll_seldom(&l->stages, state, l->error));
        TRY(walk_rewrite(&l->path, pool, pool, fix_state, &f, &(*adequacies)[state], l->error));
    }
    return FMSS_OK;
}

static void open_lister(const working_request *request, fmss_error *error, state_lister *l)
{
    monitor_piece(request->watch, LISTINGS_A_JOB);
    *l = (state_lister){.request = request,
                        .error = error,
                        .path = {.memory = &l->own},
                        .stages = monitor_within(request->watch)};
}

static fmss_status close_lister(state_lister *l, fmss_status status, bool *searched)
{
    arena_free(&l->own);
    arena_free(&l->scratch);
    *searched = *searched || l->searched;
    return status;
}

fmss_status possible_states(const working_request *request, expression_pool *pool, size_t most,
                            joint_space *out, expr **adequacies, fmss_error *error)
{
    state_lister l;
    bool searched = false;
    open_lister(request, error, &l);
    l.most_possible = greater_size(most, 1);
    return close_lister(&l, list_possible(&l, pool, out, adequacies), &searched);
}

fmss_status working_modules(const working_request *request, arena *memory, series_modules *out,
                            bool *searched, fmss_error *error)
{
    state_lister l;
    open_lister(request, error, &l);
    return close_lister(&l, list_modules(&l, memory, out), searched);
}
