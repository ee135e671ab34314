/* Each measure is bounded on its own, and the cost over those bounds. That is the whole of it,
 * unless an unknown moves two of its terms. */
#include "analysis/planner/cost.h"

#include <float.h>
#include <string.h>

#include "analysis/bound/sweep.h"
#include "analysis/solve.h"
#include "expr/walk.h"
#include "measure/compound/formula.h"

static const interval FINITE_LIMITS = {-1e100, 1e100};

fmss_status cost_inputs(const design_problem *planning, arena *memory, interval **out,
                        fmss_error *error)
{
    ALLOCATE(*out, price_input_count(&planning->cost), memory, error);
    for (size_t i = 0; i < planning->decision_count; i++)
        (*out)[i] = planning->decisions[i].range;
    for (size_t m = 0; m < planning->cost.measures.count; m++) {
        const interval limits = measure_limits(priced_goal(planning, m)->wanted.quantity);
        (*out)[planning->decision_count + m] = (interval){greater(limits.low, FINITE_LIMITS.low),
                                                          lesser(limits.high, FINITE_LIMITS.high)};
    }
    return FMSS_OK;
}

fmss_status least_cost(design_solver *solver, const interval *box, double *cost, fmss_error *error)
{
    const design_problem *planning = solver->planning;
    interval *cheap = NULL;
    bool crisp = planning->cost.measures.count == 0;
    arena_reset(&solver->scratch);
    ALLOCATE(cheap, price_input_count(&planning->cost), &solver->scratch, error);
    for (size_t i = 0; i < price_input_count(&planning->cost); i++) {
        const trend effect = planning->cost_trends[i];
        cheap[i] = effect == MIXED
                       ? box[i]
                       : interval_point(interval_end(box[i], trend_side(effect, LOWER)));
        crisp = crisp && cheap[i].low == cheap[i].high;
    }
    price found = {0};
    solver->work += WORK_OF_A_PRICE * (double)(planning->decision_count + 1);
    const fmss_status status = price_over(&planning->cost, cheap, &solver->scratch, &found, error);
    *cost = status != FMSS_OK || !found.known ? -DBL_MAX
            : crisp                           ? found.range.high
                                              : found.range.low;
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

/* ---- The cost as a measure ------------------------------------------------------------------- */

typedef struct cost_formula {
    const design_problem *planning;
    study *s;
    price bound;
    expr *images; /* What each unknown of the price is in the study's system. */
} cost_formula;

/* One of the cost's own is added to the system. `numbers` has room for it. */
static fmss_status find_unknown(const cost_formula *f, size_t own, fuzzy_number *numbers)
{
    compiled_system *system = &f->s->system;
    const unknown sought = f->bound.terms->unknowns.items[own];
    size_t u = 0;
    while (u < system->unknowns.count && strcmp(system->unknowns.items[u].name, sought.name) != 0)
        u++;
    if (u == system->unknowns.count)
        APPEND(system->unknowns, sought, f->s->memory, f->s->error);
    numbers[u] = f->bound.terms->numbers[own];
    f->images[own] = expression_unknown(&system->pool, u, numbers[u].support);
    return FMSS_OK;
}

static fmss_status share_unknowns(cost_formula *f)
{
    compiled_system *system = &f->s->system;
    const size_t count = f->bound.terms->unknowns.count;
    fuzzy_number *numbers = NULL;
    ALLOCATE(f->images, count, f->s->memory, f->s->error);
    ALLOCATE(numbers, system->unknowns.count + count, f->s->memory, f->s->error);
    for (size_t u = 0; u < system->unknowns.count; u++)
        numbers[u] = system->numbers[u];
    system->numbers = numbers;
    system->unknowns.capacity = system->unknowns.count;
    system->circuits = NULL;
    for (size_t own = price_input_count(&f->planning->cost); own < count; own++)
        TRY(find_unknown(f, own, numbers));
    return FMSS_OK;
}

static bool put_image(void *context, expr e, expression_node node, expr *image)
{
    const cost_formula *f = context;
    *image = node.op == OP_UNKNOWN ? f->images[node.index] : e;
    return node.op == OP_UNKNOWN;
}

static fmss_status make_cost(cost_formula *f, const measure **out)
{
    const design_problem *planning = f->planning;
    study *s = f->s;
    const measure **terms = NULL;
    walk path = {.memory = s->memory};
    formula_request whole = {.term_count = planning->cost.measures.count, .name = "the cost"};
    bool joins = false;
    ALLOCATE(terms, whole.term_count, s->memory, s->error);
    TRY(share_unknowns(f));
    for (size_t m = 0; m < whole.term_count; m++) {
        const measure_id quantity = priced_goal(planning, m)->wanted.quantity;
        joins = joins || (quantity != RELIABILITY && quantity != MTTF);
    }
    if (joins)
        TRY(study_join(s, &s->system));
    TRY(solve_subsystems(s));
    const measure_request request = study_request(s);
    for (size_t m = 0; m < whole.term_count; m++) {
        TRY(measure_make(kind_of(priced_goal(planning, m)->wanted.quantity), &request, &terms[m]));
        f->images[planning->decision_count + m] = formula_term(&request, m, terms[m]);
    }
    whole.terms = terms;
    whole.limits = &f->bound.range;
    TRY(walk_from(&path, &f->bound.terms->pool, f->bound.total, s->error));
    TRY(walk_rewrite(&path, &f->bound.terms->pool, &s->system.pool, put_image, f, &whole.root,
                     s->error));
    return formula_make(&request, whole, out);
}

static fmss_status sweep_cost(cost_formula *f, monitor *watch, cell *out)
{
    const measure *cost = NULL;
    grid bounds;
    TRY(study_open(f->s, watch));
    TRY(make_cost(f, &cost));
    const sweep job = {.cuts = &f->s->cuts,
                       .level_count = 1,
                       .measure_count = 1,
                       .measures = &cost,
                       .depth = f->s->query->attained_only ? ATTAINED_END : SAFE_END,
                       .share = 1};
    TRY(sweep_into_grid(job, &f->s->threads, f->s->memory, &bounds));
    *out = bounds.cells[0];
    out->safe = cell_safe_within(out, f->bound.range);
    return FMSS_OK;
}

/* ---- One design ------------------------------------------------------------------------------ */

typedef struct costing {
    design_solver *solver;
    const double *design;
    scrutiny depth;
    interval *attained, *safe; /* The inputs. */
    size_t vague_count;        /* Of the measures whose bounds differ. */
    goal_bounds *out;
    fmss_error *error;
} costing;

static fmss_status bound_measures(costing *job, scrutiny depth)
{
    const design_problem *planning = job->solver->planning;
    *job->out = (goal_bounds){.valid = true};
    job->vague_count = 0;
    for (size_t m = 0; m < planning->cost.measures.count && job->out->valid; m++) {
        goal_bounds solved;
        TRY(design_solve(job->solver, job->design, priced_goal(planning, m), depth, NULL, &solved,
                         job->error));
        job->solver->priced[m] = solved;
        job->attained[planning->decision_count + m] = cell_ends(&solved.found);
        job->safe[planning->decision_count + m] = solved.ends;
        job->vague_count += solved.ends.low < solved.ends.high;
        job->out->valid = solved.valid;
        job->out->awaits_proof |= solved.awaits_proof;
        job->out->found.caveats = caveat_join(job->out->found.caveats, solved.found.caveats);
    }
    return FMSS_OK;
}

static fmss_status bound_as_a_whole(const costing *job, price bound)
{
    design_solver *solver = job->solver;
    const compiled_system *system = NULL;
    fmss_query query = goal_query(solver, priced_goal(solver->planning, 0), job->depth);
    query.window = solver->planning->judge.window;
    TRY(design_compile(solver, job->design, NULL, &system, job->error));
    study s = {system, &query, &(warnings){.memory = &solver->scratch}, &solver->scratch,
               .error = job->error};
    monitor watch = solver_stage(solver);
    const fmss_status status =
        sweep_cost(&(cost_formula){solver->planning, &s, bound, NULL}, &watch, &job->out->found);
    solver_charge(solver, team_work(&s.threads));
    study_close(&s);
    job->out->awaits_proof = query.attained_only && job->out->found.caveats & SEARCHED;
    job->out->judged = query.attained_only ? job->out->found.range.high : job->out->found.safe.high;
    return status;
}

/* The price is bound over the measures' safe ends, since a whole may be searched all over those. */
static fmss_status bound_cost(costing *job)
{
    const design_problem *planning = job->solver->planning;
    arena *scratch = &job->solver->scratch;
    cell *found = &job->out->found;
    price attained = {0};
    price safe = {0};
    for (size_t i = 0; i < planning->decision_count; i++)
        job->attained[i] = job->safe[i] = interval_point(job->design[i]);
    TRY(bound_measures(job, job->depth));
    const bool is_tied = job->vague_count + planning->cost_is_tied > 1;
    const bool is_whole = is_tied && priced_goal(planning, 0)->wanted.way == EXTENSION;
    if (is_whole && job->out->awaits_proof)
        TRY(bound_measures(job, PROVING));
    if (!job->out->valid)
        return FMSS_OK;
    arena_reset(scratch);
    job->solver->work += WORK_OF_A_PRICE * (double)(planning->decision_count + 1);
    TRY(price_over(&planning->cost, job->safe, scratch, &safe, job->error));
    if (is_whole)
        return bound_as_a_whole(job, safe);
    attained = safe;
    if (found->caveats & SEARCHED && !job->out->awaits_proof)
        TRY(price_over(&planning->cost, job->attained, scratch, &attained, job->error));
    *found = (cell){attained.range, caveat_join(found->caveats, is_tied ? ENCLOSED : PROVED),
                    .has_safe_ends = true, .safe = safe.range};
    job->out->judged = safe.range.high;
    return FMSS_OK;
}

fmss_status design_cost(design_solver *solver, const double *design, scrutiny depth,
                        goal_bounds *out, fmss_error *error)
{
    const size_t count = price_input_count(&solver->planning->cost);
    costing job = {solver, design, depth, .out = out, .error = error};
    arena_reset(&solver->inputs);
    ALLOCATE(solver->priced, solver->planning->cost.measures.count, &solver->inputs, error);
    ALLOCATE(job.attained, count, &solver->inputs, error);
    ALLOCATE(job.safe, count, &solver->inputs, error);
    return bound_cost(&job);
}
