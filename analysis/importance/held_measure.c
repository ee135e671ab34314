#include "analysis/importance/held_measure.h"

#include "analysis/bounds/plan.h"

static fmss_status pass_open(worker *w, const expectation_request *request, arena *memory,
                             circuit_pass *out)
{
    const compiled_system *source = w->study->system;
    size_t room = 0;
    for (size_t c = 0; c < source->parts.count; c++)
        if (source->parts.items[c].process.law.input_count > room)
            room = source->parts.items[c].process.law.input_count;
    TRY(ugf_expectation(request, memory, &out->composed, &w->error));
    ALLOCATE(out->inputs, 2 * room, memory, &w->error);
    ALLOCATE(out->input_of, source->parts.count, memory, &w->error);
    const circuit *polynomial = out->composed.goal.polynomial;
    for (size_t i = 0; i < polynomial->inputs.count; i++)
        out->input_of[polynomial->inputs.items[i].component] = &polynomial->inputs.items[i];
    out->slots = circuit_slots(polynomial, memory);
    out->adjoints = circuit_adjoints(polynomial, memory);
    return out->slots == NULL || out->adjoints == NULL ? OUT_OF_MEMORY(&w->error) : FMSS_OK;
}

const double *pass_gather(const circuit_pass *pass, const tape *law, const double *point)
{
    for (size_t i = 0; i < law->input_count; i++)
        pass->inputs[i] = point[law->unknowns[i]];
    return pass->inputs;
}

fmss_status pass_load(worker *w, const circuit_pass *pass, const double *point)
{
    const circuit *polynomial = pass->composed.goal.polynomial;
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input *input = &polynomial->inputs.items[i];
        const process *source = &w->study->system->parts.items[input->component].process;
        TRY(process_probabilities(w->chains, source, pass_gather(pass, &source->law, point), 0,
                                  pass->slots + input->states.first, &w->error));
    }
    return monitor_poll(w->study->watch, &w->error);
}

void pass_run(const worker *w, circuit_pass *pass)
{
    circuit_forward(pass->composed.goal.polynomial, pass->slots, w->study->watch);
    pass->value = objective_value(&pass->composed.goal, pass->slots);
    objective_gradient(&pass->composed.goal, pass->slots, pass->adjoints, w->study->watch);
}

/* The units of a component are alike, so each has an equal share of its gradient. */
static double pass_contrast(const worker *w, const circuit_pass *pass, const circuit_input *input,
                            size_t state, size_t other)
{
    const double *own = pass->adjoints + input->states.first;
    const double size = greater(fabs(own[state]), fabs(own[other]));
    return without_residue(own[state] - own[other], size) /
           (double)w->study->system->parts.items[input->component].count;
}

double pass_gain(const worker *w, const circuit_pass *pass, const circuit_input *input,
                 size_t state)
{
    double gain = 0;
    for (size_t other = 0; other < input->states.count; other++)
        gain +=
            pass->slots[input->states.first + other] * pass_contrast(w, pass, input, state, other);
    return gain;
}

static fmss_status follow_plan(worker *w, const plan *route, size_t time, bound_point *out)
{
    double value = 0;
    bool proved = false;
    out->monotone = route->axes.count == 0;
    if (!out->monotone)
        TRY(plan_solve(w, route, 0, isinf(w->study->query->times.values[time]), &value, &proved));
    for (size_t i = 0; i < route->unknowns.count; i++)
        out->point[route->unknowns.items[i]] = w->point[route->unknowns.items[i]];
    return FMSS_OK;
}

fmss_status find_bound_point(const importance_study *asked, worker *w, size_t time, side end,
                             bound_point *out)
{
    const size_t unknown_count = w->study->system->unknowns.count;
    const expectation_request request = study_request(w->study, asked->what.measured, w->box, end);
    TRY(pass_open(w, &request, &w->task, &out->pass));
    ALLOCATE(out->point, unknown_count, &w->task, &w->error);
    importance_peaks(asked, time, out->point);
    for (size_t u = 0; u < unknown_count; u++)
        if (!isnan(out->pass.composed.witness[u]) && w->study->users[u] == 0)
            out->point[u] = out->pass.composed.witness[u];
    plan route;
    fmss_status status = plan_open(w, &out->pass.composed.goal, end, &w->task, &route);
    if (status == FMSS_OK)
        status = follow_plan(w, &route, time, out);
    plan_close(w, &route);
    return status;
}

void held_close(held_measure *view)
{
    arena_free(&view->memory);
}

static bool is_composed_at(const held_measure *view, const double *shape)
{
    for (size_t u = 0; view->box != NULL && u < view->w->study->system->unknowns.count; u++)
        if (view->asked->in_performance[u] && view->box[u].low != shape[u])
            return false;
    return view->box != NULL;
}

static fmss_status compose_at(held_measure *view, const double *shape)
{
    worker *w = view->w;
    const size_t unknown_count = w->study->system->unknowns.count;
    arena_reset(&view->memory);
    ALLOCATE(view->box, unknown_count, &view->memory, &w->error);
    for (size_t u = 0; u < unknown_count; u++)
        view->box[u] = interval_point(shape[u]);
    expectation_request request =
        study_request(w->study, view->asked->what.measured, view->box, LOWER);
    request.budget = view->budget > 0 ? view->budget : request.budget;
    TRY(pass_open(w, &request, &view->memory, &view->passes[LOWER]));
    view->rounded = view->passes[LOWER].composed.rounded;
    request.end = UPPER;
    return view->rounded ? pass_open(w, &request, &view->memory, &view->passes[UPPER]) : FMSS_OK;
}

fmss_status held_run_apart(held_measure *view, const double *shape, const double *point)
{
    if (!is_composed_at(view, shape))
        TRY(compose_at(view, shape));
    for (side end = LOWER; end <= (view->rounded ? UPPER : LOWER); end++) {
        TRY(pass_load(view->w, &view->passes[end], point));
        pass_run(view->w, &view->passes[end]);
    }
    if (!view->rounded)
        view->passes[UPPER] = view->passes[LOWER];
    return FMSS_OK;
}

fmss_status held_run_at(held_measure *view, const double *point)
{
    return held_run_apart(view, point, point);
}

static interval scaled(const held_measure *view, double low, double high)
{
    return (interval){low * view->asked->what.scale, high * view->asked->what.scale};
}

interval held_base_value(const held_measure *view)
{
    return scaled(view, view->passes[LOWER].value, view->passes[UPPER].value);
}

/* Both circuits have their inputs in the same slots. */
interval held_value(const held_measure *view, const circuit_input *input, size_t state)
{
    const circuit_pass *passes = view->passes;
    return scaled(view, passes[LOWER].value + pass_gain(view->w, &passes[LOWER], input, state),
                  passes[UPPER].value + pass_gain(view->w, &passes[UPPER], input, state));
}

interval held_contrast(const held_measure *view, const circuit_input *input, size_t state,
                       size_t other)
{
    if (view->rounded)
        return interval_subtract(held_value(view, input, state), held_value(view, input, other));
    const double contrast = pass_contrast(view->w, &view->passes[LOWER], input, state, other);
    return scaled(view, contrast, contrast);
}
