#include "measure/compound/flow_system.h"

#include "expr/walk.h"
#include "measure/compound/rewards.h"
#include "measure/series_split.h"
#include "model/join.h"

/* A group that is a module of its own then has two classes, however many levels it has. */
static fmss_status ask_only_whether_modules_work(const measure_request *request, expr adequacy,
                                                 arena *scratch)
{
    compiled_system *system = request->system;
    walk path = {.memory = scratch};
    series_split split;
    expr *verdicts = NULL;
    TRY(split_series(&system->pool, adequacy, NULL, LOWER, scratch, &split, request->error));
    ALLOCATE(verdicts, split.count, scratch, request->error);
    for (size_t m = 0; m < split.count; m++)
        verdicts[m] = expression_unary(&split.pool, OP_STEP, split.adequacies[m]);
    const expr all = expression_apply(&split.pool, OP_MIN, 0, split.count, verdicts);
    TRY(expression_status(&split.pool, system->where, request->error));
    TRY(walk_from(&path, &split.pool, all, request->error));
    system->demand = expression_constant(&system->pool, 1);
    return walk_rewrite(&path, &split.pool, &system->pool, NULL, NULL, &system->performance,
                        request->error);
}

fmss_status request_flows(measure_request *request)
{
    const join_options options = {request->system->steady_only, request->watch, .with_flows = true};
    system_reward meets;
    if (request->system->ties.groups.count == 0)
        return FMSS_OK;
    TRY(request_unjoined(request));
    TRY(reward_of_meeting(request, &meets));
    if (!(expression_at(&request->system->pool, meets.by_thresholds.root).depends & ON_UNKNOWNS)) {
        arena scratch = {0};
        const fmss_status status =
            ask_only_whether_modules_work(request, meets.by_thresholds.root, &scratch);
        arena_free(&scratch);
        TRY(status);
    }
    return system_join(request->system, options, request->memory, request->error);
}
