#include "measure/compound/reward_mean.h"

#include "measure/compound/expectation.h"
#include "measure/compound/formula.h"
#include "measure/compound/rewards.h"
#include "measure/compound/time_mean.h"
#include "model/long_run.h"

static const char SHARE[] = "the share of the demand, which needs some demand in each window,";

static fmss_status plain_mean(const measure_request *request, const system_reward *earnings,
                              bool is_small, const measure **out)
{
    momentary_measure averaged = {.is_small = is_small};
    TRY(expectation_make(request, earnings, &averaged.from_start));
    if (system_period(request->system, &averaged.period, NULL) == FMSS_OK && averaged.period > 0) {
        measure_request settled = *request;
        ALLOCATE(settled.system, 1, request->memory, request->error);
        TRY(system_settle(request->system, request->memory, settled.system, request->error));
        TRY(expectation_make(&settled, earnings, &averaged.settled));
    }
    return time_mean_make(request, averaged, out);
}

/* No more is delivered than is demanded. */
static fmss_status share_of_mean(const measure_request *request, const system_reward *earnings,
                                 bool is_loss, const measure **out)
{
    const measure *means[2] = {NULL, NULL};
    const bool may_take =
        expression_at(&request->system->pool, request->system->performance).range.low < 0;
    const interval limits = {may_take && !is_loss ? WHOLE_LINE.low : 0,
                             may_take && is_loss ? WHOLE_LINE.high : 1};
    system_reward divisor;
    TRY(reward_of_expression(request, earnings->divisor, &divisor));
    TRY(plain_mean(request, earnings, is_loss, &means[0]));
    TRY(plain_mean(request, &divisor, false, &means[1]));
    const expr share =
        expression_binary(&request->system->pool, OP_DIVIDE, formula_term(request, 0, means[0]),
                          formula_term(request, 1, means[1]));
    TRY(formula_make(request, (formula_request){share, 2, means, &limits, SHARE, NULL}, out));
    if (!(expression_at(&request->system->pool, earnings->divisor).depends & ON_UNKNOWNS))
        return FMSS_OK;

    /* Both means must see the same levels of the demand. */
    return formula_with_steps(request, *out, &(measure_kind){.continuous = true}, out);
}

fmss_status reward_mean_make(const measure_request *request, const system_reward *earnings,
                             bool is_loss, const measure **out)
{
    return earnings->has_divisor ? share_of_mean(request, earnings, is_loss, out)
                                 : plain_mean(request, earnings, is_loss, out);
}
