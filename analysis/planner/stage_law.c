#include "analysis/planner/stage_law.h"

#include "analysis/study.h"
#include "base/count.h"
#include "base/sort.h"
#include "expr/walk.h"
#include "measure/compound/pass.h"
#include "model/long_run.h"
#include "model/symbols.h"
#include "ugf/outcomes.h"

enum {
    MOST_OUTCOMES = 2000,
    MOST_BREAKS = 200
};

static fmss_status add_outcome(const law_request *request, double performance, stage_law *out,
                               fmss_error *error)
{
    stage_outcome added = {performance, NULL};
    ALLOCATE(added.chances, greater_size(request->times.count, MOST_HEADER_STATES), request->memory,
             error);
    APPEND(*out, added, request->memory, error);
    return FMSS_OK;
}

/* A joint state of the headers is a number, with a digit for each of their units. */
typedef struct outcome_reader {
    study *s;
    const law_request *request;
    const double *point;
    walk path;
    size_t *strides; /* By part: the place of its first digit; or 0. */
    size_t state_count, state;
} outcome_reader;

static size_t state_of_unit(const outcome_reader *r, size_t part, size_t copy)
{
    const size_t base = r->s->system.parts.items[part].process.state_count;
    size_t digits = r->state / r->strides[part];
    while (copy-- > 0)
        digits /= base;
    return digits % base;
}

static bool stands_alone(const compiled_system *system, const system_part *part)
{
    for (size_t s = 0; s < part->process.state_count; s++)
        if (expression_at(&system->pool, part->performance[s]).depends & ON_UNITS)
            return false;
    return part->ties == NULL && part->train == 0 && system->ties.censuses.count == 0;
}

static fmss_status find_headers(outcome_reader *r, const fmss_model *model)
{
    const compiled_system *system = &r->s->system;
    ALLOCATE(r->strides, system->parts.count, r->s->memory, r->s->error);
    r->state_count = 1;
    for (size_t c = 0; r->request->headers != NULL && c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        const size_t owner = part->is_demand ? NOT_FOUND : model_find_symbol(model, part->name);
        if (owner == NOT_FOUND || !r->request->headers[owner] || part->joins != NULL)
            continue;
        r->strides[c] = r->state_count;
        for (size_t i = 0; i < part->count && r->state_count <= MOST_HEADER_STATES; i++)
            r->state_count *= part->process.state_count;
        if (r->state_count > MOST_HEADER_STATES || r->request->shares == NULL ||
            !stands_alone(system, part))
            return REFUSE(r->s->error, NOWHERE, "a header has too many states, or is tied");
    }
    return FMSS_OK;
}

static fmss_status weigh_state(const outcome_reader *r, workspace *w)
{
    const compiled_system *system = &r->s->system;
    double chances[MOST_HEADER_STATES];
    r->request->shares[r->state] = 1;
    for (size_t c = 0; c < system->parts.count; c++)
        for (size_t copy = 0; r->strides[c] > 0 && copy < system->parts.items[c].count; copy++) {
            TRY(part_probabilities(w, &system->parts.items[c], r->point, 0, chances));
            r->request->shares[r->state] *= chances[state_of_unit(r, c, copy)];
        }
    return FMSS_OK;
}

static bool put_known(void *context, expr e, expression_node node, expr *image)
{
    const outcome_reader *r = context;
    (void)e;
    if (node.op == OP_UNKNOWN)
        *image = expression_constant(&r->s->system.pool, r->point[node.index]);
    else if (node.op == OP_UNIT && node.index < r->s->system.parts.count &&
             r->strides[node.index] > 0)
        *image = walk_image(&r->path, node.arguments[state_of_unit(r, node.index, node.copy)]);
    else
        return false;
    return true;
}

static fmss_status list_outcomes(outcome_reader *r, outcomes *out)
{
    compiled_system *system = &r->s->system;
    fmss_error *error = r->s->error;
    outcomes_request request = {&system->pool,
                                .demand = expression_constant(&system->pool, 0),
                                .unknown_count = system->unknowns.count,
                                .numbers = system->numbers,
                                .most_terms = MOST_OUTCOMES,
                                .watch = r->s->threads.watch};
    TRY(walk_from(&r->path, &system->pool, system->performance, error));
    TRY(walk_rewrite(&r->path, &system->pool, &system->pool, put_known, r, &request.system, error));
    TRY(ugf_outcomes(&request, out, error));
    return out->count > 0 ? FMSS_OK : REFUSE(error, NOWHERE, "a stage has too many outcomes");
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

static fmss_status read_state(outcome_reader *r, workspace *w, const compiled_system *system,
                              stage_law *out)
{
    const law_request *request = r->request;
    const size_t first = out->count;
    outcomes found;
    circuit_pass pass;
    TRY(list_outcomes(r, &found));
    for (size_t i = 0; i < found.count; i++)
        TRY(add_outcome(request,
                        expression_at(&r->s->system.pool, found.items[i].performance).range.high,
                        out, w->error));
    TRY(pass_open(w, system, found.polynomial, r->s->memory, &pass));
    for (size_t when = 0; when < request->times.count; when++) {
        TRY(pass_move(&pass, r->point, when));
        for (size_t i = 0; i < found.count; i++)
            out->items[first + i].chances[when + r->state] =
                greater(pass.slots[found.items[i].slot], 0);
    }
    if (request->shares != NULL)
        TRY(weigh_state(r, w));
    return request->breaks == NULL ? FMSS_OK : add_breaks(request, &pass, w->error);
}

static fmss_status read_outcomes(outcome_reader *r, const design_solver *solver, stage_law *out)
{
    study *s = r->s;
    compiled_system settled;
    TRY(study_open(s, solver->watch));
    TRY(study_join(s, &s->system));
    TRY(find_headers(r, solver->model));
    if (r->request->settles)
        TRY(system_settle(&s->system, s->memory, &settled, s->error));
    workspace *w = team_own(&s->threads);
    TRY(workspace_set_times(w, r->request->times));
    for (; r->state < r->state_count; r->state++)
        TRY(read_state(r, w, r->request->settles ? &settled : &s->system, out));
    return FMSS_OK;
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
    outcome_reader r = {&s, request, point, .path.memory = request->scratch};
    const fmss_status status = read_outcomes(&r, solver, out);
    solver_charge(solver, team_work(&s.threads));
    study_close(&s);
    return status;
}
