#include "analysis/importance/survey.h"

#include "analysis/bounds/plan.h"

static fmss_status facet_open(worker *w, const expectation_request *request, arena *memory,
                              facet *out)
{
    const problem *source = w->study->problem;
    size_t room = 0;
    for (size_t c = 0; c < source->components.count; c++)
        if (source->components.items[c].chain.law.input_count > room)
            room = source->components.items[c].chain.law.input_count;
    TRY(ugf_expectation(request, memory, &out->composed, &w->error));
    ALLOCATE(out->inputs, 2 * room, memory, &w->error);
    ALLOCATE(out->input_of, source->components.count, memory, &w->error);
    const circuit *polynomial = out->composed.goal.polynomial;
    for (size_t i = 0; i < polynomial->inputs.count; i++)
        out->input_of[polynomial->inputs.items[i].component] = &polynomial->inputs.items[i];
    out->slots = circuit_slots(polynomial, memory);
    out->adjoints = circuit_adjoints(polynomial, memory);
    return out->slots == NULL || out->adjoints == NULL ? OUT_OF_MEMORY(&w->error) : FMSS_OK;
}

const double *facet_gather(const facet *face, const tape *law, const double *point)
{
    for (size_t i = 0; i < law->input_count; i++)
        face->inputs[i] = point[law->unknowns[i]];
    return face->inputs;
}

fmss_status facet_load(worker *w, const facet *face, const double *point)
{
    const circuit *polynomial = face->composed.goal.polynomial;
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input *input = &polynomial->inputs.items[i];
        const chain *source = &w->study->problem->components.items[input->component].chain;
        TRY(chain_probabilities(w->chains, source, facet_gather(face, &source->law, point), 0,
                                face->slots + input->states.first, &w->error));
    }
    return monitor_poll(w->study->watch, &w->error);
}

void facet_run(const worker *w, facet *face)
{
    circuit_forward(face->composed.goal.polynomial, face->slots, w->study->watch);
    face->value = objective_value(&face->composed.goal, face->slots);
    objective_gradient(&face->composed.goal, face->slots, face->adjoints, w->study->watch);
}

/* The units of a component are alike, so each has an equal share of its gradient. */
static double facet_contrast(const worker *w, const facet *face, const circuit_input *input,
                             size_t state, size_t other)
{
    const double *own = face->adjoints + input->states.first;
    const double size = greater(fabs(own[state]), fabs(own[other]));
    return without_residue(own[state] - own[other], size) /
           (double)w->study->problem->components.items[input->component].count;
}

double facet_gain(const worker *w, const facet *face, const circuit_input *input, size_t state)
{
    double gain = 0;
    for (size_t other = 0; other < input->states.count; other++)
        gain +=
            face->slots[input->states.first + other] * facet_contrast(w, face, input, state, other);
    return gain;
}

static fmss_status follow_plan(worker *w, const plan *route, size_t time, summit *out)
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

fmss_status summit_find(const inquest *asked, worker *w, size_t time, side end, summit *out)
{
    const size_t unknown_count = w->study->problem->unknowns.count;
    const expectation_request request = study_request(w->study, asked->what.measured, w->box, end);
    TRY(facet_open(w, &request, &w->task, &out->face));
    ALLOCATE(out->point, unknown_count, &w->task, &w->error);
    inquest_peaks(asked, time, out->point);
    for (size_t u = 0; u < unknown_count; u++)
        if (!isnan(out->face.composed.witness[u]) && w->study->users[u] == 0)
            out->point[u] = out->face.composed.witness[u];
    plan route;
    fmss_status status = plan_open(w, &out->face.composed.goal, end, &w->task, &route);
    if (status == FMSS_OK)
        status = follow_plan(w, &route, time, out);
    plan_close(w, &route);
    return status;
}

void survey_close(survey *view)
{
    arena_free(&view->memory);
}

static bool is_composed_at(const survey *view, const double *shape)
{
    for (size_t u = 0; view->box != NULL && u < view->w->study->problem->unknowns.count; u++)
        if (view->asked->shapes[u] && view->box[u].low != shape[u])
            return false;
    return view->box != NULL;
}

static fmss_status compose_at(survey *view, const double *shape)
{
    worker *w = view->w;
    const size_t unknown_count = w->study->problem->unknowns.count;
    arena_reset(&view->memory);
    ALLOCATE(view->box, unknown_count, &view->memory, &w->error);
    for (size_t u = 0; u < unknown_count; u++)
        view->box[u] = interval_point(shape[u]);
    expectation_request request =
        study_request(w->study, view->asked->what.measured, view->box, LOWER);
    request.budget = view->budget > 0 ? view->budget : request.budget;
    TRY(facet_open(w, &request, &view->memory, &view->faces[LOWER]));
    view->rounded = view->faces[LOWER].composed.rounded;
    request.end = UPPER;
    return view->rounded ? facet_open(w, &request, &view->memory, &view->faces[UPPER]) : FMSS_OK;
}

fmss_status survey_apart(survey *view, const double *shape, const double *point)
{
    if (!is_composed_at(view, shape))
        TRY(compose_at(view, shape));
    for (side end = LOWER; end <= (view->rounded ? UPPER : LOWER); end++) {
        TRY(facet_load(view->w, &view->faces[end], point));
        facet_run(view->w, &view->faces[end]);
    }
    if (!view->rounded)
        view->faces[UPPER] = view->faces[LOWER];
    return FMSS_OK;
}

fmss_status survey_at(survey *view, const double *point)
{
    return survey_apart(view, point, point);
}

static interval scaled(const survey *view, double low, double high)
{
    return (interval){low * view->asked->what.scale, high * view->asked->what.scale};
}

interval survey_value(const survey *view)
{
    return scaled(view, view->faces[LOWER].value, view->faces[UPPER].value);
}

/* Both circuits have their inputs in the same slots. */
interval survey_held(const survey *view, const circuit_input *input, size_t state)
{
    const facet *faces = view->faces;
    return scaled(view, faces[LOWER].value + facet_gain(view->w, &faces[LOWER], input, state),
                  faces[UPPER].value + facet_gain(view->w, &faces[UPPER], input, state));
}

interval survey_contrast(const survey *view, const circuit_input *input, size_t state, size_t other)
{
    if (view->rounded)
        return interval_subtract(survey_held(view, input, state), survey_held(view, input, other));
    const double contrast = facet_contrast(view->w, &view->faces[LOWER], input, state, other);
    return scaled(view, contrast, contrast);
}
