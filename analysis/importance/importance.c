/* Which component, which value and which doubt matter most to one measure. */
#include <stdio.h>
#include <string.h>

#include "analysis/assignments.h"
#include "analysis/importance/contrasts.h"
#include "analysis/importance/derivative.h"
#include "analysis/importance/losses.h"
#include "analysis/importance/shared_search.h"
#include "analysis/importance/width.h"
#include "analysis/rows.h"
#include "analysis/solve.h"
#include "base/sort.h"

enum {
    MOST_COMPONENTS_BY_SOLVES = 100
};

static measure_id measure_of(const fmss_query *query)
{
    bool all_ratios = query->quantity_count > 0;
    for (size_t i = 0; i < query->quantity_count; i++)
        all_ratios = all_ratios && quantity_is_ratio(query->quantities[i]);
    return query->measure_count > 0 ? query->measures[0]
           : all_ratios             ? UNAVAILABILITY
                                    : AVAILABILITY;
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
    for (size_t i = 0; i < query->quantity_count; i++)
        TRY(losses_check(query->quantities[i], kind_of(quantity), error));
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

static fmss_status check_system(const compiled_system *system, fmss_error *error)
{
    if (system->uncertain || system->variable_count > 0)
        return REFUSE(error, system->where,
                      "importance comes by extension, which does not suit a model with %s; write "
                      "them as %s",
                      system->uncertain ? "uncertain values" : "continuous random variables",
                      system->uncertain ? "fuzzy ones" : "components with a few states");
    return FMSS_OK;
}

static fmss_status check_solves(const study *s, const measure_kind *kind, bool of_losses)
{
    const compiled_system *system = s->source;
    const measure_id quantity = s->query->measures[0];
    fmss_error *error = s->error;
    if (is_expectation(kind))
        return FMSS_OK;
    if (system->parts.count > MOST_COMPONENTS_BY_SOLVES)
        return REFUSE(error, system->where,
                      "the importance for %s takes many solves for each component, and its limit "
                      "is %d components; "
                      "ask for availability, or give like units a count",
                      measure_name(quantity), MOST_COMPONENTS_BY_SOLVES);
    for (size_t c = 0; !of_losses && c < system->parts.count; c++) {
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
    bool is_ratio;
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
    const row_heading heading = {
        head.quantity, EXTENSION,
        s->cuts.times, head.levels,
        head.limits,   head.is_ratio || kind_of(s->query->measures[0])->unit == UNIT_TIME,
        true};
    answer ranked = {0};
    keyed *order = NULL;
    TRY(rank(s, head, &found->table, &order));
    for (size_t i = 0; i < found->table.subject_count; i++)
        TRY(answer_add(s, found->names[order[i].position], &found->table, order[i].position,
                       (axis){0}, &ranked));
    return rows_add(rows, heading, &ranked);
}

static fmss_status make_table(const importance_study *asked, const analysis_job *job,
                              quantity_id quantity, subject_table *out)
{
    const contrast birnbaum = {"birnbaum", DIFFERENCE_OF, {HELD_WORST, HELD_BEST}, false};
    return quantity == BIRNBAUM          ? contrast_table(asked, birnbaum, false, out)
           : quantity == DERIVATIVE      ? derivative_table(asked, job->model, out)
           : quantity == WIDTH_REDUCTION ? width_table(asked, out)
                                         : losses_table(asked, quantity, job->query->explain, out);
}

static list_heading heading_of(const study *s, quantity_id quantity)
{
    static const double TOP = 1;
    const interval limits = measure_limits(s->query->measures[0]);
    const bool is_change = quantity == BIRNBAUM || quantity == IMPROVEMENT;
    return (list_heading){quantity_name(quantity),
                          quantity == DERIVATIVE ? (axis){1, &TOP, NULL} : s->query->levels,
                          quantity == WIDTH_REDUCTION ? LOWER : UPPER,
                          is_change                     ? interval_subtract(limits, limits)
                          : quantity == WIDTH_REDUCTION ? (interval){0, 1}
                                                        : WHOLE_LINE,
                          quantity_is_ratio(quantity)};
}

/* The lists of losses have a study of their own. */
static fmss_status rank_all(study *s, const analysis_job *job)
{
    static const quantity_id USUAL[] = {BIRNBAUM, DERIVATIVE, WIDTH_REDUCTION};
    const fmss_query *query = job->query;
    const quantity_id *lists = query->quantity_count > 0 ? query->quantities : USUAL;
    const size_t count = query->quantity_count > 0 ? query->quantity_count : COUNT_OF(USUAL);
    row_writer rows = {job->results, job->system, job->error, NULL};
    assignment_list checked;
    importance_study asked[2] = {0};
    bool has[2] = {false, false};
    for (size_t i = 0; i < count; i++)
        has[lists[i] >= IMPROVEMENT] = true;
    job->results->explained = query->explain && has[1];
    if (query->explain && !has[1])
        TRY(warn(s->notes, s->error, NOWHERE,
                 "--explain has no effect on these lists: only improvement, fussell_vesely, raw "
                 "and rrw carry witnesses"));
    TRY(check_system(job->system, s->error));
    TRY(has[0] ? check_solves(s, kind_of(s->query->measures[0]), false) : FMSS_OK);
    TRY(study_open(s, job->watch));
    TRY(assignments_make(s, &checked));
    TRY(search_need_levels(s));
    TRY(solve_subsystems(s));
    TRY(has[0] ? importance_open(s, &s->system, &asked[0]) : FMSS_OK);
    TRY(has[1] ? losses_open(s, &asked[1]) : FMSS_OK);
    TRY(has[1] ? check_solves(s, asked[1].kind, true) : FMSS_OK);
    for (size_t i = 0; i < count; i++) {
        subject_table found;
        TRY(make_table(&asked[lists[i] >= IMPROVEMENT], job, lists[i], &found));
        TRY(add_rows(s, &rows, heading_of(s, lists[i]), &found));
    }
    return FMSS_OK;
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
