#include "analysis/bound/vertices.h"

#include "analysis/bound/response.h"
#include "analysis/bound/simplex.h"
#include "model/long_run.h"

enum {
    MOST_COMBINATIONS_OF_A_MEAN = 1024,
    MOST_LISTED_NUMBERS = 1 << 21, /* Of one part. */
    FEW_VERTICES = 4               /* Trying these costs no more than a response. */
};

typedef struct part_vertices {
    const face_part *part;
    vertex_list points; /* Of its law's inputs. */
    size_t laws;        /* The vertices under its unit sum; 1 if that is not free. */
    bool responds;      /* Those are not listed: the best follows from the gradient. */
    size_t position;
} part_vertices;

static const process *process_of(const part_vertices *own)
{
    return &own->part->source->process;
}

/* A point of a part's inputs with the pinned ones in place. */
static fmss_status new_vertex(const face *free, const part_vertices *own, double **out)
{
    ALLOCATE(*out, process_of(own)->law.input_count, free->f->over.memory, free->f->over.w->error);
    (void)tape_gather(&process_of(own)->law, free->point, *out);
    return FMSS_OK;
}

/* Two states have one probability between them: its least and its greatest are all the vertices. */
static fmss_status list_two_ends(const face *free, part_vertices *own)
{
    const scope over = free->f->over;
    const double ranks[] = {0, 1};
    const size_t input_count = process_of(own)->law.input_count;
    process_proof proof;
    TRY(process_prove(process_of(own), own->part->box, ranks, over.memory, &proof, over.w->error));
    for (size_t i = 0; i < input_count; i++)
        if (is_free_input(free, own->part, i) && proof.inputs[i].on_sum == MIXED)
            return FMSS_OK;
    for (side end = LOWER; end <= UPPER; end++) {
        double *vertex = NULL;
        TRY(new_vertex(free, own, &vertex));
        for (size_t i = 0; i < input_count; i++)
            vertex[i] = interval_end(own->part->box[i], trend_side(proof.inputs[i].on_sum, end));
        APPEND(own->points, vertex, over.memory, over.w->error);
    }
    return FMSS_OK;
}

static bool takes_corners(const face *free, const face_part *part, size_t input)
{
    return is_free_input(free, part, input) &&
           !(part->sum_is_free && part->proof.inputs[input].moves_initial);
}

/* Each corner of the free rates, with each vertex of the free probabilities. Lowers `*when` to the
 * times at which those suffice, and lists none if that is below `needed`. */
static fmss_status list_corners(const face *free, part_vertices *own, endwise needed, endwise *when)
{
    const scope over = free->f->over;
    const face_part *part = own->part;
    const size_t input_count = process_of(own)->law.input_count;
    size_t count = 0;
    for (size_t i = 0; i < input_count; i++)
        if (takes_corners(free, part, i)) {
            *when = part->proof.inputs[i].ends < *when ? part->proof.inputs[i].ends : *when;
            count++;
        }
    if (*when < needed || count > free->f->budget.corner_inputs ||
        (!own->responds && (own->laws << count) * input_count > MOST_LISTED_NUMBERS))
        return FMSS_OK;
    for (size_t corner = 0; corner < (size_t)1 << count; corner++) {
        double *vertex = NULL;
        TRY(new_vertex(free, own, &vertex));
        for (size_t i = 0, k = 0; i < input_count; i++)
            if (takes_corners(free, part, i))
                vertex[i] = interval_end(part->box[i], corner >> k++ & 1 ? UPPER : LOWER);
        if (part->sum_is_free && !own->responds)
            TRY(simplex_vertices(process_of(own), part->box, vertex, over.memory, &own->points,
                                 over.w->error));
        else
            APPEND(own->points, vertex, over.memory, over.w->error);
    }
    return FMSS_OK;
}

/* Lists none where they do not suffice. */
static fmss_status list_part(vertex_set *all, part_vertices *own, endwise needed)
{
    const face *free = all->free;
    const face_part *part = own->part;
    const compiled_system *system = free->f->of->system;
    const tape *law = &process_of(own)->law;
    bool alone = part->unit_count == 1;
    for (size_t i = 0; i < law->input_count; i++)
        if (is_free_input(free, part, i)) {
            alone = alone && system->unknowns.items[law->unknowns[i]].users <= 1;
            all->move_rates |= part->proof.inputs[i].moves_rates;
        }
    if (!alone || (part->sum_is_free && !simplex_suits(system, part->source, &part->proof)))
        return FMSS_OK;
    if (process_of(own)->state_count == 2 && !part->sum_is_free &&
        free->f->linear != LINEAR_IN_FLOWS)
        TRY(list_two_ends(free, own));
    return own->points.count > 0 ? FMSS_OK : list_corners(free, own, needed, &all->suffice);
}

/* Adds each free part with the count of its laws, and lets the one with the most respond. Clears
 * `*few` if the laws of the others alone are past the budget. */
static fmss_status count_laws(vertex_set *all, bool *few)
{
    const face *free = all->free;
    const scope over = free->f->over;
    const size_t most = free->f->budget.vertices;
    size_t responder = SIZE_MAX;
    size_t its_laws = 1;
    double listed = 1;
    for (size_t m = 0; m < free->parts.count && listed <= (double)most; m++) {
        part_vertices own = {.part = &free->parts.items[m], .laws = 1};
        if (!own.part->free)
            continue;
        if (own.part->sum_is_free &&
            simplex_suits(free->f->of->system, own.part->source, &own.part->proof))
            TRY(simplex_count(process_of(&own), own.part->box, most, over.memory, &own.laws,
                              over.w->error));
        const bool takes_over = own.laws > FEW_VERTICES && own.laws > its_laws &&
                                !free->f->gradient_is_rough && can_respond(free, own.part);
        listed *= (double)(takes_over ? its_laws : own.laws);
        responder = takes_over ? all->parts.count : responder;
        its_laws = takes_over ? own.laws : its_laws;
        APPEND(all->parts, own, over.memory, over.w->error);
    }
    *few = listed <= (double)most;
    if (responder == SIZE_MAX)
        return FMSS_OK;
    all->parts.items[responder].responds = true;
    return response_open(free, all->parts.items[responder].part, &all->responder);
}

/* In the limit, a unit's probabilities and flows are ratios with one denominator, and no rate
 * occurs twice in a term of theirs. At other times a flow can have its extreme inside a cut. */
fmss_status vertices_list(const face *free, vertex_set *out)
{
    const evaluator *f = free->f;
    workspace *w = f->over.w;
    endwise needed = ENDWISE_ALWAYS;
    *out = (vertex_set){.free = free, .combinations = 1};
    if (free->axes.count == 0 || f->linear == NONLINEAR || w->optimizer == FMSS_OPTIMIZER_NLOPT)
        return FMSS_OK;
    for (size_t when = 0; when < w->times.count; when++)
        needed = w->times.values[when] == FMSS_STEADY ? ENDWISE_IN_THE_LIMIT : needed;

    bool few = false;
    TRY(count_laws(out, &few));
    if (!few)
        return FMSS_OK;
    ALLOCATE(out->best, free->axes.count, f->over.memory, w->error);
    out->suffice = f->linear == LINEAR_IN_FLOWS ? ENDWISE_IN_THE_LIMIT : ENDWISE_ALWAYS;
    for (size_t m = 0; m < out->parts.count && out->suffice >= needed; m++) {
        TRY(list_part(out, &out->parts.items[m], needed));
        out->combinations *= out->parts.items[m].points.count;
        if (out->combinations == 0 || out->combinations > f->budget.vertices)
            out->suffice = ENDWISE_NEVER;
    }
    return FMSS_OK;
}

/* The long-run average of a system that repeats is none. */
static bool is_limit(const evaluator *f, double time)
{
    return time == FMSS_STEADY && system_timed_part(f->of->system) == NULL;
}

/* Over a history, the end that suits a rate may change with the time. */
bool vertices_suffice(const vertex_set *vertices, double time)
{
    const bool at_limit = is_limit(vertices->free->f, time);
    if (vertices->free->f->linear == LINEAR_IN_HISTORY && !at_limit && time > 0 &&
        (vertices->move_rates || vertices->combinations > MOST_COMBINATIONS_OF_A_MEAN))
        return false;
    return vertices->suffice >= (at_limit ? ENDWISE_IN_THE_LIMIT : ENDWISE_ALWAYS);
}

void mark_endwise_axes(const face *free, double time, bool *endwise_axes)
{
    const evaluator *f = free->f;
    const endwise needed = is_limit(f, time) ? ENDWISE_IN_THE_LIMIT : ENDWISE_ALWAYS;
    if (f->linear == NONLINEAR ||
        (f->linear != LINEAR_IN_PROBABILITIES && needed == ENDWISE_ALWAYS))
        return;
    for (const face_part *part = free->parts.items; part < free->parts.items + free->parts.count;
         part++) {
        const tape *law = &part->source->process.law;
        for (size_t i = 0; part->unit_count == 1 && i < law->input_count; i++)
            if (is_free_input(free, part, i))
                endwise_axes[free->places[law->unknowns[i]] - 1] =
                    f->of->system->unknowns.items[law->unknowns[i]].users <= 1 &&
                    part->proof.inputs[i].ends >= needed;
    }
}

static void go_to(const face *free, part_vertices *own, size_t position)
{
    const tape *law = &process_of(own)->law;
    own->position = position;
    for (size_t i = 0; i < law->input_count; i++)
        if (own->responds ? takes_corners(free, own->part, i) : is_free_input(free, own->part, i))
            free->point[law->unknowns[i]] = own->points.items[position][i];
}

/* Moves on as an odometer does; false after the last combination. */
static bool turn(const vertex_set *vertices)
{
    for (size_t i = 0; i < vertices->parts.count; i++) {
        part_vertices *own = &vertices->parts.items[i];
        go_to(vertices->free, own, (own->position + 1) % own->points.count);
        if (own->position > 0)
            return true;
    }
    return false;
}

fmss_status vertices_try(const vertex_set *vertices, size_t when, size_t which, double *best)
{
    const face *free = vertices->free;
    part_vertices *parts = vertices->parts.items;
    *best = NAN;
    for (size_t i = 0; i < vertices->parts.count; i++)
        go_to(free, &parts[i], 0);
    if (vertices->responder != NULL)
        response_start(vertices->responder, 0);
    do {
        double value = 0;
        face_tell_progress(free, (double)vertices->combinations);
        if (vertices->responder != NULL)
            TRY(respond(vertices->responder, when, which));
        TRY(free->f->move(free->f, free->point, when));
        TRY(evaluator_end(free->f, which, &value));
        if (free->f->over.end == LOWER ? value >= *best : value <= *best)
            continue;
        *best = value;
        for (size_t i = 0; i < free->axes.count; i++)
            vertices->best[i] = free->point[free->axes.items[i]];
    } while (turn(vertices));
    for (size_t i = 0; i < free->axes.count; i++)
        free->point[free->axes.items[i]] = vertices->best[i];
    return FMSS_OK;
}
