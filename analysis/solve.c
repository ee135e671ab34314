#include "analysis/solve.h"

#include "analysis/agenda.h"
#include "analysis/failures/failures.h"
#include "analysis/mean/mean.h"
#include "analysis/methods.h"

static fmss_status need_levels(study *s, method way)
{
    const axis levels = tenths();
    const bool all =
        way == TRIANGULAR || (way == EXTENSION && study_wants_mean(s) && !study_has_fuzzy_laws(s));
    for (size_t i = 0; i < levels.count; i++)
        if (all || (way == ARITHMETIC && (i == 0 || i + 1 == levels.count)))
            TRY(study_need_level(s, levels.values[i]));
    return way == HYBRID || way == PROBABILISTIC ? sampling_need_levels(s, way) : FMSS_OK;
}

/* The mean of a straight line is its value at the level that stands in, and some methods work it
 * out themselves. */
static fmss_status add_rows(study *s, assignment wanted, bool *has_mean)
{
    *has_mean = true;
    switch (wanted.way) {
    case TRIANGULAR:
        return triangular_rows(s, wanted.quantity);
    case ARITHMETIC:
        return arithmetic_rows(s, wanted.quantity);
    case UNCERTAIN:
        return uncertain_rows(s, wanted.quantity);
    case HYBRID:
    case PROBABILISTIC:
        return sampled_rows(s, wanted);
    case EXTENSION:
        *has_mean = false;
        if (is_of_failures(wanted.quantity))
            return failure_rows(s, wanted.quantity);
        return is_of_states(wanted.quantity) ? state_rows(s, wanted.quantity)
                                             : extension_rows(s, wanted, has_mean);
    default:
        *has_mean = false;
        return index_rows(s, wanted.quantity, wanted.way);
    }
}

static fmss_status carry_out(study *s, assignment wanted)
{
    const size_t first_row = s->results->rows.count;
    bool has_mean = false;
    TRY(add_rows(s, wanted, &has_mean));
    return has_mean || !study_wants_mean(s) ? FMSS_OK : mean_by_quadrature(s, wanted, first_row);
}

/* An mttf belongs to no time, and its rows say `steady`. */
static fmss_status carry_out_at_its_times(study *s, assignment wanted)
{
    const fmss_query *asked = s->query;
    fmss_query own = *asked;
    if (wanted.quantity == MTTF)
        own.times = query_default().times;
    s->query = &own;
    const fmss_status status = carry_out(s, wanted);
    s->query = asked;
    return status;
}

/* Solves a subsystem at the study's times and levels. Its rows pass through the study's results,
 * and leave only their warnings there. */
static fmss_status solve_subsystem(study *s, size_t index)
{
    const subsystem *part = &s->system->subsystems.items[index];
    fmss_query query =
        query_narrowed(s->query, UNAVAILABILITY, part->guaranteed ? EXTENSION : TRIANGULAR);
    query.levels = (axis){s->levels.count, s->levels.items, NULL};
    query.at = (axis){0};

    compiled_system system;
    TRY(system_copy(part->system, s->memory, &system, s->error));
    study inner = {.system = &system,
                   .query = &query,
                   .results = s->results,
                   .memory = s->memory,
                   .watch = s->watch,
                   .error = s->error};
    const size_t first_row = s->results->rows.count;
    TRY(study_conduct(&inner));
    for (size_t i = first_row; i < s->results->rows.count; i++) {
        const fmss_row *row = &s->results->rows.items[i];
        grid_at(&s->subsystems, index, 0, 0)[i - first_row] =
            (cell){.range = {row->lower, row->upper}, .status = row->status};
    }
    s->results->rows.count = first_row;
    return FMSS_OK;
}

fmss_status study_solve_subsystems(study *s)
{
    TRY(study_grid(s, s->system->subsystems.count, s->levels.count, &s->subsystems));
    for (size_t i = 0; i < s->system->subsystems.count; i++)
        TRY(solve_subsystem(s, i));
    return FMSS_OK;
}

static fmss_status work_through(study *s)
{
    agenda admitted;
    TRY(study_open(s));
    TRY(agenda_make(s, &admitted));
    for (size_t i = 0; i < admitted.count; i++) {
        if (is_of_failures(admitted.items[i].quantity))
            TRY(failures_admit(s, admitted.items[i].quantity));
        TRY(need_levels(s, admitted.items[i].way));
    }
    TRY(study_solve_subsystems(s));
    for (size_t i = 0; i < admitted.count; i++)
        TRY(carry_out_at_its_times(s, admitted.items[i]));
    return FMSS_OK;
}

fmss_status study_conduct(study *s)
{
    const fmss_status status = work_through(s);
    study_close(s);
    return status;
}

static fmss_status solve(const fmss_model *model, compiled_system *bound, const fmss_query *query,
                         fmss_results *results, arena *memory, fmss_error *error)
{
    (void)model;
    monitor watch = {.report = query->progress, .context = query->progress_context};
    study s = {.system = bound,
               .query = query,
               .results = results,
               .memory = memory,
               .watch = &watch,
               .error = error};

    /* Witnesses name unknowns, and outlive the model. */
    results->explained = query->explain;
    if (query->explain &&
        (bound->unknowns.items = arena_copy(memory, bound->unknowns.items, bound->unknowns.count,
                                            sizeof(unknown))) == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t u = 0; query->explain && u < bound->unknowns.count; u++) {
        const char **name = &bound->unknowns.items[u].name;
        if ((*name = arena_print(&results->memory, "%s", *name)) == NULL)
            return OUT_OF_MEMORY(error);
    }
    return study_conduct(&s);
}

fmss_status fmss_solve(const fmss_model *model, const fmss_query *query, fmss_results **results,
                       fmss_error *error)
{
    REQUIRE(results, error);
    *results = NULL;
    REQUIRE(model, error);
    return results_make(model, query, solve, results, error);
}
