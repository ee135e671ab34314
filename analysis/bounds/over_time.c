#include "analysis/bounds/over_time.h"

#include <string.h>

#include "base/number.h"
#include "base/sort.h"
#include "markov/rate_scan.h"
#include "solver/average.h"

enum {
    MOST_BREAKS = 50000,
    BATCH_NUMBERS = 1 << 22, /* That the chains may need for one batch of times. */
    MOST_KNOWN_NUMBERS = 1 << 19
};

/* Reading far ahead lets many times share their nodes, but a rate that grows may be hard to follow
 * there. */
static const double OVERSHOOT = 256;
static const double AGEING_OVERSHOOT = 2;

struct known_means {
    const double *point;
    const double *values, *gradients; /* For each time. The gradients may be NULL. */
};

void time_means_close(time_means *means)
{
    arena_free(&means->kept);
    arena_free(&means->scratch);
    arena_free(&means->batch);
}

bool time_means_matter(const time_means *means, size_t when)
{
    bool moves = false;
    for (size_t m = 0; m < means->route->members.count && !moves; m++)
        moves = means->route->members.items[m].source->has_rates;
    return moves && is_span(means->times.values[when]);
}

/* ---- The objective at many times ------------------------------------------------------------- */

static size_t states_of(const member *part)
{
    return part->input == NULL ? 0 : part->input->states.count;
}

/* Gives each member's probabilities at each time in turn, as its solver serves all from one pass.
 */
static fmss_status tabulate(time_means *means, axis times, double ***tables)
{
    worker *w = means->w;
    const plan *route = means->route;
    arena_reset(&means->batch);
    process_solver_set_times(w->chains, times.count, times.values);
    process_solver_neglect_small(w->chains);
    ALLOCATE(*tables, route->members.count, &means->batch, &w->error);
    for (size_t m = 0; m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        const size_t n = states_of(part);
        ALLOCATE((*tables)[m], times.count * n, &means->batch, &w->error);
        for (size_t when = 0; n > 0 && when < times.count; when++)
            TRY(process_probabilities(w->chains, &part->source->process, part->point, when,
                                      (*tables)[m] + when * n, &w->error));
    }
    return FMSS_OK;
}

static fmss_status run_circuit(const time_means *means, double *const *tables, size_t when)
{
    const plan *route = means->route;
    for (size_t m = 0; m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        for (size_t s = 0; s < states_of(part); s++)
            route->slots[part->input->states.first + s] = tables[m][when * states_of(part) + s];
    }
    circuit_forward(route->goal->polynomial, route->slots, means->w->study->watch);
    return when % 8 == 0 ? monitor_poll(means->w->study->watch, &means->w->error) : FMSS_OK;
}

static fmss_status batch_values(time_means *means, axis times, double *values)
{
    double **tables = NULL;
    TRY(tabulate(means, times, &tables));
    for (size_t when = 0; when < times.count; when++) {
        TRY(run_circuit(means, tables, when));
        values[when] = objective_value(means->route->goal, means->route->slots);
    }
    return FMSS_OK;
}

static fmss_status pull_back(time_means *means, const member *part, size_t count,
                             const double *weights, double *gradients)
{
    worker *w = means->w;
    double *slopes = NULL;
    ALLOCATE(slopes, part->source->process.law.input_count, &means->batch, &w->error);
    for (size_t when = 0; when < count; when++) {
        TRY(process_gradient(w->chains, &part->source->process, part->point, when,
                             weights + when * states_of(part), slopes, &w->error));
        member_add_slopes(w, part, slopes, gradients + when * means->route->axes.count);
    }
    return FMSS_OK;
}

/* The adjoints take the place of the probabilities in the tables. `gradients` come zeroed. */
static fmss_status batch_gradients(time_means *means, axis times, double *gradients)
{
    const plan *route = means->route;
    double **tables = NULL;
    TRY(tabulate(means, times, &tables));
    for (size_t when = 0; when < times.count; when++) {
        TRY(run_circuit(means, tables, when));
        objective_gradient(route->goal, route->slots, route->adjoints, means->w->study->watch);
        for (size_t m = 0; m < route->members.count; m++) {
            const member *part = &route->members.items[m];
            for (size_t s = 0; s < states_of(part); s++)
                tables[m][when * states_of(part) + s] =
                    route->adjoints[part->input->states.first + s];
        }
    }
    for (size_t m = 0; m < route->members.count; m++)
        if (route->members.items[m].free && route->members.items[m].input != NULL)
            TRY(pull_back(means, &route->members.items[m], times.count, tables[m], gradients));
    return FMSS_OK;
}

typedef struct reader {
    time_means *means;
    size_t width;
    fmss_status (*read)(time_means *means, axis times, double *values);
} reader;

static fmss_status read_in_batches(void *context, size_t count, const double *times, double *values,
                                   fmss_error *error)
{
    (void)error;
    const reader *r = context;
    const plan *route = r->means->route;
    size_t numbers = 1;
    for (size_t m = 0; m < route->members.count; m++) {
        const process *source = &route->members.items[m].source->process;
        numbers +=
            source->state_count *
            (process_is_timed(source) ? source->state_count * (1 + source->law.input_count) : 1);
    }
    const size_t most = 1 + BATCH_NUMBERS / numbers;
    for (size_t first = 0; first < count; first += most)
        TRY(r->read(r->means,
                    (axis){count - first < most ? count - first : most, times + first, NULL},
                    values + first * r->width));
    return FMSS_OK;
}

/* ---- Its means ------------------------------------------------------------------------------- */

/* Adds a member's breaks to those of others, which they often repeat. */
static fmss_status merge_breaks(time_means *means, const member *part, double horizon,
                                time_list *breaks)
{
    fmss_error *error = &means->w->error;
    const size_t before = breaks->count;
    arena_reset(&means->batch);
    TRY(chain_add_breaks(&part->source->process, part->point, horizon, before + MOST_BREAKS,
                         &means->scratch, breaks, error));
    TRY(sort_distinct(&breaks->count, breaks->items, &means->batch, error));
    if (breaks->count <= MOST_BREAKS)
        return FMSS_OK;
    return REFUSE(error, part->source->where,
                  "with \"%s\", a mean up to t = %s spans more than the limit of %d maintenances "
                  "and jumps; ask for earlier times",
                  part->source->name, number_text(horizon).text, MOST_BREAKS);
}

static fmss_status pose(time_means *means, average_request *out)
{
    const plan *route = means->route;
    time_list breaks = {0};
    double horizon = 0;
    for (size_t when = 0; when < means->times.count; when++)
        if (is_span(means->times.values[when]))
            horizon = greater(horizon, means->times.values[when]);
    for (double reached = 0; reached < horizon;) {
        reached = next_milestone(reached);
        APPEND(breaks, reached, &means->scratch, &means->w->error);
    }
    bool ages = false;
    for (size_t m = 0; m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        ages = ages || part->source->process.ages;
        if (process_is_timed(&part->source->process))
            TRY(merge_breaks(means, part, horizon, &breaks));
    }
    *out = (average_request){means->times.count, means->times.values, breaks.count, breaks.items,
                             ages ? AGEING_OVERSHOOT : OVERSHOOT};
    return FMSS_OK;
}

static fmss_status work_out(time_means *means, bool with_gradients, struct known_means *out)
{
    worker *w = means->w;
    reader values = {means, 1, batch_values};
    reader gradients = {means, means->route->axes.count, batch_gradients};
    average_request request;
    mesh *fitted = NULL;
    double *found = NULL;
    arena_reset(&means->scratch);
    ALLOCATE(found, means->times.count * (1 + (with_gradients ? gradients.width : 0)), &means->kept,
             &w->error);
    out->values = found;
    out->gradients = with_gradients ? found + means->times.count : NULL;
    TRY(pose(means, &request));
    TRY(average_fit(&request, &(curves){1, read_in_batches, &values}, &means->scratch, &fitted,
                    found, &w->error));
    if (!with_gradients)
        return FMSS_OK;
    return average_again(fitted, &(curves){gradients.width, read_in_batches, &gradients},
                         found + means->times.count, &w->error);
}

/* The inputs of all the free members, one after another. */
static fmss_status present_point(time_means *means, size_t *count, double **point)
{
    LIST(double) inputs = {0};
    arena_reset(&means->scratch);
    for (size_t m = 0; m < means->route->members.count; m++) {
        const member *part = &means->route->members.items[m];
        for (size_t i = 0;
             part->free && part->input != NULL && i < part->source->process.law.input_count; i++)
            APPEND(inputs, part->point[i], &means->scratch, &means->w->error);
    }
    *count = inputs.count;
    *point = inputs.items;
    return FMSS_OK;
}

/* The entry of the present point, which is empty if it is new. */
static fmss_status look_up(time_means *means, struct known_means **out)
{
    size_t count = 0;
    double *point = NULL;
    TRY(present_point(means, &count, &point));
    for (size_t i = 0; i < means->known.count; i++) {
        *out = &means->known.items[i];
        if (count == 0 || memcmp((*out)->point, point, count * sizeof *point) == 0)
            return FMSS_OK;
    }
    if (means->known.count * means->times.count * (2 + count) > MOST_KNOWN_NUMBERS) {
        arena_reset(&means->kept);
        memset(&means->known, 0, sizeof means->known);
    }
    const struct known_means fresh = {.point =
                                          arena_copy(&means->kept, point, count, sizeof *point)};
    if (fresh.point == NULL)
        return OUT_OF_MEMORY(&means->w->error);
    APPEND(means->known, fresh, &means->kept, &means->w->error);
    *out = &means->known.items[means->known.count - 1];
    return FMSS_OK;
}

fmss_status time_means_at(time_means *means, size_t when, double *value, double *gradient)
{
    const size_t axis_count = means->route->axes.count;
    struct known_means *entry = NULL;
    TRY(look_up(means, &entry));
    if (entry->values == NULL || (gradient != NULL && entry->gradients == NULL)) {
        const fmss_status status = work_out(means, gradient != NULL, entry);
        process_solver_set_times(means->w->chains, means->times.count, means->times.values);
        TRY(status);
    }
    *value = entry->values[when];
    if (gradient != NULL)
        memcpy(gradient, entry->gradients + when * axis_count, axis_count * sizeof *gradient);
    return FMSS_OK;
}
