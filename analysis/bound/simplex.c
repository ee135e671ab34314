#include "analysis/bound/simplex.h"

enum {
    MOST_LISTED_STATES = 8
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

static bool is_listed(const vertex_list *vertices, size_t input_count, const double *vertex)
{
    for (size_t v = 0; v < vertices->count; v++) {
        size_t same = 0;
        while (same < input_count &&
               fabs(vertices->items[v][same] - vertex[same]) <= 1e-14 * fabs(vertex[same]))
            same++;
        if (same == input_count)
            return true;
    }
    return false;
}

/* The vertex with the states of the set `full` at their greatest, and one more taking the rest;
 * false if there is no such vertex. */
static bool make_vertex(const process *moves, const interval *box, size_t full, size_t taker,
                        double *vertex)
{
    double left = start_low(moves, box, vertex);
    for (size_t state = 0; state < moves->state_count; state++) {
        const size_t step = step_of(moves, state);
        if (!(full >> state & 1))
            continue;
        if (state == taker || !is_input(moves, step))
            return false;
        vertex[step] = box[step].high;
        left -= vertex[step] - box[step].low;
    }
    const size_t last = step_of(moves, taker);
    if (!is_input(moves, last))
        return false;
    vertex[last] = raised(box[last], &left);
    return fabs(left) <= 1e-13;
}

fmss_status simplex_vertices(const process *moves, const interval *box, const double *base,
                             arena *memory, vertex_list *vertices, fmss_error *error)
{
    const size_t input_count = moves->law.input_count;
    double *vertex = NULL;
    if (moves->state_count > MOST_LISTED_STATES)
        return FMSS_OK;
    for (size_t full = 0; full < (size_t)1 << moves->state_count; full++)
        for (size_t taker = 0; taker < moves->state_count; taker++) {
            if (vertex == NULL &&
                (vertex = arena_copy(memory, base, input_count, sizeof *base)) == NULL)
                return OUT_OF_MEMORY(error);
            if (!make_vertex(moves, box, full, taker, vertex) ||
                is_listed(vertices, input_count, vertex))
                continue;
            APPEND(*vertices, vertex, memory, error);
            vertex = NULL;
        }
    return FMSS_OK;
}
