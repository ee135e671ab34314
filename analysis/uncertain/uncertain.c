#include "analysis/uncertain/uncertain.h"

#include "analysis/state_bounds.h"
#include "analysis/uncertain/summary.h"
#include "measure/compound/arguments.h"

typedef struct state_measure {
    measure_id quantity;
    bool is_probability;
    summary_kind kind;
} state_measure;

static const state_measure STATE_MEASURES[] = {
    {STATE_PROBABILITY, true, SUMMARY_MEAN},
    {STATE_PROBABILITY_VARIANCE, true, SUMMARY_VARIANCE},
    {STATE_PROBABILITY_CDF, true, SUMMARY_CDF},
    {STATE_PROBABILITY_QUANTILE, true, SUMMARY_QUANTILE},
    {STATE_PERFORMANCE, false, SUMMARY_MEAN},
    {STATE_PERFORMANCE_VARIANCE, false, SUMMARY_VARIANCE},
    {STATE_PERFORMANCE_CDF, false, SUMMARY_CDF},
    {STATE_PERFORMANCE_QUANTILE, false, SUMMARY_QUANTILE},
};

typedef LIST(state_variable) subject_list;

static const state_measure *as_state_measure(measure_id quantity)
{
    for (size_t i = 0; i < COUNT_OF(STATE_MEASURES); i++)
        if (STATE_MEASURES[i].quantity == quantity)
            return &STATE_MEASURES[i];
    return NULL;
}

static fmss_status add_subject(study *s, subject_list *list, state_variable one)
{
    if (one.name == NULL)
        return OUT_OF_MEMORY(s->error);
    if (one.aspect == NULL)
        one.aspect = one.is_probability ? "probability" : "performance";
    APPEND(*list, one, s->memory, s->error);
    return FMSS_OK;
}

/* The performance of one of the states or the cases. */
static state_variable system_subject(study *s, const partition *sets, size_t index)
{
    const bool is_state = sets->count == s->states->states.count;
    return (state_variable){.name = is_state ? arena_print(s->memory, "system/%zu", index + 1)
                                             : "a system state under one demand",
                            .where = s->system.where,
                            .caveats = s->states->caveats,
                            .happening.goal = &sets->probabilities[index],
                            .value = sets->values[index]};
}

static fmss_status warn_past_one(study *s, const grid *table)
{
    if (grid_passes_one(table))
        return warn(s->notes, s->error, NOWHERE,
                    "a probability by uncertain passes 1, since that method does not hold "
                    "probabilities to a sum of one");
    return FMSS_OK;
}

/* ---- The measures of single states ----------------------------------------------------------- */

static fmss_status list_component(study *s, size_t index, bool is_probability, subject_list *list)
{
    const system_part *part = &s->system.parts.items[index];
    for (size_t state = 0; state < part->process.state_count; state++) {
        const state_variable one = {
            .name = arena_print(s->memory, "%s/%s", part->name, part->state_names[state]),
            .where = part->where,
            .is_probability = is_probability,
            .happening = {NULL, index, state},
            .value = part->performance[state]};
        if (is_probability || !(expression_at(&s->system.pool, one.value).depends & ON_UNITS))
            TRY(add_subject(s, list, one));
        else
            TRY(warn(s->notes, s->error, part->where,
                     "the performance of %s/%s is left out: it depends on other components, and "
                     "so is no one uncertain variable",
                     part->name, part->state_names[state]));
    }
    return FMSS_OK;
}

static fmss_status list_states(study *s, bool is_probability, subject_list *list)
{
    for (size_t i = 0; i < s->states->states.count; i++) {
        state_variable one = system_subject(s, &s->states->states, i);
        one.is_probability = is_probability;
        TRY(add_subject(s, list, one));
    }
    for (size_t c = 0; c < s->system.parts.count; c++)
        if (lists_states(s, &s->system.parts.items[c]))
            TRY(list_component(s, c, is_probability, list));
    return FMSS_OK;
}

/* Each subject's default arguments span its own range, at all the times. */
static fmss_status choose_arguments(study *s, const subject_list *list)
{
    grid ranges;
    for (size_t i = 0; i < list->count; i++)
        list->items[i].at = s->query->at;
    if (s->query->at.count > 0)
        return FMSS_OK;
    TRY(summarize(s, SUMMARY_RANGE, list->count, list->items, 0.05, &ranges));
    for (size_t i = 0; i < list->count; i++) {
        interval range = grid_at(&ranges, i, 0, 0)->range;
        for (size_t time = 1; time < ranges.time_count; time++)
            range = interval_hull(range, grid_at(&ranges, i, time, 0)->range);
        TRY(arguments_spanning(range, s->memory, &list->items[i].at, s->error));
    }
    return FMSS_OK;
}

static fmss_status single_states(study *s, state_measure wanted, answer *out)
{
    subject_list list = {0};
    grid table;
    TRY(list_states(s, wanted.is_probability, &list));
    if (wanted.kind == SUMMARY_CDF)
        TRY(choose_arguments(s, &list));
    TRY(summarize(s, wanted.kind, list.count, list.items, 0.8, &table));
    for (size_t i = 0; i < list.count; i++)
        TRY(answer_add(s, list.items[i].name, &table, i * (table.subject_count / list.count),
                       list.items[i].at, out));
    out->no_level = wanted.kind != SUMMARY_QUANTILE;
    return wanted.is_probability ? warn_past_one(s, &table) : FMSS_OK;
}

/* ---- The measures of the system -------------------------------------------------------------- */

/* A case's performance and its demand. An adequacy that has folded to a number stands against 0. */
static fmss_status list_sides(study *s, state_variable adequacy, subject_list *list)
{
    const expression_node node = expression_at(&s->system.pool, adequacy.value);
    state_variable supply = adequacy;
    state_variable demand = adequacy;
    supply.value = node.op == OP_MARGIN ? node.arguments[0] : adequacy.value;
    demand.value =
        node.op == OP_MARGIN ? node.arguments[1] : expression_constant(&s->system.pool, 0);
    demand.aspect = "demand";
    TRY(add_subject(s, list, supply));
    return add_subject(s, list, demand);
}

/* Adds the values whose means decide what a set counts for: two for the odds, and else one. */
static fmss_status list_values(study *s, measure_id quantity, state_variable set,
                               subject_list *list)
{
    expression_pool *pool = &s->system.pool;
    if (quantity == AVAILABILITY || quantity == UNAVAILABILITY)
        return list_sides(s, set, list);
    if (quantity == DEFICIENCY) {
        set.aspect = "shortfall";
        set.value = expression_binary(pool, OP_MAX, expression_constant(pool, 0),
                                      expression_scale(pool, -1, set.value));
    }
    return add_subject(s, list, set);
}

static double weight_of(measure_id quantity, const grid *means, size_t set)
{
    if (quantity != AVAILABILITY && quantity != UNAVAILABILITY)
        return grid_at(means, set, 0, 0)->range.low;
    const bool meets = margin(grid_at(means, 2 * set, 0, 0)->range.low,
                              grid_at(means, 2 * set + 1, 0, 0)->range.low) >= 0;
    return meets == (quantity == AVAILABILITY);
}

/* Lists the sets that count for something, so that no other's probability need be monotone. */
static fmss_status weigh_sets(study *s, measure_id quantity, subject_list *counted,
                              double **weights)
{
    const partition *sets = quantity == PERFORMANCE ? &s->states->states : &s->states->cases;
    subject_list values = {0};
    grid means;
    for (size_t i = 0; i < sets->count; i++)
        TRY(list_values(s, quantity, system_subject(s, sets, i), &values));
    TRY(expression_status(&s->system.pool, s->system.where, s->error));
    TRY(summarize(s, SUMMARY_MEAN, values.count, values.items, 0.1, &means));

    ALLOCATE(*weights, sets->count, s->memory, s->error);
    for (size_t i = 0; i < sets->count; i++) {
        const double weight = weight_of(quantity, &means, i);
        if (weight == 0)
            continue;
        state_variable one = system_subject(s, sets, i);
        one.is_probability = true;
        (*weights)[counted->count] = weight;
        TRY(add_subject(s, counted, one));
    }
    return FMSS_OK;
}

static fmss_status whole_system(study *s, measure_id quantity, answer *out)
{
    subject_list counted = {0};
    double *weights = NULL;
    grid means;
    grid total;
    TRY(weigh_sets(s, quantity, &counted, &weights));
    TRY(summarize(s, SUMMARY_MEAN, counted.count, counted.items, 0.8, &means));
    TRY(study_grid(s, 1, 1, &total));
    for (size_t time = 0; time < total.time_count; time++) {
        double sum = 0;
        caveat caveats = s->states->caveats;
        for (size_t i = 0; i < counted.count; i++) {
            const cell *mean = grid_at(&means, i, time, 0);
            sum += weights[i] * mean->range.low;
            caveats = caveat_join(caveats, mean->caveats);
        }
        *grid_at(&total, 0, time, 0) = (cell){.range = interval_point(sum), .caveats = caveats};
    }
    if (quantity == AVAILABILITY || quantity == UNAVAILABILITY)
        TRY(warn_past_one(s, &total));
    out->no_level = true;
    return answer_for_system(s, &total, out);
}

static bool is_searched(const answer *found)
{
    for (size_t i = 0; i < found->entries.count; i++)
        for (size_t k = 0; k < grid_size(&found->entries.items[i].table); k++)
            if (found->entries.items[i].table.cells[k].caveats & SEARCHED)
                return true;
    return false;
}

fmss_status uncertain_answer(study *s, assignment wanted, answer *out)
{
    const state_measure *of_states = as_state_measure(wanted.quantity);
    TRY(of_states != NULL ? single_states(s, *of_states, out)
                          : whole_system(s, wanted.quantity, out));
    if (!is_searched(out))
        return FMSS_OK;
    return warn(s->notes, s->error, NOWHERE,
                "a searched row by uncertain takes each value to move each probability one way; a "
                "search found nothing against that, but it is not proved");
}
