/* Says what a model holds, so that a user can see that it was read as meant. */
#include "analysis/planner/design_problem.h"
#include "analysis/query.h"
#include "analysis/results.h"
#include "base/count.h"
#include "base/number.h"
#include "markov/joint_process.h"
#include "model/join.h"
#include "model/model.h"

/* Enough digits for a total, and too few to show its rounding. */
static numeral figure(double number)
{
    return number_with_digits(number, 10);
}

/* Such as "3.8 MW" or "within 0 to 3.8 MW". `unit` may be NULL. */
static const char *range_text(interval range, const char *unit, arena *memory)
{
    const char *space = unit == NULL ? "" : " ";
    unit = unit == NULL ? "" : unit;
    if (range.low == range.high)
        return arena_print(memory, "%s%s%s", figure(range.low).text, space, unit);
    return arena_print(memory, "within %s to %s%s%s", figure(range.low).text,
                       figure(range.high).text, space, unit);
}

static const char *performance_text(const compiled_system *system, expr e, arena *memory)
{
    return range_text(expression_at(&system->pool, e).range, system->performance_unit, memory);
}

/* Such as "13 fuzzy values, 3 variables". */
static const char *unknowns_text(const fmss_model *model, const compiled_system *system,
                                 arena *memory)
{
    size_t variables = 0;
    for (size_t i = 0; i < model->symbols.count; i++)
        variables += model->symbols.items[i].kind == SYMBOL_VARIABLE;
    const size_t values = system->unknowns.count - variables;
    const char *text = arena_print(memory, "%zu %s value%s", values,
                                   system->uncertain ? "uncertain" : "fuzzy", plural(values));
    if (text == NULL || variables == 0)
        return text;
    return arena_print(memory, "%s, %zu variable%s", text, variables, plural(variables));
}

/* Each of these three gives whole lines, or NULL if memory runs out. */

static const char *count_line(const fmss_model *model, const compiled_system *system, arena *memory)
{
    size_t components = 0;
    size_t units = 0;
    size_t states = 0;
    size_t rates = 0;
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        if (part->is_demand)
            continue;
        components++;
        units += part->count;
        states += part->process.state_count;
        rates += part->process.transition_count;
    }
    const char *unknowns = unknowns_text(model, system, memory);
    if (unknowns == NULL)
        return NULL;
    return arena_print(memory, "%zu component%s (%zu unit%s, %zu state%s, %zu rate%s), %s\n",
                       components, plural(components), units, plural(units), states, plural(states),
                       rates, plural(rates), unknowns);
}

/* `parts` has the component that each symbol is. */
static const char *table_line(const compiled_system *system, const symbol *table,
                              const system_part *const *parts, arena *memory)
{
    size_t units = 0;
    interval total = {0, 0};
    for (size_t i = 0; i < table->rows.count; i++) {
        const system_part *row = parts[table->rows.items[i]];
        const interval capacity = expression_at(&system->pool, row->performance[1]).range;
        units += row->count;
        total =
            interval_add(total, interval_multiply(interval_point((double)row->count), capacity));
    }
    const size_t rows = table->rows.count + table->rows_left_out;
    const char *picked =
        table->rows_left_out == 0 ? "" : arena_print(memory, "%zu of ", table->rows.count);
    const char *capacity = range_text(total, system->performance_unit, memory);
    if (picked == NULL || capacity == NULL)
        return NULL;
    return arena_print(memory, "%s: %zu unit%s from %s%zu row%s, total capacity %s\n", table->name,
                       units, plural(units), picked, rows, plural(rows), capacity);
}

static const char *system_and_demand_lines(const compiled_system *system, arena *memory)
{
    const size_t periods = system->period_count;
    const char *supply = performance_text(system, system->performance, memory);
    const char *demand =
        performance_text(system, periods > 0 ? system->peak_demand : system->demand, memory);
    const char *step = range_text(interval_point(system->period_length), system->time_unit, memory);
    if (supply == NULL || demand == NULL || step == NULL)
        return NULL;
    if (periods == 0)
        return arena_print(memory, "performance: %s\ndemand: %s\n", supply, demand);
    return arena_print(memory, "performance: %s\ndemand: %zu period%s of %s, peak %s\n", supply,
                       periods, plural(periods), step, demand);
}

typedef LIST(char) summary_text;

static fmss_status add_lines(summary_text *text, const char *lines, arena *memory,
                             fmss_error *error)
{
    if (lines == NULL)
        return OUT_OF_MEMORY(error);
    for (; *lines != '\0'; lines++)
        APPEND(*text, *lines, memory, error);
    return FMSS_OK;
}

static const char *studies_line(const fmss_model *model, arena *memory)
{
    const size_t scenarios = model->scenarios.count;
    const size_t choices = model->plan.choices.count;
    const size_t aims = model->plan.aims.count;
    const char *first =
        scenarios == 0 ? "" : arena_print(memory, "%zu scenario%s\n", scenarios, plural(scenarios));
    if (first == NULL || choices + aims == 0)
        return first;
    return arena_print(memory, "%sa plan with %zu choice%s and %zu aim%s\n", first, choices,
                       plural(choices), aims, plural(aims));
}

/* Exploring a group also finds what is wrong in the states that it can reach. */
static fmss_status group_line(const analysis_job *job, const system_group *group, arena *scratch,
                              const char **out)
{
    bool has_product_form = false;
    compiled_system own;
    explored_chain chain;
    process joined;
    fmss_error cause;
    size_t units = 0;
    const char *obstacle = "its joint chain is past the limit";
    for (size_t i = 0; i < group->parts.count; i++) {
        const system_part *part = &job->system->parts.items[group->parts.items[i]];
        units += part->count / group->copies;
        obstacle =
            part->process.clocks != NULL ? "it has times that are not exponential" : obstacle;
    }
    TRY(system_copy(job->system, scratch, &own, job->error));
    TRY(joins_by_product_form(&own, (size_t)(group - own.ties.groups.items), job->watch, scratch,
                              &has_product_form, job->error));
    TRY(system_copy(job->system, scratch, &own, job->error));
    fmss_status status = group_explore(
        &(join_request){&own, group, .watch = job->watch, .memory = scratch, .error = &cause},
        &chain);
    if (status == FMSS_OK)
        status = joint_process_make(&chain, group->name, scratch, &joined, &cause);
    if (status != FMSS_OK && error_code(&cause) != MESSAGE_NEEDS_SIMULATION) {
        if (job->error != NULL)
            *job->error = cause;
        return status;
    }
    const char *way =
        status == FMSS_OK
            ? arena_print(scratch, "a joint chain of %s state%s%s",
                          number_in_full((double)chain.space.state_count).text,
                          plural(chain.space.state_count),
                          process_is_maintained(&joined) ? ", from one maintenance to the next"
                                                         : "")
            : arena_print(scratch, "simulation, as %s", obstacle);
    const char *groups =
        group->copies > 1 ? arena_print(scratch, "%zu groups", group->copies) : "group";
    *out = way == NULL || groups == NULL
               ? NULL
               : arena_print(job->memory, "%s of %s: %zu unit%s%s, by %s%s\n", groups, group->name,
                             units, plural(units), group->copies > 1 ? " each" : "",
                             has_product_form ? "the product form in the steady state, and else by "
                                              : "",
                             way);
    return FMSS_OK;
}

static fmss_status add_groups(const analysis_job *job, summary_text *text)
{
    const system_ties *ties = &job->system->ties;
    arena *scratch = arena_nest(job->memory);
    if (scratch == NULL)
        return OUT_OF_MEMORY(job->error);
    for (size_t g = 0; g < ties->groups.count; g++) {
        const char *line = "";
        arena_reset(scratch);
        TRY(ties->groups.items[g].used ? group_line(job, &ties->groups.items[g], scratch, &line)
                                       : FMSS_OK);
        TRY(add_lines(text, line, &job->results->memory, job->error));
    }
    return FMSS_OK;
}

/* Of the base case, which comes first. For a scenario it is enough that nothing is refused. */
static fmss_status summarize(const analysis_job *job)
{
    const fmss_model *model = job->model;
    const compiled_system *system = job->system;
    fmss_results *results = job->results;
    arena *memory = job->memory;
    fmss_error *error = job->error;
    design_problem planning;
    if (model->plan.aims.count + model->plan.choices.count > 0)
        TRY(design_problem_make(model, system, job->query, memory, &planning, error));
    if (results->summary != NULL)
        return add_groups(job, &(summary_text){0});
    const system_part **parts = NULL;
    ALLOCATE(parts, model->symbols.count, memory, error);
    for (size_t i = 0, c = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_COMPONENT)
            parts[i] = &system->parts.items[c++];

    summary_text text = {0};
    TRY(add_lines(&text, count_line(model, system, memory), &results->memory, error));
    for (size_t i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_TABLE)
            TRY(add_lines(&text, table_line(system, &model->symbols.items[i], parts, memory),
                          &results->memory, error));
    TRY(add_groups(job, &text));
    TRY(add_lines(&text, system_and_demand_lines(system, memory), &results->memory, error));
    TRY(add_lines(&text, studies_line(model, memory), &results->memory, error));
    APPEND(text, '\0', &results->memory, error);
    results->summary = text.items;
    return FMSS_OK;
}

fmss_status fmss_check(const fmss_model *model, fmss_results **results, fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    const char *all = "all";
    fmss_query query = query_default();
    query.scenarios.items = &all;
    query.scenarios.count = 1;
    return results_make(model, &query, summarize, results, error);
}
