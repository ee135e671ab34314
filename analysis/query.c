#include "analysis/query.h"

#include <stdlib.h>
#include <string.h>

#include "base/host.h"
#include "base/number.h"
#include "base/sort.h"
#include "base/suggest.h"

enum {
    LONGEST_AXIS = 1000000,
    MOST_THREADS = 1024
};

static const uint64_t MOST_SAMPLES = UINT64_C(1000000000000);
static const double MOST_EFFORT = 1e9;

static const char *const METHOD_NAMES[METHOD_COUNT] = {
    [TRIANGULAR] = "triangular", [NORMALIZED] = "normalized",       [UNIT_SUM] = "unit-sum",
    [CUT_RATIO] = "cut-ratio",   [ARITHMETIC] = "arithmetic",       [EXTENSION] = "extension",
    [HYBRID] = "hybrid",         [PROBABILISTIC] = "probabilistic", [UNCERTAIN] = "uncertain",
    [SIMULATION] = "simulation",
};

static const char *const QUANTITY_NAMES[QUANTITY_COUNT] = {
    "birnbaum", "derivative", "width_reduction", "improvement", "fussell_vesely", "raw", "rrw"};

const char *quantity_name(quantity_id quantity)
{
    return QUANTITY_NAMES[quantity];
}

const char *method_name(method way)
{
    return METHOD_NAMES[way];
}

axis tenths(void)
{
    static const double levels[] = {0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};
    return (axis){COUNT_OF(levels), levels, NULL};
}

axis ends_of_levels(void)
{
    static const double levels[] = {0, 1};
    return (axis){COUNT_OF(levels), levels, NULL};
}

fmss_query query_default(void)
{
    static const double steady = FMSS_STEADY;
    return (fmss_query){.times = {1, &steady, NULL},
                        .levels = tenths(),
                        .samples = 100000,
                        .seed = 1,
                        .tolerance = 1e-6,
                        .effort = 1};
}

fmss_query query_narrowed(const fmss_query *query, measure_id quantity, method way)
{
    fmss_query narrow = *query;
    narrow.measure_count = narrow.method_count = 1;
    narrow.measures[0] = quantity;
    narrow.methods[0] = way;
    narrow.explain = false;
    return narrow;
}

fmss_status query_refuse_difference(const fmss_query *query, fmss_error *error)
{
    if (query == NULL || !query->difference)
        return FMSS_OK;
    return REFUSE(error, NOWHERE, "the query asks for differences, which only fmss_solve gives");
}

size_t query_mean_level(const fmss_query *query)
{
    size_t level = 0;
    while (level < query->levels.count && query->levels.values[level] != FMSS_MEAN)
        level++;
    return level;
}

axis query_times_of(const fmss_query *query, measure_id quantity)
{
    const measure_kind *kind = kind_of(quantity);
    return kind->timeless && kind->subject == OF_SYSTEM ? query_default().times : query->times;
}

fmss_status fmss_query_new(fmss_query **query, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    *query = malloc(sizeof **query);
    if (*query == NULL)
        return OUT_OF_MEMORY(error);
    **query = query_default();
    return FMSS_OK;
}

void fmss_query_free(fmss_query *query)
{
    if (query == NULL)
        return;
    free(query->times.owned);
    free(query->levels.owned);
    free(query->at.owned);
    arena_free(&query->memory);
    free(query);
}

static fmss_status look_up(const char *kind, const char *name, size_t count,
                           const char *const *names, size_t *found, fmss_error *error)
{
    suggestion nearest = {.typed = name};
    char all[512] = "; choose from ";
    for (*found = 0; *found < count; ++*found) {
        if (strcmp(names[*found], name) == 0)
            return FMSS_OK;
        suggestion_offer(&nearest, names[*found]);
        const size_t used = strlen(all);
        (void)snprintf(all + used, sizeof all - used, "%s%s", *found > 0 ? ", " : "",
                       names[*found]);
    }
    return REFUSE(error, NOWHERE, "there is no %s \"%s\"%s", kind, name,
                  nearest.hint[0] != '\0' ? nearest.hint : all);
}

fmss_status fmss_query_add_measure(fmss_query *query, const char *name, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    REQUIRE(name, error);
    size_t found = 0;
    const char *names[MEASURE_COUNT];
    for (measure_id id = 0; id < MEASURE_COUNT; id++)
        names[id] = measure_name(id);
    TRY(look_up("measure", name, MEASURE_COUNT, names, &found, error));
    for (size_t i = 0; i < query->measure_count; i++)
        if (query->measures[i] == found)
            return FMSS_OK;
    query->measures[query->measure_count++] = (measure_id)found;
    return FMSS_OK;
}

fmss_status fmss_query_add_quantity(fmss_query *query, const char *name, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    REQUIRE(name, error);
    size_t found = 0;
    TRY(look_up("quantity", name, QUANTITY_COUNT, QUANTITY_NAMES, &found, error));
    for (size_t i = 0; i < query->quantity_count; i++)
        if (query->quantities[i] == found)
            return FMSS_OK;
    query->quantities[query->quantity_count++] = (quantity_id)found;
    return FMSS_OK;
}

fmss_status fmss_query_add_method(fmss_query *query, const char *name, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    REQUIRE(name, error);
    size_t found = 0;
    TRY(look_up("method", name, METHOD_COUNT, METHOD_NAMES, &found, error));
    for (size_t i = 0; i < query->method_count; i++)
        if (query->methods[i] == found)
            return FMSS_OK;
    query->methods[query->method_count++] = (method)found;
    return FMSS_OK;
}

fmss_status fmss_query_add_scenario(fmss_query *query, const char *name, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    REQUIRE(name, error);
    const char *kept = arena_print(&query->memory, "%s", name);
    if (kept == NULL)
        return OUT_OF_MEMORY(error);
    APPEND(query->scenarios, kept, &query->memory, error);
    return FMSS_OK;
}

/* Copies the first of each value into `kept`, which has room for all. */
static fmss_status drop_repeats(size_t count, const double *values, arena *scratch, axis *kept,
                                fmss_error *error)
{
    keyed *order = NULL;
    bool *repeated = NULL;
    ALLOCATE(repeated, count, scratch, error);
    TRY(sort_numbers(count, values, scratch, &order, error));
    for (size_t i = 1; i < count; i++)
        repeated[order[i].position] = order[i].key == order[i - 1].key;
    for (size_t i = 0; i < count; i++)
        if (!repeated[i])
            kept->owned[kept->count++] = values[i] + 0.0;
    return FMSS_OK;
}

static fmss_status check_length(const char *what, size_t count, fmss_error *error)
{
    if (count == 0 || count > LONGEST_AXIS)
        return REFUSE(error, NOWHERE, "%zu %s are asked for; give from 1 to the limit of %d", count,
                      what, LONGEST_AXIS);
    return FMSS_OK;
}

static fmss_status set_axis(axis *target, size_t count, const double *values, fmss_error *error)
{
    axis kept = {.owned = malloc(count * sizeof *values)};
    if (kept.owned == NULL)
        return OUT_OF_MEMORY(error);
    kept.values = kept.owned;
    arena scratch = {0};
    const fmss_status status = drop_repeats(count, values, &scratch, &kept, error);
    arena_free(&scratch);
    free(status == FMSS_OK ? target->owned : kept.owned);
    if (status == FMSS_OK)
        *target = kept;
    return status;
}

fmss_status fmss_query_set_times(fmss_query *query, size_t count, const double *times,
                                 fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    REQUIRE(times, error);
    TRY(check_length("times", count, error));
    for (size_t i = 0; i < count; i++)
        if (!(times[i] >= 0))
            return REFUSE(error, NOWHERE, "a time must be 0 or more, or steady, and not %s",
                          number_text(times[i]).text);
    return set_axis(&query->times, count, times, error);
}

fmss_status fmss_query_set_window(fmss_query *query, double window, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    if (!(window >= 0 && isfinite(window)))
        return REFUSE(error, NOWHERE, "a window must be a length of time, and not %s",
                      number_text(window).text);
    query->window = window + 0.0;
    return FMSS_OK;
}

fmss_status fmss_query_set_alphas(fmss_query *query, size_t count, const double *alphas,
                                  fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    REQUIRE(alphas, error);
    TRY(check_length("levels", count, error));
    for (size_t i = 0; i < count; i++)
        if (!(alphas[i] >= 0 && alphas[i] <= 1) && alphas[i] != FMSS_MEAN)
            return REFUSE(error, NOWHERE, "a level alpha must lie from 0 to 1, and not at %s",
                          number_text(alphas[i]).text);
    return set_axis(&query->levels, count, alphas, error);
}

fmss_status fmss_query_set_at(fmss_query *query, size_t count, const double *arguments,
                              fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    REQUIRE(arguments, error);
    TRY(check_length("arguments", count, error));
    for (size_t i = 0; i < count; i++)
        if (!isfinite(arguments[i]))
            return REFUSE(error, NOWHERE, "the argument of a distribution function must be finite");
    return set_axis(&query->at, count, arguments, error);
}

fmss_status fmss_query_set_samples(fmss_query *query, uint64_t samples, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    if (samples == 0 || samples > MOST_SAMPLES)
        return REFUSE(error, NOWHERE, "the number of samples must be from 1 to the limit of %s",
                      number_text((double)MOST_SAMPLES).text);
    query->samples = samples;
    query->has_samples = true;
    return FMSS_OK;
}

fmss_status fmss_query_set_seed(fmss_query *query, uint64_t seed, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    query->seed = seed;
    return FMSS_OK;
}

fmss_status fmss_query_set_integrator(fmss_query *query, fmss_integrator integrator,
                                      fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    if (integrator != FMSS_INTEGRATOR_AUTO && integrator != FMSS_INTEGRATOR_CVODE)
        return REFUSE(error, NOWHERE, "there is no integrator number %d", (int)integrator);
    query->integrator = integrator;
    return FMSS_OK;
}

fmss_status fmss_query_set_optimizer(fmss_query *query, fmss_optimizer optimizer, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    if (optimizer != FMSS_OPTIMIZER_AUTO && optimizer != FMSS_OPTIMIZER_NLOPT)
        return REFUSE(error, NOWHERE, "there is no optimizer number %d", (int)optimizer);
    query->optimizer = optimizer;
    return FMSS_OK;
}

fmss_status fmss_query_set_tolerance(fmss_query *query, double tolerance, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    if (!(tolerance >= 0 && tolerance <= 1))
        return REFUSE(error, NOWHERE, "the tolerance must be a share from 0 to 1, and not %s",
                      number_text(tolerance).text);
    query->tolerance = tolerance + 0.0;
    return FMSS_OK;
}

fmss_status fmss_query_set_effort(fmss_query *query, double multiple, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    if (!(multiple >= 0 && multiple <= MOST_EFFORT))
        return REFUSE(error, NOWHERE, "the effort must be from 0 to the limit of %s, and not %s",
                      number_text(MOST_EFFORT).text, number_text(multiple).text);
    query->effort = multiple + 0.0;
    return FMSS_OK;
}

fmss_status fmss_query_set_threads(fmss_query *query, size_t threads, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    if (threads > MOST_THREADS)
        return REFUSE(error, NOWHERE, "%zu threads are more than the limit of %d", threads,
                      MOST_THREADS);
    query->threads = threads;
    return FMSS_OK;
}

fmss_status fmss_query_set_difference(fmss_query *query, bool difference, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    query->difference = difference;
    return FMSS_OK;
}

fmss_status fmss_query_set_explain(fmss_query *query, bool explain, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    query->explain = explain;
    return FMSS_OK;
}

fmss_status fmss_query_set_progress(fmss_query *query, fmss_progress progress, void *context,
                                    fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(query, error);
    query->progress = progress;
    query->progress_context = context;
    return FMSS_OK;
}
