/* What is delivered toward the demand in a window, as a share of what is demanded. */
#include "measure/compound/rewards.h"

static const char TAGS[2] = {0};

/* The demand as a factor that is the same in every joint state, times the rest. */
typedef struct factored_demand {
    expr scale, shape;
} factored_demand;

static factored_demand factor_demand(compiled_system *system)
{
    expression_pool *pool = &system->pool;
    const expression_node whole = expression_at(pool, system->demand);
    const expr *factors = whole.op == OP_PRODUCT ? whole.arguments : &system->demand;
    factored_demand out = {expression_constant(pool, 1), expression_constant(pool, 1)};
    for (size_t i = 0; i < (whole.op == OP_PRODUCT ? whole.count : 1); i++) {
        const expression_node factor = expression_at(pool, factors[i]);
        const bool is_scale =
            factor.depends == ON_UNKNOWNS && factor.range.low > 0 && system->variable_count == 0;
        expr *side_of = is_scale ? &out.scale : &out.shape;
        *side_of = expression_binary(pool, OP_PRODUCT, *side_of, factors[i]);
    }
    return out;
}

/* The demand less the shortfall, whose circuit needs only the tail of a long sum. A fuzzy scale
 * stands twice there, so the directions come from the plain form. */
static fmss_status compose_by_shortfall(const measure_request *request, factored_demand demand,
                                        expr per, bool is_loss, system_reward *out)
{
    expression_pool *pool = &request->system->pool;
    system_reward shortfall;
    TRY(reward_trends(request, out->earned.root, &out->trends));
    TRY(reward_of_shortfall(request, &shortfall));
    const expr weight = expression_binary(pool, OP_DIVIDE, expression_constant(pool, 1),
                                          expression_binary(pool, OP_PRODUCT, demand.scale, per));
    const expr lost = expression_binary(pool, OP_PRODUCT, weight, shortfall.earned.root);
    const expr whole = expression_binary(pool, OP_DIVIDE, demand.shape, per);
    out->earned =
        (reward){is_loss ? lost : expression_subtract(pool, whole, lost), .by_parts = true};
    return expression_status(pool, request->system->where, request->error);
}

static fmss_status reward_of_share(const measure_request *request, bool is_loss, system_reward *out)
{
    compiled_system *system = request->system;
    expression_pool *pool = &system->pool;
    const factored_demand demand = factor_demand(system);
    const expression_node shape = expression_at(pool, demand.shape);
    const bool is_random = shape.depends & ON_UNITS || system->variable_count > 0;
    if ((is_random ? shape.range.high : shape.range.low) <= 0)
        return REFUSE(request->error, system->where,
                      "production_availability is a share of the demand, which must be above 0; "
                      "give the design production as the demand");
    const expr supply = expression_binary(pool, OP_DIVIDE, system->performance, demand.scale);
    const expr part =
        is_loss ? expression_binary(pool, OP_MAX, expression_constant(pool, 0),
                                    expression_binary(pool, OP_MARGIN, demand.shape, supply))
                : expression_binary(pool, OP_MIN, supply, demand.shape);
    const expr per = shape.op == OP_CONSTANT ? demand.shape : expression_constant(pool, 1);
    TRY(reward_of_expression(request, expression_binary(pool, OP_DIVIDE, part, per), out));
    out->tag = &TAGS[is_loss];
    out->has_divisor = shape.op != OP_CONSTANT;
    out->divisor = demand.shape;
    return shape.depends & ON_UNKNOWNS ? FMSS_OK
                                       : compose_by_shortfall(request, demand, per, is_loss, out);
}

static fmss_status reward_of_delivering(const measure_request *request, system_reward *out)
{
    return reward_of_share(request, false, out);
}

static fmss_status reward_of_losing(const measure_request *request, system_reward *out)
{
    return reward_of_share(request, true, out);
}

static const measure_kind PRODUCTION_LOSS = {
    .name = "the lost production",
    .title = "Share of the demand that is not delivered",
    .unit = UNIT_PROBABILITY,
    .sense = FALLING,
    .continuous = true,
    .reward = reward_of_losing,
    .over_time = true,
};

const measure_kind PRODUCTION_AVAILABILITY_KIND = {
    .name = "production_availability",
    .title = "Production availability",
    .phrase = "the share of the demand that is delivered",
    .unit = UNIT_PROBABILITY,
    .sense = RISING,
    .continuous = true,
    .reward = reward_of_delivering,
    .over_time = true,
    .momentary = "deficiency",
    .complement = &PRODUCTION_LOSS,
};
