#include "analysis/simulation/guide.h"

#include "base/count.h"
#include "base/sort.h"
#include "expr/walk.h"
#include "measure/suitability.h"

enum {
    MOST_TIMES = 32
};

static const double SHARE_OF_A_GUIDE = 0.01;

/* A cheaper model that cannot serve is no fault. */
static fmss_status unless_refused(fmss_status status)
{
    return status == FMSS_BAD_INPUT || status == FMSS_SOLVER_FAILED ? FMSS_OK : status;
}

typedef struct tie_cutter {
    compiled_system *system;
    bool counts_units;
} tie_cutter;

static bool never_wait(void *context, expr e, expression_node node, expr *image)
{
    tie_cutter *c = context;
    *image = e;
    if (node.op != OP_UNIT)
        return false;
    const size_t part = part_of_unit(c->system, node);
    const size_t count = c->system->parts.items[part].process.state_count;
    c->counts_units = c->counts_units || part != node.index;
    if (part == node.index && node.count > count)
        *image = expression_unit(&c->system->pool, part, node.copy, count,
                                 node.arguments + node.count - count);
    return true;
}

/* A structure that counts the units in a state has no meaning without its ties. */
static fmss_status cut_ties(study *s, compiled_system *system, bool *can)
{
    tie_cutter cutter = {system, false};
    walk path = {.memory = s->memory};
    expr *roots[] = {&system->performance, &system->demand, &system->peak_demand};
    for (size_t i = 0; i < COUNT_OF(roots); i++) {
        TRY(walk_from(&path, &system->pool, *roots[i], s->error));
        TRY(walk_rewrite(&path, &system->pool, &system->pool, never_wait, &cutter, roots[i],
                         s->error));
    }
    system->parts.items = arena_copy(s->memory, system->parts.items, system->parts.count,
                                     sizeof *system->parts.items);
    if (system->parts.items == NULL)
        return OUT_OF_MEMORY(s->error);
    for (size_t p = 0; p < system->parts.count; p++)
        system->parts.items[p].ties = NULL;
    system->ties = (system_ties){.trains = system->ties.trains};
    system->circuits = NULL;
    *can = !cutter.counts_units;
    return FMSS_OK;
}

/* The chance of no failure, and the time to one, need a joint chain even without ties. */
fmss_status guide_open(study *s, const measure_kind *kind, axis at, guide *out)
{
    measure_request request = study_request(s);
    const measure *f = NULL;
    bool can = true;
    const bool is_tied = s->source->ties.groups.count > 0;
    *out = (guide){.is_true = !is_tied && kind->subject != OF_HISTORIES};
    kind = kind->subject == OF_HISTORIES ? kind_of(PRODUCTION_AVAILABILITY) : kind;
    if (s->source->variable_count > 0 || kind == kind_of(RELIABILITY) || kind == kind_of(MTTF))
        return FMSS_OK;
    TRY(system_copy(s->source, s->memory, &out->system, s->error));
    if (is_tied)
        TRY(cut_ties(s, &out->system, &can));
    request.system = &out->system;
    request.at = at;
    fmss_status status =
        can ? measure_check(kind, &out->system, (axis){0}, s->error) : FMSS_BAD_INPUT;
    if (status == FMSS_OK)
        status = measure_make(kind, &request, &f);
    out->f = status == FMSS_OK ? f : NULL;
    return unless_refused(status);
}

/* A hint is not worth a renewal equation, and in the steady state only the mean times count. */
static bool steady_will_do(const guide *g)
{
    bool has_clocks = false;
    for (size_t p = 0; p < g->system.parts.count; p++) {
        const system_part *part = &g->system.parts.items[p];
        if (part->used && process_is_timed(&part->process))
            return false;
        has_clocks = has_clocks || (part->used && part->process.clocks != NULL);
    }
    return has_clocks && !g->is_true;
}

static fmss_status pick_times(study *s, const guide *g, arena *memory, axis *times)
{
    const size_t count = g->is_true ? lesser_size(times->count, MOST_TIMES) : 1;
    keyed *order = NULL;
    double *picked = NULL;
    TRY(sort_numbers(times->count, times->values, memory, &order, s->error));
    ALLOCATE(picked, count, memory, s->error);
    for (size_t i = 0; i < count; i++)
        picked[i] = steady_will_do(g) ? FMSS_STEADY : order[(i + 1) * times->count / count - 1].key;
    *times = (axis){count, picked, NULL};
    return FMSS_OK;
}

fmss_status guide_ask(study *s, guide *g, const box_table *cuts, arena *memory, guidance *out)
{
    *out = (guidance){.cuts = *cuts};
    if (g->f == NULL)
        return FMSS_OK;
    out->cuts.system = &g->system;
    TRY(pick_times(s, g, memory, &out->cuts.times));
    out->found = (sweep){.cuts = &out->cuts,
                         .level_count = 1,
                         .measure_count = 1,
                         .measures = &g->f,
                         .depth = ATTAINED_END,
                         .with_witnesses = true,
                         .share = SHARE_OF_A_GUIDE};
    const fmss_status status = sweep_run(&out->found, &s->threads, memory);
    out->is_given = status == FMSS_OK;
    return unless_refused(status);
}

const extremum *guidance_at(const guidance *given, size_t subject, double time, side end)
{
    const axis times = given->cuts.times;
    size_t nearest = 0;
    while (nearest + 1 < times.count &&
           times.values[nearest + 1] - time < time - times.values[nearest])
        nearest++;
    return sweep_at(&given->found, subject, nearest, 0, end);
}
