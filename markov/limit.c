#include "markov/limit.h"

#include <float.h>

#include "markov/wide.h"
#include "solver/linear.h"

enum {
    STATES_A_POLL = 16
};

typedef struct reduced_state {
    wide exit;    /* The rate of leaving it, at its turn. */
    wide mass;    /* The initial probability that has reached it. */
    wide visits;  /* Its limit over that of its root; zero for a transient state. */
    wide total;   /* Of a root: the sum of its class's visits. */
    size_t root;  /* Of its class; the number of states for a transient state. */
    double share; /* Its limit within its class. */
} reduced_state;

/* States are taken out in order, and whatever led into one is sent on to where it leads. One that
 * leads nowhere by its turn is the last of a closed class, and stays as that class's root. So the
 * classes follow from which numbers are zero; wide numbers keep underflow from posing as zero. */
typedef struct reduction {
    size_t n;
    wide *links; /* From row to column. A rate; a chance, where the column outlasts the row. */
    reduced_state *states;
} reduction;

static bool is_root(reduction r, size_t s)
{
    return r.states[s].root == s;
}

static bool is_transient(reduction r, size_t s)
{
    return r.states[s].root == r.n;
}

static bool leads_on(reduction r, size_t taken, size_t to)
{
    const bool outlasts = to > taken || (to < taken && is_root(r, to));
    return outlasts && !wide_is_zero(r.links[taken * r.n + to]);
}

static void send_on(reduction r, size_t taken, size_t to)
{
    const wide chance = wide_divide(r.links[taken * r.n + to], r.states[taken].exit);
    r.links[taken * r.n + to] = chance;
    r.states[to].mass = wide_add(r.states[to].mass, wide_multiply(r.states[taken].mass, chance));
    for (size_t from = taken + 1; from < r.n; from++) {
        wide *row = r.links + from * r.n;
        if (!wide_is_zero(row[taken]))
            row[to] = wide_add(row[to], wide_multiply(row[taken], chance));
    }
}

static void take_out(reduction r, size_t s)
{
    reduced_state *state = &r.states[s];
    for (size_t to = 0; to < r.n; to++)
        if (leads_on(r, s, to))
            state->exit = wide_add(state->exit, r.links[s * r.n + to]);
    state->root = wide_is_zero(state->exit) ? s : r.n;
    for (size_t to = 0; to < r.n; to++)
        if (leads_on(r, s, to))
            send_on(r, s, to);
}

/* What flows into a state from those that outlasted it balances what flows out. */
static void put_back(reduction r, size_t s)
{
    reduced_state *state = &r.states[s];
    if (is_root(r, s)) {
        state->visits = state->total = wide_from(1);
        return;
    }
    wide inflow = wide_from(0);
    for (size_t from = s + 1; from < r.n; from++) {
        const wide flow = wide_multiply(r.states[from].visits, r.links[from * r.n + s]);
        if (!wide_is_zero(flow))
            state->root = r.states[from].root;
        inflow = wide_add(inflow, flow);
    }
    if (is_transient(r, s))
        return;
    state->visits = wide_divide(inflow, state->exit);
    r.states[state->root].total = wide_add(r.states[state->root].total, state->visits);
}

static fmss_status reduce(const generator *q, arena *scratch, reduction *out, fmss_error *error)
{
    const size_t n = q->state_count;
    const reduction r = {n, arena_allocate(scratch, n, n * sizeof *r.links),
                         arena_allocate(scratch, n, sizeof *r.states)};
    if (r.links == NULL || r.states == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t k = 0; k < q->transition_count; k++)
        r.links[q->transitions[k].from * n + q->transitions[k].to] = wide_from(q->rates[k]);
    for (size_t s = 0; s < n; s++)
        r.states[s].mass = wide_from(q->initial[s]);

    for (size_t s = 0; s < n; s++) {
        if ((s + 1) % STATES_A_POLL == 0)
            TRY(monitor_poll(q->watch, error));
        take_out(r, s);
    }
    for (size_t s = n; s-- > 0;)
        put_back(r, s);
    for (size_t s = 0; s < n; s++) {
        reduced_state *state = &r.states[s];
        if (!is_transient(r, s))
            state->share = wide_value(wide_divide(state->visits, r.states[state->root].total));
    }
    *out = r;
    return FMSS_OK;
}

static double limit_of(reduction r, size_t s)
{
    return is_transient(r, s) ? 0 : r.states[s].share * wide_value(r.states[r.states[s].root].mass);
}

fmss_status limit_probabilities(const generator *q, arena *scratch, double *probabilities,
                                fmss_error *error)
{
    reduction r;
    TRY(reduce(q, scratch, &r, error));
    for (size_t s = 0; s < r.n; s++)
        probabilities[s] = limit_of(r, s);
    return FMSS_OK;
}

/* The weight that each state expects in the limit. */
static void find_gains(reduction r, const double *weights, double *gains)
{
    for (size_t s = 0; s < r.n; s++)
        gains[s] = 0;
    for (size_t s = 0; s < r.n; s++)
        if (!is_transient(r, s))
            gains[r.states[s].root] += r.states[s].share * weights[s];
    for (size_t s = r.n; s-- > 0;) {
        if (!is_transient(r, s)) {
            gains[s] = gains[r.states[s].root];
            continue;
        }
        for (size_t to = 0; to < r.n; to++)
            if (leads_on(r, s, to))
                gains[s] += wide_value(r.links[s * r.n + to]) * gains[to];
    }
}

/* Each class's likeliest state. The others reach it soon, which keeps the system below well
 * conditioned, where a root may be all but out of reach. Indexed by root. */
static void find_anchors(reduction r, size_t *anchors)
{
    for (size_t s = r.n; s-- > 0;) {
        const size_t root = r.states[s].root;
        if (is_root(r, s) ||
            (!is_transient(r, s) && r.states[s].share > r.states[anchors[root]].share))
            anchors[root] = s;
    }
}

static bool is_anchor(reduction r, const size_t *anchors, size_t s)
{
    return !is_transient(r, s) && anchors[r.states[s].root] == s;
}

/* -Q, with the identity's rows at the anchors. Its inverse acts as the deviation matrix does, up
 * to a constant in each class. */
static void anchor_generator(const generator *q, reduction r, const size_t *anchors, double *matrix)
{
    /* The nudge stands in for a slow exit that rounding lost beside a fast one. */
    for (size_t s = 0; s < r.n; s++)
        matrix[s * r.n + s] = is_anchor(r, anchors, s) ? 1 : q->exits[s] * (1 + DBL_EPSILON);
    for (size_t k = 0; k < q->transition_count; k++)
        if (!is_anchor(r, anchors, q->transitions[k].from))
            matrix[q->transitions[k].from * r.n + q->transitions[k].to] = -q->rates[k];
}

/* `bias` is the weight that a state gathers beyond its gain, until it reaches an anchor. `sojourn`
 * is the time that the chain spends in a state until then. Both come zeroed, and stay so where
 * rounding leaves the system singular. */
static fmss_status find_deviations(const generator *q, reduction r, const double *weights,
                                   const double *gains, arena *scratch, double *bias,
                                   double *sojourn, fmss_error *error)
{
    linear_system system = {.size = r.n};
    size_t *anchors = NULL;
    ALLOCATE(system.matrix, r.n * r.n, scratch, error);
    ALLOCATE(system.pivots, r.n, scratch, error);
    ALLOCATE(anchors, r.n, scratch, error);
    find_anchors(r, anchors);
    anchor_generator(q, r, anchors, system.matrix);
    if (!linear_factor(system))
        return FMSS_OK;

    for (size_t s = 0; s < r.n; s++) {
        bias[s] = is_anchor(r, anchors, s) ? 0 : weights[s] - gains[s];
        sojourn[s] = q->initial[s];
    }
    linear_solve_column(system, bias);
    linear_solve_row(system, sojourn);
    return FMSS_OK;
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
    reduction r;
    double *bias = NULL;
    double *sojourn = NULL;
    double *gains = slopes + q->transition_count;
    TRY(reduce(q, scratch, &r, error));
    ALLOCATE(bias, r.n, scratch, error);
    ALLOCATE(sojourn, r.n, scratch, error);
    find_gains(r, weights, gains);
    TRY(find_deviations(q, r, weights, gains, scratch, bias, sojourn, error));

    /* A rate out of a transient state changes which class is reached; any other, the balance
     * within a class. */
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition move = q->transitions[k];
        slopes[k] =
            is_transient(r, move.from)
                ? sojourn[move.from] * (gains[move.to] - gains[move.from])
                : limit_of(r, move.from) * (bias[move.to] - bias[move.from] +
                                            jump_slope(q, gains[move.from], gains[move.to]));
    }
    return FMSS_OK;
}
