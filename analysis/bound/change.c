/* The units take their new laws one at a time. Each then moves the measure by the rise in its
 * chance to be in a state or a later one, times the gap in worth below that state. The rise has
 * only the part's own unknowns, and is bounded apart. The gap is enclosed with each unit at either
 * law. */
#include "analysis/bound/change.h"

#include "analysis/bound/step_search.h"
#include "measure/compound/change.h"
#include "measure/compound/expectation.h"
#include "measure/compound/formula.h"
#include "measure/compound/law_enclosure.h"
#include "measure/compound/rewards.h"

/* Of a part whose rises are bounded. */
enum {
    MOST_RISES = 16,
    MOST_UNKNOWNS = 16
};

/* The gaps are no finer than this, so a rise need not be. */
static const double TOLERANCE = 1e-3;

/* All the rises together get this share of the effort, and the gaps so many products. */
static const double EFFORT = 0.25;
static const double MOST_WORK = 2e8;
static const double FINENESS = 1.0 / 16;

/* What the solvers may be off by, as a share of an end. */
static const double SOLVER_ERROR = 1e-9;

fmss_status change_pin(const bound_request *request, arena *memory, const interval **out,
                       fmss_error *error)
{
    const compiled_system *system = request->f->system;
    const case_change *change = request->f->formula != NULL ? request->f->formula->change : NULL;
    interval *box = NULL;
    *out = request->box;
    if (change == NULL)
        return FMSS_OK;
    ALLOCATE(box, system->unknowns.count, memory, error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const trend effect = system->unknowns.items[u].in_unit_sum ? MIXED : change->trends[u];
        box[u] =
            effect == MIXED
                ? request->box[u]
                : interval_point(interval_end(request->box[u], trend_side(effect, request->end)));
    }
    *out = box;
    return FMSS_OK;
}

typedef struct change_job {
    const measure *f;
    const case_change *change;
    scope over;
    measure_bounder bound;
    double *centre;

    /* With the performances at each end. They are one, unless those have a width. */
    expectation_evaluator *ends[2];
    interval **rises; /* For each part, at need: for each time, for each state. */
    size_t rise_count;
    arena *scratch;
} change_job;

static const system_part *part_in(const measure *of_case, size_t part)
{
    return &of_case->system->parts.items[part];
}

/* ---- The rises ------------------------------------------------------------------------------- */

/* A request for a copy of a system, as other threads read the system itself. */
static fmss_status request_on(const change_job *job, const compiled_system *system,
                              measure_request *out)
{
    *out = (measure_request){.uses = 1,
                             .watch = job->over.w->watch,
                             .memory = job->scratch,
                             .error = job->over.w->error};
    ALLOCATE(out->system, 1, out->memory, out->error);
    return system_copy(system, out->memory, out->system, out->error);
}

/* That of a unit to be in a state before this one, which is mostly the smaller. */
static fmss_status chance_before(const change_job *job, const measure *of_case, size_t part,
                                 size_t state, const measure **out)
{
    const size_t count = part_in(of_case, part)->process.state_count;
    measure_request request;
    system_reward chance;
    expr *values = NULL;
    TRY(request_on(job, of_case->system, &request));
    ALLOCATE(values, count, request.memory, request.error);
    for (size_t s = 0; s < count; s++)
        values[s] = expression_constant(&request.system->pool, s < state);
    TRY(reward_of_expression(
        &request, expression_unit(&request.system->pool, part, 0, count, values), &chance));
    return expectation_make(&request, &chance, out);
}

static fmss_status bound_rise(const change_job *job, size_t part, size_t state, interval *rises)
{
    workspace *w = job->over.w;
    const size_t count = part_in(job->change->of.from, part)->process.state_count;
    const measure *chances[2];
    measure_request request;
    bound_request of_rise = {.box = job->over.box, .depth = SAFE_END};
    extremum *found = NULL;
    arena_reset(job->scratch);
    TRY(chance_before(job, job->change->of.from, part, state, &chances[0]));
    TRY(chance_before(job, job->change->of.to, part, state, &chances[1]));
    TRY(request_on(job, job->f->system, &request));
    TRY(difference_make(&request, chances[0], chances[1], &of_rise.f));
    ALLOCATE(found, w->times.count, job->scratch, w->error);
    for (of_rise.end = LOWER; of_rise.end <= UPPER; of_rise.end++) {
        TRY(job->bound(w, &of_rise, job->scratch, found, NULL));
        for (size_t when = 0; when < w->times.count; when++) {
            const double slack = w->tolerance * fabs(found[when].safe);
            interval *rise = &rises[when * count + state];
            *(of_rise.end == LOWER ? &rise->low : &rise->high) =
                found[when].safe + (of_rise.end == LOWER ? -slack : slack);
        }
    }
    return FMSS_OK;
}

/* The rises of a part that is most of the system are as hard to bound as the change itself. */
static bool is_worth_bounding(const change_job *job, const process *moves)
{
    const size_t count = moves->law.input_count;
    return moves->state_count - 1 <= MOST_RISES && count <= MOST_UNKNOWNS &&
           (process_is_chain(moves) || 2 * count <= job->f->system->unknowns.count);
}

static fmss_status find_rises(const change_job *job, size_t part)
{
    workspace *w = job->over.w;
    const process *moves = &part_in(job->change->of.from, part)->process;
    const size_t count = moves->state_count;
    const process_change law = job->change->laws[part];
    const bool bounds = law.of_product == NULL && is_worth_bounding(job, moves);
    const double tolerance = w->tolerance;
    const double effort = w->effort;
    fmss_status status = FMSS_OK;
    ALLOCATE(job->rises[part], w->times.count * count, job->over.memory, w->error);
    interval *rises = job->rises[part];
    for (size_t i = 0; i < w->times.count * count; i++)
        rises[i] = (interval){-1, 1};
    w->tolerance = greater(tolerance, TOLERANCE);
    w->effort *= EFFORT / (double)job->rise_count;
    for (size_t s = 1; bounds && s < count && status == FMSS_OK; s++)
        status = bound_rise(job, part, s, rises);
    w->tolerance = tolerance;
    w->effort = effort;
    for (size_t when = 0; law.of_product != NULL && when < w->times.count; when++) {
        arena_reset(job->scratch);
        TRY(product_enclose_change(law.of_product, job->over.box, w->watch, job->scratch,
                                   rises + when * count, w->error));
    }
    return status;
}

/* ---- The gaps -------------------------------------------------------------------------------- */

static fmss_status open_end(change_job *job, side end)
{
    scope over = job->over;
    evaluator *opened = NULL;
    over.end = end;
    TRY(measure_open(job->change->momentary, over, &opened));
    expectation_evaluator *f = job->ends[end] = as_expectation(opened);
    const interval worth = interval_divide(opened->of->limits, interval_point(f->scale));
    TRY(circuit_box_open(&f->pass, f->composed.goal, worth, over, &f->enclosed));
    for (size_t i = 0; i < f->enclosed.laws.count; i++) {
        const size_t part = f->pass.polynomial->inputs.items[i].component;
        if (!job->change->laws[part].is_none)
            TRY(part_box_add_law(&f->enclosed.laws.parts[i],
                                 &part_in(job->change->of.to, part)->process, over));
    }
    return FMSS_OK;
}

static fmss_status enclose_gaps(const change_job *job, expectation_evaluator *f, size_t when)
{
    workspace *w = job->over.w;
    enclosure over = {.over = {.box = job->over.box,
                               .centre = job->centre,
                               .fineness = FINENESS,
                               .most_work = MOST_WORK * greater(1, w->effort)},
                      .horizon = w->times.values[when]};
    TRY(f->base.move(&f->base, job->centre, when));
    for (size_t i = 0; i < f->enclosed.laws.count; i++) {
        const part_box *other = f->enclosed.laws.parts[i].other;
        const size_t part = f->pass.polynomial->inputs.items[i].component;
        if (other != NULL)
            TRY(part_probabilities(w, part_in(job->change->of.to, part), job->centre, when,
                                   other->own_centre));
    }
    return law_box_enclose_gaps(&f->enclosed.laws, over.horizon, &over);
}

/* NULL if it cannot matter there. */
static const part_box *box_of(const expectation_evaluator *f, size_t part)
{
    for (size_t i = 0; i < f->enclosed.laws.count; i++)
        if (f->pass.polynomial->inputs.items[i].component == part)
            return &f->enclosed.laws.parts[i];
    return NULL;
}

/* What a unit of a part gains in a state over the one before. */
static interval gap_below(const change_job *job, const part_box *const boxes[2], size_t state)
{
    interval held[2][2]; /* At each end, in each of the two. */
    if (boxes[LOWER] == boxes[UPPER])
        return part_box_gain(boxes[LOWER], state - 1, state);
    for (side end = LOWER; end <= UPPER; end++)
        for (size_t k = 0; k < 2; k++)
            held[end][k] = law_box_held(&job->ends[end]->enclosed.laws, boxes[end], state - 1 + k);
    return interval_subtract((interval){held[LOWER][1].low, held[UPPER][1].high},
                             (interval){held[LOWER][0].low, held[UPPER][0].high});
}

/* ---- Together -------------------------------------------------------------------------------- */

static fmss_status add_part(const change_job *job, size_t part, size_t when, interval *sum)
{
    const part_box *const boxes[] = {box_of(job->ends[LOWER], part),
                                     box_of(job->ends[UPPER], part)};
    if (boxes[LOWER] == NULL || boxes[UPPER] == NULL ||
        boxes[LOWER]->unit_count != boxes[UPPER]->unit_count) {
        *sum = job->ends[LOWER] == job->ends[UPPER] ? *sum : WHOLE_LINE;
        return FMSS_OK;
    }
    if (job->rises[part] == NULL)
        TRY(find_rises(job, part));
    const expr *performance = part_in(job->change->of.from, part)->performance;
    const interval units = interval_point((double)boxes[LOWER]->unit_count);
    for (size_t s = 1; s < boxes[LOWER]->count; s++) {
        const bool has_rank = performance[s] != performance[s - 1];
        const interval rise =
            interval_meet(job->rises[part][when * boxes[LOWER]->count + s],
                          slopes_of_trend(has_rank ? job->change->laws[part].effect : MIXED));
        *sum = interval_add(
            *sum, interval_multiply(interval_multiply(rise, units), gap_below(job, boxes, s)));
    }
    return FMSS_OK;
}

static fmss_status enclose_at(const change_job *job, size_t when, interval *out)
{
    interval sum = {0, 0};
    TRY(enclose_gaps(job, job->ends[LOWER], when));
    if (job->ends[UPPER] != job->ends[LOWER])
        TRY(enclose_gaps(job, job->ends[UPPER], when));
    for (size_t p = 0; p < job->change->of.from->system->parts.count; p++)
        if (!job->change->laws[p].is_none)
            TRY(add_part(job, p, when, &sum));
    const double scale = job->ends[LOWER]->scale * (job->change->of.is_fall ? -1 : 1);
    sum = interval_multiply(sum, interval_multiply(interval_point(scale),
                                                   (interval){1 - SOLVER_ERROR, 1 + SOLVER_ERROR}));
    *out = interval_meet(sum, *out);
    return FMSS_OK;
}

static fmss_status begin(change_job *job)
{
    const compiled_system *system = job->change->of.from->system;
    const interval *box = job->over.box;
    fmss_error *error = job->over.w->error;
    bool has_steps = false;
    ALLOCATE(job->centre, system->unknowns.count, job->over.memory, error);
    ALLOCATE(job->rises, system->parts.count, job->over.memory, error);
    if ((job->scratch = arena_nest(job->over.memory)) == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        job->centre[u] = interval_middle(box[u]);
        has_steps |= is_step_axis(system, box, u);
    }
    for (size_t p = 0; p < system->parts.count; p++)
        job->rise_count +=
            job->change->laws[p].is_none ? 0 : system->parts.items[p].process.state_count;
    TRY(open_end(job, LOWER));
    job->ends[UPPER] = job->ends[LOWER];
    return has_steps || job->ends[LOWER]->base.caveats != PROVED ? open_end(job, UPPER) : FMSS_OK;
}

fmss_status change_enclose(workspace *w, const measure *f, const interval *box,
                           measure_bounder bound, arena *memory, interval *out)
{
    change_job job = {f, f->formula->change, {w, box, LOWER, memory}, bound, .centre = NULL};
    for (size_t when = 0; when < w->times.count; when++) {
        out[when] = f->limits;
        if (job.change == NULL || job.change->momentary == NULL ||
            (job.change->of.kind->over_time && w->times.values[when] != FMSS_STEADY))
            continue;
        TRY(job.centre == NULL ? begin(&job) : FMSS_OK);
        TRY(enclose_at(&job, when, &out[when]));
    }
    return FMSS_OK;
}
