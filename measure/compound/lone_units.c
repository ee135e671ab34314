#include "measure/compound/lone_units.h"

#include "expr/walk.h"
#include "markov/renewal/process.h"
#include "measure/compound/expectation.h"
#include "measure/compound/rewards.h"
#include "measure/series_split.h"

const system_part *part_with_clocks(const compiled_system *system)
{
    system = system_unjoined(system);
    for (size_t p = 0; p < system->parts.count; p++)
        if (part_matters(&system->parts.items[p]) && system->parts.items[p].process.clocks != NULL)
            return &system->parts.items[p];
    return NULL;
}

static fmss_status refuse(const compiled_system *system, const char *name, fmss_error *error)
{
    const system_part *part = part_with_clocks(system);
    return REFUSE_AS(error, MESSAGE_NEEDS_SIMULATION, part->where,
                     "%s needs exponential times here, and \"%s\" draws its times from a "
                     "distribution",
                     name, part->name);
}

fmss_status lone_units_check_mttf(const compiled_system *system, fmss_error *error)
{
    const process *moves = &part_with_clocks(system)->process;
    size_t units = 0;
    for (size_t p = 0; p < system->parts.count; p++)
        units += system->parts.items[p].used ? system->parts.items[p].count : 0;
    return units == 1 && system->ties.groups.count == 0 && !renewal_has_race(moves) &&
                   !process_is_timed(moves)
               ? FMSS_OK
               : refuse(system, "mttf", error);
}

typedef struct lone_search {
    const measure_request *request;
    series_split split;
    walk path;
    bool **fails; /* For each part that has been met, and each of its states. */
    size_t state;
    bool suits;
} lone_search;

static bool hold_in_state(void *context, expr e, expression_node node, expr *image)
{
    const lone_search *search = context;
    *image = node.op == OP_UNIT ? node.arguments[search->state] : e;
    return node.op == OP_UNIT;
}

static fmss_status read_module(lone_search *search, expr adequacy)
{
    fmss_error *error = search->request->error;
    expression_pool *pool = &search->split.pool;
    expression_node unit = {0};
    size_t units = 0;
    TRY(walk_from(&search->path, pool, adequacy, error));
    for (size_t at = 0; at < search->path.nodes.count; at++)
        if (expression_at(pool, search->path.nodes.items[at]).op == OP_UNIT && ++units == 1)
            unit = expression_at(pool, search->path.nodes.items[at]);
    search->suits = units <= 1;
    if (units != 1)
        return FMSS_OK;
    bool **fails = &search->fails[unit.index];
    const bool is_new = *fails == NULL;
    if (is_new)
        ALLOCATE(*fails, unit.count, search->request->memory, error);
    for (search->state = 0; search->suits && search->state < unit.count; search->state++) {
        expr held = 0;
        TRY(walk_rewrite(&search->path, pool, pool, hold_in_state, search, &held, error));
        const interval range = expression_at(pool, held).range;
        const bool misses = range.high < 0;
        search->suits = (misses || range.low >= 0) && (is_new || (*fails)[search->state] == misses);
        (*fails)[search->state] = misses;
    }
    return FMSS_OK;
}

/* Gives the request's system parts of its own. */
static fmss_status stop_parts(lone_search *search)
{
    const measure_request *request = search->request;
    compiled_system *system = request->system;
    TRY(system_own_parts(system, request->memory, request->error));
    system_part *parts = system->parts.items;
    for (size_t p = 0; p < system->parts.count && search->suits; p++) {
        process *moves = &parts[p].process;
        if (search->fails[p] == NULL)
            continue;
        search->suits = !process_is_maintained(moves);
        TRY(process_stop_in(moves, search->fails[p], request->memory, request->error));
    }
    return FMSS_OK;
}

fmss_status lone_units_reliability(const measure_request *request, const measure **out)
{
    measure_request own = *request;
    lone_search search = {&own, .path.memory = own.memory, .suits = true};
    system_reward meets;
    if (own.system->ties.groups.count > 0)
        return refuse(own.system, "reliability", own.error);
    TRY(request_own_system(&own));
    TRY(reward_of_meeting(&own, &meets));
    if (expression_at(&own.system->pool, meets.by_thresholds.root).depends & ON_UNKNOWNS)
        return refuse(own.system, "reliability", own.error);
    ALLOCATE(search.fails, own.system->parts.count, own.memory, own.error);
    TRY(split_series(&own.system->pool, meets.by_thresholds.root, NULL, LOWER, own.memory,
                     &search.split, own.error));
    for (size_t m = 0; m < search.split.count && search.suits; m++)
        TRY(read_module(&search, search.split.adequacies[m]));
    TRY(search.suits ? stop_parts(&search) : FMSS_OK);
    return search.suits ? expectation_make(&own, &meets, out)
                        : refuse(request->system, "reliability", own.error);
}
