/* An objective is linear in the probabilities of a single unit. So where those take their extremes
 * in every direction at a few vertices of the unit's own unknowns, the objective does too. */
#include "analysis/bounds/plan.h"
#include "analysis/bounds/simplex.h"

enum {
    MOST_CORNER_INPUTS = 10,
    MOST_PRODUCTS = 1 << 20 /* For all combinations of vertices together. */
};

static bool is_free(const worker *w, const member *part, size_t input)
{
    return w->notes[part->source->process.law.unknowns[input]].axis > 0;
}

static fmss_status copy_point(const member *part, arena *memory, double **out, fmss_error *error)
{
    *out = arena_copy(memory, part->point, part->source->process.law.input_count, sizeof **out);
    return *out == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

/* Two states have one probability between them: its least and its greatest are all the vertices. */
static fmss_status list_two_ends(worker *w, member *part, arena *memory, bool *listed)
{
    const double ranks[] = {0, 1};
    const tape *law = &part->source->process.law;
    process_proof proof;
    TRY(process_prove(&part->source->process, part->box, ranks, memory, &proof, &w->error));
    for (size_t i = 0; i < law->input_count; i++)
        if (is_free(w, part, i) && proof.inputs[i].on_sum == MIXED)
            return FMSS_OK;
    for (side end = LOWER; end <= UPPER; end++) {
        double *vertex = NULL;
        TRY(copy_point(part, memory, &vertex, &w->error));
        for (size_t i = 0; i < law->input_count; i++)
            if (is_free(w, part, i))
                vertex[i] = interval_end(part->box[i], trend_side(proof.inputs[i].on_sum, end));
        APPEND(part->vertices, vertex, memory, &w->error);
    }
    *listed = true;
    return FMSS_OK;
}

/* Lists the free inputs that take corners, gives their number, and lowers `*when` as they ask. */
static size_t list_corner_inputs(const worker *w, const member *part, bool with_simplex,
                                 size_t *inputs, endwise *when)
{
    size_t count = 0;
    for (size_t i = 0; i < part->source->process.law.input_count; i++) {
        const input_effect effect = part->proof.inputs[i];
        if (!is_free(w, part, i) || (with_simplex && effect.moves_initial))
            continue;
        if (count == MOST_CORNER_INPUTS) {
            *when = ENDWISE_NEVER;
            break;
        }
        *when = effect.ends < *when ? effect.ends : *when;
        inputs[count++] = i;
    }
    return count;
}

/* Each corner of the free rates, with each vertex of the free probabilities if `with_simplex`. */
static fmss_status list_corners(worker *w, member *part, bool with_simplex, arena *memory,
                                endwise *when)
{
    size_t inputs[MOST_CORNER_INPUTS];
    const size_t count = list_corner_inputs(w, part, with_simplex, inputs, when);
    for (size_t corner = 0; corner < (size_t)1 << count && *when != ENDWISE_NEVER; corner++) {
        double *vertex = NULL;
        bool listed = true;
        TRY(copy_point(part, memory, &vertex, &w->error));
        for (size_t k = 0; k < count; k++)
            vertex[inputs[k]] = interval_end(part->box[inputs[k]], corner >> k & 1 ? UPPER : LOWER);
        if (with_simplex)
            TRY(simplex_vertices(part, vertex, memory, &listed, &w->error));
        else
            APPEND(part->vertices, vertex, memory, &w->error);
        *when = listed ? *when : ENDWISE_NEVER;
    }
    return FMSS_OK;
}

/* Lists a free member's vertices, and lowers `*when` to the times at which they suffice. */
static fmss_status list_vertices(worker *w, member *part, arena *memory, endwise *when)
{
    const system_part *source = part->source;
    bool alone = part->input != NULL && part->input->unit_count == 1;
    bool sum_is_free = false;
    for (size_t i = 0; i < source->process.law.input_count; i++) {
        if (!is_free(w, part, i))
            continue;
        alone = alone && w->study->users[source->process.law.unknowns[i]] <= 1;
        sum_is_free = sum_is_free || (source->unit_sum && part->proof.inputs[i].moves_initial);
    }
    if (!alone || (sum_is_free && !simplex_suits(w->study, part))) {
        *when = ENDWISE_NEVER;
        return FMSS_OK;
    }
    bool listed = false;
    if (source->process.state_count == 2 && !sum_is_free)
        TRY(list_two_ends(w, part, memory, &listed));
    return listed ? FMSS_OK : list_corners(w, part, sum_is_free, memory, when);
}

fmss_status plan_vertices(worker *w, plan *route, arena *memory)
{
    size_t products = route->goal->polynomial->cost + route->goal->count + 8;
    route->vertices_suffice = ENDWISE_ALWAYS;
    for (size_t m = 0; m < route->members.count && route->vertices_suffice != ENDWISE_NEVER; m++) {
        member *part = &route->members.items[m];
        if (!part->free)
            continue;
        TRY(list_vertices(w, part, memory, &route->vertices_suffice));
        products *= part->vertices.count;
        if (products > MOST_PRODUCTS)
            route->vertices_suffice = ENDWISE_NEVER;
    }
    return FMSS_OK;
}
