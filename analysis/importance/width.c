/* The share of the measure's width that goes when one value is fixed at its peak. */
#include "analysis/importance/held_measure.h"

/* For all the solves that no backward pass stands in for, in products. */
static const double MOST_WORK = 5e10;

/* A width below this share of the measure is rounding. */
static const double NOISE = 1e-13;

/* One time and level. */
typedef struct baseline {
    bool has_width; /* Some value's cut has one. */
    cell whole;
    double cost; /* Of a solve. */
} baseline;

typedef struct width_job {
    const importance_study *asked;
    const grid *out;
    baseline *baselines;
} width_job;

static double width_of(interval range)
{
    return range.low == range.high ? 0 : range.high - range.low;
}

static cell share_of(const baseline *base, double removed, fmss_row_status status)
{
    const double width = width_of(base->whole.range);
    return (cell){.range = interval_point(interval_clamp((interval){0, 1}, removed / width)),
                  .status = weaker(base->whole.status, status)};
}

/* How far a bound moves when one input of a single unit's law goes to `peak`. The measure is linear
 * in that unit's probabilities, and all else stays where it is. */
static fmss_status move_of(worker *w, const bound_point *top, const circuit_input *input,
                           size_t which, double peak, double *move)
{
    const process *source = &w->study->system->parts.items[input->component].process;
    double *probabilities = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(probabilities, source->state_count, &w->scratch, &w->error);
    (void)pass_gather(&top->pass, &source->law, top->point);
    top->pass.inputs[which] = peak;
    TRY(process_probabilities(w->chains, source, top->pass.inputs, 0, probabilities, &w->error));
    *move = 0;
    for (size_t state = 0; state < source->state_count; state++)
        *move += (probabilities[state] - top->pass.slots[input->states.first + state]) *
                 pass_gain(w, &top->pass, input, state);
    return FMSS_OK;
}

static fmss_status read_component(const width_job *all, worker *w, const bound_point *ends,
                                  const double *peaks, size_t index, size_t spot)
{
    const system_part *part = &w->study->system->parts.items[index];
    const size_t cell_count = all->out->time_count * all->out->level_count;
    for (size_t i = 0; part->used && i < part->process.law.input_count; i++) {
        const size_t u = part->process.law.unknowns[i];
        cell *out = &all->out->cells[u * cell_count + spot];
        double moves[2] = {0, 0};
        if (!isnan(out->range.low) || part->count != 1 || part->unit_sum ||
            w->study->users[u] != 1 || all->asked->in_performance[u])
            continue;
        for (side end = LOWER; end <= UPPER; end++)
            if (ends[end].pass.input_of[index] != NULL)
                TRY(move_of(w, &ends[end], ends[end].pass.input_of[index], i, peaks[u],
                            &moves[end]));
        *out = share_of(&all->baselines[spot],
                        (moves[LOWER] - moves[UPPER]) * all->asked->what.scale, FMSS_EXACT);
    }
    return FMSS_OK;
}

/* Fills what cells it can from one backward pass at each bound. */
static fmss_status read_bound_points(const width_job *all, worker *w, size_t time, size_t spot)
{
    bound_point ends[2];
    double *peaks = NULL;
    for (side end = LOWER; end <= UPPER; end++) {
        TRY(find_bound_point(all->asked, w, time, end, &ends[end]));
        all->baselines[spot].cost += ends[end].pass.composed.cost;
        if (!ends[end].monotone)
            return FMSS_OK;
        TRY(pass_load(w, &ends[end].pass, ends[end].point));
        pass_run(w, &ends[end].pass);
    }
    ALLOCATE(peaks, w->study->system->unknowns.count, &w->task, &w->error);
    importance_peaks(all->asked, time, peaks);
    for (size_t c = 0; c < w->study->system->parts.count; c++)
        TRY(read_component(all, w, ends, peaks, c, spot));
    return FMSS_OK;
}

static fmss_status find_baseline(worker *w, void *context, size_t spot)
{
    const width_job *all = context;
    const size_t time = spot / all->out->level_count;
    const size_t level = spot % all->out->level_count;
    baseline *base = &all->baselines[spot];
    fmss_row_status inherited = FMSS_EXACT;
    TRY(importance_cut(w, time, level, &inherited));
    for (size_t u = 0; u < all->out->subject_count; u++) {
        base->has_width = base->has_width || w->box[u].low < w->box[u].high;
        *grid_at(all->out, u, time, level) = NO_CELL;
    }
    if (!base->has_width)
        return FMSS_OK;
    TRY(importance_solve(all->asked, w, (side_solve){w->study->system, time, w->box, NULL, NULL},
                         &base->whole));
    base->whole.status = weaker(base->whole.status, inherited);
    const bool is_flat = width_of(base->whole.range) <= NOISE * fabs(base->whole.range.low);
    for (size_t u = 0; u < all->out->subject_count; u++)
        if (is_flat || w->box[u].low == w->box[u].high ||
            (w->study->users[u] == 0 && !all->asked->in_performance[u]))
            *grid_at(all->out, u, time, level) = (cell){.status = base->whole.status};
    return is_flat || !all->asked->by_circuit ? FMSS_OK : read_bound_points(all, w, time, spot);
}

static bool is_pending(const width_job *all, size_t index)
{
    return isnan(all->out->cells[index].range.low) &&
           all->baselines[index % (all->out->time_count * all->out->level_count)].has_width;
}

static fmss_status solve_fixed(worker *w, void *context, size_t index)
{
    const width_job *all = context;
    const size_t cell_count = all->out->time_count * all->out->level_count;
    const size_t time = index % cell_count / all->out->level_count;
    const baseline *base = &all->baselines[index % cell_count];
    fmss_row_status inherited = FMSS_EXACT;
    cell left;
    if (!is_pending(all, index))
        return FMSS_OK;
    TRY(importance_cut(w, time, index % all->out->level_count, &inherited));
    importance_peaks(all->asked, time, w->point);
    w->box[index / cell_count] = interval_point(w->point[index / cell_count]);
    TRY(importance_solve(all->asked, w, (side_solve){w->study->system, time, w->box, NULL, NULL},
                         &left));
    const double width = width_of(base->whole.range);
    all->out->cells[index] =
        isinf(width) ? (cell){.range = interval_point(isinf(width_of(left.range)) ? 0 : 1),
                              .status = weaker(base->whole.status, left.status)}
                     : share_of(base, width - width_of(left.range), left.status);
    return FMSS_OK;
}

/* What is left takes a solve for each value. */
static fmss_status solve_the_rest(width_job *all)
{
    study *s = all->asked->s;
    const size_t cell_count = all->out->time_count * all->out->level_count;
    const size_t count = all->out->subject_count * cell_count;
    size_t pending = 0;
    double work = 0;
    for (size_t i = 0; i < count; i++) {
        pending += is_pending(all, i);
        work += is_pending(all, i) ? all->baselines[i % cell_count].cost : 0;
    }
    if (work <= MOST_WORK)
        return pending == 0 ? FMSS_OK : study_run(s, count, 0.9, solve_fixed, all);
    return warn(&s->results->notes, s->error, NOWHERE,
                "%zu rows of width_reduction are left out, as each needs a long solve of its own; "
                "ask for fewer levels or times",
                pending);
}

fmss_status width_table(const importance_study *asked, subject_table *out)
{
    study *s = asked->s;
    const size_t count = s->system->unknowns.count;
    width_job all = {asked, &out->table, NULL};
    TRY(study_grid(s, count, s->query->levels.count, &out->table));
    const size_t cell_count = out->table.time_count * out->table.level_count;
    ALLOCATE(out->names, count, s->memory, s->error);
    ALLOCATE(all.baselines, cell_count, s->memory, s->error);
    for (size_t u = 0; u < count; u++)
        out->names[u] = s->system->unknowns.items[u].name;
    TRY(study_run(s, cell_count, 0.3, find_baseline, &all));
    return solve_the_rest(&all);
}
