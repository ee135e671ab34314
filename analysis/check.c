/* Says what a model holds, so that a user can see that it was read as meant. */
#include "analysis/results.h"
#include "base/number.h"
#include "model/model.h"
#include "model/problem.h"

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* An enclosure, such as "0 to 3.8 MW". */
static const char *range_text(const problem *bound, expr e, arena *memory)
{
    const interval range = expression_at(&bound->pool, e).range;
    const char *unit = bound->performance_unit == NULL ? "" : bound->performance_unit;
    const char *space = *unit == '\0' ? "" : " ";
    if (range.low == range.high)
        return arena_print(memory, "%s%s%s", number_text(range.low).text, space, unit);
    return arena_print(memory, "within %s to %s%s%s", number_text(range.low).text,
                       number_text(range.high).text, space, unit);
}

/* Such as "13 fuzzy values, 3 variables". */
static const char *unknowns_text(const fmss_model *model, const problem *bound, arena *memory)
{
    size_t variables = 0;
    for (size_t i = 0; i < model->symbols.count; i++)
        variables += model->symbols.items[i].kind == SYMBOL_VARIABLE;
    const size_t values = bound->unknowns.count - variables;
    const char *text = arena_print(memory, "%zu %s value%s", values,
                                   bound->uncertain ? "uncertain" : "fuzzy", plural(values));
    if (text == NULL || variables == 0)
        return text;
    return arena_print(memory, "%s, %zu variable%s", text, variables, plural(variables));
}

static fmss_status summarize(problem *bound, const void *context, fmss_results *results,
                             arena *memory, fmss_error *error)
{
    const size_t components = bound->components.count;
    size_t units = 0;
    size_t states = 0;
    size_t rates = 0;
    for (size_t c = 0; c < components; c++) {
        units += bound->components.items[c].count;
        states += bound->components.items[c].chain.state_count;
        rates += bound->components.items[c].chain.transition_count;
    }
    const char *unknowns = unknowns_text(context, bound, memory);
    const char *system = range_text(bound, bound->system, memory);
    const char *demand = range_text(bound, bound->demand, memory);
    if (unknowns != NULL && system != NULL && demand != NULL)
        results->summary =
            arena_print(&results->memory,
                        "%zu component%s (%zu unit%s, %zu state%s, %zu rate%s), %s\n"
                        "performance: %s\ndemand: %s\n",
                        components, plural(components), units, plural(units), states,
                        plural(states), rates, plural(rates), unknowns, system, demand);
    return results->summary == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

fmss_status fmss_check(const fmss_model *model, fmss_results **results, fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    return results_make(model, summarize, model, results, error);
}
