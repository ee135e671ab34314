/* What goes through a law of an expectation comes from one backward pass; the rest from
 * differences. */
#include "analysis/importance/derivative.h"

#include <string.h>

#include "analysis/importance/bends.h"
#include "analysis/importance/peaks.h"
#include "analysis/importance/shift.h"
#include "measure/compound/held.h"
#include "measure/suitability.h"
#include "model/compile.h"
#include "model/copy.h"
#include "model/join.h"
#include "model/model.h"
#include "model/slopes.h"
#include "model/symbols.h"

enum {
    MOST_NAMED = 5 /* In a warning. */
};

/* The subjects are the unknowns, and then the parameters that are none. */
typedef struct slope_table {
    const importance_study *asked;
    const fmss_model *model;
    const subject_table *out;
    slope_kind *kinds; /* For each cell. */
    bool *bent;        /* For each unknown: differences give all of its slope. */
    shifts capacities;
} slope_table;

static smoothness smoothness_of(const importance_study *asked, bool moves_laws)
{
    const bool stepped = !asked->kind->continuous;
    const bool integrated = !is_expectation(asked->kind) || importance_is_integrated(asked);
    return (smoothness){.stepped = stepped,
                        .flat = stepped && !moves_laws,
                        .stairs = stepped && asked->system->period_count > 0,
                        .noise = integrated && moves_laws ? 1e-9 : 1e-12};
}

static void add_slope(const slope_table *all, size_t subject, size_t time, found_slope added)
{
    cell *out = grid_at(&all->out->table, subject, time, 0);
    out->range = interval_add(out->range, importance_signed(all->asked, added.found).range);
    out->caveats = caveat_join(out->caveats, added.found.caveats);
    all->kinds[out - all->out->table.cells] = added.kind;

    /* No difference bounds a derivative, so a sum that has one is an estimate. */
    if (out->caveats & SEARCHED)
        out->caveats = SEARCHED;
    if (added.kind == SLOPE_NONE || added.kind == SLOPE_INFINITE)
        *out = NO_CELL;
}

static void add_gradient(const slope_table *all, size_t u, size_t time, cell slope)
{
    if (!all->bent[u])
        add_slope(all, u, time, (found_slope){.found = slope});
}

/* ---- Through the laws ------------------------------------------------------------------------ */

/* With rounded performances, the worth of each state is only enclosed. So each has a gradient of
 * its own, by which it rises at the expense of the others. */
static fmss_status enclose_slopes(const slope_table *all, const measure_call *call,
                                  const circuit_input *input, const double *peaks, size_t time)
{
    workspace *w = call->w;
    const circuit_pass *pass = &as_expectation(call->ends[LOWER])->pass;
    const system_part *part = pass_part(pass, input);
    const tape *law = &part->process.law;
    const double *probabilities = pass->slots + input->states.first;
    double *inputs = NULL;
    double *weights = NULL;
    const size_t likeliest = pass_likeliest(pass, input);
    ALLOCATE(inputs, law->input_count, &w->task, w->error);
    ALLOCATE(weights, input->states.count, &w->task, w->error);
    (void)tape_gather(law, peaks, inputs);
    for (size_t state = 0; law->input_count > 0 && state < input->states.count; state++) {
        if (state == likeliest)
            continue;
        const interval worth = held_contrast(call, input, state, likeliest);
        for (size_t other = 0; other < input->states.count; other++)
            weights[other] = (other == state) - (part->unit_sum ? probabilities[state] : 0);
        TRY(process_gradient(w->processes, &part->process, inputs, 0, weights, pass->slopes,
                             w->error));
        for (size_t i = 0; i < law->input_count; i++) {
            const interval each = interval_point(pass->slopes[i] * (double)part->count);
            add_gradient(all, law->unknowns[i], time,
                         (cell){interval_multiply(worth, each), .caveats = ENCLOSED});
        }
    }
    return FMSS_OK;
}

static fmss_status add_laws(const slope_table *all, workspace *w, const double *peaks, size_t time)
{
    measure_call call;
    slope_list by;
    TRY(call_begin(all->asked->f, w, &w->task, &call));
    TRY(call_at(&call, peaks, 0));
    evaluator *f = call.ends[LOWER];
    if (f->rounded) {
        const circuit *polynomial = as_expectation(f)->pass.polynomial;
        TRY(held_prepare(&call));
        for (size_t i = 0; i < polynomial->inputs.count; i++)
            TRY(enclose_slopes(all, &call, &polynomial->inputs.items[i], peaks, time));
        return FMSS_OK;
    }
    TRY(slopes_by_all(all->asked->system, &w->task, &by, w->error));
    TRY(f->gradient(f, 0, by));
    for (size_t u = 0; u < by.count; u++)
        add_gradient(all, u, time, (cell){.range = interval_point(by.slopes[u])});
    return FMSS_OK;
}

static fmss_status add_capacities(const slope_table *all, workspace *w, const double *peaks,
                                  size_t time)
{
    const size_t count = all->asked->system->unknowns.count;
    const smoothness known = smoothness_of(all->asked, false);
    interval(*samples)[STENCIL] = NULL;
    if (all->capacities.parts.count == 0)
        return FMSS_OK;
    ALLOCATE(samples, count, &w->task, w->error);
    TRY(shifts_sample(&all->capacities, w, peaks, samples));
    for (size_t u = 0; u < count; u++)
        if (all->capacities.serves[u])
            add_slope(all, u, time,
                      known.stairs ? slope_over_stairs(samples[u], all->capacities.step)
                                   : slope_of_samples(known, samples[u], all->capacities.step));
    return FMSS_OK;
}

static fmss_status pass_back(workspace *w, void *context, size_t time)
{
    const slope_table *all = context;
    const study *s = all->asked->s;
    double *peaks = NULL;
    box_cut cut;
    TRY(boxes_cut(&s->cuts, time, study_level(s, 1), &w->task, &cut, w->error));
    for (size_t i = 0; i < all->out->table.subject_count; i++)
        grid_at(&all->out->table, i, time, 0)->caveats = cut.all_caveats;
    TRY(importance_go_to(all->asked, w, time, &peaks));
    TRY(add_laws(all, w, peaks, time));
    return add_capacities(all, w, peaks, time);
}

/* ---- By differences -------------------------------------------------------------------------- */

typedef struct difference_probe {
    const slope_table *all;
    workspace *w;
    size_t subject;
    double *peaks;
    double peak;

    double *moved;     /* For an unknown: the peaks, but for its own. */
    measure_call call; /* Likewise. */
    fmss_model *copy;  /* For a parameter. */
    bool reschedules;  /* It moves a maintenance that falls at the time. */
} difference_probe;

/* The system's expressions hold only over the supports. */
static fmss_status sample_unknown(void *context, double offset, interval *value)
{
    difference_probe *p = context;
    const importance_study *asked = p->all->asked;
    p->moved[p->subject] = p->peak + offset;
    *value = NO_CELL.range;
    if (!interval_holds(asked->system->numbers[p->subject].support, p->peak + offset))
        return FMSS_OK;
    TRY(call_apart(&p->call, p->moved, is_expectation(asked->kind) ? p->peaks : p->moved, 0));
    TRY(call_value(&p->call, 0, value));
    return p->all->bent[p->subject] ? add_change_of_laws(&p->call, p->subject, p->moved, value)
                                    : FMSS_OK;
}

static bool moves_maintenance_at(const compiled_system *usual, const compiled_system *changed,
                                 double time)
{
    for (size_t c = 0; c < changed->parts.count && time > 0; c++) {
        const calendar *own = &usual->parts.items[c].process.calendar;
        if (!calendars_agree_in_time(own, &changed->parts.items[c].process.calendar) &&
            time != FMSS_STEADY && calendar_is_instant(own, time))
            return true;
    }
    return false;
}

static fmss_status value_at_peaks(const difference_probe *p, const compiled_system *changed,
                                  interval *value)
{
    workspace *w = p->w;
    const compiled_system *usual = p->all->asked->system;
    compiled_system system;
    const measure_request request = {&system, .watch = w->watch, .memory = &w->opened,
                                     .error = w->error, .window = p->all->asked->s->query->window};
    const measure *f = NULL;
    measure_call call;
    double *peaks = NULL;
    arena_reset(&w->opened);
    TRY(system_copy(changed, &w->opened, &system, w->error));
    TRY(find_peaks(changed, &w->opened, &peaks, w->error));
    for (size_t i = 0; i < changed->subsystems.count; i++)
        peaks[changed->subsystems.items[i].unknown] = p->peaks[usual->subsystems.items[i].unknown];
    TRY(measure_check(p->all->asked->kind, changed, w->times, w->error));
    if (usual->unjoined != NULL)
        TRY(system_join(&system,
                        (join_options){w->times.values[0] == FMSS_STEADY, .watch = w->watch},
                        &w->opened, w->error));
    TRY(measure_make(p->all->asked->kind, &request, &f));

    /* A changed process may stand where one that is remembered stood. */
    TRY(workspace_set_times(w, w->times));
    TRY(call_begin(f, w, &w->opened, &call));
    TRY(call_at(&call, peaks, 0));
    return call_value(&call, 0, value);
}

static fmss_status sample_parameter(void *context, double offset, interval *value)
{
    difference_probe *p = context;
    workspace *w = p->w;
    const compiled_system *changed = NULL;
    *value = NO_CELL.range;
    if (!isfinite(p->peak + offset))
        return FMSS_OK;
    TRY(fmss_model_set(p->copy, p->all->out->names[p->subject], fmss_number(p->peak + offset),
                       w->error));
    const fmss_status status = model_system(p->copy, NULL, w->watch, &changed, w->error);
    if (status != FMSS_OK)
        return status == FMSS_BAD_INPUT ? FMSS_OK : status;
    p->reschedules |= moves_maintenance_at(p->all->asked->system, changed, w->times.values[0]);
    return value_at_peaks(p, changed, value);
}

static fmss_status open_unknown(difference_probe *p, slope_request *out)
{
    workspace *w = p->w;
    const importance_study *asked = p->all->asked;
    const compiled_system *system = asked->system;
    const interval support = system->numbers[p->subject].support;
    const unknown *value = &system->unknowns.items[p->subject];
    const bool moves_laws =
        value->users > 0 && (!is_expectation(asked->kind) || p->all->bent[p->subject]);
    p->peak = p->peaks[p->subject];
    *out = (slope_request){smoothness_of(asked, moves_laws),
                           p->peak != 0 ? fabs(p->peak) : support.high - support.low,
                           sample_unknown, p};
    if (is_expectation(asked->kind) && !value->in_performance)
        out->known.stepped = out->known.flat = out->known.stairs = false;
    if ((p->moved = arena_copy(&w->task, p->peaks, system->unknowns.count, sizeof *p->moved)) ==
        NULL)
        return OUT_OF_MEMORY(w->error);
    return call_begin(asked->f, w, &w->task, &p->call);
}

static fmss_status open_parameter(difference_probe *p, slope_request *out)
{
    TRY(parameter_peak(p->all->model, p->all->out->names[p->subject], p->w->watch, &p->peak,
                       p->w->error));
    *out = (slope_request){smoothness_of(p->all->asked, true), p->peak != 0 ? fabs(p->peak) : 1,
                           sample_parameter, p};
    return model_copy(p->all->model, &p->copy, p->w->error);
}

static bool needs_differences(const slope_table *all, size_t subject)
{
    const compiled_system *system = all->asked->system;
    if (subject >= system->unknowns.count)
        return true;
    const unknown *value = &system->unknowns.items[subject];
    return all->bent[subject] || (value->in_performance && !all->capacities.serves[subject]) ||
           (!is_expectation(all->asked->kind) && value->users > 0);
}

static fmss_status take_differences(workspace *w, void *context, size_t index)
{
    const slope_table *all = context;
    const size_t time = index % all->out->table.time_count;
    difference_probe p = {.all = all, .w = w, .subject = index / all->out->table.time_count};
    slope_request request;
    found_slope found = {.kind = SLOPE_NONE};
    if (!needs_differences(all, p.subject))
        return FMSS_OK;
    TRY(importance_go_to(all->asked, w, time, &p.peaks));
    fmss_status status = p.subject < all->asked->system->unknowns.count
                             ? open_unknown(&p, &request)
                             : open_parameter(&p, &request);
    if (status == FMSS_OK)
        status = slope_by_differences(&request, &found);
    fmss_model_free(p.copy);
    if (found.kind == SLOPE_JUMP && p.reschedules)
        found.kind = SLOPE_INSTANT;
    add_slope(all, p.subject, time, found);
    return status;
}

/* ---- All subjects ---------------------------------------------------------------------------- */

static fmss_status list_subjects(study *s, const compiled_system *system, const fmss_model *model,
                                 subject_table *out)
{
    size_t count = system->unknowns.count;
    bool *listed = NULL;
    ALLOCATE(out->names, count + model->symbols.count, s->memory, s->error);
    ALLOCATE(listed, model->symbols.count, s->memory, s->error);
    for (size_t u = 0; u < count; u++) {
        out->names[u] = system->unknowns.items[u].name;
        const size_t named = model_find_symbol(model, out->names[u]);
        if (named != NOT_FOUND)
            listed[named] = true;
    }
    for (size_t i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_PARAMETER && !listed[i])
            out->names[count++] = model->symbols.items[i].name;

    return study_grid(s, count, 1, &out->table);
}

static fmss_status warn_of_kind(const slope_table *all, slope_kind kind, const char *remark)
{
    study *s = all->asked->s;
    const size_t time_count = all->out->table.time_count;
    const char *names = "";
    size_t count = 0;
    for (size_t i = 0; i < all->out->table.subject_count && names != NULL; i++) {
        size_t time = 0;
        while (time < time_count && all->kinds[i * time_count + time] != kind)
            time++;
        if (time < time_count && ++count <= MOST_NAMED)
            names =
                arena_print(s->memory, "%s%s%s", names, count > 1 ? ", " : "", all->out->names[i]);
    }
    if (names != NULL && count > MOST_NAMED)
        names = arena_print(s->memory, "%s and %zu more", names, count - MOST_NAMED);
    if (names == NULL)
        return OUT_OF_MEMORY(s->error);
    return count == 0 ? FMSS_OK
                      : warn_as(s->notes, MESSAGE_NO_DERIVATIVE, s->error, NOWHERE,
                                "there is no derivative by %s: %s", names, remark);
}

static fmss_status warn_of_kinds(const slope_table *all)
{
    TRY(warn_of_kind(all, SLOPE_JUMP,
                     "the measure jumps at the peak, as at a tie with the demand; the row has the "
                     "slope beside the jump, so try a real change with --set"));
    TRY(warn_of_kind(all, SLOPE_INSTANT,
                     "a maintenance falls at a time that was asked for, and the measure jumps "
                     "there; that row has the slope beside the jump"));
    TRY(warn_of_kind(all, SLOPE_STAIRS,
                     "the measure moves in steps with the periods of the demand table; the row has "
                     "its mean slope over a change of about 1 % each way"));
    TRY(warn_of_kind(all, SLOPE_KINK,
                     "the measure bends at the peak; the row has the slopes on its two sides"));
    TRY(warn_of_kind(all, SLOPE_INFINITE,
                     "the measure has no finite slope at the peak, as a square root has none at 0; "
                     "the row is left out, so try a real change with --set"));
    return warn_of_kind(all, SLOPE_NONE,
                        all->asked->kind == kind_of(MTTF)
                            ? "the value cannot move by a little, or the mttf is infinite"
                            : "the value cannot move by a little, as a count cannot");
}

static fmss_status differentiate(const importance_study *asked, const fmss_model *model,
                                 subject_table *out)
{
    study *s = asked->s;
    slope_table all = {.asked = asked, .model = model, .out = out};
    TRY(list_subjects(s, asked->system, model, out));
    const size_t cell_count = out->table.subject_count * out->table.time_count;
    size_t first = 0;
    ALLOCATE(all.kinds, cell_count, s->memory, s->error);
    ALLOCATE(all.bent, asked->system->unknowns.count, s->memory, s->error);
    if (is_expectation(asked->kind))
        TRY(bends_of_laws(asked, all.bent));
    TRY(shifts_open(asked, all.bent, &all.capacities));
    if (is_expectation(asked->kind))
        TRY(team_run(&s->threads, out->table.time_count, 0.1, pass_back, &all));
    while (first < out->table.subject_count && !needs_differences(&all, first))
        first++;
    if (first < out->table.subject_count)
        TRY(team_run(&s->threads, cell_count, 0.3, take_differences, &all));
    return warn_of_kinds(&all);
}

fmss_status derivative_table(const importance_study *asked, const fmss_model *model,
                             subject_table *out)
{
    study *s = asked->s;
    const compiled_system *sloped = NULL;
    compiled_system system;
    importance_study own;
    TRY(system_compile_with_slopes(model, s->memory, s->threads.watch, &sloped, s->error));
    if (sloped == NULL)
        return differentiate(asked, model, out);
    TRY(system_copy(sloped, s->memory, &system, s->error));
    if (asked->system->unjoined != NULL)
        TRY(study_join(s, &system));
    TRY(importance_open(s, &system, &own));
    return differentiate(&own, model, out);
}
