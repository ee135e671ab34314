/* Decides which method gives which measure, and runs them. */
#include "analysis/methods.h"
#include "analysis/states.h"

/* A measure and the method that is to give it. */
typedef struct order {
    measure quantity;
    method way;
    bool asked; /* Else the method is a default, and may be left out. */
} order;

typedef struct agenda {
    size_t count;
    order items[MEASURE_COUNT * METHOD_COUNT];
} agenda;

static bool gives(method way, measure quantity)
{
    return quantity == AVAILABILITY || quantity == UNAVAILABILITY || way == EXTENSION ||
           (way == ARITHMETIC && quantity == STATE_PROBABILITY);
}

static bool is_of_states(measure quantity)
{
    return quantity == STATE_PROBABILITY || quantity == STATE_PERFORMANCE ||
           quantity == STATE_SHARE;
}

static void add_order(agenda *list, order wanted)
{
    if (!gives(wanted.way, wanted.quantity))
        wanted.way = EXTENSION;
    wanted.asked = wanted.asked || wanted.way == EXTENSION;
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].quantity == wanted.quantity && list->items[i].way == wanted.way)
            return;
    list->items[list->count++] = wanted;
}

static agenda agenda_of(const fmss_query *query)
{
    static const method DEFAULTS[] = {TRIANGULAR, EXTENSION};
    const bool asked = query->method_count > 0;
    agenda list = {0};
    for (size_t i = 0; i == 0 || i < query->measure_count; i++)
        for (size_t j = 0; j < (asked ? query->method_count : COUNT_OF(DEFAULTS)); j++)
            add_order(&list, (order){query->measure_count > 0 ? query->measures[i] : AVAILABILITY,
                                     asked ? query->methods[j] : DEFAULTS[j], asked});
    return list;
}

/* Finds the states if the order needs them. If they are too many, it is refused or left out. */
static fmss_status admit(study *s, order wanted, bool *admitted)
{
    *admitted = wanted.way == EXTENSION && !is_of_states(wanted.quantity);
    if (*admitted)
        return FMSS_OK;
    const size_t limit = states_limit(s, wanted.asked);
    TRY(states_find(s, limit));
    *admitted =
        s->states != NULL &&
        (is_of_states(wanted.quantity) ? s->states->states : s->states->cases).count <= limit;
    if (*admitted)
        return FMSS_OK;
    if (!wanted.asked)
        return warn(&s->results->notes, s->error, NOWHERE,
                    "%s is left out: it bounds each system state on its own, and this model has "
                    "too many for that to be quick",
                    method_name(wanted.way));
    return REFUSE(s->error, s->problem->where,
                  "the system has too many states for %s, whose limit for this model is %zu; ask "
                  "for availability by "
                  "--method extension, which needs no list of them",
                  is_of_states(wanted.quantity) ? measure_name(wanted.quantity)
                                                : method_name(wanted.way),
                  limit);
}

static fmss_status need_levels(study *s, method way)
{
    const axis levels = tenths();
    for (size_t i = 0; i < levels.count; i++)
        if (way == TRIANGULAR || (way == ARITHMETIC && (i == 0 || i + 1 == levels.count)))
            TRY(study_need_level(s, levels.values[i]));
    return FMSS_OK;
}

static fmss_status carry_out(study *s, order wanted)
{
    switch (wanted.way) {
    case TRIANGULAR:
        return triangular_rows(s, wanted.quantity);
    case ARITHMETIC:
        return arithmetic_rows(s, wanted.quantity);
    case EXTENSION:
        return is_of_states(wanted.quantity) ? state_rows(s, wanted.quantity)
                                             : extension_rows(s, wanted.quantity);
    default:
        return index_rows(s, wanted.quantity, wanted.way);
    }
}

static fmss_status conduct(study *s);

/* Solves a subsystem at the study's times and levels. Its rows pass through the study's results,
 * and leave only their warnings there. */
static fmss_status solve_subsystem(study *s, size_t index)
{
    const subsystem *part = &s->problem->subsystems.items[index];
    fmss_query query = *s->query;
    query.measure_count = query.method_count = 1;
    query.measures[0] = UNAVAILABILITY;
    query.methods[0] = part->guaranteed ? EXTENSION : TRIANGULAR;
    query.levels = (axis){s->levels.count, s->levels.items, NULL};
    query.explain = false;

    study inner = {.problem = part->problem,
                   .query = &query,
                   .results = s->results,
                   .memory = s->memory,
                   .watch = s->watch,
                   .error = s->error};
    TRY(conduct(&inner));
    for (size_t i = 0; i < s->results->rows.count; i++) {
        const fmss_row *row = &s->results->rows.items[i];
        grid_at(&s->subsystems, index, 0, 0)[i] =
            (cell){.range = {row->lower, row->upper}, .status = row->status};
    }
    s->results->rows.count = 0;
    return FMSS_OK;
}

static fmss_status work_through(study *s)
{
    const agenda wanted = agenda_of(s->query);
    agenda admitted = {0};
    TRY(study_open(s));
    for (size_t i = 0; i < wanted.count; i++) {
        bool suits = false;
        TRY(admit(s, wanted.items[i], &suits));
        if (!suits)
            continue;
        TRY(need_levels(s, wanted.items[i].way));
        admitted.items[admitted.count++] = wanted.items[i];
    }
    TRY(study_grid(s, s->problem->subsystems.count, s->levels.count, &s->subsystems));
    for (size_t i = 0; i < s->problem->subsystems.count; i++)
        TRY(solve_subsystem(s, i));
    for (size_t i = 0; i < admitted.count; i++)
        TRY(carry_out(s, admitted.items[i]));
    return FMSS_OK;
}

static fmss_status conduct(study *s)
{
    const fmss_status status = work_through(s);
    study_close(s);
    return status;
}

static fmss_status solve(problem *bound, const void *context, fmss_results *results, arena *memory,
                         fmss_error *error)
{
    const fmss_query *query = context;
    monitor watch = {.report = query->progress, .context = query->progress_context};
    study s = {.problem = bound,
               .query = query,
               .results = results,
               .memory = memory,
               .watch = &watch,
               .error = error};

    /* Witnesses name unknowns, and outlive the model. */
    results->explained = query->explain;
    for (size_t u = 0; query->explain && u < bound->unknowns.count; u++) {
        const char **name = &bound->unknowns.items[u].name;
        if ((*name = arena_print(&results->memory, "%s", *name)) == NULL)
            return OUT_OF_MEMORY(error);
    }
    return conduct(&s);
}

fmss_status fmss_solve(const fmss_model *model, const fmss_query *query, fmss_results **results,
                       fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    const fmss_query usual = query_default();
    return results_make(model, solve, query == NULL ? &usual : query, results, error);
}
