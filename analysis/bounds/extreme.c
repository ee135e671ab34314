/* Carries out a plan at one time. */
#include <string.h>

#include "analysis/bounds/over_time.h"

enum {
    POLL_EVERY = 1 << 14, /* Products, roughly. */
    MOST_VERTICES_OF_A_MEAN = 1024
};

typedef struct attempt {
    worker *w;
    const plan *route;
    size_t when;
    bool steady;
    time_means *means; /* NULL for the value at one time. */
    double *gradient;  /* Has room for any member. */
    size_t unpolled;
} attempt;

static fmss_status find_probabilities(const attempt *a, const member *part, const double *point,
                                      double *out)
{
    return process_probabilities(a->w->chains, &part->source->process, point, a->when, out,
                                 &a->w->error);
}

static double *slots_of(const plan *route, const member *part)
{
    return route->slots + part->input->states.first;
}

static double run_circuit(const worker *w, const plan *route)
{
    circuit_forward(route->goal->polynomial, route->slots, w->study->watch);
    return objective_value(route->goal, route->slots);
}

/* From the slots; or, for a mean over time, from the members' points. */
static fmss_status find_value(const attempt *a, double *value)
{
    if (a->means != NULL)
        return time_means_at(a->means, a->when, value, NULL);
    *value = run_circuit(a->w, a->route);
    return FMSS_OK;
}

/* ---- Every combination of vertices ----------------------------------------------------------- */

typedef struct dial {
    const member *part;
    double *probabilities; /* At each vertex. */
    size_t position, best;
} dial;

static void set_dial(const plan *route, dial *d, size_t position)
{
    const size_t n = d->part->input->states.count;
    d->position = position;
    memcpy(slots_of(route, d->part), d->probabilities + position * n, n * sizeof(double));
    if (route->means != NULL)
        memcpy(d->part->point, d->part->vertices.items[position],
               d->part->source->process.law.input_count * sizeof(double));
}

static fmss_status make_dial(const attempt *a, const member *part, dial *out)
{
    const size_t n = part->input->states.count;
    *out = (dial){.part = part};
    ALLOCATE(out->probabilities, part->vertices.count * n, &a->w->scratch, &a->w->error);
    for (size_t v = 0; v < part->vertices.count; v++)
        TRY(find_probabilities(a, part, part->vertices.items[v], out->probabilities + v * n));
    set_dial(a->route, out, 0);
    return FMSS_OK;
}

/* Moves on as an odometer does; false after the last combination. */
static bool turn(const plan *route, size_t count, dial *dials)
{
    for (size_t i = 0; i < count; i++) {
        set_dial(route, &dials[i], (dials[i].position + 1) % dials[i].part->vertices.count);
        if (dials[i].position > 0)
            return true;
    }
    return false;
}

static fmss_status try_vertices(const attempt *a, double *best)
{
    const plan *route = a->route;
    dial *dials = NULL;
    size_t count = 0;
    ALLOCATE(dials, route->members.count, &a->w->scratch, &a->w->error);
    for (size_t m = 0; m < route->members.count; m++)
        if (route->members.items[m].free)
            TRY(make_dial(a, &route->members.items[m], &dials[count++]));

    TRY(find_value(a, best));
    while (turn(route, count, dials)) {
        double value = 0;
        TRY(find_value(a, &value));
        if (route->end == LOWER ? value >= *best : value <= *best)
            continue;
        *best = value;
        for (size_t i = 0; i < count; i++)
            dials[i].best = dials[i].position;
    }
    for (size_t i = 0; i < count; i++) {
        const tape *law = &dials[i].part->source->process.law;
        for (size_t k = 0; k < law->input_count; k++)
            a->w->point[law->unknowns[k]] = dials[i].part->vertices.items[dials[i].best][k];
    }
    return FMSS_OK;
}

/* A mean over time is still linear in a unit's initial probabilities. The end that suits a rate
 * may change with the time. */
static bool vertices_suit_a_mean(const worker *w, const plan *route)
{
    size_t combinations = 1;
    for (size_t m = 0; m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        const tape *law = &part->source->process.law;
        for (size_t i = 0; i < law->input_count; i++)
            if (w->notes[law->unknowns[i]].axis > 0 && part->proof.inputs[i].moves_rates)
                return false;
        combinations *= part->free ? part->vertices.count : 1;
    }
    return combinations <= MOST_VERTICES_OF_A_MEAN;
}

/* ---- A search -------------------------------------------------------------------------------- */

/* Takes the member's free inputs from `x`, and says whether any has moved. */
static bool move_to(const attempt *a, const member *part, const double *x, double *point)
{
    const tape *law = &part->source->process.law;
    bool moved = false;
    for (size_t i = 0; i < law->input_count; i++) {
        const size_t axis_number = a->w->notes[law->unknowns[i]].axis;
        const double value = axis_number > 0 ? x[axis_number - 1] : part->point[i];
        moved = moved || point[i] != value;
        point[i] = value;
    }
    return moved;
}

static fmss_status pull_back(const attempt *a, double *gradient)
{
    const plan *route = a->route;
    objective_gradient(route->goal, route->slots, route->adjoints, a->w->study->watch);
    memset(gradient, 0, route->axes.count * sizeof *gradient);
    for (size_t m = 0; m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        if (!part->free || part->input == NULL)
            continue;
        TRY(process_gradient(a->w->chains, &part->source->process, part->point, a->when,
                             route->adjoints + part->input->states.first, a->gradient,
                             &a->w->error));
        member_add_slopes(a->w, part, a->gradient, gradient);
    }
    return FMSS_OK;
}

static fmss_status evaluate(void *context, const double *x, double *value, double *gradient,
                            fmss_error *error)
{
    attempt *a = context;
    const plan *route = a->route;
    for (size_t m = 0; m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        if (!part->free || part->input == NULL || !move_to(a, part, x, part->point) ||
            a->means != NULL)
            continue;
        TRY(find_probabilities(a, part, part->point, slots_of(route, part)));
        a->unpolled += 8 * part->source->process.state_count * part->source->process.state_count;
    }
    if (a->means != NULL)
        return time_means_at(a->means, a->when, value, gradient);
    *value = run_circuit(a->w, route);
    a->unpolled += route->goal->polynomial->cost;
    if (a->unpolled > POLL_EVERY) {
        a->unpolled = 0;
        TRY(monitor_poll(a->w->study->watch, error));
    }
    return gradient == NULL ? FMSS_OK : pull_back(a, gradient);
}

static fmss_status make_room(attempt *a)
{
    size_t room = 0;
    for (size_t m = 0; m < a->route->members.count; m++) {
        const member *part = &a->route->members.items[m];
        const tape *law = &part->source->process.law;
        room = law->input_count > room ? law->input_count : room;

        /* So that the first point counts as a move. */
        for (size_t i = 0; i < law->input_count; i++)
            if (a->w->notes[law->unknowns[i]].axis > 0)
                part->point[i] = NAN;
    }
    ALLOCATE(a->gradient, room, &a->w->scratch, &a->w->error);
    return FMSS_OK;
}

static bool is_integrated(const attempt *a)
{
    bool ages = false;
    for (size_t m = 0; m < a->route->members.count; m++)
        ages = ages || a->route->members.items[m].source->process.ages;
    return ages || a->means != NULL ||
           (a->w->study->query->integrator == FMSS_INTEGRATOR_CVODE && !a->steady);
}

static fmss_status search(attempt *a, double *best)
{
    TRY(make_room(a));
    const search_problem task = {
        .evaluate = evaluate, .noise = is_integrated(a) ? 1e-9 : 0, .context = a};
    return plan_search(a->w, a->route, task, best);
}

fmss_status plan_solve(worker *w, const plan *route, size_t when, bool steady, double *value,
                       bool *proved)
{
    attempt a = {.w = w, .route = route, .when = when, .steady = steady};
    if (route->means != NULL && time_means_matter(route->means, when))
        a.means = route->means;
    for (size_t m = 0; a.means == NULL && m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        if (!part->free && part->input != NULL)
            TRY(find_probabilities(&a, part, part->point, slots_of(route, part)));
    }
    *proved = true;
    if (route->axes.count == 0)
        return find_value(&a, value);
    arena_reset(&w->scratch);
    *proved = route->vertices_suffice >= (steady ? ENDWISE_IN_THE_LIMIT : ENDWISE_ALWAYS) &&
              (a.means == NULL || vertices_suit_a_mean(w, route));
    return *proved ? try_vertices(&a, value) : search(&a, value);
}
