#include "measure/tied_modules.h"

#include "expr/groups.h"
#include "model/hold.h"

/* NULL for a node that reads no unit. */
static const system_part *part_read(const compiled_system *system, expression_node node)
{
    return node.op == OP_UNIT ? &system->parts.items[part_of_unit(system, node)] : NULL;
}

module_likes likes_of_module(const compiled_system *system, const expression_pool *pool,
                             const walk *path)
{
    const module_likes none = {1, true};
    const system_part *first = NULL;
    size_t first_unit = 0;
    size_t first_copy = 0;
    size_t units = 0;
    for (size_t i = 0; i < path->nodes.count; i++) {
        const expression_node node = expression_at(pool, path->nodes.items[i]);
        const system_part *part = part_read(system, node);
        if (part == NULL)
            continue;
        const size_t copy = node.copy / (part->count / part_train_copies(system, part));
        if (units++ == 0) {
            first = part;
            first_unit = node.copy;
            first_copy = copy;
        }
        if (part->ties != NULL || part->train != first->train || copy != first_copy ||
            part_is_beside_hold(system, part))
            return none;
    }
    return units == 0   ? none
           : units == 1 ? (module_likes){first->count, first_unit == 0}
                        : (module_likes){part_train_copies(system, first), first_copy == 0};
}

bool module_needs_net(const compiled_system *system, const expression_pool *pool, const walk *path,
                      size_t copies)
{
    bool has_trains = false;
    bool is_renewed = false;
    for (size_t i = 0; i < path->nodes.count; i++) {
        const system_part *part = part_read(system, expression_at(pool, path->nodes.items[i]));
        if (part == NULL)
            continue;
        const calendar *tasks = &part->process.calendar;
        if (part->ties != NULL || calendar_has_stops(tasks) || tasks->share_count > 0)
            return true;
        has_trains = has_trains || part_train_copies(system, part) > copies;
        is_renewed = is_renewed || (part->process.ages && tasks->task_count > 0);
    }
    return has_trains && !is_renewed;
}

/* A list that has a given for each thing that ties the walked module to others. */
static fmss_status list_ties(const compiled_system *system, const expression_pool *pool,
                             const walk *path, expression_pool *into, expr *out, fmss_error *error)
{
    const bool is_copied = likes_of_module(system, pool, path).copies > 1;
    LIST(expr) ties = {0};
    for (size_t i = 0; i < path->nodes.count && !is_copied; i++) {
        const system_part *part = part_read(system, expression_at(pool, path->nodes.items[i]));
        if (part == NULL || (part->ties == NULL && part->train == 0))
            continue;
        const size_t tie = part->ties != NULL ? system->parts.count + part->ties->group
                                              : (size_t)(part - system->parts.items);
        APPEND(ties, expression_given(into, tie, (interval){0, 1}), path->memory, error);
    }
    *out = ties.count == 0 ? expression_constant(into, 0)
                           : expression_apply(into, OP_LIST, 0, ties.count, ties.items);
    return expression_status(into, NOWHERE, error);
}

fmss_status merge_tied_modules(const compiled_system *system, series_split *split, arena *memory,
                               fmss_error *error)
{
    expression_pool ties_pool = {.memory = memory};
    walk path = {.memory = memory};
    expr *ties = NULL;
    grouping groups;
    if (system->ties.groups.count == 0 && system->ties.trains.count == 0)
        return FMSS_OK;
    ALLOCATE(ties, split->count, memory, error);
    for (size_t m = 0; m < split->count; m++) {
        TRY(walk_from(&path, &split->pool, split->adequacies[m], error));
        TRY(list_ties(system, &split->pool, &path, &ties_pool, &ties[m], error));
    }
    expression_node all = {.op = OP_MIN, .count = (uint32_t)split->count, .arguments = ties};
    TRY(group_arguments(&ties_pool, all, ON_GIVENS, &path, memory, &groups, error));
    all.arguments = split->adequacies;
    TRY(join_groups(&split->pool, &groups, memory, &all, error));
    split->count = all.count;
    split->adequacies = all.arguments;
    return FMSS_OK;
}
