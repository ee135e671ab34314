/* Which component, which value and which doubt matter most to one measure. */
#include <stdio.h>
#include <string.h>

#include "analysis/assignments.h"
#include "analysis/importance/birnbaum.h"
#include "analysis/importance/derivative.h"
#include "analysis/importance/width.h"
#include "analysis/rows.h"
#include "analysis/solve.h"
#include "base/sort.h"

enum {
    MOST_COMPONENTS_BY_SOLVES = 100
};

static measure_id measure_of(const fmss_query *query)
{
    return query->measure_count > 0 ? query->measures[0] : AVAILABILITY;
}

static fmss_status refuse_measure(measure_id quantity, fmss_error *error)
{
    char names[sizeof error->message / 2] = "";
    for (measure_id id = 0; id < MEASURE_COUNT; id++)
        if (kind_of(id)->subject == OF_SYSTEM)
            (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s",
                           names[0] == '\0' ? "" : ", ", measure_name(id));
    return REFUSE(error, NOWHERE,
                  "importance needs a measure that is one number for the system, and %s is not; "
                  "ask for one of %s",
                  measure_name(quantity), names);
}

static fmss_status check_query(const fmss_query *query, fmss_error *error)
{
    const measure_id quantity = measure_of(query);
    if (query->measure_count > 1)
        return REFUSE(error, NOWHERE,
                      "importance takes one measure at a time, since its rows do not name it; ask "
                      "for %s and %s apart",
                      measure_name(quantity), measure_name(query->measures[1]));
    if (kind_of(quantity)->subject != OF_SYSTEM)
        return refuse_measure(quantity, error);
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

static fmss_status check_system(const compiled_system *system, measure_id quantity,
                                fmss_error *error)
{
    if (system->uncertain || system->variable_count > 0)
        return REFUSE(error, system->where,
                      "importance comes by extension, which does not suit a model with %s; write "
                      "them as %s",
                      system->uncertain ? "uncertain values" : "continuous random variables",
                      system->uncertain ? "fuzzy ones" : "components with a few states");
    if (is_expectation(kind_of(quantity)))
        return FMSS_OK;
    if (system->parts.count > MOST_COMPONENTS_BY_SOLVES)
        return REFUSE(error, system->where,
                      "the importance for %s takes many solves for each component, and its limit "
                      "is %d components; "
                      "ask for availability, or give like units a count",
                      measure_name(quantity), MOST_COMPONENTS_BY_SOLVES);
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        if (part->used && part->unit_sum)
            return REFUSE(error, part->where,
                          "the importance for %s needs probabilities that sum to 1 all over their "
                          "ranges, and those of \"%s\" do not; write one as 1 less the others",
                          measure_name(quantity), part->name);
    }
    return FMSS_OK;
}

/* How a quantity's cells become rows. */
typedef struct list_heading {
    const char *quantity;
    axis levels;
    side ranks_at; /* Which of the levels decides the order. */
    interval limits;
} list_heading;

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

static fmss_status rank(study *s, list_heading head, const grid *table, keyed **order)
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

static fmss_status add_rows(study *s, row_writer *rows, list_heading head,
                            const subject_table *found)
{
    const row_heading heading = {head.quantity, EXTENSION,
                                 s->cuts.times, head.levels,
                                 head.limits,   kind_of(s->query->measures[0])->unit == UNIT_TIME,
                                 true};
    answer ranked = {0};
    keyed *order = NULL;
    TRY(rank(s, head, &found->table, &order));
    for (size_t i = 0; i < found->table.subject_count; i++)
        TRY(answer_add(s, found->names[order[i].position], &found->table, order[i].position,
                       (axis){0}, &ranked));
    return rows_add(rows, heading, &ranked);
}

static fmss_status rank_all(study *s, const analysis_job *job)
{
    row_writer rows = {job->results, job->system, job->error, NULL};
    const interval limits = measure_limits(s->query->measures[0]);
    assignment_list checked;
    importance_study asked;
    subject_table found;
    TRY(check_system(job->system, s->query->measures[0], s->error));
    TRY(study_open(s, job->watch));
    TRY(assignments_make(s, &checked));
    TRY(birnbaum_need_levels(s));
    TRY(solve_subsystems(s));
    TRY(importance_open(s, &s->system, &asked));

    TRY(birnbaum_table(&asked, &found));
    TRY(add_rows(
        s, &rows,
        (list_heading){"birnbaum", s->query->levels, UPPER, interval_subtract(limits, limits)},
        &found));
    TRY(derivative_table(&asked, job->model, &found));
    TRY(add_rows(s, &rows, (list_heading){"derivative", {1, &(double){1}, NULL}, UPPER, WHOLE_LINE},
                 &found));
    TRY(width_table(&asked, &found));
    return add_rows(s, &rows, (list_heading){"width_reduction", s->query->levels, LOWER, {0, 1}},
                    &found);
}

static void add_mend(fmss_error *error)
{
    const fmss_error cause = *error;
    error_set(error, cause.status, NOWHERE,
              "%s; importance needs an exact route, so compare scenarios by simulation instead",
              cause.message);
    error->line = cause.line;
    error->column = cause.column;
}

static fmss_status weigh_up(const analysis_job *job)
{
    fmss_results *results = job->results;
    const measure_id quantity = measure_of(job->query);
    fmss_query own = query_narrowed(job->query, quantity, EXTENSION);
    own.times = query_times_of(job->query, quantity);
    study s = {job->system, &own, &results->notes, job->memory, .error = job->error};
    results->ranked_measure = measure_name(quantity);
    results->period_count = job->system->period_count;
    results->period_length = job->system->period_length;
    if (job->query->explain)
        TRY(warn(&results->notes, job->error, NOWHERE,
                 "--explain has no effect on importance: its rows carry no witnesses"));
    const fmss_status status = rank_all(&s, job);
    study_close(&s);
    if (status == FMSS_BAD_INPUT && job->error != NULL &&
        error_code(job->error) == MESSAGE_NEEDS_SIMULATION)
        add_mend(job->error);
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
    TRY(query_refuse_difference(query, error));
    return results_make(model, query, weigh_up, results, error);
}
