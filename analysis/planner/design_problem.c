#include "analysis/planner/design_problem.h"

#include "analysis/assignments.h"
#include "analysis/planner/decisions.h"
#include "analysis/planner/proof.h"
#include "base/number.h"
#include "model/slots.h"

enum {
    MOST_CHOICES = 64,
    MOST_COMBINATIONS = 100000,
    GAIN_OF_PROOF = 100, /* So many times more, where whole boxes can be ruled out. */
    LOSS_OF_RANGES = 100 /* So many times fewer, where each needs a search. */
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

static fmss_status make_goal(const fmss_model *model, method usual, const aim *asked,
                             plan_goal *out, fmss_error *error)
{
    fmss_query names = query_default();
    names.methods[0] = usual;
    TRY(look_up_names(model, asked, &names, error));
    const measure_id quantity = names.measures[0];
    if (kind_of(quantity)->subject != OF_SYSTEM)
        return REFUSE(error, model_place(model, asked->measure_at),
                      "a plan needs a measure that is one number for the whole system, such as "
                      "availability, and %s is not",
                      asked->measure);
    *out = (plan_goal){.asked = asked,
                       .wanted = {quantity, names.methods[0], true},
                       .end = asked->kind == FMSS_AT_LEAST || asked->kind == FMSS_MAXIMIZE ? LOWER
                                                                                           : UPPER};
    return FMSS_OK;
}

static fmss_status make_goals(design_problem *planning, const compiled_system *system,
                              arena *memory, fmss_error *error)
{
    const method usual = planning->query->simulates ? SIMULATION : default_method(system);
    ALLOCATE(planning->goals, planning->goal_count, memory, error);
    for (size_t g = 0; g < planning->goal_count; g++) {
        const aim *asked = &planning->model->plan.aims.items[g];
        TRY(make_goal(planning->model, usual, asked, &planning->goals[g], error));
        ALLOCATE(planning->goals[g].trends, planning->decision_count, memory, error);
        if (!is_requirement(asked->kind))
            planning->objective = &planning->goals[g];
    }
    return FMSS_OK;
}

bool goal_is_monotone(const design_problem *planning, const plan_goal *aimed, bool ranges_only)
{
    for (size_t i = 0; i < planning->decision_count; i++)
        if (aimed->trends[i] == MIXED && (!ranges_only || planning->decisions[i].count == 0))
            return false;
    return true;
}

/* ---- Money ----------------------------------------------------------------------------------- */

static fmss_status find_budget(design_problem *planning, const size_t *symbols, const interval *box,
                               arena *memory, fmss_error *error)
{
    price_function rates;
    price funds = {0};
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

/* Between two values of a discrete choice the cost need not be finite. */
static fmss_status price_choices(design_problem *planning, arena *memory, fmss_error *error)
{
    size_t *symbols = NULL;
    interval *box = NULL;
    ALLOCATE(symbols, planning->decision_count, memory, error);
    ALLOCATE(box, planning->decision_count, memory, error);
    ALLOCATE(planning->cost_trends, planning->decision_count, memory, error);
    for (size_t i = 0; i < planning->decision_count; i++) {
        symbols[i] = decision_symbol(&planning->decisions[i]);
        box[i] = planning->decisions[i].range;
    }
    TRY(find_budget(planning, symbols, box, memory, error));
    TRY(price_function_make(planning->model, ROLE_COST, planning->decision_count, symbols, memory,
                            &planning->cost, error));
    price whole = {.trends = planning->cost_trends};
    const fmss_status status = price_over(&planning->cost, box, memory, &whole, error);
    planning->cost_encloses = status == FMSS_OK && whole.known;
    for (size_t i = 0; !planning->cost_encloses && i < planning->decision_count; i++)
        planning->cost_trends[i] = planning->cost.chosen[i] == NOT_FOUND ? FLAT : MIXED;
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

static fmss_status check_costs(const design_problem *planning, fmss_error *error)
{
    interval box[MOST_CHOICES] = {{0}};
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
    if (planning->goal_count == 0)
        return REFUSE(error, planning->where,
                      "the model has no plan with an aim; under \"plan\", give \"require\", as in "
                      "{measure: availability, at_least: 0.99}, or \"maximize\" or \"minimize\"");
    if (planning->decision_count > MOST_CHOICES)
        return REFUSE(error, planning->where, "the plan has %zu choices, and the limit is %d",
                      planning->decision_count, MOST_CHOICES);
    if (!costs && (limited || (planning->decision_count > 0 && planning->objective == NULL)))
        return REFUSE(error, planning->where, "the plan has %s but no \"cost\"; give one",
                      limited ? "a budget" : "choices");
    return FMSS_OK;
}

static fmss_status check_size(const design_problem *planning, fmss_error *error)
{
    bool proved = planning->cost_encloses;
    double count = 1;
    for (size_t g = 0; g < planning->goal_count; g++)
        proved = proved && goal_is_monotone(planning, &planning->goals[g], false);
    for (size_t i = 0; i < planning->decision_count; i++)
        count *= greater((double)planning->decisions[i].count, 1);
    const double limit = (double)MOST_COMBINATIONS * (proved ? GAIN_OF_PROOF : 1) /
                         (planning->range_count > 0 ? LOSS_OF_RANGES : 1);
    if (count <= limit)
        return FMSS_OK;
    return REFUSE(error, planning->where,
                  "the plan has %s combinations of values, and the limit is %s for one %s ranges "
                  "whose measures are %sproved monotone; list fewer values",
                  number_with_digits(count, 15).text, number_with_digits(limit, 15).text,
                  planning->range_count > 0 ? "with" : "without", proved ? "" : "not ");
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
        .goal_count = model->plan.aims.count};
    TRY(make_goals(out, system, memory, error));
    TRY(check_shape(out, error));
    TRY(make_decisions(out, memory, error));
    TRY(price_choices(out, memory, error));
    TRY(prove_trends(out, memory, error));
    TRY(check_size(out, error));
    return out->cost_encloses ? FMSS_OK : check_costs(out, error);
}
