/* Moves off the loop, toward better points for each component. */
#include <string.h>

#include "analysis/importance/shared_search.h"

enum {
    FEWEST_SCOUTED = 50, /* Points left. */
    MOST_LEAPS = 4,
    STEPS_A_LEAP = 3
};

/* Along one unknown, as shares of its cut. */
static const double FIRST_STEP = 1.0 / 16;
static const double LAST_STEP = 1.0 / 1024;

/* Leaves in `bend` how each adjoint moves as one unit of `input` gets better. */
static void find_bend(const worker *w, circuit_pass *pass, const circuit_input *input, double *bend)
{
    const size_t slot_count = pass->composed.goal.polynomial->slot_count;
    double *worst = pass->slots + input->states.first;
    double *best = worst + input->states.count - 1;
    const double moved = (*worst > *best ? *worst : -*best) * 1e-4 / (double)input->unit_count;
    memcpy(bend, pass->adjoints, slot_count * sizeof *bend);
    *worst -= moved;
    *best += moved;
    pass_run(w, pass);
    for (size_t i = 0; i < slot_count; i++)
        bend[i] = moved == 0 ? 0 : (pass->adjoints[i] - bend[i]) / moved;
}

/* Adjoints are known but for a constant, which would sway probabilities under a unit sum. */
static void centre(const circuit_input *input, const double *slots, double *adjoints)
{
    const size_t end = input->states.first + input->states.count;
    double mean = 0;
    for (size_t i = input->states.first; i < end; i++)
        mean += slots[i] * adjoints[i];
    for (size_t i = input->states.first; i < end; i++)
        adjoints[i] -= mean;
}

/* Adds to `slopes` the gradient of a component's importance by the laws' unknowns. */
static fmss_status pull_back(shared_search *search, const circuit_input *own, const double *point,
                             double *slopes)
{
    worker *w = search->w;
    circuit_pass *pass = &search->view.passes[LOWER];
    const circuit *polynomial = held_circuit(&search->view);
    double *bend = NULL;
    ALLOCATE(bend, polynomial->slot_count, &w->scratch, &w->error);
    find_bend(search->w, pass, own, bend);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input *input = &polynomial->inputs.items[i];
        const process *source = &component_at(search, input->component)->process;
        double *gradient = pass->inputs + source->law.input_count;
        if (source->law.input_count == 0 || (input == own && own->unit_count == 1))
            continue;
        centre(input, pass->slots, bend);
        TRY(process_gradient(w->chains, source, pass_gather(pass, &source->law, point), 0,
                             bend + input->states.first, gradient, &w->error));
        for (size_t k = 0; k < source->law.input_count; k++)
            slopes[source->law.unknowns[k]] += gradient[k];
    }
    return FMSS_OK;
}

/* The corner that the gradient points to from a component's best point. */
static fmss_status aim(shared_search *search, size_t index, side end, double **corner)
{
    const double *from = search->found[index].points[end];
    double *slopes = NULL;
    arena_reset(&search->w->scratch);
    ALLOCATE(slopes, unknown_count(search), &search->w->scratch, &search->w->error);
    TRY(shared_copy_point(search, from, corner));
    TRY(held_run_at(&search->view, from));
    search->points_left -= 2;
    const circuit_input *own = held_input(&search->view, index);
    if (own != NULL)
        TRY(pull_back(search, own, from, slopes));
    for (size_t u = 0; u < unknown_count(search); u++)
        if (slopes[u] != 0 && !search->asked->in_performance[u])
            (*corner)[u] = interval_end(search->w->box[u], slopes[u] > 0 ? end : opposite(end));
    return FMSS_OK;
}

fmss_status uphill_leap(shared_search *search, size_t index, side end)
{
    const double *const *best = &search->found[index].points[end];
    const double *from = NULL;
    for (size_t round = 0; round < MOST_LEAPS && *best != from && search->points_left > 2;
         round++) {
        double *corner = NULL;
        from = *best;
        TRY(aim(search, index, end, &corner));
        if (memcmp(corner, from, unknown_count(search) * sizeof *from) == 0)
            break;
        for (size_t step = 0; step < STEPS_A_LEAP && *best == from; step++)
            TRY(shared_try_between(search, from, corner, pow(0.3, (double)step)));
    }
    return FMSS_OK;
}

static bool lacks_gradient(const shared_search *search, size_t u)
{
    return search->asked->in_performance[u] ||
           (!search->asked->by_circuit && search->w->study->users[u] > 0);
}

/* Tries a component's best point with one unknown moved. Where each component takes solves of its
 * own, the others are spared. */
static fmss_status try_moved(shared_search *search, size_t index, side end, size_t u, double value)
{
    const double *from = search->found[index].points[end];
    double *point = NULL;
    if (!lacks_gradient(search, u) || from[u] == value || search->points_left <= 0)
        return FMSS_OK;
    TRY(shared_copy_point(search, from, &point));
    point[u] = value;
    if (search->asked->by_circuit)
        return shared_try(search, point);
    search->points_left -= 1 / (double)search->count;
    return shared_try_alone(search, index, point);
}

fmss_status uphill_flip(shared_search *search, size_t index, side end)
{
    for (size_t u = 0; u < unknown_count(search); u++) {
        TRY(try_moved(search, index, end, u, search->w->box[u].low));
        TRY(try_moved(search, index, end, u, search->w->box[u].high));
    }
    return FMSS_OK;
}

/* Steps to either side while that pays, and ever shorter where it does not. One step shows that the
 * end of a cut is best, as it mostly is. */
static fmss_status step_along(shared_search *search, size_t index, side end, size_t u)
{
    const interval cut = search->w->box[u];
    const double *const *best = &search->found[index].points[end];
    double share = FIRST_STEP;
    while (share >= LAST_STEP) {
        const double *from = *best;
        const double step = share * (cut.high - cut.low);
        TRY(try_moved(search, index, end, u, greater(cut.low, from[u] - step)));
        if (*best == from)
            TRY(try_moved(search, index, end, u, lesser(cut.high, from[u] + step)));
        if (*best == from && (from[u] == cut.low || from[u] == cut.high))
            break;
        share *= *best == from ? 0.25 : 2;
    }
    return FMSS_OK;
}

fmss_status uphill_step_inward(shared_search *search, size_t index, side end)
{
    TRY(uphill_flip(search, index, end));
    for (size_t u = 0; u < unknown_count(search); u++)
        TRY(step_along(search, index, end, u));
    return FMSS_OK;
}

fmss_status uphill_scout(shared_search *search)
{
    const size_t count = (size_t)greater(0, search->points_left - FEWEST_SCOUTED) / 4;
    for (size_t i = 0; i < count; i++) {
        double *point = NULL;
        TRY(shared_copy_point(search, search->stations[i % 2 * STATIONS / 2], &point));
        for (size_t u = 0; u < unknown_count(search); u++)
            point[u] = interval_end(search->w->box[u],
                                    hash_mix(hash_mix(hash_mix(1, i), u), 1) >> 63 ? UPPER : LOWER);
        TRY(shared_try(search, point));
    }
    return FMSS_OK;
}
