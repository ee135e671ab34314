#include "analysis/bound/simplex.h"

#include "base/sort.h"

enum {
    MOST_LISTED_STATES = 1024 /* The listing recurses once for each. */
};

/* What is left of a sum of one is known only to this, and a tiny probability must not lose its
 * width to that. */
static const double ROUNDING = 1e-15;

/* The step of a state's initial probability: an input, or else a constant. */
static size_t step_of(const process *moves, size_t state)
{
    return moves->law.outputs[moves->transition_count + state];
}

static bool is_input(const process *moves, size_t step)
{
    return step < moves->law.input_count;
}

bool simplex_suits(const compiled_system *system, const system_part *part,
                   const process_proof *proof)
{
    const process *moves = &part->process;
    for (size_t state = 0; state < moves->state_count; state++) {
        const size_t step = step_of(moves, state);
        if (!is_input(moves, step)) {
            if (moves->law.steps[step].f.op != OP_CONSTANT)
                return false;
            continue;
        }
        if (system->unknowns.items[moves->law.unknowns[step]].users > (part->used ? 1U : 0U) ||
            proof->inputs[step].moves_rates)
            return false;
        for (size_t earlier = 0; earlier < state; earlier++)
            if (step_of(moves, earlier) == step)
                return false;
    }
    return true;
}

/* Sets each probability to its least, and gives what is then left of the unit sum. */
static double start_low(const process *moves, const interval *box, double *point)
{
    double left = 1;
    for (size_t state = 0; state < moves->state_count; state++) {
        const size_t step = step_of(moves, state);
        if (is_input(moves, step))
            point[step] = box[step].low;
        left -= is_input(moves, step) ? point[step] : moves->law.steps[step].constant;
    }
    return left;
}

/* A probability, raised by as much of `*left` as it can take. */
static double raised(interval range, double *left)
{
    const double room = range.high - range.low;
    const double value = room <= *left + ROUNDING ? range.high : range.low + greater(0, *left);
    *left -= value - range.low;
    return value;
}

void simplex_lean(const process *moves, const interval *box, const size_t *order, side end,
                  double *point)
{
    const size_t n = moves->state_count;
    double left = start_low(moves, box, point);
    for (size_t rung = 0; rung < n; rung++) {
        const size_t step = step_of(moves, order[end == LOWER ? rung : n - 1 - rung]);
        if (!is_input(moves, step))
            continue;
        point[step] = raised(box[step], &left);
        if (left <= ROUNDING && box[step].high - box[step].low > ROUNDING)
            break;
    }
}

/* ---- Vertices -------------------------------------------------------------------------------- */

/* At a vertex some probabilities are at their greatest, at most one takes the rest, and the others
 * are at their least. They are decided by falling room. The first that stays low can then take
 * whatever the later ones leave, so each branch that is entered ends in a vertex. */
typedef struct vertex_walk {
    const interval *box;
    size_t input_count;
    size_t count;  /* Of the probabilities that have room. */
    keyed *order;  /* Their inputs. */
    double *later; /* For each place in that order, the room from there on. */
    double slack;  /* The rounding of what is left. */
    double *point;
    size_t found, most;
    vertex_list *vertices; /* NULL where they are only counted. */
    arena *memory;
    fmss_error *error;
} vertex_walk;

static double room_at(const vertex_walk *walker, size_t k)
{
    return -walker->order[k].key;
}

static fmss_status add_vertex(vertex_walk *walker)
{
    walker->found++;
    if (walker->vertices == NULL)
        return FMSS_OK;
    const double *vertex =
        arena_copy(walker->memory, walker->point, walker->input_count, sizeof *vertex);
    if (vertex == NULL)
        return OUT_OF_MEMORY(walker->error);
    APPEND(*walker->vertices, vertex, walker->memory, walker->error);
    return FMSS_OK;
}

/* Gives the rest to each probability in turn that is low, and would not be filled by it. */
static fmss_status give_rest(vertex_walk *walker, double left)
{
    if (left <= walker->slack)
        return add_vertex(walker);
    for (size_t k = 0; k < walker->count && room_at(walker, k) > left + walker->slack / 2; k++) {
        const size_t i = walker->order[k].position;
        if (walker->point[i] != walker->box[i].low)
            continue;
        walker->point[i] += left;
        TRY(add_vertex(walker));
        walker->point[i] = walker->box[i].low;
    }
    return FMSS_OK;
}

/* Those before `first` are decided, and `spare` is the greatest room of a low one among them. */
static fmss_status fill_from(vertex_walk *walker, size_t first, double left, double spare)
{
    for (size_t k = first; k < walker->count && walker->found <= walker->most; k++) {
        const size_t i = walker->order[k].position;
        if (left > walker->later[k] + spare + walker->slack)
            return FMSS_OK;
        if (room_at(walker, k) <= left + walker->slack) {
            walker->point[i] = walker->box[i].high;
            TRY(fill_from(walker, k + 1, left - room_at(walker, k), spare));
            walker->point[i] = walker->box[i].low;
        }
        spare = greater(spare, room_at(walker, k));
    }
    return give_rest(walker, left);
}

static fmss_status walk_vertices(const process *moves, vertex_walk *walker)
{
    const interval *box = walker->box;
    const double left = start_low(moves, box, walker->point);
    ALLOCATE(walker->order, moves->state_count, walker->memory, walker->error);
    ALLOCATE(walker->later, moves->state_count + 1, walker->memory, walker->error);
    for (size_t state = 0; state < moves->state_count; state++) {
        const size_t step = step_of(moves, state);
        if (is_input(moves, step) && box[step].low < box[step].high)
            walker->order[walker->count++] = (keyed){box[step].low - box[step].high, step};
    }
    if (walker->count > MOST_LISTED_STATES) {
        walker->found = walker->most + 1;
        return FMSS_OK;
    }
    TRY(sort_keyed(walker->count, &walker->order, walker->memory, walker->error));
    for (size_t k = walker->count; k-- > 0;)
        walker->later[k] = walker->later[k + 1] + room_at(walker, k);
    walker->input_count = moves->law.input_count;
    walker->slack = ROUNDING * greater(1, (double)walker->count / 4);
    return fill_from(walker, 0, interval_clamp((interval){0, walker->later[0]}, left), 0);
}

fmss_status simplex_count(const process *moves, const interval *box, size_t most, arena *memory,
                          size_t *count, fmss_error *error)
{
    vertex_walk walker = {.box = box, .most = most, .memory = memory, .error = error};
    ALLOCATE(walker.point, moves->law.input_count, memory, error);
    TRY(walk_vertices(moves, &walker));
    *count = walker.found;
    return FMSS_OK;
}

fmss_status simplex_vertices(const process *moves, const interval *box, const double *base,
                             arena *memory, vertex_list *vertices, fmss_error *error)
{
    vertex_walk walker = {
        .box = box, .most = SIZE_MAX - 1, .vertices = vertices, .memory = memory, .error = error};
    if ((walker.point = arena_copy(memory, base, moves->law.input_count, sizeof *base)) == NULL)
        return OUT_OF_MEMORY(error);
    return walk_vertices(moves, &walker);
}
