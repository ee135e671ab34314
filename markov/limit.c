#include "markov/limit.h"

#include <string.h>

#include "markov/elimination.h"

typedef struct limit_state {
    wide arrived; /* The initial probability that reaches it; for a root, that which ends there. */
    wide visits;  /* Its limit over that of its root; zero for a transient state. */
    wide total;   /* Of a root: the sum of its class's visits. */
    struct limit_state *root; /* NULL for a transient state. */
    double share;             /* Its limit within its class. */
    size_t anchor;            /* Of a root: the likeliest state of its class. */
    double gain;              /* Of a root: the mean weight of its class. */
} limit_state;

static void add_product(wide *sum, wide factor, const reduced_link *link)
{
    *sum = wide_add(*sum, wide_multiply(factor, link_value(link)));
}

/* What flows into a state from those that outlasted it balances what flows out. That holds for the
 * visits within a class, and for the probability on its way to a root. */
static void put_back(const elimination *e, size_t turn, limit_state *states)
{
    const reduced_state *reduced = &e->states[turn];
    limit_state *own = &states[e->order[turn]];
    const bool is_root = wide_is_zero(reduced->exit);
    const wide time = is_root ? wide_from(0) : wide_divide(own->arrived, reduced->exit);
    own->visits = is_root ? wide_from(1) : wide_divide(own->visits, reduced->exit);
    own->root = is_root ? own : own->root;
    if (own->root != NULL)
        own->root->total = wide_add(own->root->total, own->visits);
    for (const reduced_link *link = reduced->earlier; link < reduced->later; link++) {
        limit_state *target = &states[e->order[link->turn]];
        add_product(&target->arrived, time, link);
        add_product(&target->visits, own->visits, link);
        target->root = own->root != NULL ? own->root : target->root;
    }
}

static fmss_status find_classes(const generator *q, arena *scratch, elimination *e,
                                limit_state **out, fmss_error *error)
{
    limit_state *states = NULL;
    ALLOCATE(states, q->state_count, scratch, error);
    TRY(elimination_open(q, scratch, e, error));
    TRY(elimination_factor(e, 0, error));
    for (size_t turn = 0; turn < q->state_count; turn++) {
        limit_state *own = &states[e->order[turn]];
        own->arrived = wide_add(own->arrived, wide_from(q->initial[e->order[turn]]));
        for (const reduced_link *link = e->states[turn].later; link < e->states[turn].end; link++)
            add_product(&states[e->order[link->turn]].arrived, own->arrived, link);
    }
    for (size_t turn = q->state_count; turn-- > 0;)
        put_back(e, turn, states);
    for (size_t s = 0; s < q->state_count; s++) {
        states[s].anchor = s;
        if (states[s].root != NULL)
            states[s].share = wide_value(wide_divide(states[s].visits, states[s].root->total));
    }
    *out = states;
    return FMSS_OK;
}

static double limit_of(const limit_state *state)
{
    return state->root == NULL ? 0 : state->share * wide_value(state->root->arrived);
}

fmss_status limit_probabilities(const generator *q, arena *scratch, double *probabilities,
                                fmss_error *error)
{
    elimination e;
    limit_state *states = NULL;
    TRY(find_classes(q, scratch, &e, &states, error));
    for (size_t s = 0; s < q->state_count; s++)
        probabilities[s] = limit_of(&states[s]);
    return FMSS_OK;
}

static bool is_anchor(const limit_state *states, size_t s)
{
    return states[s].root != NULL && states[s].root->anchor == s;
}

/* Gives the chain that stops at the anchors, and is killed there at a rate of one. The other states
 * reach them soon, where a root may be all but out of reach. */
static void stop_at_anchors(const generator *q, const double *weights, limit_state *states,
                            const generator *stopped)
{
    for (size_t s = 0; s < q->state_count; s++) {
        limit_state *root = states[s].root;
        if (root == NULL)
            continue;
        root->gain += states[s].share * weights[s];
        root->anchor = states[s].share > states[root->anchor].share ? s : root->anchor;
    }
    for (size_t s = 0; s < q->state_count; s++)
        stopped->killing[s] = is_anchor(states, s);
    for (size_t k = 0; k < q->transition_count; k++)
        stopped->rates[k] = is_anchor(states, q->transitions[k].from) ? 0 : q->rates[k];
}

/* `gains` is the weight that each state expects in the limit. `bias` is the weight that it gathers
 * beyond that, until it reaches an anchor. */
static void find_rewards(const elimination *stopped, const limit_state *states,
                         const double *weights, double *gains, double *bias)
{
    const size_t n = stopped->q->state_count;
    for (size_t s = 0; s < n; s++)
        gains[s] = is_anchor(states, s) ? states[s].root->gain : 0;
    elimination_rewards(stopped, gains);
    for (size_t s = 0; s < n; s++) {
        gains[s] = states[s].root != NULL ? states[s].root->gain : gains[s];
        bias[s] = is_anchor(states, s) ? 0 : weights[s] - gains[s];
    }
    elimination_rewards(stopped, bias);
}

/* A rate from a closed class to a state of another gain makes the limit jump as it leaves zero.
 * This is the slope that it has at a time far beyond all the chain's sojourns. */
static double jump_slope(const generator *q, double from_gain, double to_gain)
{
    const double jump = to_gain - from_gain;
    if (fabs(jump) <= 1e-10 * fmax(fabs(from_gain), fabs(to_gain)))
        return 0;
    double slowest = 1;
    for (size_t s = 0; s < q->state_count; s++)
        slowest = q->exits[s] > 0 ? fmin(slowest, q->exits[s]) : slowest;
    return jump * 1e6 / fmax(slowest, 1e-100);
}

fmss_status limit_slopes(const generator *q, const double *weights, arena *scratch, double *slopes,
                         fmss_error *error)
{
    elimination e;
    limit_state *states = NULL;
    generator stopped = *q;
    double *bias = NULL;
    double *gains = slopes + q->transition_count;
    TRY(find_classes(q, scratch, &e, &states, error));
    TRY(generator_allocate(&stopped, scratch, error));
    ALLOCATE(bias, q->state_count, scratch, error);
    stop_at_anchors(q, weights, states, &stopped);
    e.q = &stopped;
    TRY(elimination_factor(&e, 0, error));
    find_rewards(&e, states, weights, gains, bias);
    double *sojourns = memcpy(stopped.initial, q->initial, q->state_count * sizeof *sojourns);
    elimination_sojourns(&e, sojourns);

    /* A rate out of a transient state changes which class is reached; any other, the balance
     * within a class. */
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition move = q->transitions[k];
        slopes[k] =
            states[move.from].root == NULL
                ? sojourns[move.from] * (gains[move.to] - gains[move.from])
                : limit_of(&states[move.from]) * (bias[move.to] - bias[move.from] +
                                                  jump_slope(q, gains[move.from], gains[move.to]));
    }
    return FMSS_OK;
}
