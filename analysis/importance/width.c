#include "analysis/importance/width.h"

#include "analysis/bound/sweep.h"
#include "measure/compound/held.h"
#include "model/unit_sum.h"

/* For all the solves that no backward pass stands in for, in products. */
static const double MOST_WORK = 5e10;

/* The share of a measure that means nothing: by rounding, and where it is integrated. */
static const double NOISE = 1e-13;
static const double INTEGRATION_NOISE = 1e-10;

/* One time and level. */
typedef struct baseline {
    bool has_width; /* Some value's cut has one. */
    cell whole;
    double noise; /* Of its width. */
    double cost;  /* Of a solve. */
} baseline;

typedef struct width_job {
    const importance_study *asked;
    const grid *out;
    size_t spot_count; /* Times and levels. */
    baseline *baselines;
} width_job;

static double width_of(interval range)
{
    return range.low == range.high ? 0 : range.high - range.low;
}

static double noise_of(const importance_study *asked, interval range)
{
    const double size = interval_magnitude(range);
    return isinf(size) ? 0 : size * (importance_is_integrated(asked) ? INTEGRATION_NOISE : NOISE);
}

/* Encloses the true width of some bounds. Those that were widened may have hidden any less. */
static interval true_width(const cell *bounds, double noise)
{
    return (interval){bounds->caveats & ENCLOSED ? 0 : greater(0, width_of(bounds->range) - noise),
                      width_of(cell_safe_ends(bounds)) + noise};
}

/* The share that `removed` is of the width, where `left` has the bounds that then remain. */
static cell share_of(const width_job *all, const baseline *base, double removed, const cell *left)
{
    const interval shares = {0, 1};
    const double width = width_of(base->whole.range);
    const interval whole = true_width(&base->whole, base->noise);
    const interval rest = true_width(left, base->noise);
    const bool proved = caveat_join(base->whole.caveats, left->caveats) == PROVED &&
                        base->noise <= all->asked->s->query->tolerance * width;
    const double share =
        isinf(width) ? isfinite(width_of(left->range)) : interval_clamp(shares, removed / width);
    return (cell){.range = interval_point(share),
                  .caveats = proved ? PROVED : SEARCHED,
                  .has_safe_ends = true,
                  .safe = {rest.high < whole.low ? 1 - rest.high / whole.low : 0,
                           rest.low < whole.high ? 1 - rest.low / whole.high : 1}};
}

/* Of two widths that were solved apart, a difference within their noise is none. */
static double width_removed(const baseline *base, const cell *left)
{
    const double removed = width_of(base->whole.range) - width_of(left->range);
    return removed <= base->noise ? 0 : removed;
}

static fmss_status go_to_spot(const width_job *all, workspace *w, size_t spot, box_cut *cut,
                              double **peaks)
{
    const size_t time = spot / all->out->level_count;
    TRY(boxes_cut(&all->asked->s->cuts, time, spot % all->out->level_count, &w->task, cut,
                  w->error));
    return importance_go_to(all->asked, w, time, peaks);
}

static fmss_status bound_both(const width_job *all, workspace *w, const interval *box,
                              extremum ends[2], evaluator *opened[2], cell *out)
{
    for (side end = LOWER; end <= UPPER; end++) {
        const bound_request request = {all->asked->f,      box, NULL, end, SAFE_END, &w->task,
                                       .one_of_many = true};
        TRY(bound_measure(w, &request, &w->task, &ends[end], &opened[end]));
    }
    *out = (cell){.range = {ends[LOWER].attained, ends[UPPER].attained},
                  .caveats = caveat_join(ends[LOWER].caveats, ends[UPPER].caveats),
                  .has_safe_ends = true,
                  .safe = {ends[LOWER].safe, ends[UPPER].safe}};
    if (out->caveats & ENCLOSED)
        out->range = cell_safe_ends(out);
    return FMSS_OK;
}

/* ---- From a backward pass at each bound ------------------------------------------------------ */

/* Adds how far a bound moves as each of a unit's own unknowns goes from `point` to its peak. The
 * measure is linear in all that such an unknown moves. */
static fmss_status add_moves(const expectation_evaluator *f, const circuit_input *input,
                             const double *peaks, double *point, double *moves)
{
    const circuit_pass *pass = &f->pass;
    const system_part *part = pass_part(pass, input);
    double *probabilities = NULL;
    ALLOCATE(probabilities, input->states.count, &pass->w->task, pass->w->error);
    for (size_t i = 0; i < part->process.law.input_count; i++) {
        const size_t u = part->process.law.unknowns[i];
        const double pinned = point[u];
        if (!is_one_units_own(pass->system, part, u))
            continue;
        point[u] = peaks[u];
        TRY(part_probabilities(pass->w, part, point, 0, probabilities));
        point[u] = pinned;
        moves[u] += (f->base.over.end == LOWER ? 1 : -1) * held_change(f, input, probabilities);
    }
    return FMSS_OK;
}

static fmss_status read_passes(const width_job *all, size_t spot, const extremum ends[2],
                               evaluator *const opened[2], const double *peaks)
{
    const compiled_system *system = all->asked->system;
    const baseline *base = &all->baselines[spot];
    workspace *w = opened[LOWER]->over.w;
    double *moves = NULL;
    ALLOCATE(moves, 2 * system->unknowns.count, &w->task, w->error);
    double *point = moves + system->unknowns.count;
    for (side end = LOWER; end <= UPPER; end++) {
        expectation_evaluator *f = as_expectation(opened[end]);
        go_to_witness(&ends[end], point);
        TRY(pass_differentiate(&f->pass, &f->composed.goal));
        for (size_t i = 0; i < f->pass.polynomial->inputs.count; i++)
            TRY(add_moves(f, &f->pass.polynomial->inputs.items[i], peaks, point, moves));
    }
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        for (size_t i = 0; part->used && i < part->process.law.input_count; i++) {
            const size_t u = part->process.law.unknowns[i];
            cell *out = &all->out->cells[u * all->spot_count + spot];
            const cell left = {.range = {0, width_of(base->whole.range) - moves[u]},
                               .caveats = base->whole.caveats};
            if (isnan(out->range.low) && is_one_units_own(system, part, u))
                *out = share_of(all, base, moves[u], &left);
        }
    }
    return FMSS_OK;
}

static fmss_status find_baseline(workspace *w, void *context, size_t spot)
{
    const width_job *all = context;
    const compiled_system *system = all->asked->system;
    baseline *base = &all->baselines[spot];
    box_cut cut;
    double *peaks = NULL;
    extremum ends[2];
    evaluator *opened[2];
    TRY(go_to_spot(all, w, spot, &cut, &peaks));
    base->has_width = !cut.is_point;
    if (base->has_width)
        TRY(bound_both(all, w, cut.box, ends, opened, &base->whole));
    base->whole.caveats = caveat_join(base->whole.caveats, cut.all_caveats);
    base->whole.has_safe_ends = !(cut.all_caveats & SEARCHED);
    base->noise = noise_of(all->asked, base->whole.range);

    /* Of a width that is lost in the noise, or that a search did not find, any share may go. */
    const bool is_flat = width_of(base->whole.range) <= base->noise;
    const cell of_flat = {.caveats = true_width(&base->whole, 0).high > 0 ? SEARCHED : PROVED,
                          .has_safe_ends = true,
                          .safe = {0, 1}};
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const bool is_idle =
            cut.box[u].low == cut.box[u].high || !unknown_matters(&system->unknowns.items[u]);
        all->out->cells[u * all->spot_count + spot] = !base->has_width ? NO_CELL
                                                      : is_idle        ? (cell){0}
                                                      : is_flat        ? of_flat
                                                                       : NO_CELL;
    }
    if (!base->has_width || is_flat || !is_expectation(all->asked->kind))
        return FMSS_OK;
    base->cost = as_expectation(opened[LOWER])->composed.cost * 2;
    return ends[LOWER].monotone && ends[UPPER].monotone
               ? read_passes(all, spot, ends, opened, peaks)
               : FMSS_OK;
}

/* ---- From a solve for each value ------------------------------------------------------------- */

static bool is_pending(const width_job *all, size_t index)
{
    return isnan(all->out->cells[index].range.low) &&
           all->baselines[index % all->spot_count].has_width;
}

static fmss_status solve_fixed(workspace *w, void *context, size_t index)
{
    const width_job *all = context;
    const baseline *base = &all->baselines[index % all->spot_count];
    box_cut cut;
    double *peaks = NULL;
    extremum ends[2];
    evaluator *opened[2];
    cell left;
    if (!is_pending(all, index))
        return FMSS_OK;
    TRY(go_to_spot(all, w, index % all->spot_count, &cut, &peaks));
    cut.box[index / all->spot_count] = interval_point(peaks[index / all->spot_count]);
    TRY(unit_sums_narrow(all->asked->system, cut.box, &w->task, w->error));
    TRY(bound_both(all, w, cut.box, ends, opened, &left));
    left.has_safe_ends = base->whole.has_safe_ends;
    left.caveats = caveat_join(left.caveats, cut.all_caveats);
    all->out->cells[index] = share_of(all, base, width_removed(base, &left), &left);
    return FMSS_OK;
}

static fmss_status solve_the_rest(width_job *all)
{
    study *s = all->asked->s;
    size_t pending = 0;
    double work = 0;
    for (size_t i = 0; i < grid_size(all->out); i++) {
        pending += is_pending(all, i);
        work += is_pending(all, i) ? all->baselines[i % all->spot_count].cost : 0;
    }
    if (work <= MOST_WORK)
        return pending == 0 ? FMSS_OK
                            : team_run(&s->threads, grid_size(all->out), 1, solve_fixed, all);
    return warn(s->notes, s->error, NOWHERE,
                "%zu rows of width_reduction are left out, as each needs a long solve of its own; "
                "ask for fewer levels or times",
                pending);
}

fmss_status width_table(const importance_study *asked, subject_table *out)
{
    study *s = asked->s;
    const size_t count = asked->system->unknowns.count;
    width_job all = {asked, &out->table, s->cuts.times.count * s->query->levels.count, NULL};
    TRY(study_grid(s, count, s->query->levels.count, &out->table));
    ALLOCATE(out->names, count, s->memory, s->error);
    ALLOCATE(all.baselines, all.spot_count, s->memory, s->error);
    for (size_t u = 0; u < count; u++)
        out->names[u] = asked->system->unknowns.items[u].name;
    TRY(team_run(&s->threads, all.spot_count, 0.3, find_baseline, &all));
    return solve_the_rest(&all);
}
