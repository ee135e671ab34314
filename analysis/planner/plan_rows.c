#include "analysis/planner/plan_rows.h"

typedef struct verdict {
    study *study;
    const design_problem *planning;
    design_solver solver;
    fmss_row *measured; /* By goal. */
    double cost;
    plan_outcome outcome;
    fmss_error error;
} verdict;

static fmss_status keep_measured(verdict *v, const fmss_results *solved, size_t g)
{
    fmss_row *row = &v->measured[g];
    *row = solved->rows.items[0];
    row->subject = "system";
    for (size_t i = 0; i < solved->notes.lines.count; i++)
        TRY(warn(&v->study->results->notes, &v->error, NOWHERE, "%s",
                 solved->notes.lines.items[i]));
    if (row->status != FMSS_SEARCHED && row->status != FMSS_SAMPLED)
        return FMSS_OK;
    return warn(&v->study->results->notes, &v->error,
                model_place(v->planning->model, v->planning->goals[g].asked->at),
                "%s is judged on a bound that was %s, so the true one may be worse", row->quantity,
                row->status == FMSS_SEARCHED ? "searched for" : "sampled");
}

static fmss_status solve_afresh(verdict *v, const double *design)
{
    ALLOCATE(v->measured, v->planning->goal_count, v->study->memory, &v->error);
    for (size_t g = 0; g < v->planning->goal_count; g++) {
        fmss_results *solved = NULL;
        TRY(design_solve(&v->solver, design, &v->planning->goals[g], &solved, &v->error));
        const fmss_status status = solved == NULL ? FMSS_BAD_INPUT : keep_measured(v, solved, g);
        fmss_results_free(solved);
        TRY(status);
    }
    return design_cost(&v->solver, design, &v->cost, &v->error);
}

static double margin_of(const verdict *v, size_t g)
{
    const plan_goal *aimed = &v->planning->goals[g];
    return goal_margin(v->planning, aimed,
                       aimed->end == LOWER ? v->measured[g].lower : v->measured[g].upper);
}

static fmss_status add_row(verdict *v, fmss_row row)
{
    APPEND(v->study->results->rows, row, &v->study->results->memory, &v->error);
    return FMSS_OK;
}

/* It has the method, the time and the level of the first aim. */
static fmss_status add_figure(verdict *v, const char *quantity, const char *subject, double value)
{
    fmss_row row = v->measured[0];
    row.quantity = quantity;
    row.subject = arena_print(&v->study->results->memory, "%s", subject);
    row.lower = row.upper = value + 0.0;
    row.status = v->outcome.proved || v->planning->decision_count == 0 ? FMSS_EXACT : FMSS_SEARCHED;
    row.error = (double)NAN;
    if (row.subject == NULL)
        return OUT_OF_MEMORY(&v->error);
    return add_row(v, row);
}

static fmss_status add_design(verdict *v, const char *quantity, const char *cost_name,
                              const double *design)
{
    double cost = 0;
    for (size_t i = 0; i < v->planning->decision_count; i++)
        TRY(add_figure(v, quantity, v->planning->decisions[i].asked->name, design[i]));
    TRY(design_cost(&v->solver, design, &cost, &v->error));
    return v->planning->cost.value == NULL ? FMSS_OK : add_figure(v, cost_name, "system", cost);
}

/* With a measure to make best, that and not the cost is what the runner-up loses by. */
static fmss_status add_runner_up(verdict *v, const double *design)
{
    const plan_goal *aimed = v->planning->objective;
    fmss_results *solved = NULL;
    TRY(add_design(v, "runner_up_decision", "runner_up_cost", design));
    if (aimed == NULL)
        return FMSS_OK;
    TRY(design_solve(&v->solver, design, aimed, &solved, &v->error));
    if (solved == NULL)
        return FMSS_BAD_INPUT;
    fmss_row row = solved->rows.items[0];
    fmss_results_free(solved);
    row.subject = row.quantity;
    row.quantity = "runner_up_measure";
    return add_row(v, row);
}

static fmss_status add_aim(verdict *v, size_t g, aim_outcome *out)
{
    const aim *asked = v->planning->goals[g].asked;
    fmss_row row = v->measured[g];
    *out = (aim_outcome){.measure = row.quantity,
                         .kind = asked->kind,
                         .limit = (double)NAN,
                         .met = true,
                         .row = v->study->results->rows.count};
    TRY(add_row(v, row));
    if (!is_requirement(asked->kind))
        return FMSS_OK;
    row.subject = row.quantity;
    row.quantity = "margin";
    row.lower = row.upper = margin_of(v, g);
    out->limit = asked->limit;
    out->met = row.lower >= 0;
    out->margin_row = out->row + 1;
    v->outcome.met = v->outcome.met && out->met;
    return add_row(v, row);
}

static fmss_status judge(verdict *v, const best_designs *leaders)
{
    fmss_results *results = v->study->results;
    aim_outcome *aims = NULL;
    ALLOCATE(aims, v->planning->goal_count, &results->memory, &v->error);
    TRY(solve_afresh(v, leaders->best.design));
    const double spare = budget_margin(v->planning, v->cost);
    v->outcome.aims = aims;
    v->outcome.met = spare >= 0;
    for (size_t g = 0; g < v->planning->goal_count; g++)
        v->outcome.proved = v->outcome.proved && v->measured[g].status == FMSS_EXACT;

    TRY(add_design(v, "decision", "cost", leaders->best.design));
    if (spare < 0)
        TRY(add_figure(v, "margin", "budget", spare));
    for (size_t g = 0; g < v->planning->goal_count; g++)
        TRY(add_aim(v, g, &aims[g]));
    if (v->outcome.met && is_feasible(leaders->runner_up.worth))
        TRY(add_runner_up(v, leaders->runner_up.design));
    v->outcome.row_count = results->rows.count - v->outcome.first_row;
    APPEND(results->plans, v->outcome, &results->memory, &v->error);
    return FMSS_OK;
}

fmss_status add_plan_rows(study *s, const design_problem *planning, const best_designs *leaders)
{
    verdict v = {.study = s,
                 .planning = planning,
                 .solver = {.planning = planning, .watch = s->watch, .threads = s->worker_count},
                 .outcome = {.first_row = s->results->rows.count,
                             .proved = leaders->proved,
                             .choice_count = planning->decision_count,
                             .budget = isinf(planning->budget) ? (double)NAN : planning->budget,
                             .aim_count = planning->goal_count}};
    const fmss_status status = judge(&v, leaders);
    design_solver_close(&v.solver);
    if (status != FMSS_OK && s->error != NULL)
        *s->error = v.error;
    return status;
}
