/* The method of Hu, Yue and Zhao: each state's probability and performance is an uncertain
 * variable, and the system's measures are sums over their expected values. */
#include "analysis/methods.h"
#include "analysis/states.h"
#include "analysis/uncertain/summary.h"

typedef struct state_measure {
    measure_id quantity;
    bool is_probability;
    summary kind;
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

typedef LIST(subject) subject_list;

static const state_measure *as_state_measure(measure_id quantity)
{
    for (size_t i = 0; i < COUNT_OF(STATE_MEASURES); i++)
        if (STATE_MEASURES[i].quantity == quantity)
            return &STATE_MEASURES[i];
    return NULL;
}

bool uncertain_gives(measure_id quantity)
{
    return quantity == AVAILABILITY || quantity == UNAVAILABILITY || quantity == PERFORMANCE ||
           quantity == DEFICIENCY || as_state_measure(quantity) != NULL;
}

static fmss_status add_subject(study *s, subject_list *list, subject one)
{
    if (one.name == NULL)
        return OUT_OF_MEMORY(s->error);
    if (one.aspect == NULL)
        one.aspect = one.is_probability ? "probability" : "performance";
    APPEND(*list, one, s->memory, s->error);
    return FMSS_OK;
}

/* The performance of one of the states or the cases. */
static subject system_subject(study *s, const partition *sets, size_t index)
{
    const bool is_state = sets->count == s->states->states.count;
    return (subject){.name = is_state ? arena_print(s->memory, "system/%zu", index + 1)
                                      : "a system state under one demand",
                     .where = s->system->where,
                     .status = s->states->status,
                     .happening.goal = &sets->probabilities[index],
                     .value = sets->values[index]};
}

static fmss_status warn_past_one(study *s, const grid *table)
{
    for (size_t i = 0; i < table->subject_count * table->time_count * table->level_count; i++)
        if (table->cells[i].range.high > 1 + 1e-9)
            return warn(&s->results->notes, s->error, NOWHERE,
                        "a probability by uncertain passes 1, since that method does not hold "
                        "probabilities to a sum of one");
    return FMSS_OK;
}

/* ---- The measures of single states ----------------------------------------------------------- */

static fmss_status list_component(study *s, size_t index, bool is_probability, subject_list *list)
{
    const system_part *part = &s->system->parts.items[index];
    for (size_t state = 0; state < part->process.state_count; state++) {
        const subject one = {
            .name = arena_print(s->memory, "%s/%s", part->name, part->state_names[state]),
            .where = part->where,
            .is_probability = is_probability,
            .happening = {NULL, index, state},
            .value = part->performance[state]};
        if (is_probability || !(expression_at(&s->system->pool, one.value).depends & ON_UNITS))
            TRY(add_subject(s, list, one));
        else
            TRY(warn(&s->results->notes, s->error, part->where,
                     "the performance of %s/%s is left out: it depends on other components, and "
                     "so is no one uncertain variable",
                     part->name, part->state_names[state]));
    }
    return FMSS_OK;
}

static fmss_status list_states(study *s, bool is_probability, subject_list *list)
{
    for (size_t i = 0; i < s->states->states.count; i++) {
        subject one = system_subject(s, &s->states->states, i);
        one.is_probability = is_probability;
        TRY(add_subject(s, list, one));
    }
    for (size_t c = 0; c < s->system->parts.count; c++)
        if (study_lists_states(s, &s->system->parts.items[c]))
            TRY(list_component(s, c, is_probability, list));
    return FMSS_OK;
}

/* Each subject's default arguments span its own range, at all the times. */
static fmss_status choose_arguments(study *s, const subject_list *list)
{
    grid ranges;
    TRY(summarize(s, SUMMARY_RANGE, list->count, list->items, 0.05, &ranges));
    for (size_t i = 0; i < list->count; i++) {
        interval range = grid_at(&ranges, i, 0, 0)->range;
        for (size_t time = 1; time < ranges.time_count; time++)
            range = interval_hull(range, grid_at(&ranges, i, time, 0)->range);
        TRY(study_at(s, range, &list->items[i].at));
    }
    return FMSS_OK;
}

static fmss_status single_state_rows(study *s, state_measure wanted)
{
    subject_list list = {0};
    grid table;
    TRY(list_states(s, wanted.is_probability, &list));
    if (wanted.kind == SUMMARY_CDF)
        TRY(choose_arguments(s, &list));
    TRY(summarize(s, wanted.kind, list.count, list.items, 0.8, &table));
    for (size_t i = 0; i < list.count; i++)
        TRY(study_add_rows(s, (row_set){.quantity = wanted.quantity,
                                        .way = UNCERTAIN,
                                        .subject = list.items[i].name,
                                        .table = &table,
                                        .index = i * (table.subject_count / list.count),
                                        .at = list.items[i].at,
                                        .no_level = wanted.kind != SUMMARY_QUANTILE}));
    return wanted.is_probability ? warn_past_one(s, &table) : FMSS_OK;
}

/* ---- The measures of the system -------------------------------------------------------------- */

/* A case's performance and its demand. An adequacy that has folded to a number stands against 0. */
static fmss_status list_sides(study *s, subject adequacy, subject_list *list)
{
    const expression_node node = expression_at(&s->system->pool, adequacy.value);
    subject supply = adequacy;
    subject demand = adequacy;
    supply.value = node.op == OP_MARGIN ? node.arguments[0] : adequacy.value;
    demand.value =
        node.op == OP_MARGIN ? node.arguments[1] : expression_constant(&s->system->pool, 0);
    demand.aspect = "demand";
    TRY(add_subject(s, list, supply));
    return add_subject(s, list, demand);
}

/* Adds the values whose means decide what a set counts for: two for the odds, and else one. */
static fmss_status list_values(study *s, measure_id quantity, subject set, subject_list *list)
{
    expression_pool *pool = &s->system->pool;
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
    TRY(expression_status(&s->system->pool, s->system->where, s->error));
    TRY(summarize(s, SUMMARY_MEAN, values.count, values.items, 0.1, &means));

    ALLOCATE(*weights, sets->count, s->memory, s->error);
    for (size_t i = 0; i < sets->count; i++) {
        const double weight = weight_of(quantity, &means, i);
        if (weight == 0)
            continue;
        subject one = system_subject(s, sets, i);
        one.is_probability = true;
        (*weights)[counted->count] = weight;
        TRY(add_subject(s, counted, one));
    }
    return FMSS_OK;
}

static fmss_status system_rows(study *s, measure_id quantity)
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
        fmss_row_status status = s->states->status;
        for (size_t i = 0; i < counted.count; i++) {
            const cell *mean = grid_at(&means, i, time, 0);
            sum += weights[i] * mean->range.low;
            status = weaker(status, mean->status);
        }
        *grid_at(&total, 0, time, 0) = (cell){.range = interval_point(sum), .status = status};
    }
    if (quantity == AVAILABILITY || quantity == UNAVAILABILITY)
        TRY(warn_past_one(s, &total));
    return study_add_rows(s, (row_set){.quantity = quantity,
                                       .way = UNCERTAIN,
                                       .subject = "system",
                                       .table = &total,
                                       .no_level = true});
}

static fmss_status warn_of_search(study *s, size_t first_row)
{
    for (size_t i = first_row; i < s->results->rows.count; i++)
        if (s->results->rows.items[i].status == FMSS_SEARCHED)
            return warn(&s->results->notes, s->error, NOWHERE,
                        "a searched row by uncertain takes each value to move each probability "
                        "one way; a search found nothing against that, but it is not proved");
    return FMSS_OK;
}

fmss_status uncertain_rows(study *s, measure_id quantity)
{
    const state_measure *of_states = as_state_measure(quantity);
    const size_t first_row = s->results->rows.count;
    TRY(of_states != NULL ? single_state_rows(s, *of_states) : system_rows(s, quantity));
    return warn_of_search(s, first_row);
}
