/* What is delivered toward the demand in a window, as a share of what is demanded. */
#include "measure/compound/rewards.h"

static const char TAG = 0;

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

/* A fuzzy scale divides the performance, so that it stands once and its direction shows. What is
 * delivered is the demand less the shortfall, whose circuit needs only the tail of a long sum. */
static fmss_status share_delivered(const measure_request *request, system_reward *out)
{
    compiled_system *system = request->system;
    expression_pool *pool = &system->pool;
    const factored_demand demand = factor_demand(system);
    const interval shape = expression_at(pool, demand.shape).range;
    if (shape.high <= 0 ||
        (shape.low <= 0 && !(expression_at(pool, demand.shape).depends & ON_UNITS) &&
         system->variable_count == 0))
        return REFUSE(request->error, system->where,
                      "production_availability is a share of the demand, which must be above 0; "
                      "give the design production as the demand");
    const expr supply = expression_binary(pool, OP_DIVIDE, system->performance, demand.scale);
    const expr shortfall =
        expression_binary(pool, OP_MAX, expression_constant(pool, 0),
                          expression_binary(pool, OP_MARGIN, demand.shape, supply));
    const bool is_fixed = shape.low == shape.high;
    const expr delivered =
        is_fixed ? expression_subtract(pool, expression_constant(pool, 1),
                                       expression_scale(pool, 1 / shape.low, shortfall))
                 : expression_subtract(pool, demand.shape, shortfall);
    TRY(reward_of_expression(request, delivered, out));
    out->tag = &TAG;
    out->has_divisor = !is_fixed;
    out->divisor = demand.shape;
    return FMSS_OK;
}

const measure_kind PRODUCTION_AVAILABILITY_KIND = {
    .name = "production_availability",
    .title = "Production availability",
    .phrase = "the share of the demand that is delivered",
    .unit = UNIT_PROBABILITY,
    .sense = RISING,
    .continuous = true,
    .reward = share_delivered,
    .over_time = true,
    .momentary = "deficiency",
};
