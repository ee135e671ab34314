#include "ugf/circuit.h"

#include <string.h>

#include "ugf/ladder.h"

/* A branch is a product with one term on its left. */
static bundle left_terms(const gate *g)
{
    return g->kind == GATE_BRANCH ? (bundle){g->left.first + g->pick, 1} : g->left;
}

/* Goes along the line of a shortfall, one way or the other, with the mean distance to the terms
 * passed of one side. Each term of the other side adds that to its adjoint, or else to the sum
 * returned. */
static double walk_line(const gate *g, bool to_demands, const double *slots, double *adjoints)
{
    const size_t length = (size_t)g->left.count + g->right.count;
    double mass = 0;
    double distance = 0;
    double sum = 0;
    for (size_t step = 0; step < length; step++) {
        const struct line_stop *stop = &g->line[to_demands ? step : length - 1 - step];
        distance += step == 0 ? 0 : mass * stop[to_demands ? 0 : 1].gap;
        if (stop->is_demand != to_demands)
            mass += slots[stop->slot];
        else if (adjoints != NULL)
            adjoints[stop->slot] += adjoints[g->out.first] * distance;
        else
            sum += slots[stop->slot] * distance;
    }
    return sum;
}

static void product_forward(const gate *g, double *slots)
{
    const bundle left = left_terms(g);
    const double *right = slots + g->right.first;
    double *out = slots + g->out.first;
    const uint32_t *table = g->table;
    for (size_t i = 0; i < left.count; i++) {
        const double factor = slots[left.first + i];
        for (size_t j = 0; j < g->right.count; j++)
            out[*table++] += factor * right[j];
    }
}

static void product_backward(const gate *g, const double *slots, double *adjoints)
{
    const bundle left = left_terms(g);
    const double *out = adjoints + g->out.first;
    const uint32_t *table = g->table;
    for (size_t i = 0; i < left.count; i++) {
        double sum = 0;
        for (size_t j = 0; j < g->right.count; j++) {
            const double weight = out[*table++];
            sum += weight * slots[g->right.first + j];
            adjoints[g->right.first + j] += weight * slots[left.first + i];
        }
        adjoints[left.first + i] += sum;
    }
}

/* The slot of the term that is number `rank` in the line among those of its side. */
static size_t swept_slot(const gate *g, size_t from_right, size_t rank)
{
    const bundle terms = from_right ? g->right : g->left;
    return terms.first + (g->pick ? terms.count - 1 - rank : rank);
}

static void sweep_forward(const gate *g, double *slots)
{
    size_t passed[2] = {0, 0};
    double mass[2] = {0, 0};
    for (size_t at = 0; at < g->left.count + g->right.count; at++) {
        const size_t own = g->table[at] % 2;
        const double probability = slots[swept_slot(g, own, passed[own]++)];
        slots[g->out.first + g->table[at] / 2] += probability * mass[1 - own];
        mass[own] += probability;
    }
}

static void sweep_backward(const gate *g, const double *slots, double *adjoints)
{
    const size_t length = g->left.count + g->right.count;
    const double *out = adjoints + g->out.first;
    size_t passed[2] = {0, 0};
    double mass[2] = {0, 0};
    for (size_t at = 0; at < length; at++) {
        const size_t own = g->table[at] % 2;
        const size_t slot = swept_slot(g, own, passed[own]++);
        adjoints[slot] += out[g->table[at] / 2] * mass[1 - own];
        mass[own] += slots[slot];
    }
    double later[2] = {0, 0};
    for (size_t at = length; at-- > 0;) {
        const size_t own = g->table[at] % 2;
        const size_t slot = swept_slot(g, own, --passed[own]);
        adjoints[slot] += later[1 - own];
        later[own] += out[g->table[at] / 2] * slots[slot];
    }
}

double *circuit_slots(const circuit *polynomial, arena *memory)
{
    return arena_allocate(memory, polynomial->slot_count + polynomial->forward_room,
                          sizeof(double));
}

double *circuit_adjoints(const circuit *polynomial, arena *memory)
{
    return arena_take(memory, polynomial->slot_count + polynomial->backward_room, sizeof(double));
}

/* A short pass is not worth a look at the clock. */
static monitor *if_long(const circuit *polynomial, monitor *watch)
{
    const size_t products_of_a_long_pass = 100000;
    return polynomial->cost < products_of_a_long_pass ? NULL : watch;
}

void circuit_forward(const circuit *polynomial, double *slots, monitor *watch)
{
    slots[CERTAIN.first] = 1;
    watch = if_long(polynomial, watch);
    for (size_t i = 0; i < polynomial->gates.count && !monitor_stops(watch, i); i++) {
        const gate *g = &polynomial->gates.items[i];
        if (g->kind != GATE_BRANCH || g->pick == 0)
            memset(slots + g->out.first, 0, g->out.count * sizeof *slots);
        if (g->kind == GATE_SWEEP)
            sweep_forward(g, slots);
        else if (g->kind == GATE_LATTICE)
            lattice_forward(g->sum, slots, g->out.first, slots + polynomial->slot_count, watch);
        else if (g->kind == GATE_LADDER)
            ladder_forward(g->steps, slots, g->out.first, slots + polynomial->slot_count);
        else if (g->kind == GATE_SHORTFALL)
            slots[g->out.first] = walk_line(g, true, slots, NULL);
        else
            product_forward(g, slots);
    }
}

static void shortfall_backward(const gate *g, const double *slots, double *adjoints)
{
    (void)walk_line(g, true, slots, adjoints);
    (void)walk_line(g, false, slots, adjoints);
}

double objective_value(const objective *goal, const double *slots)
{
    double sum = 0;
    for (size_t i = 0; i < goal->count; i++)
        sum += goal->weights[i] * slots[goal->slots[i]];
    return sum;
}

void objective_gradient(const objective *goal, const double *slots, double *adjoints,
                        monitor *watch)
{
    const circuit *polynomial = goal->polynomial;
    memset(adjoints, 0, polynomial->slot_count * sizeof *adjoints);
    for (size_t i = 0; i < goal->count; i++)
        adjoints[goal->slots[i]] += goal->weights[i];
    watch = if_long(polynomial, watch);
    for (size_t i = polynomial->gates.count; i-- > 0 && !monitor_stops(watch, i);) {
        const gate *g = &polynomial->gates.items[i];
        if (g->kind == GATE_SWEEP)
            sweep_backward(g, slots, adjoints);
        else if (g->kind == GATE_LATTICE)
            lattice_backward(g->sum, slots, adjoints, g->out.first,
                             adjoints + polynomial->slot_count, watch);
        else if (g->kind == GATE_LADDER)
            ladder_backward(g->steps, slots, adjoints, g->out.first,
                            adjoints + polynomial->slot_count);
        else if (g->kind == GATE_SHORTFALL)
            shortfall_backward(g, slots, adjoints);
        else
            product_backward(g, slots, adjoints);
    }
}
