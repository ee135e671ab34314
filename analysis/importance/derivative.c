/* The slope of the measure by each value, at the peaks. What goes through a law comes from one
 * backward pass; the rest from differences. */
#include <string.h>

#include "analysis/importance/held_measure.h"
#include "analysis/importance/shift.h"
#include "model/compile.h"
#include "model/copy.h"
#include "model/model.h"
#include "model/slopes.h"
#include "model/symbols.h"

enum {
    MOST_NAMED = 5 /* In a warning. */
};

/* The subjects are the unknowns, and then the parameters that are none. */
typedef struct sweep {
    const importance_study *asked;
    const fmss_model *model;
    const subject_table *out;
    slope_kind *kinds; /* For each cell. */
    shifts capacities;
} sweep;

static smoothness smoothness_of(const importance_study *asked, bool moves_laws)
{
    const study *s = asked->s;
    bool integrated = !asked->by_circuit || s->query->integrator == FMSS_INTEGRATOR_CVODE;
    for (size_t c = 0; c < s->system->parts.count; c++)
        integrated = integrated || s->system->parts.items[c].process.ages;
    return (smoothness){.stepped = importance_is_stepped(asked),
                        .flat = importance_is_stepped(asked) && !moves_laws,
                        .stairs = importance_has_stairs(asked),
                        .noise = integrated && moves_laws ? 1e-9 : 1e-12};
}

static void add_slope(const sweep *all, size_t subject, size_t time, slope added)
{
    cell *out = grid_at(&all->out->table, subject, time, 0);
    out->range = interval_add(out->range, importance_signed(all->asked, added.found).range);
    out->status = weaker(out->status, added.found.status);
    all->kinds[out - all->out->table.cells] = added.kind;
    if (added.kind == SLOPE_NONE)
        *out = NO_CELL;
}

/* ---- Through the laws ------------------------------------------------------------------------ */

/* Adds `worth` times the gradient of a weighted sum of a component's probabilities. */
static fmss_status add_gradient(const sweep *all, const held_measure *view, const system_part *part,
                                const double *weights, interval worth, size_t time)
{
    worker *w = view->w;
    const tape *law = &part->process.law;
    const circuit_pass *pass = &view->passes[LOWER];
    double *gradient = pass->inputs + law->input_count;
    TRY(process_gradient(w->chains, &part->process, pass_gather(pass, law, w->point), 0, weights,
                         gradient, &w->error));
    for (size_t i = 0; i < law->input_count; i++) {
        const interval each = interval_point(gradient[i] * (double)part->count);
        add_slope(all, law->unknowns[i], time,
                  (slope){.found = {.range = interval_multiply(worth, each),
                                    .status = view->rounded ? FMSS_ENCLOSED : FMSS_EXACT}});
    }
    return FMSS_OK;
}

/* Each state is set against the likeliest, whose own slope would lose the digits of a small one.
 * Where the probabilities leave their unit sum, they are rescaled. */
static fmss_status pull_back(const sweep *all, const held_measure *view, const circuit_input *input,
                             size_t time)
{
    worker *w = view->w;
    const system_part *part = &w->study->system->parts.items[input->component];
    const double *probabilities = view->passes[LOWER].slots + input->states.first;
    double *weights = NULL;
    size_t likeliest = 0;
    if (part->process.law.input_count == 0)
        return FMSS_OK;
    ALLOCATE(weights, input->states.count, &w->task, &w->error);
    for (size_t state = 0; state < input->states.count; state++)
        likeliest = probabilities[state] > probabilities[likeliest] ? state : likeliest;
    for (size_t state = 0; state < input->states.count; state++) {
        if (state == likeliest)
            continue;
        for (size_t other = 0; other < input->states.count; other++)
            weights[other] = (other == state) - (part->unit_sum ? probabilities[state] : 0);
        TRY(add_gradient(all, view, part, weights, held_contrast(view, input, state, likeliest),
                         time));
    }
    return FMSS_OK;
}

static fmss_status add_capacities(const sweep *all, worker *w, size_t time)
{
    const size_t count = w->study->system->unknowns.count;
    const smoothness known = smoothness_of(all->asked, false);
    interval(*samples)[STENCIL] = NULL;
    if (all->capacities.parts.count == 0)
        return FMSS_OK;
    ALLOCATE(samples, count, &w->task, &w->error);
    TRY(shifts_sample(&all->capacities, w, w->point, samples));
    for (size_t u = 0; u < count; u++)
        if (all->capacities.serves[u])
            add_slope(all, u, time,
                      known.stairs ? slope_over_stairs(samples[u], all->capacities.step)
                                   : slope_of_samples(known, samples[u], all->capacities.step));
    return FMSS_OK;
}

static fmss_status go_to_peaks(const importance_study *asked, worker *w, size_t time,
                               fmss_row_status *inherited)
{
    TRY(importance_cut(w, time, study_level(asked->s, 1), inherited));
    importance_peaks(asked, time, w->point);
    return FMSS_OK;
}

static fmss_status sweep_back(worker *w, void *context, size_t time)
{
    const sweep *all = context;
    held_measure view = {.asked = all->asked, .w = w};
    fmss_row_status inherited = FMSS_EXACT;
    TRY(go_to_peaks(all->asked, w, time, &inherited));
    for (size_t i = 0; i < all->out->table.subject_count; i++)
        grid_at(&all->out->table, i, time, 0)->status = inherited;
    fmss_status status = held_run_at(&view, w->point);
    for (size_t i = 0; status == FMSS_OK && i < held_circuit(&view)->inputs.count; i++)
        status = pull_back(all, &view, &held_circuit(&view)->inputs.items[i], time);
    held_close(&view);
    TRY(status);
    return add_capacities(all, w, time);
}

/* ---- By differences -------------------------------------------------------------------------- */

typedef struct probe {
    const sweep *all;
    worker *w;
    size_t subject, time;
    double peak;
    double *moved;     /* For an unknown: the peaks, but for its own. */
    held_measure view; /* Likewise. */
    fmss_model *copy;  /* For a parameter. */
    bool reschedules;  /* It moves a maintenance that falls at the time. */
} probe;

static fmss_status solve_at(const probe *p, const compiled_system *changed, const double *point,
                            interval *value)
{
    cell found;
    TRY(importance_solve(p->all->asked, p->w, (side_solve){changed, p->time, NULL, point, NULL},
                         &found));
    *value = found.range;
    return FMSS_OK;
}

/* The problem's expressions hold only over the supports. */
static fmss_status sample_unknown(void *context, double offset, interval *value)
{
    probe *p = context;
    p->moved[p->subject] = p->peak + offset;
    *value = NO_CELL.range;
    if (!interval_holds(p->w->study->numbers[p->subject].support, p->peak + offset))
        return FMSS_OK;
    if (!p->all->asked->by_circuit)
        return solve_at(p, p->w->study->system, p->moved, value);
    TRY(held_run_apart(&p->view, p->moved, p->w->point));
    *value = held_base_value(&p->view);
    return FMSS_OK;
}

static bool moves_maintenance_at(const compiled_system *usual, const compiled_system *changed,
                                 double time)
{
    for (size_t c = 0; c < usual->parts.count && time > 0; c++) {
        const process *chain = &usual->parts.items[c].process;
        if (chain->maintenance_interval != changed->parts.items[c].process.maintenance_interval &&
            chain_instant(chain, time).age == 0)
            return true;
    }
    return false;
}

static fmss_status sample_parameter(void *context, double offset, interval *value)
{
    probe *p = context;
    worker *w = p->w;
    const compiled_system *usual = w->study->system;
    const compiled_system *changed = NULL;
    double *peaks = NULL;
    *value = NO_CELL.range;
    if (!isfinite(p->peak + offset))
        return FMSS_OK;
    arena_reset(&w->scratch);
    TRY(fmss_model_set(p->copy, p->all->out->names[p->subject], fmss_number(p->peak + offset),
                       &w->error));
    const fmss_status status = model_system(p->copy, NULL, w->study->watch, &changed, &w->error);
    if (status != FMSS_OK)
        return status == FMSS_BAD_INPUT ? FMSS_OK : status;
    p->reschedules = p->reschedules ||
                     moves_maintenance_at(usual, changed, w->study->query->times.values[p->time]);
    TRY(find_peaks(changed, &w->scratch, &peaks, &w->error));
    for (size_t i = 0; i < changed->subsystems.count; i++)
        peaks[changed->subsystems.items[i].unknown] = w->point[usual->subsystems.items[i].unknown];
    return solve_at(p, changed, peaks, value);
}

static fmss_status open_unknown(probe *p, slope_request *out)
{
    worker *w = p->w;
    const importance_study *asked = p->all->asked;
    const interval support = w->study->numbers[p->subject].support;
    p->peak = w->point[p->subject];
    p->moved = arena_copy(&w->task, w->point, w->study->system->unknowns.count, sizeof *p->moved);
    *out = (slope_request){
        smoothness_of(asked, !asked->by_circuit && w->study->users[p->subject] > 0),
        p->peak != 0 ? fabs(p->peak) : support.high - support.low, sample_unknown, p};
    return p->moved == NULL ? OUT_OF_MEMORY(&w->error) : FMSS_OK;
}

static fmss_status open_parameter(probe *p, slope_request *out)
{
    TRY(parameter_peak(p->all->model, p->all->out->names[p->subject], p->w->study->watch, &p->peak,
                       &p->w->error));
    *out = (slope_request){smoothness_of(p->all->asked, true), p->peak != 0 ? fabs(p->peak) : 1,
                           sample_parameter, p};
    return model_copy(p->all->model, &p->copy, &p->w->error);
}

static bool needs_differences(const sweep *all, size_t subject)
{
    const importance_study *asked = all->asked;
    return subject >= asked->s->system->unknowns.count ||
           (asked->in_performance[subject] && !all->capacities.serves[subject]) ||
           (!asked->by_circuit && asked->s->users[subject] > 0);
}

static fmss_status take_differences(worker *w, void *context, size_t index)
{
    const sweep *all = context;
    probe p = {.all = all,
               .w = w,
               .subject = index / all->out->table.time_count,
               .time = index % all->out->table.time_count,
               .view = {.asked = all->asked, .w = w}};
    fmss_row_status inherited = FMSS_EXACT;
    slope_request request;
    slope found = {.kind = SLOPE_NONE};
    if (!needs_differences(all, p.subject))
        return FMSS_OK;
    TRY(go_to_peaks(all->asked, w, p.time, &inherited));
    fmss_status status = p.subject < w->study->system->unknowns.count
                             ? open_unknown(&p, &request)
                             : open_parameter(&p, &request);
    if (status == FMSS_OK)
        status = slope_by_differences(&request, &found);
    held_close(&p.view);
    fmss_model_free(p.copy);
    if (found.kind == SLOPE_JUMP && p.reschedules)
        found.kind = SLOPE_INSTANT;
    add_slope(all, p.subject, p.time, found);
    return status;
}

/* ---- All subjects ---------------------------------------------------------------------------- */

static fmss_status list_subjects(study *s, const fmss_model *model, subject_table *out)
{
    size_t count = s->system->unknowns.count;
    bool *listed = NULL;
    ALLOCATE(out->names, count + model->symbols.count, s->memory, s->error);
    ALLOCATE(listed, model->symbols.count, s->memory, s->error);
    for (size_t u = 0; u < count; u++) {
        out->names[u] = s->system->unknowns.items[u].name;
        const size_t named = model_find_symbol(model, out->names[u]);
        if (named != NOT_FOUND)
            listed[named] = true;
    }
    for (size_t i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_PARAMETER && !listed[i])
            out->names[count++] = model->symbols.items[i].name;

    /* They outlive a copy of the model. */
    for (size_t i = 0; i < count; i++)
        if ((out->names[i] = arena_copy(s->memory, out->names[i], strlen(out->names[i]) + 1, 1)) ==
            NULL)
            return OUT_OF_MEMORY(s->error);
    return study_grid(s, count, 1, &out->table);
}

static fmss_status warn_of_kind(const sweep *all, slope_kind kind, const char *remark)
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
                      : warn_as(&s->results->notes, MESSAGE_NO_DERIVATIVE, s->error, NOWHERE,
                                "there is no derivative by %s: %s", names, remark);
}

static fmss_status warn_of_kinds(const sweep *all)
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
    return warn_of_kind(all, SLOPE_NONE,
                        all->asked->solved == MTTF
                            ? "the value cannot move by a little, or the mttf is infinite"
                            : "the value cannot move by a little, as a count cannot");
}

static fmss_status differentiate(const importance_study *asked, const fmss_model *model,
                                 subject_table *out)
{
    study *s = asked->s;
    sweep all = {.asked = asked, .model = model, .out = out};
    TRY(list_subjects(s, model, out));
    const size_t cell_count = out->table.subject_count * out->table.time_count;
    size_t first = 0;
    ALLOCATE(all.kinds, cell_count, s->memory, s->error);
    TRY(shifts_open(asked, &all.capacities));
    if (asked->by_circuit)
        TRY(study_run(s, out->table.time_count, 0.1, sweep_back, &all));
    while (first < out->table.subject_count && !needs_differences(&all, first))
        first++;
    if (first < out->table.subject_count)
        TRY(study_run(s, cell_count, 0.3, take_differences, &all));
    return warn_of_kinds(&all);
}

/* The study must be closed, even after a failure. */
static fmss_status differentiate_anew(const importance_study *asked, const fmss_model *model,
                                      study *s, subject_table *out)
{
    importance_study own;
    TRY(study_open(s));
    TRY(importance_study_open(s, asked->solved, &own));
    own.sign = asked->sign;
    return differentiate(&own, model, out);
}

fmss_status derivative_table(const importance_study *asked, const fmss_model *model,
                             subject_table *out)
{
    const study *s = asked->s;
    const compiled_system *sloped = NULL;
    compiled_system system;
    TRY(system_compile_with_slopes(model, s->memory, s->watch, &sloped, s->error));
    if (sloped == NULL)
        return differentiate(asked, model, out);
    TRY(system_copy(sloped, s->memory, &system, s->error));
    study own = {.system = &system,
                 .query = s->query,
                 .results = s->results,
                 .memory = s->memory,
                 .watch = s->watch,
                 .error = s->error,
                 .subsystems = s->subsystems};
    const fmss_status status = differentiate_anew(asked, model, &own, out);
    study_close(&own);
    return status;
}
