/* A census is settled slot by slot, from each group's best state down, by halving the range of the
 * slot's count. An enclosure of the adequacy drops a branch in which all fails, and counts at one
 * stroke a branch in which all works. */
#include "measure/working_states.h"

#include <float.h>
#include <string.h>

#include "base/number.h"
#include "measure/like_units.h"
#include "solver/range.h"

enum {
    MOST_WORKING_STATES = 200000,
    MOST_GROUPS = 5000,
    MOST_ENTRIES = 1 << 25 /* States times slots, and states times moves. */
};

/* In nodes evaluated: for all the states, and for the rest of their count once they are too many.
 */
static const double MOST_WORK = 4e9;
static const double WORK_TO_COUNT = 3e7;

/* The censuses that share all before a slot, and have from `least` to `most` units in it. */
typedef struct subtree {
    size_t group, state;
    uint32_t left; /* The group's units that no better state has. */
    uint32_t least, most;
    bool works; /* All of them do. */
} subtree;

typedef struct lister {
    fmss_error *error;
    arena scratch; /* For one census. */
    const working_request *request;
    joint_space *space;
    membership *members;
    walk path;
    uint32_t *places; /* In the walk, of each argument of each node in turn. */
    interval *ranges; /* For each node. */
    interval *argument_ranges;
    double *argument_values;
    uint32_t *census;
    LIST(subtree) waiting;
    double count, limit, work;
    bool searched;
} lister;

/* The states that a unit may be in, over a subtree. The first units of a group take its best. */
static void states_open(const lister *l, const subtree *at, expression_node unit, size_t *low,
                        size_t *high)
{
    const membership own = l->members[unit.index];
    size_t seat = own.first_unit + unit.copy;
    *low = 0;
    *high = own.listed ? unit.count - 1 : 0;
    if (!own.listed || own.group > at->group)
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

static interval node_range(const lister *l, const subtree *at, expression_node node,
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

static interval enclose_adequacy(lister *l, const subtree *at)
{
    const expression_pool *pool = &l->request->system->pool;
    const uint32_t *places = l->places;
    for (size_t i = 0; i < l->path.nodes.count; i++) {
        const expression_node node = expression_at(pool, l->path.nodes.items[i]);
        l->ranges[i] = node_range(l, at, node, places);
        places += node.count;
    }
    l->work += (double)l->path.nodes.count;
    return l->ranges[l->path.nodes.count - 1];
}

typedef struct fixing {
    const lister *l;
    const subtree *at;
    expression_pool pool;
} fixing;

static bool fix_state(void *context, expr e, expression_node node, expr *image)
{
    fixing *f = context;
    size_t state = 0;
    size_t same = 0;
    (void)e;
    if (node.op == OP_UNIT) {
        states_open(f->l, f->at, node, &state, &same);
        *image = walk_image(&f->l->path, node.arguments[state]);
    } else if (node.op == OP_UNKNOWN) {
        *image = expression_unknown(&f->pool, node.index, f->l->request->box[node.index]);
    }
    return node.op == OP_UNIT || node.op == OP_UNKNOWN;
}

/* For a whole census that works at some points of the box, and perhaps not at others. */
static fmss_status judge_at_end(lister *l, subtree *at)
{
    fixing f = {l, at, {.memory = &l->scratch}};
    expr own = 0;
    tape program;
    interval *box = NULL;
    extreme found;
    arena_reset(&l->scratch);
    TRY(walk_rewrite(&l->path, &l->request->system->pool, &f.pool, fix_state, &f, &own, l->error));
    TRY(tape_compile(&f.pool, 1, &own, &l->scratch, &program, l->error));
    TRY(tape_box(&program, l->request->box, &l->scratch, &box, l->error));
    TRY(tape_extreme(&program, box, l->request->end, TO_PROVE, &l->scratch, &found, NULL,
                     l->error));
    l->work += 100 * (double)l->path.nodes.count;
    l->searched = l->searched || !found.proved;
    at->works = found.value >= 0;
    return FMSS_OK;
}

/* In how many ways so many units can be in so many states. */
static double ways(size_t units, size_t states)
{
    double count = 1;
    for (size_t k = 1; k < states && isfinite(count); k++)
        count = round(count * (double)(units + k) / (double)k);
    return count;
}

static double censuses_in(const lister *l, const subtree *at)
{
    double count = 0;
    for (uint32_t units = at->least; units <= at->most; units++)
        count += ways(at->left - units, at->state);
    for (size_t g = at->group + 1; g < l->space->groups.count; g++)
        count *=
            ways(l->space->groups.items[g].count, l->space->groups.items[g].chain->state_count);
    return count;
}

static subtree whole_group(const joint_space *space, size_t group, bool works)
{
    if (group == space->groups.count)
        return (subtree){.group = group, .works = works};
    const uint32_t count = (uint32_t)space->groups.items[group].count;
    const size_t best = space->groups.items[group].chain->state_count - 1;
    return (subtree){group, best, count, best == 0 ? count : 0, count, works};
}

/* Writes the counts that a subtree has settled, and moves it on to the first slot that is open. */
static void descend(const lister *l, subtree *at)
{
    while (at->group < l->space->groups.count && at->least == at->most) {
        const uint32_t left = at->left - at->least;
        l->census[l->space->groups.items[at->group].first_slot + at->state] = at->least;
        *at = at->state == 0 ? whole_group(l->space, at->group + 1, at->works)
                             : (subtree){at->group, at->state - 1, left, at->state == 1 ? left : 0,
                                         left,      at->works};
    }
}

static fmss_status visit(lister *l, subtree at)
{
    joint_space *space = l->space;
    descend(l, &at);
    const bool whole = at.group == space->groups.count;
    if (!at.works) {
        TRY(monitor_poll(l->request->watch, l->error));
        const interval adequacy = enclose_adequacy(l, &at);
        if (adequacy.high < 0)
            return FMSS_OK;
        at.works = adequacy.low >= 0;
    }
    if (whole && !at.works)
        TRY(judge_at_end(l, &at));
    if (at.works && space->censuses == NULL) {
        l->count += censuses_in(l, &at);
    } else if (at.works && whole) {
        memcpy(space->censuses + space->state_count++ * space->slot_count, l->census,
               space->slot_count * sizeof *l->census);
    } else if (!whole) {
        subtree upper = at;
        at.most = at.least + (at.most - at.least) / 2;
        upper.least = at.most + 1;
        APPEND(l->waiting, at, l->path.memory, l->error);
        APPEND(l->waiting, upper, l->path.memory, l->error);
    }
    return FMSS_OK;
}

/* Counts the states, or lists them if the space has room. Twigs are left if the work runs out. */
static fmss_status visit_all(lister *l)
{
    l->work = 0;
    APPEND(l->waiting, whole_group(l->space, 0, false), l->path.memory, l->error);
    while (l->waiting.count > 0 && (l->space->censuses != NULL ||
                                    l->work <= (l->count > l->limit ? WORK_TO_COUNT : MOST_WORK)))
        TRY(visit(l, l->waiting.items[--l->waiting.count]));
    return FMSS_OK;
}

static fmss_status open_lister(lister *l, arena *memory)
{
    const compiled_system *source = l->request->system;
    fmss_error *error = l->error;
    LIST(uint32_t) places = {0};
    size_t widest = 0;
    TRY(walk_from(&l->path, &source->pool, l->request->adequacy, error));
    for (size_t i = 0; i < l->path.nodes.count; i++) {
        const expression_node node = expression_at(&source->pool, l->path.nodes.items[i]);
        for (size_t k = 0; k < node.count; k++)
            APPEND(places, (uint32_t)walk_position(&l->path, node.arguments[k]), memory, error);
        widest = node.count > widest ? node.count : widest;
    }
    APPEND(places, 0, memory, error);
    l->places = places.items;
    TRY(group_units(source, &l->path, l->request->polynomial, MOST_GROUPS, memory, l->space,
                    &l->members, error));
    ALLOCATE(l->ranges, l->path.nodes.count, memory, error);
    ALLOCATE(l->argument_ranges, widest, memory, error);
    ALLOCATE(l->argument_values, widest, memory, error);
    ALLOCATE(l->census, l->space->slot_count, memory, error);
    const double entries = (double)l->space->slot_count;
    l->limit = lesser(MOST_WORKING_STATES,
                      floor(MOST_ENTRIES / greater(entries, (double)l->space->move_count + 1)));
    return FMSS_OK;
}

static fmss_status refuse_size(const lister *l)
{
    const bool is_frequency = l->request->is_frequency;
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
    return REFUSE(l->error, l->request->system->where,
                  "%s needs the joint chain%s, which %s; write like units as one component with a "
                  "count, or ask for %s",
                  l->request->measure,
                  is_frequency ? " (the system is not proved monotone, or its capacities "
                                 "have no common step)"
                               : "",
                  size, is_frequency ? "unavailability" : "frequency");
}

static fmss_status list_states(lister *l, arena *memory)
{
    joint_space *out = l->space;
    TRY(open_lister(l, memory));
    if (out->groups.count > MOST_GROUPS)
        return refuse_size(l);
    TRY(visit_all(l));
    if (l->count > l->limit || l->waiting.count > 0)
        return refuse_size(l);
    ALLOCATE(out->censuses, (size_t)l->count * out->slot_count, memory, l->error);
    TRY(visit_all(l));
    return space_link(out, l->request->watch, memory, l->error);
}

fmss_status working_states(const working_request *request, arena *memory, joint_space *out,
                           bool *searched, fmss_error *error)
{
    lister l = {.error = error, .request = request, .space = out, .path = {.memory = memory}};
    *out = (joint_space){0};
    const fmss_status status = list_states(&l, memory);
    arena_free(&l.scratch);
    *searched = *searched || l.searched;
    return status;
}

fmss_status working_modules(const working_request *request, arena *memory, series_modules *out,
                            bool *searched, fmss_error *error)
{
    joint_space *space = NULL;
    ALLOCATE(space, 1, memory, error);
    TRY(working_states(request, memory, space, searched, error));
    *out = (series_modules){1, space, space->state_count};
    return FMSS_OK;
}
