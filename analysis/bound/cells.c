/* Over a box, a formula lets each term have the performances that suit it. That is safe, but a
 * joint state may then fail in one term and work in the other. So the box is cut into cells, in
 * each of which every joint state has one verdict, and a bound at any point of a cell holds for all
 * of it. Where no such cells are known, it is halved. The region with the furthest safe end goes
 * first. */
#include "analysis/bound/cells.h"

#include <string.h>

#include "analysis/bound/region.h"
#include "analysis/bound/step_search.h"
#include "measure/compound/formula.h"

enum {
    SAMPLES_A_LINE = 17
};

/* At an effort of 1, with up to so many free unknowns in the laws. */
static const double MOST_BOUNDS = 48, FEWEST_BOUNDS = 4, FEW_UNKNOWNS = 8;
static const double CUTS_A_BOUND = 16;

/* The share of the effort for a bound that may well be beaten. */
static const double FIRST_EFFORT = 1.0 / 64;

typedef enum ripeness {
    UNBOUNDED, /* It has the safe end of the region that it was cut from. */
    ROUGHLY_BOUNDED,
    FULLY_BOUNDED
} ripeness;

typedef struct cell_branch {
    step_region over;
    double safe;
    ripeness stage;
    bool is_tight; /* Its bound was one over the laws alone, so no cut can narrow it. */
} cell_branch;

typedef struct cell_proof {
    workspace *w;
    const bound_request *request;
    law_bounder bound_laws;
    failure_conditions verdicts;
    bool has_cells; /* The verdicts are listed, and no law reads a performance's unknown. */
    bool can_relax; /* No term has steps, and so each has a value over a box. */
    double bounds_left;
    arena *memory, *trial; /* For one time, and for one bound over the laws. */

    /* At one time: */
    size_t when;
    region_maker regions;
    LIST(cell_branch) open;
    double attained, *best;
    bool is_rounded; /* Some point gave no value that is attained. */
} cell_proof;

static const compiled_system *system_of(const cell_proof *s)
{
    return s->request->f->system;
}

static bool beats_best(const cell_proof *s, double value)
{
    return is_further(s->request->end, value, s->attained) &&
           (isinf(s->attained) || fabs(value - s->attained) > s->w->tolerance * fabs(s->attained));
}

/* ---- Bounds over the laws -------------------------------------------------------------------- */

/* Moves a point of the box to the witness, and keeps it if that is the best so far. */
static fmss_status bound_box(cell_proof *s, const interval *box, bool is_point, ripeness stage,
                             double *point, extremum *out)
{
    const bound_request request = {.f = s->request->f,
                                   .box = box,
                                   .end = s->request->end,
                                   .depth = s->request->depth,
                                   .witnesses = s->trial,
                                   .cancels = s->request->cancels && stage == FULLY_BOUNDED};
    const double usual = s->w->effort;
    s->bounds_left--;
    s->w->effort *= stage == FULLY_BOUNDED ? 1 : FIRST_EFFORT;
    const fmss_status status = s->bound_laws(s->w, &request, s->when, 1, s->trial, out, NULL);
    s->w->effort = usual;
    if (status != FMSS_OK || (!is_point && out->caveats & ENCLOSED))
        return status;
    go_to_witness(out, point);
    if (!is_further(s->request->end, s->attained, out->attained)) {
        s->attained = out->attained;
        s->is_rounded = out->caveats & ENCLOSED;
        memcpy(s->best, point, system_of(s)->unknowns.count * sizeof *point);
    }
    return FMSS_OK;
}

/* The same at the performances of the point. */
static fmss_status bound_point(cell_proof *s, ripeness stage, double *point, extremum *out)
{
    const size_t count = system_of(s)->unknowns.count;
    interval *box = NULL;
    arena_reset(s->trial);
    ALLOCATE(box, count, s->trial, s->w->error);
    for (size_t u = 0; u < count; u++)
        box[u] = is_step_axis(system_of(s), s->request->box, u) ? interval_point(point[u])
                                                                : s->request->box[u];
    return bound_box(s, box, true, stage, point, out);
}

static fmss_status bound_for_search(void *context, double *point, double *value)
{
    extremum found = {0};
    TRY(bound_point(context, ROUGHLY_BOUNDED, point, &found));
    *value = found.attained;
    return FMSS_OK;
}

/* Takes it to its next stage: at `point` if it is a cell, and else over its box. */
static fmss_status bound_branch(cell_proof *s, bool is_cell, double *point, cell_branch *b)
{
    extremum found = {.safe = b->safe, .caveats = ENCLOSED};
    b->stage = b->stage == UNBOUNDED ? ROUGHLY_BOUNDED : FULLY_BOUNDED;
    arena_reset(s->trial);
    if (is_cell)
        TRY(bound_point(s, b->stage, point, &found));
    else if (s->can_relax)
        TRY(bound_box(s, b->over.box, false, b->stage, point, &found));
    b->is_tight = is_cell || !(found.caveats & ENCLOSED);
    b->safe = is_further(s->request->end, b->safe, found.safe) ? found.safe : b->safe;
    return FMSS_OK;
}

/* ---- Regions --------------------------------------------------------------------------------- */

/* One on which a verdict that is in doubt hangs; their count if there is none. */
static fmss_status open_condition(const cell_proof *s, const step_region *r, size_t *out)
{
    const tape *program = &s->verdicts.verdicts;
    interval *steps = NULL;
    bool *matters = NULL;
    arena_reset(s->trial);
    ALLOCATE(steps, program->scratch_size + program->output_count, s->trial, s->w->error);
    ALLOCATE(matters, program->step_count, s->trial, s->w->error);
    for (size_t i = 0; i < program->input_count; i++)
        steps[i] = (interval){r->truths[i] == HOLDS, r->truths[i] != FAILS};
    tape_enclose(program, steps, steps, steps + program->scratch_size);
    for (size_t k = 0; k < program->output_count; k++)
        matters[program->outputs[k]] = true;
    *out = program->input_count;
    for (size_t at = program->step_count; at-- > 0;) {
        if (!matters[at] || steps[at].low == steps[at].high)
            continue;
        for (size_t i = 0; i < program->steps[at].f.count; i++)
            matters[program->steps[at].arguments[i]] = true;
        *out = at < program->input_count ? at : *out;
    }
    return FMSS_OK;
}

/* Gives the best point so far with a region's centre, and whether that surely lies in the region.
 */
static fmss_status centre_of(const cell_proof *s, const step_region *r, double **point,
                             bool *is_inside)
{
    *point = arena_copy(s->memory, s->best, system_of(s)->unknowns.count, sizeof **point);
    if (*point == NULL)
        return OUT_OF_MEMORY(s->w->error);
    for (size_t k = 0; k < s->regions.axes.count; k++) {
        const size_t u = s->regions.axes.items[k];
        (*point)[u] = r->assumed != NULL ? r->centre[k] : interval_middle(r->box[u]);
    }
    *is_inside = true;
    for (size_t i = 0; i < s->verdicts.verdicts.input_count && *is_inside; i++) {
        const tape *program = &s->verdicts.conditions[i].program;
        double *room = NULL;
        double outputs[2];
        ALLOCATE(room, program->scratch_size, s->trial, s->w->error);
        (void)tape_gather(program, *point, room);
        tape_evaluate(program, room, room, outputs);
        *is_inside = r->truths[i] != (outputs[0] >= 0 ? FAILS : HOLDS);
    }
    return FMSS_OK;
}

static size_t widest_axis(const cell_proof *s, const step_region *r)
{
    size_t best = 0;
    double widest = 0;
    for (const size_t *u = s->regions.axes.items; u < s->regions.axes.items + s->regions.axes.count;
         u++) {
        const interval whole = s->request->box[*u];
        const double share = (r->box[*u].high - r->box[*u].low) / (whole.high - whole.low);
        best = share > widest ? *u : best;
        widest = greater(widest, share);
    }
    return best;
}

/* By a condition; or in half, if that is their count. */
static fmss_status cut(cell_proof *s, cell_branch whole, size_t condition)
{
    s->bounds_left -= 1 / CUTS_A_BOUND;
    for (side half = LOWER; half <= UPPER; half++) {
        cell_branch b = {.safe = whole.safe};
        TRY(condition < s->verdicts.verdicts.input_count
                ? region_assume(&s->regions, &whole.over, condition, half == LOWER ? FAILS : HOLDS,
                                &b.over)
                : region_halve(&s->regions, &whole.over, widest_axis(s, &whole.over), half,
                               &b.over));
        if (b.over.box != NULL)
            APPEND(s->open, b, s->memory, s->w->error);
    }
    return monitor_poll(s->w->watch, s->w->error);
}

/* Takes a branch one step further. */
static fmss_status advance(cell_proof *s, cell_branch b)
{
    size_t condition = s->verdicts.verdicts.input_count;
    double *point = NULL;
    bool is_inside = false;
    extremum found = {0};
    TRY(s->has_cells ? open_condition(s, &b.over, &condition) : FMSS_OK);
    if (condition < s->verdicts.verdicts.input_count && !b.is_tight)
        return cut(s, b, condition);
    TRY(centre_of(s, &b.over, &point, &is_inside));
    const bool is_cell = s->has_cells && is_inside && condition == s->verdicts.verdicts.input_count;
    if (b.stage != UNBOUNDED && !b.is_tight && !is_cell) {
        TRY(bound_point(s, ROUGHLY_BOUNDED, point, &found));
        return cut(s, b, condition);
    }
    TRY(bound_branch(s, is_cell, point, &b));
    APPEND(s->open, b, s->memory, s->w->error);
    return FMSS_OK;
}

/* Of equals the last, which leads to a cell soonest. */
static size_t furthest_branch(const cell_proof *s)
{
    size_t best = 0;
    for (size_t i = 1; i < s->open.count; i++)
        best =
            is_further(s->request->end, s->open.items[best].safe, s->open.items[i].safe) ? best : i;
    return best;
}

/* Leaves the branch with the furthest safe end in place of the whole. */
static fmss_status branch_and_bound(cell_proof *s, cell_branch *b)
{
    APPEND(s->open, *b, s->memory, s->w->error);
    while (s->open.count > 0) {
        const size_t next = furthest_branch(s);
        *b = s->open.items[next];
        if (b->stage == FULLY_BOUNDED || s->bounds_left <= 0 || !beats_best(s, b->safe))
            break;
        s->open.items[next] = s->open.items[--s->open.count];
        TRY(advance(s, *b));
    }
    return FMSS_OK;
}

/* ---- One time -------------------------------------------------------------------------------- */

static fmss_status conclude(const cell_proof *s, double safe, extremum *out)
{
    const bool closed = !beats_best(s, safe) && s->w->optimizer == FMSS_OPTIMIZER_AUTO;
    *out = (extremum){.attained = s->attained,
                      .safe = closed || is_further(s->request->end, s->attained, safe) ? s->attained
                                                                                       : safe,
                      .caveats = closed ? PROVED : SEARCHED};
    if (s->is_rounded)
        out->caveats = caveat_join(out->caveats, ENCLOSED);
    return witness_at_point(s->request, s->best, out, s->w->error);
}

static fmss_status bound_time(cell_proof *s, extremum *out)
{
    const bound_request *request = s->request;
    const size_t count = system_of(s)->unknowns.count;
    const scope over = {s->w, request->box, request->end, s->memory};
    const step_problem problem = {request->f, over, s->when, bound_for_search, s, SAMPLES_A_LINE};
    cell_branch b = {.safe = interval_end(request->f->limits, request->end)};
    double value = 0;
    ALLOCATE(s->best, 2 * count, s->memory, s->w->error);
    double *point = s->best + count;
    for (size_t u = 0; u < count; u++)
        point[u] = peak_within(system_of(s), request->box, u);
    s->attained = NAN;
    s->regions = (region_maker){system_of(s), &s->verdicts, s->memory, .error = s->w->error};
    TRY(region_of_box(&s->regions, request->box, &b.over));
    TRY(bound_branch(s, false, point, &b));
    if (!b.is_tight)
        TRY(s->has_cells ? bound_for_search(s, point, &value)
                         : search_steps(&problem, point, &value));
    TRY(branch_and_bound(s, &b));
    if (s->has_cells && b.stage != FULLY_BOUNDED && beats_best(s, b.safe))
        TRY(search_steps(&problem, point, &value));
    return conclude(s, b.safe, out);
}

/* A point of a performance's cut need not meet a unit sum, and a bound at a point must. */
static bool survey_unknowns(cell_proof *s)
{
    const compiled_system *system = system_of(s);
    const interval *box = s->request->box;
    double free_count = 0;
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const unknown *value = &system->unknowns.items[u];
        if (is_step_axis(system, box, u) && value->in_unit_sum)
            return false;
        s->has_cells = s->has_cells && !(is_step_axis(system, box, u) && value->users > 0);
        free_count += value->users > 0 && box[u].low < box[u].high;
    }
    const double share = pow(FEW_UNKNOWNS / greater(free_count, FEW_UNKNOWNS), 2);
    s->bounds_left = greater(FEWEST_BOUNDS, MOST_BOUNDS * share * s->w->effort);
    return true;
}

fmss_status bound_over_cells(workspace *w, const bound_request *request, law_bounder bound_laws,
                             arena *memory, extremum *out)
{
    cell_proof fresh = {w,
                        request,
                        bound_laws,
                        .has_cells = request->f->steps->outcomes != NULL,
                        .can_relax = !needs_points(request->f),
                        .memory = arena_nest(memory),
                        .trial = arena_nest(memory)};
    if (fresh.memory == NULL || fresh.trial == NULL)
        return OUT_OF_MEMORY(w->error);
    const bool has_points = survey_unknowns(&fresh);
    if (!has_points && fresh.can_relax)
        return bound_laws(w, request, 0, w->times.count, memory, out, NULL);
    if (!has_points)
        return REFUSE(w->error, request->f->system->where,
                      "a formula of frequencies needs performances that share no fuzzy value "
                      "with initial probabilities");
    TRY(conditions_of_outcomes(request->f, (scope){w, request->box, request->end, memory},
                               &fresh.verdicts));
    for (; fresh.when < w->times.count; fresh.when++) {
        cell_proof s = fresh;
        arena_reset(s.memory);
        TRY(bound_time(&s, &out[s.when]));
        if (request->counts_steps)
            monitor_step(w->watch);
    }
    return FMSS_OK;
}
