#include "analysis/subsystems.h"

#include "analysis/states.h"

/* The others summarise, or need a density. */
static bool gives_bounds(method way)
{
    return way == EXTENSION || way == HYBRID || way == SIMULATION;
}

method subsystem_method(const subsystem *link, method outer)
{
    if (link->index == INDEX_BY_METHOD)
        return gives_bounds(outer) ? EXTENSION : TRIANGULAR;
    return link->index == INDEX_EXTENSION ? EXTENSION : TRIANGULAR;
}

/* Where every index is fixed, all methods share the first. */
static subsystem_view *view_for(study *s, method way)
{
    for (size_t i = 0; i < s->system.subsystems.count; i++)
        if (s->system.subsystems.items[i].index == INDEX_BY_METHOD)
            return &s->views[gives_bounds(way)];
    return &s->views[0];
}

static fmss_status warn_of_index(study *s, const subsystem *link, method way)
{
    const system_part *part = &s->system.parts.items[link->component];
    if (!part->used || !gives_bounds(way) || link->index != INDEX_TRIANGULAR)
        return FMSS_OK;
    return warn(s->notes, s->error, part->where,
                "the result by %s is no guarantee, since \"%s\" has the triangular index of its "
                "subsystem, and the true availability can lie outside that; for a guarantee, leave "
                "out \"index: triangular\"",
                method_name(way), part->name);
}

/* A box that a search gave could miss points, and nothing proved over it would hold. */
static fmss_status widen_to_safe_ends(study *s, const subsystem *link, cell *cut)
{
    const system_part *part = &s->system.parts.items[link->component];
    *cut =
        (cell){.range = cell_safe_within(cut, measure_limits(UNAVAILABILITY)), .caveats = ENCLOSED};
    if (!part->used)
        return FMSS_OK;
    return warn(s->notes, s->error, part->where,
                "some bounds of the subsystem \"%s\" are only searched, so it enters with their "
                "safe ends, which may be too wide; more --effort may narrow them",
                part->name);
}

static fmss_status take_cuts(study *s, size_t index, method way, const grid *found, const grid *out)
{
    const bool must_be_safe = way == EXTENSION && !s->query->attained_only;
    for (size_t time = 0; time < out->time_count; time++)
        for (size_t level = 0; level < out->level_count; level++) {
            cell *cut = grid_at(out, index, time, level);
            *cut = *grid_at(found, 0, time, level);
            if (must_be_safe && cut->caveats & SEARCHED)
                TRY(widen_to_safe_ends(s, &s->system.subsystems.items[index], cut));
        }
    return FMSS_OK;
}

static fmss_status solve_link(study *s, size_t index, assignment wanted, study_solver solve,
                              const grid *out, bool *suits)
{
    const subsystem *link = &s->system.subsystems.items[index];
    const method way = subsystem_method(link, wanted.way);
    fmss_query query = query_narrowed(s->query, UNAVAILABILITY, way);
    query.levels = (axis){s->cuts.levels.count, s->cuts.levels.items, NULL};
    query.at = (axis){0};
    query.may_leave_out = !wanted.asked && link->index == INDEX_BY_METHOD;
    study inner = {link->system, &query, s->notes, s->memory, .error = s->error};
    monitor watch = monitor_within(s->threads.watch);
    answer found;
    TRY(solve(&inner, &watch, &found, NULL));
    monitor_step(s->threads.watch);
    *suits = found.entries.count > 0;
    return *suits ? take_cuts(s, index, way, &found.entries.items[0].table, out) : FMSS_OK;
}

static fmss_status fill_view(study *s, assignment wanted, study_solver solve, subsystem_view *view,
                             bool *suits)
{
    const size_t count = s->system.subsystems.count;
    grid cuts;
    TRY(study_grid(s, count, s->cuts.levels.count, &cuts));
    monitor_stage(s->threads.watch, 0.5, count);
    for (size_t i = 0; i < count && *suits; i++)
        TRY(solve_link(s, i, wanted, solve, &cuts, suits));
    if (!*suits)
        return FMSS_OK;
    view->cuts = cuts;
    if (s->states != NULL) {
        ALLOCATE(view->states, 1, s->memory, s->error);
        *view->states = states_unbounded(s->states);
    }
    return FMSS_OK;
}

fmss_status subsystems_solve(study *s, assignment wanted, study_solver solve, bool *suits)
{
    subsystem_view *view = view_for(s, wanted.way);
    *suits = true;
    for (size_t i = 0; i < s->system.subsystems.count; i++)
        TRY(warn_of_index(s, &s->system.subsystems.items[i], wanted.way));
    if (s->system.subsystems.count == 0 || view->cuts.cells != NULL)
        return FMSS_OK;
    return fill_view(s, wanted, solve, view, suits);
}

void subsystems_select(study *s, method way)
{
    if (s->system.subsystems.count == 0)
        return;
    const subsystem_view *view = view_for(s, way);
    s->cuts.subsystems = view->cuts;
    s->states = view->states;
}
