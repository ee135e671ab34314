#include "analysis/bound/response.h"

#include <string.h>

#include "analysis/bound/simplex.h"
#include "base/hash.h"
#include "base/sort.h"

enum {
    FEWEST_STARTS = 4,
    MOST_STARTS = 48,
    MOST_ROUNDS = 20,
    EVALUATIONS_A_PART = 8 /* In one climb, about. */
};

struct response {
    const face *free;
    const face_part *part;
    const process *moves;
    double *slopes; /* By the face's axes. */
    double *worth;  /* Of each state. */
    size_t *order;
    double *inputs;
};

bool can_respond(const face *free, const face_part *part)
{
    const evaluator *f = free->f;
    return part->sum_is_free && part->unit_count == 1 && f->linear != NONLINEAR &&
           f->gradient != NULL && simplex_suits(f->of->system, part->source, &part->proof);
}

static fmss_status open_in(const face *free, const face_part *part, double *slopes, arena *memory,
                           response *out)
{
    fmss_error *error = free->f->over.w->error;
    *out = (response){free, part, .moves = &part->source->process};
    out->slopes = slopes;
    ALLOCATE(out->worth, out->moves->state_count, memory, error);
    ALLOCATE(out->order, out->moves->state_count, memory, error);
    ALLOCATE(out->inputs, out->moves->law.input_count, memory, error);
    return FMSS_OK;
}

fmss_status response_open(const face *free, const face_part *part, response **out)
{
    const scope over = free->f->over;
    double *slopes = NULL;
    ALLOCATE(*out, 1, over.memory, over.w->error);
    ALLOCATE(slopes, free->axes.count, over.memory, over.w->error);
    return open_in(free, part, slopes, over.memory, *out);
}

static void lean(response *own)
{
    const tape *law = &own->moves->law;
    (void)tape_gather(law, own->free->point, own->inputs);
    simplex_lean(own->moves, own->part->box, own->order, own->free->f->over.end, own->inputs);
    for (size_t i = 0; i < law->input_count; i++)
        own->free->point[law->unknowns[i]] = own->inputs[i];
}

void response_start(response *own, uint64_t seed)
{
    for (size_t state = 0; state < own->moves->state_count; state++) {
        seed = hash_mix(seed, state + 1);
        const size_t other = (size_t)(seed >> 32) % (state + 1);
        own->order[state] = own->order[other];
        own->order[other] = state;
    }
    lean(own);
}

/* A probability that is no axis has no room, so its place in the order does not matter. */
fmss_status respond(response *own, size_t when, size_t which)
{
    const face *free = own->free;
    evaluator *f = free->f;
    const tape *law = &own->moves->law;
    keyed *sorted = NULL;
    memset(own->slopes, 0, free->axes.count * sizeof *own->slopes);
    TRY(f->move(f, free->point, when));
    TRY(f->gradient(f, which,
                    (slope_list){free->axes.count, free->axes.items, free->places, own->slopes}));
    for (size_t state = 0; state < own->moves->state_count; state++) {
        const size_t step = law->outputs[own->moves->transition_count + state];
        const size_t axis_place = step < law->input_count ? free->places[law->unknowns[step]] : 0;
        own->worth[state] = axis_place > 0 ? own->slopes[axis_place - 1] : 0;
    }
    arena_reset(&f->over.w->scratch);
    TRY(sort_numbers(own->moves->state_count, own->worth, &f->over.w->scratch, &sorted,
                     f->over.w->error));
    for (size_t i = 0; i < own->moves->state_count; i++)
        own->order[i] = sorted[i].position;
    lean(own);
    return FMSS_OK;
}

/* ---- Taking turns ---------------------------------------------------------------------------- */

typedef struct turns {
    const face *free;
    size_t when, which;
    LIST(response) parts;
} turns;

static bool is_beyond(const face *free, double value, double other)
{
    return (free->f->over.end == LOWER ? other - value : value - other) > 1e-13 * fabs(other);
}

static fmss_status climb(const turns *all, double *value)
{
    evaluator *f = all->free->f;
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        const double before = round > 0 ? *value : 0;
        for (size_t m = 0; m < all->parts.count; m++)
            TRY(respond(&all->parts.items[m], all->when, all->which));
        TRY(f->move(f, all->free->point, all->when));
        TRY(evaluator_end(f, all->which, value));
        if (round > 0 && !is_beyond(all->free, *value, before))
            break;
    }
    return FMSS_OK;
}

static fmss_status climb_from_starts(const turns *all, double *best, double *value)
{
    const face *free = all->free;
    const double affordable =
        (double)free->f->budget.vertices / (double)(EVALUATIONS_A_PART * all->parts.count);
    const size_t starts =
        all->parts.count == 1
            ? 1
            : (size_t)interval_clamp((interval){FEWEST_STARTS, MOST_STARTS}, affordable);
    for (size_t i = 0; i < free->axes.count; i++)
        best[i] = free->point[free->axes.items[i]];
    for (size_t start = 0; start < starts; start++) {
        double reached = 0;
        for (size_t m = 0; start > 0 && m < all->parts.count; m++)
            response_start(&all->parts.items[m], hash_mix(hash_mix(0, start), m));
        TRY(climb(all, &reached));
        if (!is_beyond(free, reached, *value))
            continue;
        *value = reached;
        for (size_t i = 0; i < free->axes.count; i++)
            best[i] = free->point[free->axes.items[i]];
    }
    for (size_t i = 0; i < free->axes.count; i++)
        free->point[free->axes.items[i]] = best[i];
    return free->f->move(free->f, free->point, all->when);
}

static fmss_status improve_in(turns *all, arena *memory, double *value)
{
    const face *free = all->free;
    fmss_error *error = free->f->over.w->error;
    double *room = NULL;
    for (size_t m = 0; m < free->parts.count; m++) {
        response own;
        if (!can_respond(free, &free->parts.items[m]))
            continue;
        if (room == NULL)
            ALLOCATE(room, 2 * free->axes.count, memory, error);
        TRY(open_in(free, &free->parts.items[m], room, memory, &own));
        APPEND(all->parts, own, memory, error);
    }
    return room == NULL ? FMSS_OK : climb_from_starts(all, room + free->axes.count, value);
}

fmss_status responses_improve(const face *free, size_t when, size_t which, double *value)
{
    turns all = {.free = free, .when = when, .which = which};
    arena memory = {0};
    if (free->f->over.w->optimizer == FMSS_OPTIMIZER_NLOPT)
        return FMSS_OK;
    const fmss_status status = improve_in(&all, &memory, value);
    arena_free(&memory);
    return status;
}
