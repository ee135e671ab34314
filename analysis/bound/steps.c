/* Over a region of the performances, the frequency is at most the flow from the states that may
 * work to those that may fail, and at least that from those that surely work to those that surely
 * fail. Such a flow is a measure of the laws alone, which the ordinary routine bounds. Regions are
 * split, best first, on the condition that leaves the most flow in doubt.
 *
 * A bound over the laws costs far more than a split. So a region gets one only once its flow at the
 * laws that are known already no longer beats the best point. */
#include "analysis/bound/steps.h"

#include <string.h>

#include "analysis/bound/region.h"
#include "analysis/bound/step_search.h"
#include "base/count.h"
#include "measure/compound/fatal_flow.h"

/* At an effort of 1. Work is counted in the moves that a split goes through. */
static const double MOST_STATES = 1024;
static const double MOST_WORK = 4e5;
static const double WORK_OF_A_SPLIT = 60; /* Besides its moves. */
static const double SPLITS_A_BOUND = 30;

static const double LEAST_TOLERANCE = 1e-12;

/* A point that meets every unit sum, and the flow there along each move that may be a failure. */
typedef struct law_sample {
    double *point, *flows;
} law_sample;

typedef struct step_branch {
    step_region over;
    law_sample laws;
    double reach; /* Its relaxed flow at some laws; once it is bounded, at the best ones found. */
    double safe;
    bool bounded;
} step_branch;

/* The flow along some of those moves. */
typedef struct relaxed_measure {
    measure base;
    const failure_conditions *failures;
    joint_space space;
    series_modules alone;
} relaxed_measure;

typedef struct step_proof {
    workspace *w;
    const bound_request *request;
    law_bounder bound_laws;
    failure_conditions failures;
    arena *memory, *trial; /* For one time, and for one bound over the laws. */

    /* At one time: */
    size_t when;
    region_maker regions;
    evaluator *all_flows;
    interval *truths, *verdicts, *room; /* For the tape of the verdicts. */
    LIST(step_branch) open;             /* The furthest reach is last. */
    size_t unbounded;                   /* Of those. */
    double work_left, bound_work;
    law_sample best;
    double attained;
    double safe;     /* Of the regions that are done with. */
    bool unfinished; /* One of those may have a better point. */
} step_proof;

bool has_steps(const measure *f, const interval *box)
{
    for (size_t u = 0; f->steps != NULL && u < f->system->unknowns.count; u++)
        if (is_step_axis(f->system, box, u))
            return true;
    return false;
}

static const compiled_system *system_of(const step_proof *s)
{
    return s->request->f->system;
}

static double furthest(const step_proof *s, double a, double b)
{
    return is_further(s->request->end, a, b) ? a : b;
}

/* Whether `value` is further than `mark` by more than the tolerance. */
static bool beats(const step_proof *s, double value, double mark)
{
    return is_further(s->request->end, value, mark) &&
           fabs(value - mark) > greater(s->w->tolerance, LEAST_TOLERANCE) * mark;
}

static fmss_status copy_point(const step_proof *s, const double *point, double **out)
{
    *out = arena_copy(s->memory, point, system_of(s)->unknowns.count, sizeof *point);
    return *out == NULL ? OUT_OF_MEMORY(s->w->error) : FMSS_OK;
}

/* ---- Bounds over the laws -------------------------------------------------------------------- */

/* It allocates from the trial's arena, and moves `point` to its witness. */
static fmss_status bound_one(const step_proof *s, const measure *f, const interval *box,
                             bound_depth depth, double *point, extremum *out)
{
    const bound_request request = {
        .f = f, .box = box, .end = s->request->end, .depth = depth, .witnesses = s->trial};
    TRY(s->bound_laws(s->w, &request, s->when, 1, s->trial, out, NULL));
    go_to_witness(out, point);
    return FMSS_OK;
}

static fmss_status bound_at_performances(void *context, double *point, double *value)
{
    const step_proof *s = context;
    const interval *whole = s->request->box;
    interval *box = NULL;
    extremum found = {0};
    arena_reset(s->trial);
    ALLOCATE(box, system_of(s)->unknowns.count, s->trial, s->w->error);
    for (size_t u = 0; u < system_of(s)->unknowns.count; u++)
        box[u] = is_step_axis(system_of(s), whole, u) ? interval_point(point[u]) : whole[u];
    TRY(bound_one(s, s->request->f, box, ATTAINED_END, point, &found));
    *value = found.attained;
    return FMSS_OK;
}

static fmss_status open_relaxed(const measure *f, scope over, evaluator **out)
{
    const relaxed_measure *own = (const relaxed_measure *)f;
    return fatal_flow_open(f, &own->alone, own->failures->reading_count, own->failures->readings,
                           over, out);
}

/* That of all the moves. */
static fmss_status new_relaxed(const step_proof *s, arena *memory, relaxed_measure **out)
{
    static const size_t ONE_COPY = 1;
    const measure *f = s->request->f;
    ALLOCATE(*out, 1, memory, s->w->error);
    **out = (relaxed_measure){
        .base = {.system = f->system, .width = 1, .limits = f->limits, .open = open_relaxed},
        .failures = &s->failures,
        .space = s->failures.space,
        .alone = {.count = 1, .spaces = &(*out)->space, .copies = &ONE_COPY}};
    return FMSS_OK;
}

/* Whether a move may be a failure by the last verdicts; or, for the lower end, surely is one. */
static bool counts(const step_proof *s, size_t move, side end)
{
    return interval_end(s->verdicts[s->failures.space.fatal[move].state], end) >
           interval_end(s->verdicts[s->failures.landings[move]], opposite(end));
}

/* Keeps the moves that count, and only the states that they leave. */
static fmss_status keep_counted(const step_proof *s, joint_space *out)
{
    const joint_space *all = &s->failures.space;
    uint32_t *places = NULL; /* Of each state among those, plus one. */
    ALLOCATE(places, all->state_count, s->trial, s->w->error);
    ALLOCATE(out->censuses, all->state_count * all->slot_count, s->trial, s->w->error);
    ALLOCATE(out->fatal, all->fatal_count, s->trial, s->w->error);
    out->state_count = out->fatal_count = 0;
    for (size_t k = 0; k < all->fatal_count; k++) {
        const fatal_move fatal = all->fatal[k];
        if (!counts(s, k, s->request->end))
            continue;
        if (places[fatal.state] == 0) {
            memcpy(out->censuses + out->state_count * all->slot_count,
                   all->censuses + fatal.state * all->slot_count,
                   all->slot_count * sizeof *all->censuses);
            places[fatal.state] = (uint32_t)++out->state_count;
        }
        out->fatal[out->fatal_count++] = (fatal_move){places[fatal.state] - 1, fatal.how};
    }
    return FMSS_OK;
}

static fmss_status weigh_moves(const step_proof *s, law_sample *laws)
{
    ALLOCATE(laws->flows, s->failures.space.fatal_count, s->memory, s->w->error);
    TRY(s->all_flows->move(s->all_flows, laws->point, s->when));
    fatal_flows(s->all_flows, laws->flows);
    return FMSS_OK;
}

/* ---- Regions --------------------------------------------------------------------------------- */

static void judge_region(const step_proof *s, const step_region *r)
{
    for (size_t i = 0; i < s->failures.verdicts.input_count; i++)
        s->truths[i] = (interval){r->truths[i] == HOLDS, r->truths[i] != FAILS};
    tape_enclose(&s->failures.verdicts, s->truths, s->room, s->verdicts);
}

static void judge_point(const step_proof *s, const double *point)
{
    double *scratch = (double *)s->room;
    for (size_t i = 0; i < s->failures.verdicts.input_count; i++) {
        const tape *program = &s->failures.conditions[i].program;
        double outputs[2];
        for (size_t k = 0; k < program->input_count; k++)
            scratch[k] = point[program->unknowns[k]];
        tape_evaluate(program, scratch, scratch, outputs);
        s->truths[i] = interval_point(outputs[0] >= 0);
    }
    tape_enclose(&s->failures.verdicts, s->truths, s->room, s->verdicts);
}

static double counted_flow(const step_proof *s, law_sample laws)
{
    double sum = 0;
    for (size_t k = 0; k < s->failures.space.fatal_count; k++)
        sum += counts(s, k, s->request->end) ? laws.flows[k] : 0;
    return sum;
}

/* Tries a region's centre with some laws, which keep the unknowns that they share with it. */
static fmss_status try_centre(step_proof *s, const step_region *r, law_sample laws)
{
    const compiled_system *system = system_of(s);
    double *point = NULL;
    TRY(copy_point(s, laws.point, &point));
    for (size_t k = 0; k < s->regions.axes.count; k++)
        if (system->unknowns.items[s->regions.axes.items[k]].users == 0)
            point[s->regions.axes.items[k]] = r->centre[k];
    judge_point(s, point);
    const double value = counted_flow(s, laws);
    if (is_further(s->request->end, value, s->attained)) {
        s->attained = value;
        s->best = (law_sample){point, laws.flows};
    }
    return FMSS_OK;
}

static fmss_status put_back(step_proof *s, step_branch b)
{
    APPEND(s->open, b, s->memory, s->w->error);
    size_t at = s->open.count - 1;
    for (; at > 0 && is_further(s->request->end, s->open.items[at - 1].reach, b.reach); at--)
        s->open.items[at] = s->open.items[at - 1];
    s->open.items[at] = b;
    s->unbounded += b.bounded ? 0 : 1;
    return FMSS_OK;
}

/* For a branch that has the laws and the safe end of the one that it was cut from. */
static fmss_status open_branch(step_proof *s, step_branch b)
{
    if (b.over.box == NULL)
        return FMSS_OK;
    judge_region(s, &b.over);
    const double at_own = counted_flow(s, b.laws);
    const double at_best = counted_flow(s, s->best);
    b.laws = is_further(s->request->end, at_best, at_own) ? s->best : b.laws;
    b.reach = furthest(s, at_best, at_own);
    b.bounded = false;
    if (beats(s, b.reach, s->attained))
        TRY(try_centre(s, &b.over, b.laws));
    return put_back(s, b);
}

static fmss_status bound_branch(step_proof *s, step_branch b)
{
    relaxed_measure *relaxed = NULL;
    extremum found = {0};
    arena_reset(s->trial);
    judge_region(s, &b.over);
    TRY(new_relaxed(s, s->trial, &relaxed));
    TRY(keep_counted(s, &relaxed->space));
    TRY(copy_point(s, b.laws.point, &b.laws.point));
    const bound_depth depth = s->request->depth == SAFE_END ? SAFE_END : ATTAINED_END;
    TRY(bound_one(s, &relaxed->base, b.over.box, depth, b.laws.point, &found));
    TRY(weigh_moves(s, &b.laws));
    TRY(try_centre(s, &b.over, b.laws));
    s->work_left -= s->bound_work;
    b.reach = found.attained;
    b.safe = is_further(s->request->end, found.safe, b.safe) ? b.safe : found.safe;
    b.bounded = true;
    return put_back(s, b);
}

/* The condition on which the most flow hangs; their count if none is in doubt that matters. */
static size_t weightiest_condition(const step_proof *s, const step_branch *b)
{
    const failure_conditions *failures = &s->failures;
    const tape *program = &failures->verdicts;
    double *weights = (double *)(s->room + program->step_count);
    size_t best = program->input_count;
    judge_region(s, &b->over);
    memset(weights, 0, program->step_count * sizeof *weights);
    for (size_t k = 0; k < failures->space.fatal_count; k++)
        if (counts(s, k, UPPER) && !counts(s, k, LOWER)) {
            weights[program->outputs[failures->space.fatal[k].state]] += b->laws.flows[k] + DBL_MIN;
            weights[program->outputs[failures->landings[k]]] += b->laws.flows[k] + DBL_MIN;
        }
    for (size_t at = program->step_count; at-- > 0;) {
        if (s->room[at].low == s->room[at].high || weights[at] == 0)
            continue;
        for (size_t i = 0; i < program->steps[at].f.count; i++)
            weights[program->steps[at].arguments[i]] += weights[at];
        if (at < program->input_count &&
            (best == program->input_count || weights[at] > weights[best]))
            best = at;
    }
    return best;
}

/* With no condition in doubt, a region is still too wide along an unknown that a law shares, or in
 * which a condition bends. Half of a cut may not meet a unit sum. SIZE_MAX if there is none. */
static size_t widest_unknown(const step_proof *s, const step_region *r)
{
    size_t best = SIZE_MAX;
    double widest = DBL_EPSILON;
    for (size_t k = 0; k < s->regions.axes.count; k++) {
        const size_t u = s->regions.axes.items[k];
        const unknown *value = &system_of(s)->unknowns.items[u];
        const interval whole = s->request->box[u];
        const double share = (r->box[u].high - r->box[u].low) / (whole.high - whole.low);
        if (share > widest && !value->in_unit_sum &&
            (value->users > 0 || region_bends_with(&s->regions, r, u))) {
            widest = share;
            best = u;
        }
    }
    return best;
}

static double work_of_a_split(const step_proof *s)
{
    return WORK_OF_A_SPLIT + (double)s->failures.space.fatal_count;
}

static fmss_status split_branch(step_proof *s, step_branch b, bool *done)
{
    const step_region whole = b.over;
    const size_t which = weightiest_condition(s, &b);
    const bool assumes = which < s->failures.verdicts.input_count;
    const bool halves = !assumes && b.bounded && beats(s, b.reach, s->attained);
    const size_t u = halves ? widest_unknown(s, &whole) : SIZE_MAX;
    *done = assumes || u != SIZE_MAX;
    for (side half = LOWER; *done && half <= UPPER; half++) {
        TRY(assumes
                ? region_assume(&s->regions, &whole, which, half == LOWER ? FAILS : HOLDS, &b.over)
                : region_halve(&s->regions, &whole, u, half, &b.over));
        TRY(open_branch(s, b));
    }
    s->work_left -= work_of_a_split(s);
    return monitor_poll(s->w->watch, s->w->error);
}

/* Where the laws left a gap, a split can help only if that is the widest so far. */
static bool is_worth_splitting(const step_proof *s, const step_branch *b)
{
    return beats(s, b->reach, s->attained) ||
           (b->bounded && s->request->depth == SAFE_END && beats(s, b->safe, s->safe));
}

/* Work is set aside to bound every open branch. */
static fmss_status take_branch(step_proof *s)
{
    const step_branch b = s->open.items[--s->open.count];
    s->unbounded -= b.bounded ? 0 : 1;
    if (beats(s, b.safe, s->attained)) {
        bool split = false;
        if (s->work_left >= s->bound_work * (double)(s->unbounded + 2) && is_worth_splitting(s, &b))
            TRY(split_branch(s, b, &split));
        if (split)
            return FMSS_OK;
        if (!b.bounded)
            return bound_branch(s, b);
        s->unfinished = s->unfinished || beats(s, b.reach, s->attained);
    }
    s->safe = furthest(s, s->safe, b.safe);
    return FMSS_OK;
}

static fmss_status make_room(step_proof *s)
{
    const tape *program = &s->failures.verdicts;
    relaxed_measure *all = NULL;
    size_t room = program->scratch_size;
    for (size_t i = 0; i < program->input_count; i++)
        room = greater_size(room, s->failures.conditions[i].program.scratch_size);
    ALLOCATE(s->truths, program->input_count + program->output_count + room, s->memory,
             s->w->error);
    s->verdicts = s->truths + program->input_count;
    s->room = s->verdicts + program->output_count;
    s->regions = (region_maker){system_of(s), &s->failures, s->memory, .error = s->w->error};
    TRY(new_relaxed(s, s->memory, &all));
    return measure_open(&all->base, (scope){s->w, s->request->box, s->request->end, s->memory},
                        &s->all_flows);
}

static bool has_free_laws(const step_proof *s)
{
    for (size_t u = 0; u < system_of(s)->unknowns.count; u++)
        if (system_of(s)->unknowns.items[u].users > 0 &&
            s->request->box[u].low < s->request->box[u].high)
            return true;
    return false;
}

/* From a best point so far, and a safe end of the whole box, which it narrows. */
static fmss_status branch_and_bound(step_proof *s)
{
    step_branch whole = {.safe = s->safe};
    TRY(make_room(s));
    TRY(weigh_moves(s, &s->best));
    TRY(region_of_box(&s->regions, s->request->box, &whole.over));
    s->work_left = MOST_WORK * s->w->effort;
    s->bound_work = work_of_a_split(s) * (has_free_laws(s) ? SPLITS_A_BOUND : 1);
    s->safe = s->attained;
    s->unfinished = false;
    whole.laws = s->best;
    TRY(open_branch(s, whole));
    while (s->open.count > 0)
        TRY(take_branch(s));
    return FMSS_OK;
}

/* ---- One time -------------------------------------------------------------------------------- */

static fmss_status search_further(step_proof *s)
{
    const scope over = {s->w, s->request->box, s->request->end, s->memory};
    const step_problem problem = {s->request->f, over, s->when, bound_at_performances, s, 0};
    for (size_t turn = s->failures.listed ? 0 : 1; turn < 2; turn++) {
        double *point = NULL;
        double value = 0;
        TRY(copy_point(s, s->best.point, &point));
        TRY(turn == 0 ? bound_at_performances(s, point, &value)
                      : search_steps(&problem, point, &value));
        s->best.point = is_further(s->request->end, value, s->attained) ? point : s->best.point;
        s->attained = furthest(s, value, s->attained);
    }
    return FMSS_OK;
}

/* It starts from the peaks, which every lower level has too. */
static fmss_status bound_time(step_proof *s)
{
    const bound_request *request = s->request;
    ALLOCATE(s->best.point, system_of(s)->unknowns.count, s->memory, s->w->error);
    for (size_t u = 0; u < system_of(s)->unknowns.count; u++)
        s->best.point[u] = peak_within(system_of(s), request->box, u);
    TRY(bound_at_performances(s, s->best.point, &s->attained));
    if (request->end == UPPER)
        TRY(most_failures(&s->failures, (scope){s->w, request->box, UPPER, s->memory}, s->when,
                          &s->safe));
    s->unfinished = true;
    if (s->failures.listed)
        TRY(branch_and_bound(s));
    return s->unfinished ? search_further(s) : FMSS_OK;
}

static fmss_status conclude(const step_proof *s, extremum *out)
{
    const bool closed = !beats(s, s->safe, s->attained) && s->w->optimizer == FMSS_OPTIMIZER_AUTO;
    *out = (extremum){.attained = s->attained,
                      .safe = closed ? s->attained : furthest(s, s->safe, s->attained),
                      .caveats = closed ? PROVED : SEARCHED};
    return witness_at_point(s->request, s->best.point, out, s->w->error);
}

fmss_status bound_over_steps(workspace *w, const bound_request *request, law_bounder bound_laws,
                             arena *memory, extremum *out)
{
    step_proof fresh = {w, request, bound_laws, .memory = arena_nest(memory),
                        .trial = arena_nest(memory)};
    const double most_states = lesser(MOST_STATES * w->effort, UINT32_MAX);
    if (fresh.memory == NULL || fresh.trial == NULL)
        return OUT_OF_MEMORY(w->error);
    TRY(conditions_find(request->f, (scope){w, request->box, request->end, memory},
                        (size_t)most_states, &fresh.failures));
    for (; fresh.when < w->times.count; fresh.when++) {
        step_proof s = fresh;
        arena_reset(s.memory);
        TRY(bound_time(&s));
        TRY(conclude(&s, &out[s.when]));
        if (request->counts_steps)
            monitor_step(w->watch);
    }
    return FMSS_OK;
}
