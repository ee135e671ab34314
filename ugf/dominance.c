/* A term yields to another if putting the other in its place never lowers the objective, whatever
 * the rest of the system does. The weights say so at the top, and each table passes it down. */
#include "ugf/dominance.h"

#include <math.h>

#include "ugf/ladder.h"

enum {
    MOST_COMPARISONS = 1 << 22
};

typedef struct dominance {
    /* At a bundle's first slot: [i * count + j] is true where term i may not yield to term j. */
    bool **doubts;
    arena *memory;
    fmss_error *error;
} dominance;

static fmss_status doubts_of(dominance *r, bundle terms, bool **out)
{
    if (r->doubts[terms.first] == NULL)
        ALLOCATE(r->doubts[terms.first], (size_t)terms.count * terms.count, r->memory, r->error);
    *out = r->doubts[terms.first];
    return FMSS_OK;
}

static fmss_status doubt_all(dominance *r, bundle terms)
{
    bool *doubts = NULL;
    TRY(doubts_of(r, terms, &doubts));
    for (size_t i = 0; i < terms.count; i++)
        for (size_t j = 0; j < terms.count; j++)
            doubts[i * terms.count + j] = i != j;
    return FMSS_OK;
}

/* Term i of `own`, with partner k, is at table[i * own_stride + k * partner_stride]. */
static fmss_status pass_down(dominance *r, const gate *g, bundle own, size_t own_stride,
                             size_t partner_count, size_t partner_stride)
{
    bool *above = NULL;
    bool *doubts = NULL;
    TRY(doubts_of(r, g->out, &above));
    TRY(doubts_of(r, own, &doubts));
    for (size_t i = 0; i < own.count; i++)
        for (size_t j = 0; j < own.count; j++) {
            bool *doubt = &doubts[i * own.count + j];
            for (size_t k = 0; k < partner_count && !*doubt; k++) {
                const uint32_t *column = g->table + k * partner_stride;
                *doubt =
                    above[(size_t)column[i * own_stride] * g->out.count + column[j * own_stride]];
            }
        }
    return FMSS_OK;
}

/* An argument that rises can lift the result from any rung to any higher one, and no other way. */
static fmss_status pass_down_ladder(dominance *r, const gate *g)
{
    const size_t rung_count = g->out.count;
    bool *above = NULL;
    bool doubt[2] = {false, false}; /* Of a fall, and of a rise. */
    TRY(doubts_of(r, g->out, &above));
    for (size_t i = 0; i < rung_count; i++)
        for (size_t j = 0; j < rung_count; j++)
            doubt[i < j] |= above[i * rung_count + j];

    for (size_t k = 0; k < g->steps->count.addend_count; k++) {
        const ladder_argument own = g->steps->arguments[k];
        bool *doubts = NULL;
        TRY(doubts_of(r, own.terms, &doubts));
        for (size_t i = 0; i < own.terms.count; i++)
            for (size_t j = 0; j < own.terms.count; j++)
                doubts[i * own.terms.count + j] |=
                    own.rungs[i] != own.rungs[j] && doubt[own.rungs[i] < own.rungs[j]];
    }
    return FMSS_OK;
}

static fmss_status pass_through(dominance *r, const gate *g)
{
    if (g->kind == GATE_LADDER)
        return pass_down_ladder(r, g);
    if (g->kind == GATE_PRODUCT) {
        TRY(pass_down(r, g, g->left, g->right.count, g->right.count, 1));
        return pass_down(r, g, g->right, 1, g->left.count, g->right.count);
    }
    TRY(doubt_all(r, g->left));
    return g->kind == GATE_BRANCH ? pass_down(r, g, g->right, 1, 1, 0) : doubt_all(r, g->right);
}

static fmss_status compare_weights(dominance *r, bundle terms, const double *weights)
{
    bool *doubts = NULL;
    TRY(doubts_of(r, terms, &doubts));
    for (size_t i = 0; i < terms.count; i++)
        for (size_t j = 0; j < terms.count; j++)
            doubts[i * terms.count + j] |= weights[terms.first + i] > weights[terms.first + j];
    return FMSS_OK;
}

/* Ranks exist where any two states compare: a state's is then the number that yield to it. */
static fmss_status read_ranks(dominance *r, bundle states, arena *memory, const double **out)
{
    bool *doubts = NULL;
    double *ranks = NULL;
    TRY(doubts_of(r, states, &doubts));
    ALLOCATE(ranks, states.count, memory, r->error);
    for (size_t i = 0; i < states.count; i++)
        for (size_t j = 0; j < states.count; j++) {
            if (doubts[i * states.count + j] && doubts[j * states.count + i])
                return FMSS_OK;
            ranks[j] += !doubts[i * states.count + j];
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

    dominance r = {.memory = scratch, .error = error};
    double *weights = NULL;
    arena_reset(scratch);
    ALLOCATE(r.doubts, polynomial->slot_count, scratch, error);
    ALLOCATE(weights, polynomial->slot_count, scratch, error);
    for (size_t i = 0; i < goal->count; i++)
        weights[goal->slots[i]] += goal->weights[i];
    for (size_t i = polynomial->gates.count; i-- > 0;) {
        TRY(compare_weights(&r, polynomial->gates.items[i].out, weights));
        TRY(pass_through(&r, &polynomial->gates.items[i]));
    }
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        TRY(compare_weights(&r, polynomial->inputs.items[i].states, weights));
        TRY(read_ranks(&r, polynomial->inputs.items[i].states, memory, &ranks[i]));
    }
    return FMSS_OK;
}
