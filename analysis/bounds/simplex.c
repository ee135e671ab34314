#include "analysis/bounds/simplex.h"

enum {
    MOST_LISTED_STATES = 8
};

/* What is left of a sum of one is known only to this, and a tiny probability must not lose its
 * width to that. */
static const double ROUNDING = 1e-15;

/* The step of a state's initial probability: an input, or else a constant. */
static size_t step_of(const member *part, size_t state)
{
    const process *source = &part->source->process;
    return source->law.outputs[source->transition_count + state];
}

static bool is_input(const member *part, size_t step)
{
    return step < part->source->process.law.input_count;
}

bool simplex_suits(const study *s, const member *part)
{
    const process *source = &part->source->process;
    for (size_t state = 0; state < source->state_count; state++) {
        const size_t step = step_of(part, state);
        if (!is_input(part, step)) {
            if (source->law.steps[step].f.op != OP_CONSTANT)
                return false;
            continue;
        }
        if (s->users[source->law.unknowns[step]] > (part->source->used ? 1U : 0U) ||
            part->proof.inputs[step].moves_rates)
            return false;
        for (size_t earlier = 0; earlier < state; earlier++)
            if (step_of(part, earlier) == step)
                return false;
    }
    return true;
}

/* Sets each probability to its least, and gives what is then left of the unit sum. */
static double start_low(const member *part, double *point)
{
    const process *source = &part->source->process;
    double left = 1;
    for (size_t state = 0; state < source->state_count; state++) {
        const size_t step = step_of(part, state);
        if (is_input(part, step))
            point[step] = part->box[step].low;
        left -= is_input(part, step) ? point[step] : source->law.steps[step].constant;
    }
    return left;
}

/* Raises one probability by as much of `*left` as it can take. */
static void raise_by(const member *part, size_t step, double *left, double *point)
{
    const interval range = part->box[step];
    const double room = range.high - range.low;
    point[step] = room <= *left + ROUNDING ? range.high : range.low + greater(0, *left);
    *left -= point[step] - range.low;
}

void simplex_lean(member *part, side end)
{
    const size_t n = part->source->process.state_count;
    double left = start_low(part, part->point);
    for (size_t rung = 0; rung < n; rung++) {
        const size_t step = step_of(part, part->proof.order[end == LOWER ? rung : n - 1 - rung]);
        if (!is_input(part, step))
            continue;
        raise_by(part, step, &left, part->point);
        if (left <= ROUNDING && part->box[step].high - part->box[step].low > ROUNDING)
            break;
    }
}

static bool is_listed(const member *part, const double *vertex)
{
    const size_t n = part->source->process.law.input_count;
    for (size_t v = 0; v < part->vertices.count; v++) {
        size_t same = 0;
        while (same < n &&
               fabs(part->vertices.items[v][same] - vertex[same]) <= 1e-14 * fabs(vertex[same]))
            same++;
        if (same == n)
            return true;
    }
    return false;
}

/* The vertex with the states of the set `full` at their greatest, and one more taking the rest;
 * false if there is no such vertex. */
static bool make_vertex(const member *part, size_t full, size_t taker, double *vertex)
{
    double left = start_low(part, vertex);
    for (size_t state = 0; state < part->source->process.state_count; state++) {
        const size_t step = step_of(part, state);
        if (!(full >> state & 1))
            continue;
        if (state == taker || !is_input(part, step))
            return false;
        vertex[step] = part->box[step].high;
        left -= vertex[step] - part->box[step].low;
    }
    if (!is_input(part, step_of(part, taker)))
        return false;
    raise_by(part, step_of(part, taker), &left, vertex);
    return fabs(left) <= 1e-13;
}

fmss_status simplex_vertices(member *part, const double *base, arena *memory, bool *listed,
                             fmss_error *error)
{
    const process *source = &part->source->process;
    *listed = false;
    if (source->state_count > MOST_LISTED_STATES)
        return FMSS_OK;
    double *vertex = NULL;
    for (size_t full = 0; full < (size_t)1 << source->state_count; full++)
        for (size_t taker = 0; taker < source->state_count; taker++) {
            if (vertex == NULL &&
                (vertex = arena_copy(memory, base, source->law.input_count, sizeof *base)) == NULL)
                return OUT_OF_MEMORY(error);
            if (!make_vertex(part, full, taker, vertex) || is_listed(part, vertex))
                continue;
            APPEND(part->vertices, vertex, memory, error);
            vertex = NULL;
            *listed = true;
        }
    return FMSS_OK;
}
