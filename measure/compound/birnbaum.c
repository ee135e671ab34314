#include "measure/compound/birnbaum.h"

#include "expr/trends.h"
#include "measure/compound/rewards.h"
#include "model/hold.h"

static bool best_is_no_worse(const expression_pool *pool, expression_node unit)
{
    return expression_at(pool, unit.arguments[unit.count - 1]).range.low >=
           expression_at(pool, unit.arguments[0]).range.high;
}

fmss_status birnbaum_signs(const measure_request *request, expr root, trend **out)
{
    const expression_pool *pool = &request->system->pool;
    walk path = {.memory = request->memory};
    trend *trends = NULL;
    ALLOCATE(*out, request->system->parts.count, request->memory, request->error);
    TRY(walk_from(&path, pool, root, request->error));
    TRY(walk_trends(&path, pool, request->memory, &trends, request->error));
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(pool, path.nodes.items[i]);
        if (node.op == OP_UNIT && part_of_unit(request->system, node) == node.index)
            (*out)[node.index] =
                trend_join((*out)[node.index], best_is_no_worse(pool, node) ? trends[i] : MIXED);
    }
    return FMSS_OK;
}

/* Holding a unit that another's performance names leaves two forms of that other, which are
 * composed as if they were independent. Only a sum is right then. */
static bool has_nested_units(const compiled_system *system)
{
    for (const system_part *part = system->parts.items;
         part < system->parts.items + system->parts.count; part++)
        for (size_t s = 0; s < part->process.state_count; s++)
            if (expression_at(&system->pool, part->performance[s]).depends & ON_UNITS)
                return true;
    return false;
}

/* No splitting of a box shows that one step never passes another where both jump. So a difference
 * with unknowns is told the sign that the structure gives it. */
static fmss_status keep_sign(const measure_request *request, expr root, size_t part,
                             expr *difference)
{
    expression_pool *pool = &request->system->pool;
    trend *signs = NULL;
    const expression_node node = expression_at(pool, *difference);
    if (!(node.depends & ON_UNKNOWNS) || node.range.low >= 0 || node.range.high <= 0)
        return FMSS_OK;
    TRY(birnbaum_signs(request, root, &signs));
    if (signs[part] == RISING || signs[part] == FALLING)
        *difference = expression_scale(pool, signs[part] == RISING ? 1 : -1,
                                       expression_unary(pool, OP_ABS, *difference));
    return FMSS_OK;
}

fmss_status birnbaum_of_part(const measure_kind *kind, const measure_request *request, size_t part,
                             bool whole, const measure **out)
{
    system_reward usual;
    system_reward gain;
    expr ends[2];
    TRY(kind->reward(request, &usual));
    for (side state = LOWER; state <= UPPER; state++) {
        ends[state] = usual.earned.root;
        TRY(expression_hold(request->system, part, state, &ends[state], request->error));
    }
    expr difference = expression_subtract(&request->system->pool, ends[UPPER], ends[LOWER]);
    if (whole && !has_nested_units(request->system))
        TRY(keep_sign(request, usual.earned.root, part, &difference));
    TRY(reward_of_expression(request, difference, &gain));
    gain.earned.by_parts = !whole;
    gain.scale = usual.scale;
    return measure_of_reward(kind, request, &gain, out);
}
