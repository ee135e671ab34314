#include "analysis/planner/stage_law.h"

#include "analysis/study.h"
#include "base/sort.h"
#include "expr/walk.h"
#include "measure/compound/pass.h"
#include "model/long_run.h"
#include "ugf/outcomes.h"

enum {
    MOST_OUTCOMES = 2000,
    MOST_BREAKS = 200
};

static fmss_status add_outcome(const law_request *request, double performance, stage_law *out,
                               fmss_error *error)
{
    stage_outcome added = {performance, NULL};
    ALLOCATE(added.chances, request->times.count, request->memory, error);
    APPEND(*out, added, request->memory, error);
    return FMSS_OK;
}

static bool put_point(void *context, expr e, expression_node node, expr *image)
{
    compiled_system *system = context;
    *image = node.op == OP_UNKNOWN
                 ? expression_constant(&system->pool, system->numbers[node.index].core.low)
                 : e;
    return node.op == OP_UNKNOWN || !(node.depends & ON_UNKNOWNS);
}

static fmss_status list_outcomes(study *s, outcomes *out)
{
    compiled_system *system = &s->system;
    walk path = {.memory = s->memory};
    outcomes_request request = {&system->pool,
                                .demand = expression_constant(&system->pool, 0),
                                .unknown_count = system->unknowns.count,
                                .numbers = system->numbers,
                                .most_terms = MOST_OUTCOMES,
                                .watch = s->threads.watch};
    TRY(study_join(s, system));
    TRY(walk_from(&path, &system->pool, system->performance, s->error));
    TRY(walk_rewrite(&path, &system->pool, &system->pool, put_point, system, &request.system,
                     s->error));
    TRY(ugf_outcomes(&request, out, s->error));
    return out->count > 0 ? FMSS_OK : REFUSE(s->error, NOWHERE, "a stage has too many outcomes");
}

static fmss_status add_breaks(const law_request *request, const circuit_pass *pass,
                              fmss_error *error)
{
    const double horizon = request->times.values[request->times.count - 1];
    const double *inputs = pass->inputs;
    time_list *breaks = request->breaks;
    for (size_t i = 0; i < pass->polynomial->inputs.count; i++) {
        const process *own = &pass_part(pass, &pass->polynomial->inputs.items[i])->process;
        if (process_is_timed(own))
            TRY(chain_add_breaks(own, inputs, horizon, breaks->count + MOST_BREAKS, request->memory,
                                 breaks, error));
        inputs += own->law.input_count;
        TRY(sort_distinct(&breaks->count, breaks->items, request->scratch, error));
        if (breaks->count > MOST_BREAKS)
            return REFUSE(error, NOWHERE, "the stages jump too often");
    }
    return FMSS_OK;
}

static fmss_status read_outcomes(study *s, const law_request *request, const double *point,
                                 stage_law *out)
{
    outcomes found;
    circuit_pass pass;
    compiled_system settled;
    TRY(list_outcomes(s, &found));
    for (size_t i = 0; i < found.count; i++)
        TRY(add_outcome(request,
                        expression_at(&s->system.pool, found.items[i].performance).range.high, out,
                        s->error));
    if (request->settles)
        TRY(system_settle(&s->system, s->memory, &settled, s->error));
    workspace *w = team_own(&s->threads);
    TRY(workspace_set_times(w, request->times));
    TRY(pass_open(w, request->settles ? &settled : &s->system, found.polynomial, s->memory, &pass));
    for (size_t when = 0; when < request->times.count; when++) {
        TRY(pass_move(&pass, point, when));
        for (size_t i = 0; i < found.count; i++)
            out->items[i].chances[when] = greater(pass.slots[found.items[i].slot], 0);
    }
    return request->breaks == NULL ? FMSS_OK : add_breaks(request, &pass, s->error);
}

static fmss_status read_survival(design_solver *solver, const compiled_system *held,
                                 const law_request *request, stage_law *out, fmss_error *error)
{
    const fmss_query query = goal_query(solver, request->aimed, SCREENING);
    goal_bounds solved;
    TRY(goal_solve(solver, held, request->aimed, &query, NULL, &solved, error));
    TRY(add_outcome(request, 0, out, error));
    TRY(add_outcome(request, 1, out, error));
    out->items[0].chances[0] = 1 - solved.ends.high;
    out->items[1].chances[0] = solved.ends.high;
    return FMSS_OK;
}

fmss_status stage_law_read(design_solver *solver, const compiled_system *system,
                           const law_request *request, stage_law *out, fmss_error *error)
{
    const fmss_query query = goal_query(solver, request->aimed, SCREENING);
    compiled_system held;
    double *point = NULL;
    *out = (stage_law){0};
    TRY(pins_apply(request->pins, system, request->scratch, &held, &point, error));
    if (request->aimed->wanted.quantity == RELIABILITY)
        return read_survival(solver, &held, request, out, error);
    study s = {&held, &query, &(warnings){.memory = request->scratch}, request->scratch,
               .error = error};
    fmss_status status = study_open(&s, solver->watch);
    if (status == FMSS_OK)
        status = read_outcomes(&s, request, point, out);
    solver_charge(solver, team_work(&s.threads));
    study_close(&s);
    return status;
}
