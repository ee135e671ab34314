#include "analysis/planner/design_problem.h"

#include "analysis/assignments.h"
#include "analysis/planner/cost.h"
#include "analysis/planner/decisions.h"
#include "analysis/planner/proof.h"
#include "measure/suitability.h"
#include "model/keys.h"
#include "model/slots.h"
#include "model/stages.h"

enum {
    MOST_CHOICES = 1000,
    MOST_COSTS_CHECKED = 100000
};

/* ---- Goals ----------------------------------------------------------------------------------- */

/* The queries know the names, and how to refuse one. */
static fmss_status look_up_names(const fmss_model *model, const aim *asked, fmss_query *names,
                                 fmss_error *error)
{
    fmss_error cause;
    if (fmss_query_add_measure(names, asked->measure, &cause) != FMSS_OK)
        return REFUSE(error, model_place(model, asked->measure_at), "%s", cause.message);
    if (asked->method != NULL && fmss_query_add_method(names, asked->method, &cause) != FMSS_OK)
        return REFUSE(error, model_place(model, asked->method_at), "%s", cause.message);
    return FMSS_OK;
}

/* Aim `number`, from 1, or else the cost's judge, with what was set for it. */
static fmss_status take_settings(const fmss_model *model, size_t number, aim *asked,
                                 fmss_error *error)
{
    double *const settings[JUDGE_KEY_COUNT] = {&asked->alpha, &asked->time, &asked->window};
    for (target which = {.role = ROLE_JUDGE, .state = number}; which.to < JUDGE_KEY_COUNT;
         which.to++) {
        const formula *value = model_value(model, which);
        if (value == NULL)
            continue;
        TRY(model_check_formula(model, which, value, error));
        *settings[which.to] = judge_number(which, value);
    }
    fmss_error cause;
    if (window_check(asked->window, (axis){1, &asked->time, NULL}, &cause) != FMSS_OK)
        return REFUSE(error, model_place(model, asked->at), "%s", cause.message);
    return FMSS_OK;
}

static fmss_status make_goal(const fmss_model *model, method usual, aim asked, plan_goal *out,
                             fmss_error *error)
{
    fmss_query names = query_default();
    names.methods[0] = usual;
    TRY(look_up_names(model, &asked, &names, error));
    const measure_id quantity = names.measures[0];
    if (kind_of(quantity)->subject != OF_SYSTEM)
        return REFUSE(error, model_place(model, asked.measure_at),
                      "a plan needs a measure that is one number for the whole system, such as "
                      "availability, and %s is not",
                      asked.measure);
    if (asked.window > 0 && !kind_of(quantity)->over_time)
        return REFUSE(error, model_place(model, asked.at),
                      "%s is no mean over time, so it has no window; ask for %s", asked.measure,
                      mean_of(kind_of(quantity))->name);
    *out = (plan_goal){.asked = asked,
                       .wanted = {quantity, names.methods[0], true},
                       .end = asked.kind == FMSS_AT_LEAST || asked.kind == FMSS_MAXIMIZE ? LOWER
                                                                                         : UPPER};
    return FMSS_OK;
}

/* The window is for the means. Where the cost has none it stays, and is refused. */
static aim aim_of_cost(const design_problem *planning, size_t m)
{
    aim asked = planning->judge;
    bool has_mean = false;
    for (size_t i = 0; i < planning->cost.measures.count; i++)
        has_mean |= kind_named(measure_word(planning->cost.measures.items[i]))->over_time;
    asked.measure = measure_word(planning->cost.measures.items[m]);
    asked.window = has_mean && !kind_named(asked.measure)->over_time ? 0 : asked.window;
    return asked;
}

static void find_twin(design_problem *planning, plan_goal *priced)
{
    for (plan_goal *other = planning->goals; other < planning->goals + planning->goal_count;
         other++)
        if (other->wanted.quantity == priced->wanted.quantity &&
            other->wanted.way == priced->wanted.way && other->asked.alpha == priced->asked.alpha &&
            other->asked.time == priced->asked.time &&
            other->asked.window == priced->asked.window) {
            other->twin = priced;
            priced->twin = other;
        }
}

static fmss_status make_goals(design_problem *planning, const compiled_system *system,
                              arena *memory, fmss_error *error)
{
    const fmss_model *model = planning->model;
    const method usual = planning->query->simulates ? SIMULATION : default_method(system);
    ALLOCATE(planning->goals, measured_count(planning), memory, error);
    for (size_t g = 0; g < measured_count(planning); g++) {
        const bool is_aim = g < planning->goal_count;
        aim asked =
            is_aim ? model->plan.aims.items[g] : aim_of_cost(planning, g - planning->goal_count);
        if (is_aim)
            TRY(take_settings(model, g + 1, &asked, error));
        TRY(make_goal(model, usual, asked, &planning->goals[g], error));
        ALLOCATE(planning->goals[g].trends, planning->decision_count, memory, error);
        if (is_aim && !is_requirement(asked.kind))
            planning->objective = &planning->goals[g];
        if (!is_aim)
            find_twin(planning, &planning->goals[g]);
    }
    return FMSS_OK;
}

bool is_monotone_in(const design_problem *planning, size_t i)
{
    trend of_cost = planning->cost_trends[i];
    for (size_t m = 0; m < planning->cost.measures.count; m++)
        of_cost =
            trend_join(of_cost, trend_chain(planning->cost_trends[planning->decision_count + m],
                                            priced_goal(planning, m)->trends[i]));
    for (size_t g = 0; g < planning->goal_count; g++)
        if (planning->goals[g].trends[i] == MIXED)
            return false;
    return of_cost != MIXED;
}

/* ---- Money ----------------------------------------------------------------------------------- */

static fmss_status find_budget(design_problem *planning, const size_t *symbols, arena *memory,
                               fmss_error *error)
{
    price_function rates;
    price funds = {0};
    interval *box = NULL;
    ALLOCATE(box, planning->decision_count, memory, error);
    TRY(price_function_make(planning->model, ROLE_BUDGET, planning->decision_count, symbols, memory,
                            &rates, error));
    for (size_t i = 0; i < planning->decision_count; i++)
        if (rates.chosen[i] != NOT_FOUND)
            return REFUSE(error, formula_place(rates.value, planning->model->file, rates.value->at),
                          "the budget cannot depend on the choice \"%s\"; put that in the cost",
                          planning->decisions[i].asked->name);
    TRY(price_over(&rates, box, memory, &funds, error));
    planning->budget = rates.value == NULL ? (double)INFINITY : funds.range.low;
    return FMSS_OK;
}

static fmss_status find_prices(design_problem *planning, arena *memory, fmss_error *error)
{
    size_t *symbols = NULL;
    ALLOCATE(symbols, planning->decision_count, memory, error);
    for (size_t i = 0; i < planning->decision_count; i++)
        symbols[i] = decision_symbol(&planning->decisions[i]);
    TRY(find_budget(planning, symbols, memory, error));
    TRY(price_function_make(planning->model, ROLE_COST, planning->decision_count, symbols, memory,
                            &planning->cost, error));
    planning->judge =
        (aim){.kind = FMSS_MINIMIZE,
              .time = FMSS_STEADY,
              .at = planning->cost.value == NULL ? NO_POSITION : planning->cost.value->at};
    TRY(take_settings(planning->model, 0, &planning->judge, error));
    planning->cost.alpha = planning->judge.alpha;
    return FMSS_OK;
}

static fmss_status find_tie_to_system(design_problem *planning, arena *memory, fmss_error *error)
{
    const fmss_model *model = planning->model;
    stage_list stages;
    bool *is_vague = NULL;
    ALLOCATE(is_vague, model->symbols.count, memory, error);
    for (size_t i = 0; i < planning->cost.needed.count; i++)
        is_vague[planning->cost.needed.items[i]] =
            formula_has_literal(model_meaning(model, planning->cost.needed.items[i]));
    TRY(model_find_stages(model, NULL, memory, &stages, error));
    for (const model_stage *stage = stages.items; stage < stages.items + stages.count; stage++)
        for (size_t i = 0; i < stage->symbols.count; i++)
            planning->cost_is_tied = planning->cost_is_tied || is_vague[stage->symbols.items[i]];
    return FMSS_OK;
}

/* Between two values of a discrete choice the cost need not be finite. */
static fmss_status trace_cost(design_problem *planning, arena *memory, fmss_error *error)
{
    const size_t n = planning->decision_count;
    interval *box = NULL;
    TRY(cost_inputs(planning, memory, &box, error));
    ALLOCATE(planning->cost_trends, price_input_count(&planning->cost), memory, error);
    price whole = {.trends = planning->cost_trends};
    const fmss_status status = price_over(&planning->cost, box, memory, &whole, error);
    planning->cost_encloses = status == FMSS_OK && whole.known;
    for (size_t i = 0; !planning->cost_encloses && i < price_input_count(&planning->cost); i++)
        planning->cost_trends[i] = i < n && planning->cost.chosen[i] == NOT_FOUND ? FLAT : MIXED;
    for (size_t m = 0; m < planning->cost.measures.count; m++)
        planning->goals[planning->goal_count + m].end =
            trend_side(planning->cost_trends[n + m], UPPER);
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

/* Prices each combination of the decisions from `first` on, with the ranges whole. */
static fmss_status check_costs_from(const design_problem *planning, size_t first, interval *box,
                                    arena *scratch, fmss_error *error)
{
    if (first == planning->decision_count) {
        price whole = {0};
        arena_reset(scratch);
        return price_over(&planning->cost, box, scratch, &whole, error);
    }
    const decision *moved = &planning->decisions[first];
    const bool each = moved->count > 0 && planning->cost.chosen[first] != NOT_FOUND;
    for (size_t i = 0; i < (each ? moved->count : 1); i++) {
        box[first] = each ? interval_point(moved->values[i]) : moved->range;
        TRY(check_costs_from(planning, first + 1, box, scratch, error));
    }
    return FMSS_OK;
}

/* Otherwise a design is refused as the search comes to it. */
static fmss_status check_costs(const design_problem *planning, arena *memory, fmss_error *error)
{
    if (planning->cost.measures.count > 0 || combination_count(planning) > MOST_COSTS_CHECKED)
        return FMSS_OK;
    interval *box = NULL;
    ALLOCATE(box, planning->decision_count, memory, error);
    arena scratch = {0};
    const fmss_status status = check_costs_from(planning, 0, box, &scratch, error);
    arena_free(&scratch);
    return status;
}

/* ---- The whole ------------------------------------------------------------------------------- */

static fmss_status check_shape(const design_problem *planning, fmss_error *error)
{
    const bool costs = model_value(planning->model, (target){.role = ROLE_COST}) != NULL;
    const bool limited = model_value(planning->model, (target){.role = ROLE_BUDGET}) != NULL;
    bool ranks = false;
    if (planning->goal_count == 0 && !costs)
        return REFUSE(
            error, planning->where,
            "the model has no plan with an aim; under \"plan\", give \"require\", as in "
            "{measure: availability, at_least: 0.99}, or \"maximize\", \"minimize\" or \"cost\"");
    if (planning->decision_count > MOST_CHOICES)
        return REFUSE(error, planning->where, "the plan has %zu choices, and the limit is %d",
                      planning->decision_count, MOST_CHOICES);
    for (size_t g = 0; g < planning->goal_count; g++)
        ranks = ranks || !is_requirement(planning->model->plan.aims.items[g].kind);
    if (!costs && (limited || (planning->decision_count > 0 && !ranks)))
        return REFUSE(error, planning->where, "the plan has %s but no \"cost\"; give one",
                      limited ? "a budget" : "choices");
    return FMSS_OK;
}

fmss_status design_problem_make(const fmss_model *model, const compiled_system *system,
                                const fmss_query *query, arena *memory, design_problem *out,
                                fmss_error *error)
{
    *out = (design_problem){
        .model = model,
        .query = query,
        .where = model_place(model, model->plan.at.line > 0 ? model->plan.at : model->at),
        .decision_count = model->plan.choices.count,
        .goal_count = model->plan.aims.count,
        .has_groups = system->ties.groups.count > 0};
    TRY(check_shape(out, error));
    TRY(make_decisions(out, memory, error));
    TRY(find_prices(out, memory, error));
    TRY(make_goals(out, system, memory, error));
    TRY(trace_cost(out, memory, error));
    if (out->cost.measures.count > 0)
        TRY(find_tie_to_system(out, memory, error));
    TRY(prove_trends(out, memory, error));
    return out->cost_encloses ? FMSS_OK : check_costs(out, memory, error);
}
