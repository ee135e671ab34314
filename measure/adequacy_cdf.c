/* P(performance - demand < at). */
#include "expr/walk.h"
#include "fuzzy/distribution.h"
#include "measure/compound/arguments.h"
#include "measure/compound/rewards.h"

typedef struct narrowing {
    expression_pool *pool;
    const interval *box;
} narrowing;

static bool narrow(void *context, expr e, expression_node node, expr *image)
{
    const narrowing *to = context;
    *image =
        node.op == OP_UNKNOWN ? expression_unknown(to->pool, node.index, to->box[node.index]) : e;
    return node.op == OP_UNKNOWN;
}

/* Over the supports, but only the bulk of a random variable. An enclosure will do, unless a guarded
 * division makes it infinite. */
static fmss_status likely_range(const measure_request *request, expr root, interval *range)
{
    const compiled_system *system = request->system;
    expression_pool pool = {.memory = request->memory};
    walk path = {.memory = request->memory};
    interval *box = NULL;
    expr narrowed = 0;
    ALLOCATE(box, system->unknowns.count, request->memory, request->error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const distribution *random = system->unknowns.items[u].random;
        box[u] = random != NULL ? random->bulk : system->numbers[u].support;
    }
    TRY(walk_from(&path, &system->pool, root, request->error));
    TRY(walk_rewrite(&path, &system->pool, &pool, narrow, &(narrowing){&pool, box}, &narrowed,
                     request->error));
    *range = expression_at(&pool, narrowed).range;
    if (isfinite(interval_magnitude(*range)))
        return FMSS_OK;

    expectation_request over =
        reward_request(system, (reward){.root = root}, box, LOWER, request->watch);
    furthest_state ends[2];
    over.as_found = true;
    for (over.end = LOWER; over.end <= UPPER; over.end++)
        TRY(ugf_extreme(&over, request->memory, &ends[over.end], request->error));
    *range = (interval){ends[LOWER].value, ends[UPPER].value};
    return FMSS_OK;
}

/* The adequacy is below `at` where the shortfall passes -at by more than a tie. */
static fmss_status margins_passed(const measure_request *request, system_reward *out)
{
    const compiled_system *system = request->system;
    const double size = interval_magnitude(expression_at(&system->pool, system->demand).range);
    axis at = request->at;
    double *thresholds = NULL;
    TRY(reward_of_missing(request, out));
    const expr shortfall = out->by_thresholds.root;
    if (at.count == 0) {
        interval range;
        TRY(likely_range(request, shortfall, &range));
        TRY(arguments_spanning(interval_negate(range), request->memory, &at, request->error));
    }
    ALLOCATE(thresholds, at.count, request->memory, request->error);
    for (size_t k = 0; k < at.count; k++) {
        const double x = at.values[k];
        thresholds[k] = x == 0 ? DBL_MIN : TIE * fabs(x) + 4e-15 * (isfinite(size) ? size : 0) - x;
    }
    const reward earned = {shortfall, at.count, thresholds, false};
    *out = (system_reward){earned, earned, {0, 1}, 1, .at = at};
    return FMSS_OK;
}

const measure_kind ADEQUACY_CDF_KIND = {
    .name = "adequacy_cdf",
    .title = "Probability that system - demand < at",
    .subject = OF_MARGIN,
    .unit = UNIT_PROBABILITY,
    .argument = UNIT_PERFORMANCE,
    .sense = FALLING,
    .reward = margins_passed,
};
