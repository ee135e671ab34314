/* Which questions suit a model, and how finely each is asked. */
#include <string.h>

#include "analysis/dossier/clerk.h"
#include "analysis/dossier/span.h"
#include "model/scenario.h"

enum {
    MANY_COMPONENTS = 100,
    MOST_STATES_DRAWN = 24,
    FINE_STEPS = 40,
    COARSE_STEPS = 20,
    MARGIN_STEPS = 30, /* At most. */
    LOAD_STEPS = 8     /* To each side of the load as it is. */
};

#define AXIS_OF(array) ((axis){COUNT_OF(array), array, NULL})

static const double ENDS[] = {0, 1};
static const double HALVES[] = {0, 0.5, 1};
static const double QUARTERS[] = {0, 0.25, 0.5, 0.75, 1};
static const double ENDS_AND_MEAN[] = {0, FMSS_MEAN, 1};
static const double TENTHS_AND_MEAN[] = {0,   0.1, 0.2, 0.3, 0.4, 0.5,
                                         0.6, 0.7, 0.8, 0.9, 1,   FMSS_MEAN};

static bool is_large(const dossier *file)
{
    return file->bound->components.count > MANY_COMPONENTS;
}

static bool is_sampled(const dossier *file)
{
    return file->bound->variable_count > 0;
}

/* Whether a level makes any difference. */
static bool is_vague(const dossier *file)
{
    return file->bound->unknowns.count > file->bound->variable_count;
}

static axis levels_or(const dossier *file, axis usual)
{
    return file->asked.levels.count > 0 ? file->asked.levels
           : is_vague(file)             ? usual
                                        : AXIS_OF(ENDS);
}

/* The user's measures and methods, for the base case at the chosen time. */
static fmss_query main_query(const dossier *file)
{
    fmss_query query = file->asked;
    query.scenarios.count = 0;
    query.times = (axis){1, &file->time, NULL};
    query.levels = levels_or(file, is_sampled(file) ? AXIS_OF(TENTHS_AND_MEAN) : tenths());
    query.at.count = 0;
    query.explain = false;
    return query;
}

static fmss_query side_query(const dossier *file, measure quantity, method way, axis levels)
{
    fmss_query query = main_query(file);
    query.levels = levels;
    return query_narrowed(&query, quantity, way);
}

static void choose_lead(dossier *file)
{
    const fmss_query *asked = &file->asked;
    file->lead = AVAILABILITY;
    for (size_t i = asked->measure_count; i-- > 0;)
        if (is_of_system(asked->measures[i]))
            file->lead = asked->measures[i];
    file->is_fleet = file->bound->period_count > 0;
    for (size_t i = 0; i < file->model->symbols.count; i++)
        file->is_fleet |= file->model->symbols.items[i].kind == SYMBOL_TABLE;
}

/* ---- The course and the answer ------------------------------------------------------------- */

static bool is_row_of(const fmss_row *row, measure quantity, method way)
{
    return strcmp(row->quantity, measure_name(quantity)) == 0 &&
           strcmp(row->method, method_name(way)) == 0;
}

static bool has_rows(const fmss_results *results, measure quantity, method way)
{
    for (size_t i = 0; i < results->rows.count; i++)
        if (is_row_of(&results->rows.items[i], quantity, way))
            return true;
    return false;
}

static method safest_method(const fmss_results *results, measure quantity)
{
    static const method ways[] = {EXTENSION, HYBRID,    UNCERTAIN,  TRIANGULAR,   NORMALIZED,
                                  UNIT_SUM,  CUT_RATIO, ARITHMETIC, PROBABILISTIC};
    size_t i = 0;
    while (i + 1 < COUNT_OF(ways) && !has_rows(results, quantity, ways[i]))
        i++;
    return ways[i];
}

/* The first of the times at which the unfavourable bound is at its worst. */
static double worst_time(const fmss_results *course, measure quantity)
{
    const method way = safest_method(course, quantity);
    double worst = (double)INFINITY;
    double time = 0;
    for (size_t i = 0; i < course->rows.count; i++) {
        const fmss_row *row = &course->rows.items[i];
        const double merit = is_benefit(quantity) ? row->lower : -row->upper;
        if (is_row_of(row, quantity, way) && merit < worst) {
            worst = merit - 1e-9 * fabs(merit); /* Periods that repeat differ by rounding. */
            time = row->time;
        }
    }
    return time;
}

/* The lead and whatever else was asked of the whole system over time. */
static fmss_query course_query(const dossier *file, axis times)
{
    fmss_query query = main_query(file);
    query.times = times;
    query.levels =
        levels_or(file, is_large(file) || is_sampled(file) ? AXIS_OF(HALVES) : AXIS_OF(QUARTERS));
    query.measure_count = 0;
    for (size_t i = 0; i < file->asked.measure_count; i++)
        if (is_of_system(file->asked.measures[i]) && file->asked.measures[i] != MTTF)
            query.measures[query.measure_count++] = file->asked.measures[i];
    return query;
}

/* Chooses the time too: the latest that was asked for, or else the steady state or the worst. */
static fmss_status ask_course(const clerk *desk)
{
    dossier *file = desk->file;
    axis times = file->asked.times;
    size_t finite = 0;
    double latest = 0;
    file->time = times.count == 0 ? FMSS_STEADY : 0;
    for (size_t i = 0; i < times.count; i++) {
        file->time = fmax(file->time, times.values[i]);
        finite += times.values[i] != FMSS_STEADY;
        latest = times.values[i] == FMSS_STEADY ? latest : fmax(latest, times.values[i]);
    }
    horizon view;
    TRY(horizon_find(file->bound, &file->memory, &view, desk->error));
    file->is_timed = view.timed;
    if (finite > 1)
        return clerk_ask(desk, TOPIC_COURSE, course_query(file, times), REQUIRED);
    if (view.span == 0)
        return clerk_excuse(desk, TOPIC_COURSE, "nothing in this model changes with time");
    view.span = latest > 0 ? latest : view.span;
    const size_t steps = is_large(file) || is_sampled(file) ? COARSE_STEPS : FINE_STEPS;
    TRY(horizon_times(view, steps, &file->memory, &times, desk->error));
    file->is_worst = view.timed && file->asked.times.count == 0 && file->lead != MTTF;
    TRY(clerk_ask(desk, TOPIC_COURSE, course_query(file, times),
                  file->is_worst ? REQUIRED : IF_POSSIBLE));
    if (file->is_worst)
        file->time = worst_time(file->exhibits[TOPIC_COURSE].results, file->lead);
    else if (view.timed && file->asked.times.count == 0)
        file->time = view.span;
    return FMSS_OK;
}

static fmss_status ask_answer(const clerk *desk)
{
    dossier *file = desk->file;
    fmss_query query = main_query(file);
    bool has_lead = false;
    for (size_t i = 0; i < query.measure_count; i++) {
        const measure quantity = query.measures[i];
        has_lead |= quantity == file->lead;
        if (quantity == ADEQUACY_CDF || quantity == STATE_PROBABILITY_CDF ||
            quantity == STATE_PERFORMANCE_CDF)
            query.at = file->asked.at;
    }
    if (!has_lead)
        query.measures[query.measure_count++] = file->lead;
    if (file->asked.measure_count == 0 && file->bound->period_count > 0 &&
        !file->bound->uncertain) {
        query.measures[query.measure_count++] = LOLE;
        query.measures[query.measure_count++] = EENS;
    }
    query.explain = file->asked.explain;
    TRY(clerk_ask(desk, TOPIC_ANSWER, query, REQUIRED));
    file->way = safest_method(file->exhibits[TOPIC_ANSWER].results, file->lead);
    return FMSS_OK;
}

/* Where the default `triangular` was quick, so are the indices that share its work. */
static fmss_status ask_indices(const clerk *desk)
{
    const dossier *file = desk->file;
    const exhibit *answer = &file->exhibits[TOPIC_ANSWER];
    if (file->asked.method_count > 0 || !is_vague(file))
        return FMSS_OK;
    fmss_query query = side_query(file, file->lead, PROBABILISTIC, answer->query.levels);
    if (has_rows(answer->results, file->lead, TRIANGULAR)) {
        query.methods[0] = NORMALIZED;
        query.methods[query.method_count++] = UNIT_SUM;
        query.methods[query.method_count++] = CUT_RATIO;
    } else if (!is_sampled(file)) {
        return FMSS_OK;
    }
    return clerk_ask(desk, TOPIC_INDICES, query, IF_POSSIBLE);
}

/* ---- States and the margin ----------------------------------------------------------------- */

static fmss_status enclose_demand(const clerk *desk)
{
    dossier *file = desk->file;
    const problem *bound = file->bound;
    file->demand[0] = file->demand[1] = expression_at(&bound->pool, bound->demand).range;
    if (expression_at(&bound->pool, bound->demand).depends & ON_UNITS)
        return FMSS_OK;
    tape program;
    interval *box = NULL;
    interval *scratch = NULL;
    TRY(tape_compile(&bound->pool, 1, &bound->demand, &file->memory, &program, desk->error));
    ALLOCATE(box, program.input_count, &file->memory, desk->error);
    ALLOCATE(scratch, program.scratch_size, &file->memory, desk->error);
    for (size_t i = 0; i < program.input_count; i++)
        box[i] = bound->unknowns.items[program.unknowns[i]].number.core;
    tape_enclose(&program, box, scratch, &file->demand[1]);
    return FMSS_OK;
}

static size_t count_states(const fmss_results *results)
{
    size_t count = 0;
    const fmss_row *rows = results->rows.items;
    for (size_t i = 0; i < results->rows.count; i++)
        count += is_of_system_state(&rows[i]) &&
                 (i == 0 || strcmp(rows[i].subject, rows[i - 1].subject) != 0);
    return count;
}

static fmss_status ask_states(const clerk *desk)
{
    static const char too_many[] = "the system has too many states to draw each of them";
    const dossier *file = desk->file;
    if (is_sampled(file))
        return clerk_excuse(desk, TOPIC_PERFORMANCES,
                            "with continuous random variables the system has no list of states");
    if (is_large(file))
        return clerk_excuse(desk, TOPIC_PERFORMANCES, "the system has too many components");
    fmss_query query =
        side_query(file, STATE_PERFORMANCE, file->bound->uncertain ? UNCERTAIN : EXTENSION,
                   levels_or(file, AXIS_OF(HALVES)));
    TRY(clerk_ask(desk, TOPIC_PERFORMANCES, query, IF_POSSIBLE));
    const exhibit *listed = &file->exhibits[TOPIC_PERFORMANCES];
    if (listed->results == NULL ? strstr(listed->excuse, "too many states") != NULL
                                : count_states(listed->results) > MOST_STATES_DRAWN)
        return clerk_excuse(desk, TOPIC_PERFORMANCES, too_many);
    if (listed->results == NULL)
        return FMSS_OK;
    TRY(enclose_demand(desk));
    query.measures[0] = STATE_PROBABILITY;
    if (file->exhibits[TOPIC_COURSE].results != NULL)
        query.times = file->exhibits[TOPIC_COURSE].query.times;
    return clerk_ask(desk, TOPIC_STATES, query, IF_POSSIBLE);
}

/* Round arguments: for a fleet, about its present load, and else over the margin's range. None, for
 * the default ones, where that has no width or no end. */
static fmss_status margin_arguments(const clerk *desk, axis *out)
{
    dossier *file = desk->file;
    const problem *bound = file->bound;
    const interval supply = expression_at(&bound->pool, bound->system).range;
    const interval demand = expression_at(&bound->pool, bound->demand).range;
    interval range = {supply.low - demand.high, supply.high - demand.low};
    const double width = range.high - range.low;
    if (!(width > 0 && isfinite(width)))
        return FMSS_OK;
    double step = round_step(width / MARGIN_STEPS);
    if (file->is_fleet) {
        /* The spread of a sum grows as the root of the number of its terms. */
        step = round_step(width / MARGIN_STEPS / sqrt((double)bound->components.count + 1));
        range = (interval){-LOAD_STEPS * step, (LOAD_STEPS - 0.5) * step};
    }
    LIST(double) arguments = {0};
    const double first = floor(range.low / step);
    for (size_t i = 0; i <= MARGIN_STEPS + 1 && (first + (double)i - 1) * step <= range.high; i++)
        APPEND(arguments, tidied((first + (double)i) * step), &file->memory, desk->error);
    if (fabs(first) < 1e9) /* Else they would not differ in their digits. */
        *out = (axis){arguments.count, arguments.items, NULL};
    return FMSS_OK;
}

/* The mean over the levels then takes a search at each of hundreds of them. */
static bool is_searched(const dossier *file)
{
    const fmss_results *answer = file->exhibits[TOPIC_ANSWER].results;
    bool searched = file->is_timed;
    for (size_t i = 0; i < answer->rows.count; i++)
        searched |= is_row_of(&answer->rows.items[i], file->lead, file->way) &&
                    answer->rows.items[i].status == FMSS_SEARCHED;
    return searched;
}

static fmss_status ask_margin(const clerk *desk)
{
    const dossier *file = desk->file;
    if (file->bound->uncertain)
        return clerk_excuse(desk, TOPIC_MARGIN,
                            "degrees of belief give expected values, and no bounds on a risk");
    const bool samples = is_sampled(file) || file->way == HYBRID || file->way == PROBABILISTIC;
    const bool has_mean = is_vague(file) && (samples || !(file->is_fleet || is_searched(file)));
    fmss_query query = side_query(file, ADEQUACY_CDF, samples ? HYBRID : EXTENSION,
                                  has_mean ? AXIS_OF(ENDS_AND_MEAN) : AXIS_OF(ENDS));
    if (samples)
        query.methods[query.method_count++] = PROBABILISTIC;
    query.at = file->asked.at;
    if (query.at.count == 0 && (file->is_fleet || !samples))
        TRY(margin_arguments(desk, &query.at));
    return clerk_ask(desk, TOPIC_MARGIN, query, file->asked.at.count > 0 ? REQUIRED : IF_POSSIBLE);
}

/* ---- Decisions ----------------------------------------------------------------------------- */

static fmss_status ask_scenarios(const clerk *desk)
{
    dossier *file = desk->file;
    const size_t named = file->asked.scenarios.count;
    if (named == 0 && desk->model->scenarios.count == 0)
        return clerk_excuse(desk, TOPIC_SCENARIOS, "the model has none");
    fmss_query query =
        side_query(file, file->lead, file->way, file->exhibits[TOPIC_ANSWER].query.levels);
    ALLOCATE(query.scenarios.items, named + 1, &file->memory, desk->error);
    query.scenarios.items[0] = named == 0 ? "all" : "base";
    for (size_t i = 0; i < named; i++)
        query.scenarios.items[i + 1] = file->asked.scenarios.items[i];
    query.scenarios.count = query.scenarios.capacity = named + 1;
    return clerk_ask(desk, TOPIC_SCENARIOS, query, named > 0 ? REQUIRED : IF_POSSIBLE);
}

static fmss_status ask_importance(const clerk *desk)
{
    const dossier *file = desk->file;
    if (is_sampled(file) || file->bound->uncertain)
        return clerk_excuse(desk, TOPIC_IMPORTANCE,
                            is_sampled(file) ? "it is not computed for continuous random variables"
                                             : "it is not computed for degrees of belief");
    return clerk_ask(desk, TOPIC_IMPORTANCE, side_query(file, file->lead, EXTENSION, AXIS_OF(ENDS)),
                     IF_POSSIBLE);
}

static fmss_status ask_plan(const clerk *desk)
{
    if (desk->model->plan.aims.count + desk->model->plan.choices.count == 0)
        return clerk_excuse(desk, TOPIC_PLAN, "the model has none");
    fmss_query query = main_query(desk->file);
    query.measure_count = query.method_count = 0;
    query.times = query_default().times;
    query.levels = tenths();
    return clerk_ask(desk, TOPIC_PLAN, query, IF_POSSIBLE);
}

fmss_status ask_questions(const clerk *desk)
{
    dossier *file = desk->file;
    scenario_list named = {0}; /* A misspelt one is refused before the work, and not after. */
    TRY(scenarios_named(desk->model, file->asked.scenarios.count, file->asked.scenarios.items,
                        &file->memory, &named, desk->error));
    choose_lead(file);
    TRY(ask_course(desk));
    TRY(ask_answer(desk));
    TRY(ask_indices(desk));
    TRY(ask_states(desk));
    TRY(ask_margin(desk));
    TRY(ask_scenarios(desk));
    TRY(ask_importance(desk));
    return ask_plan(desk);
}
