#include "measure/compound/rewards.h"

#include "expr/trends.h"

static const double AT_ZERO = 0;
static const double ABOVE_ZERO = DBL_MIN;

/* Their addresses are the tags. */
static const struct {
    char meeting, missing, performance, shortfall;
} TAGS = {0, 0, 0, 0};

fmss_status reward_of_expression(const measure_request *request, expr root, system_reward *out)
{
    const compiled_system *system = request->system;
    *out = (system_reward){
        .earned.root = root, .limits = expression_at(&system->pool, root).range, .scale = 1};
    return expression_status(&system->pool, system->where, request->error);
}

static fmss_status tagged(const measure_request *request, expr root, const void *tag,
                          system_reward *out)
{
    TRY(reward_of_expression(request, root, out));
    out->tag = tag;
    return FMSS_OK;
}

static expr shortfall_of(compiled_system *system)
{
    return expression_binary(&system->pool, OP_MARGIN, system->demand, system->performance);
}

fmss_status reward_of_meeting(const measure_request *request, system_reward *out)
{
    compiled_system *system = request->system;
    const expr adequacy =
        expression_binary(&system->pool, OP_MARGIN, system->performance, system->demand);
    TRY(tagged(request, expression_unary(&system->pool, OP_STEP, adequacy), &TAGS.meeting, out));
    out->by_thresholds = (reward){adequacy, 1, &AT_ZERO, false};
    return FMSS_OK;
}

/* The mean of a bare 1 - meets would be taken as a difference, and lose a small one. */
fmss_status reward_of_missing(const measure_request *request, system_reward *out)
{
    expression_pool *pool = &request->system->pool;
    TRY(reward_of_meeting(request, out));
    const expr shortfall = shortfall_of(request->system);
    const expr misses = expression_subtract(pool, expression_constant(pool, 1), out->earned.root);
    TRY(tagged(request, expression_unary(pool, OP_ABS, misses), &TAGS.missing, out));
    out->by_thresholds = (reward){shortfall, 1, &ABOVE_ZERO, false};
    return FMSS_OK;
}

fmss_status reward_of_performance(const measure_request *request, system_reward *out)
{
    return tagged(request, request->system->performance, &TAGS.performance, out);
}

fmss_status reward_of_shortfall(const measure_request *request, system_reward *out)
{
    expression_pool *pool = &request->system->pool;
    const expr shortfall = shortfall_of(request->system);
    return tagged(request, expression_binary(pool, OP_MAX, expression_constant(pool, 0), shortfall),
                  &TAGS.shortfall, out);
}

fmss_status reward_sum_over_periods(const measure_request *request, const char *name,
                                    const char *instead, system_reward *earnings)
{
    const compiled_system *system = request->system;
    earnings->scale = (double)system->period_count * system->period_length;
    if (system->period_count > 0)
        return FMSS_OK;
    return REFUSE(request->error, system->where,
                  "%s is a sum over the rows of a demand table, and this demand is none; write "
                  "demand: {table: FILE, column: NAME}, or ask for %s",
                  name, instead);
}

static fmss_status request_copy(measure_request *request, const compiled_system *usual)
{
    ALLOCATE(request->system, 1, request->memory, request->error);
    TRY(system_copy(usual, request->memory, request->system, request->error));
    request->system->circuits = NULL;
    return FMSS_OK;
}

fmss_status request_own_system(measure_request *request)
{
    return request_copy(request, request->system);
}

fmss_status request_unjoined(measure_request *request)
{
    const compiled_system *system = request->system;
    return system->ties.groups.count == 0 ? FMSS_OK
                                          : request_copy(request, system_unjoined(system));
}

expectation_request reward_request(const compiled_system *system, reward earned,
                                   const interval *box, side end, monitor *watch)
{
    return (expectation_request){.pool = &system->pool,
                                 .measured = earned,
                                 .unknown_count = system->unknowns.count,
                                 .box = box,
                                 .end = end,
                                 .watch = watch};
}

fmss_status reward_trends(const measure_request *request, expr root, trend **out)
{
    const compiled_system *system = request->system;
    walk path = {.memory = request->memory};
    trend *of_nodes = NULL;
    ALLOCATE(*out, system->unknowns.count, request->memory, request->error);
    for (size_t u = 0; u < system->unknowns.count; u++)
        (*out)[u] = MIXED;
    TRY(walk_from(&path, &system->pool, root, request->error));
    TRY(walk_trends(&path, &system->pool, request->memory, &of_nodes, request->error));
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(&system->pool, path.nodes.items[i]);
        if (node.op == OP_UNKNOWN)
            (*out)[node.index] = of_nodes[i];
    }
    return FMSS_OK;
}
