/* The derivative of the sum by the rate from i to j is an integral of p[i] * (v[j] - v[i]), where
 * v is the sum to be expected from each start. A stochastically monotone chain keeps v in the order
 * of the weights, so a rate upward raises the sum and a rate downward lowers it.
 *
 * In the limit, the probabilities are ratios of sums over spanning trees, in which a rate occurs at
 * most once. So any chain is monotone in each single rate there, one way or the other.
 *
 * The first argument holds for rates that change with time, if each step of it holds at all times
 * and maintenance keeps the order too. No claim about ends does. */
#include "markov/monotone.h"

#include "base/sort.h"
#include "expr/elasticity.h"

typedef struct prover {
    const process *source;
    interval *scratch, *outputs, *slopes;
    const size_t *order;
    size_t *rung; /* Each state's place in the order. */
    input_effect *inputs;
    arena *memory;
    fmss_error *error;
} prover;

/* Among equal ranks, states keep the order of their performance or its reverse, as a chain is
 * most likely to be monotone in that. */
static fmss_status order_states(prover *p, const double *ranks)
{
    const size_t n = p->source->state_count;
    const bool reversed = ranks[0] > ranks[n - 1];
    keyed *sorted = NULL;
    size_t *order = NULL;
    ALLOCATE(sorted, n, p->memory, p->error);
    ALLOCATE(order, 2 * n, p->memory, p->error);
    for (size_t i = 0; i < n; i++) {
        const size_t state = reversed ? n - 1 - i : i;
        sorted[i] = (keyed){ranks[state], state};
    }
    TRY(sort_keyed(n, &sorted, p->memory, p->error));
    p->order = order;
    p->rung = order + n;
    for (size_t i = 0; i < n; i++) {
        order[i] = sorted[i].position;
        p->rung[order[i]] = i;
    }
    return FMSS_OK;
}

/* The least by which one rate exceeds another. Each is a transition's number plus one, or 0. */
static double least_excess(const prover *p, size_t more, size_t less)
{
    const uint32_t *steps = p->source->law.outputs;
    if (more > 0 && less > 0 && steps[more - 1] == steps[less - 1])
        return 0;
    return (more > 0 ? greater(0, p->outputs[more - 1].low) : 0) -
           (less > 0 ? p->outputs[less - 1].high : 0);
}

/* Of two neighbours, the higher must leap past any point above them at least as fast as the lower
 * does, and past any point below them no faster. */
static bool neighbours_keep_order(const prover *p, const size_t *lower, const size_t *higher,
                                  size_t rung)
{
    double excess = 0;
    for (size_t to = p->source->state_count - 1; to > rung + 1 && excess >= 0; to--)
        excess += least_excess(p, higher[to], lower[to]);
    if (excess < 0)
        return false;
    excess = 0;
    for (size_t to = 0; to < rung && excess >= 0; to++)
        excess += least_excess(p, lower[to], higher[to]);
    return excess >= 0;
}

static fmss_status prove_monotone(const prover *p, bool *monotone)
{
    const size_t n = p->source->state_count;
    size_t *between = NULL;
    *monotone = true;
    if (p->source->transition_count == 0)
        return FMSS_OK;
    ALLOCATE(between, n * n, p->memory, p->error);
    for (size_t k = 0; k < p->source->transition_count; k++) {
        const transition move = p->source->transitions[k];
        between[p->rung[move.from] * n + p->rung[move.to]] = k + 1;
    }
    for (size_t rung = 0; rung + 1 < n && *monotone; rung++)
        *monotone = neighbours_keep_order(p, between + rung * n, between + (rung + 1) * n, rung);
    return FMSS_OK;
}

/* Of two neighbours, maintenance must leave the higher at least as likely to be above any point. */
static fmss_status prove_overhauls(const prover *p, bool *monotone)
{
    const process *source = p->source;
    const size_t n = source->state_count;
    double *moves = NULL;
    ALLOCATE(moves, n * n, p->memory, p->error);
    for (size_t rung = 0; rung < n; rung++)
        moves[rung * n + rung] = chain_kept_share(source, p->order[rung]);
    for (size_t k = 0; k < source->overhaul_count; k++) {
        const overhaul move = source->overhauls[k];
        moves[p->rung[move.from] * n + p->rung[move.to]] += move.share;
    }
    for (size_t rung = 0; rung + 1 < n; rung++) {
        double excess = 0;
        for (size_t to = n - 1; to > 0; to--) {
            excess += moves[(rung + 1) * n + to] - moves[rung * n + to];
            *monotone = *monotone && without_residue(excess, 1) >= 0;
        }
    }
    return FMSS_OK;
}

static trend trend_of_rate(const prover *p, size_t rate, size_t input)
{
    const trend by_slope = trend_of_slope(p->slopes[input]);
    return by_slope == MIXED && p->source->ages
               ? trend_by_elasticity(&p->source->law, rate, input, p->scratch)
               : by_slope;
}

static void trace_rates(prover *p, bool monotone)
{
    const tape *law = &p->source->law;
    const endwise single = process_is_timed(p->source)   ? ENDWISE_NEVER
                           : p->source->state_count == 2 ? ENDWISE_ALWAYS
                                                         : ENDWISE_IN_THE_LIMIT;
    for (size_t k = 0; k < p->source->transition_count; k++) {
        const transition move = p->source->transitions[k];
        const trend direction = !monotone                               ? MIXED
                                : p->rung[move.to] > p->rung[move.from] ? RISING
                                                                        : FALLING;
        tape_slopes(law, k, p->scratch, p->slopes);
        for (size_t i = 0; i < law->input_count; i++) {
            input_effect *effect = &p->inputs[i];
            const trend on_rate = trend_of_rate(p, k, i);
            if (on_rate == FLAT)
                continue;
            const bool by_ends = on_rate != MIXED || tape_is_endwise(law, k, i, p->scratch);
            effect->ends = by_ends && !effect->moves_rates ? single : ENDWISE_NEVER;
            effect->moves_rates = true;
            effect->on_sum = trend_join(effect->on_sum, trend_chain(direction, on_rate));
        }
    }
}

/* Whether the probabilities of the first states never gain and those of the last never lose, with
 * at most one between that does as it must. `gain` is the trend that counts as a gain. */
static bool shifts_up(size_t count, const trend *trends, size_t stride, trend gain)
{
    size_t at = 0;
    while (at < count && !(trends[at * stride] & gain))
        at++;
    for (at++; at < count; at++)
        if (trends[at * stride] & trend_reverse(gain))
            return false;
    return true;
}

static fmss_status trace_initial(prover *p, bool monotone)
{
    const tape *law = &p->source->law;
    const size_t n = p->source->state_count;
    trend *trends = NULL;
    ALLOCATE(trends, n * law->input_count, p->memory, p->error);
    for (size_t rung = 0; rung < n; rung++) {
        tape_slopes(law, p->source->transition_count + (monotone ? p->order[rung] : rung),
                    p->scratch, p->slopes);
        for (size_t i = 0; i < law->input_count; i++) {
            trends[rung * law->input_count + i] = trend_of_slope(p->slopes[i]);
            p->inputs[i].moves_initial |= trend_of_slope(p->slopes[i]) != FLAT;
        }
    }
    for (size_t i = 0; i < law->input_count; i++) {
        input_effect *effect = &p->inputs[i];
        if (!effect->moves_initial)
            continue;
        const trend shift = !monotone                                             ? MIXED
                            : shifts_up(n, trends + i, law->input_count, RISING)  ? RISING
                            : shifts_up(n, trends + i, law->input_count, FALLING) ? FALLING
                                                                                  : MIXED;
        effect->on_sum = trend_join(effect->on_sum, shift);
        effect->ends = ENDWISE_NEVER;
    }
    return FMSS_OK;
}

static bool all_equal(size_t count, const double *ranks)
{
    for (size_t i = 1; i < count; i++)
        if (ranks[i] != ranks[0])
            return false;
    return true;
}

fmss_status process_prove(const process *source, const interval *box, const double *ranks,
                          arena *memory, process_proof *out, fmss_error *error)
{
    const tape *law = &source->law;
    prover p = {.source = source, .memory = memory, .error = error};
    ALLOCATE(p.scratch, law->scratch_size + law->output_count + law->input_count, memory, error);
    ALLOCATE(p.inputs, law->input_count, memory, error);
    p.outputs = p.scratch + law->scratch_size;
    p.slopes = p.outputs + law->output_count;
    chain_enclose_law(source, box, p.scratch, p.outputs);

    bool monotone = false;
    if (ranks != NULL) {
        TRY(order_states(&p, ranks));
        TRY(prove_monotone(&p, &monotone));
    }
    if (monotone && source->overhaul_count > 0)
        TRY(prove_overhauls(&p, &monotone));
    trace_rates(&p, monotone);
    TRY(trace_initial(&p, monotone));

    const bool idle = ranks != NULL && all_equal(source->state_count, ranks);
    for (size_t i = 0; idle && i < law->input_count; i++)
        p.inputs[i].on_sum = FLAT;
    *out = (process_proof){p.inputs, p.order, monotone || idle};
    return FMSS_OK;
}
