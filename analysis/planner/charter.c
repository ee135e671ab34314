#include "analysis/planner/charter.h"

#include "analysis/agenda.h"
#include "base/number.h"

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

static fmss_status make_goal(const fmss_model *model, const problem *bound, const aim *asked,
                             plan_goal *out, fmss_error *error)
{
    fmss_query names = query_default();
    names.methods[0] = bound->uncertain            ? UNCERTAIN
                       : bound->variable_count > 0 ? HYBRID
                                                   : EXTENSION;
    TRY(look_up_names(model, asked, &names, error));
    const measure quantity = names.measures[0];
    if (is_of_states(quantity) || quantity == ADEQUACY_CDF || quantity > MTTF)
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

static fmss_status make_goals(charter *terms, const problem *bound, arena *memory,
                              fmss_error *error)
{
    ALLOCATE(terms->goals, terms->goal_count, memory, error);
    for (size_t g = 0; g < terms->goal_count; g++) {
        const aim *asked = &terms->model->plan.aims.items[g];
        TRY(make_goal(terms->model, bound, asked, &terms->goals[g], error));
        ALLOCATE(terms->goals[g].trends, terms->lever_count, memory, error);
        if (!is_requirement(asked->kind))
            terms->objective = &terms->goals[g];
    }
    return FMSS_OK;
}

bool goal_is_monotone(const charter *terms, const plan_goal *aimed, bool ranges_only)
{
    for (size_t i = 0; i < terms->lever_count; i++)
        if (aimed->trends[i] == MIXED && (!ranges_only || terms->levers[i].count == 0))
            return false;
    return true;
}

/* ---- Money ----------------------------------------------------------------------------------- */

static fmss_status find_budget(charter *terms, const size_t *symbols, const interval *box,
                               arena *memory, fmss_error *error)
{
    tariff rates;
    price funds = {0};
    TRY(tariff_make(terms->model, ROLE_BUDGET, terms->lever_count, symbols, memory, &rates, error));
    for (size_t i = 0; i < terms->lever_count; i++)
        if (rates.chosen[i] != NOT_FOUND)
            return REFUSE(error, formula_place(rates.value, terms->model->file, rates.value->at),
                          "the budget cannot depend on the choice \"%s\"; put that in the cost",
                          terms->levers[i].asked->name);
    TRY(tariff_price(&rates, box, memory, &funds, error));
    terms->budget = rates.value == NULL ? (double)INFINITY : funds.range.low;
    return FMSS_OK;
}

/* Between two values of a discrete choice the cost need not be finite. */
static fmss_status price_choices(charter *terms, arena *memory, fmss_error *error)
{
    size_t *symbols = NULL;
    interval *box = NULL;
    ALLOCATE(symbols, terms->lever_count, memory, error);
    ALLOCATE(box, terms->lever_count, memory, error);
    ALLOCATE(terms->cost_trends, terms->lever_count, memory, error);
    for (size_t i = 0; i < terms->lever_count; i++) {
        symbols[i] = lever_symbol(&terms->levers[i]);
        box[i] = terms->levers[i].range;
    }
    TRY(find_budget(terms, symbols, box, memory, error));
    TRY(tariff_make(terms->model, ROLE_COST, terms->lever_count, symbols, memory, &terms->cost,
                    error));
    price whole = {.trends = terms->cost_trends};
    const fmss_status status = tariff_price(&terms->cost, box, memory, &whole, error);
    terms->cost_encloses = status == FMSS_OK && whole.known;
    for (size_t i = 0; !terms->cost_encloses && i < terms->lever_count; i++)
        terms->cost_trends[i] = terms->cost.chosen[i] == NOT_FOUND ? FLAT : MIXED;
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

/* Prices each combination of the levers from `first` on, with the ranges whole. */
static fmss_status check_costs_from(const charter *terms, size_t first, interval *box,
                                    arena *scratch, fmss_error *error)
{
    if (first == terms->lever_count) {
        price whole = {0};
        arena_reset(scratch);
        return tariff_price(&terms->cost, box, scratch, &whole, error);
    }
    const lever *moved = &terms->levers[first];
    const bool each = moved->count > 0 && terms->cost.chosen[first] != NOT_FOUND;
    for (size_t i = 0; i < (each ? moved->count : 1); i++) {
        box[first] = each ? interval_point(moved->values[i]) : moved->range;
        TRY(check_costs_from(terms, first + 1, box, scratch, error));
    }
    return FMSS_OK;
}

static fmss_status check_costs(const charter *terms, fmss_error *error)
{
    interval box[MOST_CHOICES] = {{0}};
    arena scratch = {0};
    const fmss_status status = check_costs_from(terms, 0, box, &scratch, error);
    arena_free(&scratch);
    return status;
}

/* ---- The whole ------------------------------------------------------------------------------- */

static fmss_status check_shape(const charter *terms, fmss_error *error)
{
    const bool costs = model_value(terms->model, (target){.role = ROLE_COST}) != NULL;
    const bool limited = model_value(terms->model, (target){.role = ROLE_BUDGET}) != NULL;
    if (terms->goal_count == 0)
        return REFUSE(error, terms->where,
                      "the model has no plan with an aim; under \"plan\", give \"require\", as in "
                      "{measure: availability, at_least: 0.99}, or \"maximize\" or \"minimize\"");
    if (terms->lever_count > MOST_CHOICES)
        return REFUSE(error, terms->where, "the plan has %zu choices, and the limit is %d",
                      terms->lever_count, MOST_CHOICES);
    if (!costs && (limited || (terms->lever_count > 0 && terms->objective == NULL)))
        return REFUSE(error, terms->where, "the plan has %s but no \"cost\"; give one",
                      limited ? "a budget" : "choices");
    return FMSS_OK;
}

static fmss_status check_size(const charter *terms, fmss_error *error)
{
    bool proved = terms->cost_encloses;
    double count = 1;
    for (size_t g = 0; g < terms->goal_count; g++)
        proved = proved && goal_is_monotone(terms, &terms->goals[g], false);
    for (size_t i = 0; i < terms->lever_count; i++)
        count *= greater((double)terms->levers[i].count, 1);
    const double limit = (double)MOST_COMBINATIONS * (proved ? GAIN_OF_PROOF : 1) /
                         (terms->range_count > 0 ? LOSS_OF_RANGES : 1);
    if (count <= limit)
        return FMSS_OK;
    return REFUSE(error, terms->where,
                  "the plan has %s combinations of values, and the limit is %s for one %s ranges "
                  "whose measures are %sproved monotone; list fewer values",
                  number_with_digits(count, 15).text, number_with_digits(limit, 15).text,
                  terms->range_count > 0 ? "with" : "without", proved ? "" : "not ");
}

fmss_status charter_make(const fmss_model *model, const problem *bound, const fmss_query *query,
                         arena *memory, charter *out, fmss_error *error)
{
    *out =
        (charter){.model = model,
                  .query = query,
                  .where = model_place(model, model->plan.at.line > 0 ? model->plan.at : model->at),
                  .lever_count = model->plan.choices.count,
                  .goal_count = model->plan.aims.count};
    TRY(make_goals(out, bound, memory, error));
    TRY(check_shape(out, error));
    TRY(make_levers(out, memory, error));
    TRY(price_choices(out, memory, error));
    TRY(prove_trends(out, memory, error));
    TRY(check_size(out, error));
    return out->cost_encloses ? FMSS_OK : check_costs(out, error);
}
