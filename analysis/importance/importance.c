/* Which component, which value and which doubt matter most to one measure. */
#include <string.h>

#include "analysis/agenda.h"
#include "analysis/failures/failures.h"
#include "analysis/importance/importance_study.h"
#include "analysis/solve.h"
#include "base/sort.h"

enum {
    MOST_COMPONENTS_BY_SOLVES = 100
};

static measure_id measure_of(const fmss_query *query)
{
    return query->measure_count > 0 ? query->measures[0] : AVAILABILITY;
}

static fmss_status check_query(const fmss_query *query, fmss_error *error)
{
    const measure_id quantity = measure_of(query);
    if (query->measure_count > 1)
        return REFUSE(error, NOWHERE,
                      "importance takes one measure at a time, since its rows do not name it; ask "
                      "for %s and %s apart",
                      measure_name(quantity), measure_name(query->measures[1]));
    if (is_of_states(quantity) || quantity == ADEQUACY_CDF || quantity > MTTF)
        return REFUSE(error, NOWHERE,
                      "importance needs a measure that is one number for the system, and %s is "
                      "not; ask for availability, unavailability, performance, deficiency, lole, "
                      "eens, mean_availability, frequency, reliability or mttf",
                      measure_name(quantity));
    for (size_t i = 0; i < query->method_count; i++)
        if (query->methods[i] != EXTENSION)
            return REFUSE(error, NOWHERE,
                          "importance comes by extension alone, and not by %s; leave --method out",
                          method_name(query->methods[i]));
    for (size_t i = 0; i < query->levels.count; i++)
        if (query->levels.values[i] == FMSS_MEAN)
            return REFUSE(error, NOWHERE,
                          "importance has no mean over the levels; give --alpha single levels");
    return FMSS_OK;
}

static fmss_status check_problem(const compiled_system *source, measure_id quantity,
                                 fmss_error *error)
{
    if (source->uncertain || source->variable_count > 0)
        return REFUSE(error, source->where,
                      "importance comes by extension, which does not suit a model with %s; write "
                      "them as %s",
                      source->uncertain ? "uncertain values" : "continuous random variables",
                      source->uncertain ? "fuzzy ones" : "components with a few states");
    if (is_by_circuit(quantity))
        return FMSS_OK;
    if (source->parts.count > MOST_COMPONENTS_BY_SOLVES)
        return REFUSE(error, source->where,
                      "the importance for %s takes many solves for each component, and its limit "
                      "is %d components; "
                      "ask for availability, or give like units a count",
                      measure_name(quantity), MOST_COMPONENTS_BY_SOLVES);
    for (size_t c = 0; c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        if (part->used && part->unit_sum)
            return REFUSE(error, part->where,
                          "the importance for %s needs probabilities that sum to 1 all over their "
                          "ranges, and those of \"%s\" do not; write one as 1 less the others",
                          measure_name(quantity), part->name);
    }
    return FMSS_OK;
}

/* How a quantity's cells become rows. */
typedef struct heading {
    const char *quantity;
    axis levels;
    side ranks_at; /* Which of the levels decides the order. */
} heading;

/* The size of the middle of a subject's bounds, summed over the times. */
static double weight_of(const grid *table, size_t subject, size_t level)
{
    double weight = 0;
    for (size_t time = 0; time < table->time_count; time++) {
        const double middle = interval_middle(grid_at(table, subject, time, level)->range);
        weight += isnan(middle) ? 0 : fabs(middle);
    }
    return weight;
}

static fmss_status rank(study *s, heading head, const grid *table, keyed **order)
{
    const double *levels = head.levels.values;
    size_t level = 0;
    for (size_t i = 1; i < head.levels.count; i++)
        if (head.ranks_at == UPPER ? levels[i] > levels[level] : levels[i] < levels[level])
            level = i;
    ALLOCATE(*order, table->subject_count, s->memory, s->error);
    for (size_t i = 0; i < table->subject_count; i++)
        (*order)[i] = (keyed){-weight_of(table, i, level), i};
    return sort_keyed(table->subject_count, order, s->memory, s->error);
}

static fmss_status add_rows(study *s, heading head, const subject_table *found)
{
    const grid *table = &found->table;
    keyed *order = NULL;
    fmss_row row = {.quantity = head.quantity, .method = method_name(EXTENSION), .at = NAN};
    TRY(rank(s, head, table, &order));
    for (size_t i = 0; i < table->subject_count; i++) {
        const char *name = found->names[order[i].position];
        if ((row.subject = arena_copy(&s->results->memory, name, strlen(name) + 1, 1)) == NULL)
            return OUT_OF_MEMORY(s->error);
        for (size_t k = 0; k < table->time_count * table->level_count; k++) {
            const cell *bounds = &grid_at(table, order[i].position, 0, 0)[k];
            row.time = s->query->times.values[k / table->level_count];
            row.alpha = head.levels.values[k % table->level_count];
            if (!isnan(bounds->range.low))
                TRY(study_add_row(s, row, bounds, measure_of(s->query) == MTTF));
        }
    }
    return FMSS_OK;
}

static fmss_status work_through(study *s, const fmss_model *model)
{
    const measure_id quantity = measure_of(s->query);
    const double top = 1;
    agenda admitted;
    importance_study asked;
    subject_table found;
    TRY(check_problem(s->system, quantity, s->error));
    TRY(study_open(s));
    TRY(agenda_make(s, &admitted));
    if (is_of_failures(quantity))
        TRY(failures_admit(s, quantity));
    TRY(importance_study_open(s, quantity, &asked));
    TRY(birnbaum_need_levels(s));
    TRY(study_solve_subsystems(s));

    TRY(birnbaum_table(&asked, &found));
    TRY(add_rows(s, (heading){"birnbaum", s->query->levels, UPPER}, &found));
    TRY(derivative_table(&asked, model, &found));
    TRY(add_rows(s, (heading){"derivative", {1, &top, NULL}, UPPER}, &found));
    TRY(width_table(&asked, &found));
    TRY(add_rows(s, (heading){"width_reduction", s->query->levels, LOWER}, &found));
    for (size_t i = 0; i < s->worker_count; i++)
        if (s->workers[i].doubtful)
            return study_warn_of_doubt(s);
    return FMSS_OK;
}

static fmss_status weigh_up(const fmss_model *model, compiled_system *bound,
                            const fmss_query *query, fmss_results *results, arena *memory,
                            fmss_error *error)
{
    monitor watch = {.report = query->progress, .context = query->progress_context};
    fmss_query own = query_narrowed(query, measure_of(query), EXTENSION);
    if (measure_of(query) == MTTF)
        own.times = query_default().times;
    study s = {.system = bound,
               .query = &own,
               .results = results,
               .memory = memory,
               .watch = &watch,
               .error = error};
    results->ranked_measure = measure_name(measure_of(query));
    results->period_count = bound->period_count;
    results->period_length = bound->period_length;
    if (query->explain)
        TRY(warn(&results->notes, error, NOWHERE,
                 "--explain has no effect on importance: its rows carry no witnesses"));
    const fmss_status status = work_through(&s, model);
    study_close(&s);
    return status;
}

fmss_status fmss_importance(const fmss_model *model, const fmss_query *query,
                            fmss_results **results, fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    if (query != NULL)
        TRY(check_query(query, error));
    return results_make(model, query, weigh_up, results, error);
}
