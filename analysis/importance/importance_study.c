#include "analysis/importance/importance_study.h"

#include <string.h>

#include "analysis/bounds/plan.h"
#include "analysis/failures/failures.h"
#include "analysis/solve.h"
#include "expr/walk.h"

fmss_status find_performance_unknowns(const compiled_system *source, arena *memory,
                                      const bool **out, fmss_error *error)
{
    walk path = {.memory = memory};
    bool *in_performance = NULL;
    ALLOCATE(in_performance, source->unknowns.count, memory, error);
    *out = in_performance;
    const expr roots[] = {source->performance, source->demand};
    for (size_t i = 0; i < COUNT_OF(roots); i++)
        if (expression_at(&source->pool, roots[i]).depends & ON_UNKNOWNS)
            TRY(walk_add(&path, &source->pool, roots[i], error));
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(&source->pool, path.nodes.items[i]);
        if (node.op == OP_UNKNOWN)
            in_performance[node.index] = true;
    }
    return FMSS_OK;
}

bool is_by_circuit(measure_id quantity)
{
    return !is_of_failures(quantity) && quantity != MEAN_AVAILABILITY;
}

fmss_status importance_study_open(study *s, measure_id quantity, importance_study *out)
{
    double *peaks = NULL;
    *out = (importance_study){.s = s,
                              .solved = quantity == AVAILABILITY ? UNAVAILABILITY : quantity,
                              .sign = quantity == AVAILABILITY ? -1 : 1,
                              .by_circuit = is_by_circuit(quantity)};
    TRY(study_need_level(s, 1));
    TRY(system_measure_make(s, is_of_failures(quantity) ? UNAVAILABILITY : out->solved,
                            &out->what));
    TRY(find_peaks(s->system, s->memory, &peaks, s->error));
    out->peaks = peaks;
    return find_performance_unknowns(s->system, s->memory, &out->in_performance, s->error);
}

bool importance_is_stepped(const importance_study *asked)
{
    return asked->solved != PERFORMANCE && asked->solved != DEFICIENCY && asked->solved != EENS;
}

bool importance_has_stairs(const importance_study *asked)
{
    return importance_is_stepped(asked) && asked->s->system->period_count > 0;
}

double importance_joint_states(const importance_study *asked)
{
    double count = 1;
    for (size_t c = 0; c < asked->s->system->parts.count; c++) {
        const system_part *part = &asked->s->system->parts.items[c];
        count *= part->used ? pow((double)part->process.state_count, (double)part->count) : 1;
    }
    return count;
}

cell importance_signed(const importance_study *asked, cell found)
{
    found.range = asked->sign < 0 ? interval_negate(found.range) : found.range;
    return found;
}

fmss_status importance_cut(worker *w, size_t time, size_t level, fmss_row_status *inherited)
{
    const study *s = w->study;
    TRY(plan_cut_box(w, level));
    plan_cut_subsystems(w, time, level);
    process_solver_set_times(w->chains, 1, s->query->times.values + time);
    *inherited = FMSS_EXACT;
    for (size_t i = 0; i < s->system->subsystems.count; i++)
        *inherited = weaker(*inherited, grid_at(&s->subsystems, i, time, level)->status);
    return FMSS_OK;
}

void importance_peaks(const importance_study *asked, size_t time, double *point)
{
    const study *s = asked->s;
    memcpy(point, asked->peaks, s->system->unknowns.count * sizeof *point);
    for (size_t i = 0; i < s->system->subsystems.count; i++)
        point[s->system->subsystems.items[i].unknown] =
            interval_middle(grid_at(&s->subsystems, i, time, study_level(s, 1))->range);
}

typedef struct holding {
    hold held;
    size_t copy;
    const walk *path;
} holding;

static bool pick_state(void *context, expr e, expression_node node, expr *image)
{
    const holding *unit = context;
    (void)e;
    if (node.op != OP_UNIT || node.index != unit->held.component || node.copy != unit->copy)
        return false;
    *image = walk_image(unit->path, node.arguments[unit->held.state]);
    return true;
}

/* It is the last unit, so that the others are a component with one fewer. */
fmss_status importance_hold(const compiled_system *source, hold held, expression_pool *pool,
                            expr *e, fmss_error *error)
{
    walk path = {.memory = pool->memory};
    holding unit = {held, source->parts.items[held.component].count - 1, &path};
    TRY(walk_from(&path, pool, *e, error));
    return walk_rewrite(&path, pool, pool, pick_state, &unit, e, error);
}

static fmss_status take_unit_out(hold held, arena *memory, compiled_system *changed,
                                 fmss_error *error)
{
    TRY(importance_hold(changed, held, &changed->pool, &changed->performance, error));
    TRY(importance_hold(changed, held, &changed->pool, &changed->demand, error));
    system_part *parts =
        arena_copy(memory, changed->parts.items, changed->parts.count, sizeof *parts);
    if (parts == NULL)
        return OUT_OF_MEMORY(error);
    parts[held.component].used = --parts[held.component].count > 0;
    changed->parts.items = parts;
    return FMSS_OK;
}

static fmss_status change_problem(side_solve job, arena *memory, compiled_system *out,
                                  fmss_error *error)
{
    *out = *job.source;
    out->subsystems.count = 0;
    fuzzy_number *numbers = NULL;
    ALLOCATE(numbers, out->unknowns.count, memory, error);
    out->numbers = numbers;
    ALLOCATE(out->unknowns.items, out->unknowns.count, memory, error);
    for (size_t u = 0; u < out->unknowns.count; u++) {
        const interval range = job.box != NULL ? job.box[u] : interval_point(job.point[u]);
        out->unknowns.items[u] = (unknown){.name = job.source->unknowns.items[u].name};
        numbers[u] = (fuzzy_number){.support = range, .core = range};
    }
    if (!expression_pool_copy(&job.source->pool, memory, &out->pool))
        return OUT_OF_MEMORY(error);
    return job.held == NULL ? FMSS_OK : take_unit_out(*job.held, memory, out, error);
}

static fmss_status solve_changed(const importance_study *asked, worker *w, side_solve job,
                                 fmss_results *found)
{
    const double top = 1;
    compiled_system changed;
    monitor watch = monitor_within(asked->s->watch);
    fmss_query query = query_narrowed(asked->s->query, asked->solved, EXTENSION);
    query.times = (axis){1, asked->s->query->times.values + job.time, NULL};
    query.levels = (axis){1, &top, NULL};
    query.at = (axis){0};
    query.threads = 1;
    TRY(monitor_poll(asked->s->watch, &w->error));
    TRY(change_problem(job, &found->memory, &changed, &w->error));
    study inner = {.system = &changed,
                   .query = &query,
                   .results = found,
                   .memory = &found->memory,
                   .watch = &watch,
                   .error = &w->error};
    TRY(study_conduct(&inner));
    w->doubtful = w->doubtful || inner.workers[0].doubtful;
    return FMSS_OK;
}

fmss_status importance_solve(const importance_study *asked, worker *w, side_solve job, cell *out)
{
    fmss_results found = {0};
    found.notes.memory = &found.memory;
    const fmss_status status = solve_changed(asked, w, job, &found);
    if (status == FMSS_OK) {
        const fmss_row *row = &found.rows.items[0];
        *out = (cell){.range = {row->lower, row->upper}, .status = row->status};
    }
    arena_free(&found.memory);
    return status;
}
