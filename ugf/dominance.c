/* A term yields to another if putting the other in its place never lowers the objective, whatever
 * the rest of the system does. The weights say so at the top, and each table passes it down. */
#include "ugf/dominance.h"

#include <math.h>

#include "ugf/ladder.h"

enum {
    MOST_COMPARISONS = 1 << 22
};

/* At a bundle's first slot: [i * count + j] is true where term i may not yield to term j. */
typedef bool *const *doubts_by_slot;

static void doubt_all(doubts_by_slot all, bundle terms)
{
    for (size_t i = 0; i < terms.count; i++)
        for (size_t j = 0; j < terms.count; j++)
            all[terms.first][i * terms.count + j] = i != j;
}

/* Term i of `own`, with partner k, is at table[i * own_stride + k * partner_stride]. */
static void pass_down(doubts_by_slot all, const gate *g, bundle own, size_t own_stride,
                      size_t partner_count, size_t partner_stride)
{
    const bool *above = all[g->out.first];
    bool *doubts = all[own.first];
    for (size_t i = 0; i < own.count; i++)
        for (size_t j = 0; j < own.count; j++) {
            bool *doubt = &doubts[i * own.count + j];
            for (size_t k = 0; k < partner_count && !*doubt; k++) {
                const uint32_t *column = g->table + k * partner_stride;
                *doubt =
                    above[(size_t)column[i * own_stride] * g->out.count + column[j * own_stride]];
            }
        }
}

/* An argument that rises can lift the result from any rung to any higher one, and no other way. */
static void pass_down_ladder(doubts_by_slot all, const gate *g)
{
    const size_t rung_count = g->out.count;
    bool doubt[2] = {false, false}; /* Of a fall, and of a rise. */
    for (size_t i = 0; i < rung_count; i++)
        for (size_t j = 0; j < rung_count; j++)
            doubt[i < j] |= all[g->out.first][i * rung_count + j];

    for (size_t k = 0; k < g->steps->count.addend_count; k++) {
        const ladder_argument own = g->steps->arguments[k];
        for (size_t i = 0; i < own.terms.count; i++)
            for (size_t j = 0; j < own.terms.count; j++)
                all[own.terms.first][i * own.terms.count + j] |=
                    own.rungs[i] != own.rungs[j] && doubt[own.rungs[i] < own.rungs[j]];
    }
}

static void pass_through(doubts_by_slot all, const gate *g)
{
    if (g->kind == GATE_LADDER) {
        pass_down_ladder(all, g);
    } else if (g->kind == GATE_PRODUCT) {
        pass_down(all, g, g->left, g->right.count, g->right.count, 1);
        pass_down(all, g, g->right, 1, g->left.count, g->right.count);
    } else if (g->kind == GATE_BRANCH) {
        doubt_all(all, g->left);
        pass_down(all, g, g->right, 1, 1, 0);
    } else {
        doubt_all(all, g->left);
        doubt_all(all, g->right);
    }
}

/* Gives a bundle the doubts that its own weights raise, unless it has them. */
static fmss_status compare_weights(bool **all, bundle terms, const double *weights, arena *scratch,
                                   fmss_error *error)
{
    if (all[terms.first] != NULL)
        return FMSS_OK;
    ALLOCATE(all[terms.first], (size_t)terms.count * terms.count, scratch, error);
    for (size_t i = 0; i < terms.count; i++)
        for (size_t j = 0; j < terms.count; j++)
            all[terms.first][i * terms.count + j] =
                weights[terms.first + i] > weights[terms.first + j];
    return FMSS_OK;
}

/* Ranks exist where any two states compare: a state's is then the number that yield to it. */
static fmss_status read_ranks(size_t count, const bool *doubts, arena *memory, const double **out,
                              fmss_error *error)
{
    double *ranks = NULL;
    ALLOCATE(ranks, count, memory, error);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++) {
            if (doubts[i * count + j] && doubts[j * count + i])
                return FMSS_OK;
            ranks[j] += !doubts[i * count + j];
        }
    *out = ranks;
    return FMSS_OK;
}

static double comparisons(const circuit *polynomial)
{
    double count = 0;
    for (size_t i = 0; i < polynomial->gates.count; i++) {
        const gate *g = &polynomial->gates.items[i];
        const double left = g->left.count;
        const double right = g->right.count;
        count += left * right * (left + right) + (double)g->out.count * g->out.count;
        for (size_t k = 0; g->kind == GATE_LADDER && k < g->steps->count.addend_count; k++)
            count += pow(g->steps->arguments[k].terms.count, 2);
    }
    return count;
}

fmss_status objective_rank(objective *goal, arena *memory, arena *scratch, fmss_error *error)
{
    const circuit *polynomial = goal->polynomial;
    const double **ranks = NULL;
    ALLOCATE(ranks, polynomial->inputs.count, memory, error);
    goal->ranks = ranks;
    if (comparisons(polynomial) > MOST_COMPARISONS)
        return FMSS_OK;

    bool **all = NULL;
    double *weights = NULL;
    arena_reset(scratch);
    ALLOCATE(all, polynomial->slot_count, scratch, error);
    ALLOCATE(weights, polynomial->slot_count, scratch, error);
    for (size_t i = 0; i < goal->count; i++)
        weights[goal->slots[i]] += goal->weights[i];
    TRY(compare_weights(all, CERTAIN, weights, scratch, error));
    for (size_t i = 0; i < polynomial->inputs.count; i++)
        TRY(compare_weights(all, polynomial->inputs.items[i].states, weights, scratch, error));
    for (size_t i = 0; i < polynomial->gates.count; i++)
        TRY(compare_weights(all, polynomial->gates.items[i].out, weights, scratch, error));

    for (size_t i = polynomial->gates.count; i-- > 0;)
        pass_through(all, &polynomial->gates.items[i]);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const bundle states = polynomial->inputs.items[i].states;
        TRY(read_ranks(states.count, all[states.first], memory, &ranks[i], error));
    }
    return FMSS_OK;
}
