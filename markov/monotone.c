/* The derivative of the sum by the rate from i to j is an integral of p[i] * (v[j] - v[i]), where
 * v is the sum to be expected from each start. A stochastically monotone chain keeps v in the order
 * of the weights, so a rate upward raises the sum and a rate downward lowers it.
 *
 * In the limit, the probabilities are ratios of sums over spanning trees, in which a rate occurs at
 * most once. So any chain is monotone in each single rate there, one way or the other.
 *
 * The first argument holds for rates that change with time, if each step of it holds at all times
 * and each task keeps the order too, and then for a task's shares as for rates. No claim about ends
 * does. A stop only holds v, or makes the sum the same for all, so its state is left out. */
#include "markov/monotone.h"

#include "base/sort.h"
#include "expr/cone.h"
#include "expr/forward.h"
#include "expr/shape.h"
#include "markov/law.h"

typedef struct chain_prover {
    const process *source;
    interval *scratch, *outputs;
    tape_cone cone;    /* Of the output in hand, */
    interval *slopes;  /* and its slope by each of the cone's inputs. */
    step_slope *steps; /* Room for the cone's, if the chain ages. */
    const size_t *order;
    size_t *rung;  /* Each state's place in the order. */
    size_t lowest; /* The rung above that of a stop, or 0. */
    input_effect *inputs;
    arena *memory;
    fmss_error *error;
} chain_prover;

/* Among equal ranks, states keep the order of their performance or its reverse, as a chain is
 * most likely to be monotone in that. */
static fmss_status order_states(chain_prover *p, const double *ranks)
{
    const size_t n = p->source->state_count;
    const size_t stop = p->lowest > 0 ? p->source->calendar.stopped_state : n;
    const bool reversed = n > 1 && ranks[stop == 0] > ranks[n - 1 - (stop == n - 1)];
    keyed *sorted = NULL;
    size_t *order = NULL;
    ALLOCATE(sorted, n, p->memory, p->error);
    ALLOCATE(order, 2 * n, p->memory, p->error);
    for (size_t i = 0; i < n; i++) {
        const size_t state = reversed ? n - 1 - i : i;
        sorted[i] = (keyed){state == stop ? -DBL_MAX : ranks[state], state};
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
static double least_excess(const chain_prover *p, size_t more, size_t less)
{
    const uint32_t *steps = p->source->law.outputs;
    if (more > 0 && less > 0 && steps[more - 1] == steps[less - 1])
        return 0;
    return (more > 0 ? greater(0, p->outputs[more - 1].low) : 0) -
           (less > 0 ? p->outputs[less - 1].high : 0);
}

/* Of two neighbours, the higher must leap past any point above them at least as fast as the lower
 * does, and past any point below them no faster. So each rate is compared within the two pairs that
 * its state is in. Keys rise with the pair, its side, and the nearness of the target; a position is
 * twice the transition's number, and one more if it is on the side that should be slower. */
static size_t list_leaps(const chain_prover *p, keyed *leaps)
{
    const size_t n = p->source->state_count;
    size_t count = 0;
    for (size_t k = 0; k < p->source->transition_count; k++) {
        const size_t from = p->rung[p->source->transitions[k].from];
        const size_t to = p->rung[p->source->transitions[k].to];
        for (size_t lower = from - (from > p->lowest); lower <= from && lower + 1 < n; lower++) {
            const bool upward = to > from;
            const size_t key = (2 * lower + upward) * n + (upward ? n - 1 - to : to);
            if (to < lower || to > lower + 1)
                leaps[count++] = (keyed){(double)key, 2 * k + (upward == (from == lower))};
        }
    }
    return count;
}

static fmss_status prove_monotone(const chain_prover *p, bool *monotone)
{
    const size_t n = p->source->state_count;
    keyed *leaps = NULL;
    ALLOCATE(leaps, 2 * p->source->transition_count, p->memory, p->error);
    const size_t count = list_leaps(p, leaps);
    TRY(sort_keyed(count, &leaps, p->memory, p->error));
    double excess = 0;
    for (size_t i = 0; i < count && excess >= 0;) {
        const double key = leaps[i].key;
        size_t rates[2] = {0, 0};
        if (i > 0 && (size_t)key / n != (size_t)leaps[i - 1].key / n)
            excess = 0;
        for (; i < count && leaps[i].key == key; i++)
            rates[leaps[i].position % 2] = leaps[i].position / 2 + 1;
        excess += least_excess(p, rates[0], rates[1]);
    }
    *monotone = excess >= 0;
    return FMSS_OK;
}

/* A task's moves out of two neighbours, and room for a factor of each step of the law. */
typedef struct task_pair {
    size_t lower;
    LIST(maintenance_move) moves;
    double *factors;
} task_pair;

/* The least by which the higher is likelier than the lower to be left on a rung from `cut` on. A
 * fuzzy share that both have cancels. */
static double least_lead(const chain_prover *p, const task_pair *pair, size_t cut)
{
    const maintenance_move *end = pair->moves.items + pair->moves.count;
    const uint32_t *steps = p->source->law.outputs;
    double lead = cut == pair->lower + 1;
    bool crosses[2] = {false, false};
    for (const maintenance_move *move = pair->moves.items; move < end; move++) {
        const bool of_higher = p->rung[move->from] > pair->lower;
        const int gain = (p->rung[move->to] >= cut) - (p->rung[move->from] >= cut);
        crosses[of_higher] = crosses[of_higher] || gain != 0;
        *(move->output == 0 ? &lead : &pair->factors[steps[move->output]]) +=
            (of_higher ? gain : -gain) * move->share;
    }
    for (const maintenance_move *move = pair->moves.items; move < end; move++) {
        if (move->output == 0)
            continue;
        double *factor = &pair->factors[steps[move->output]];
        lead += *factor * interval_end(p->outputs[move->output], *factor > 0 ? LOWER : UPPER);
        *factor = 0;
    }
    const bool is_sure =
        (cut <= pair->lower + 1 && !crosses[1]) || (cut > pair->lower && !crosses[0]);
    return is_sure ? 0 : without_residue(lead, 1);
}

/* Of two neighbours, a task must leave the higher at least as likely to be above any point. Only
 * the states that either is in or goes to are points that differ. */
static fmss_status prove_task(const chain_prover *p, const maintenance_task *task, bool *monotone)
{
    task_pair pair = {.lower = p->lowest};
    ALLOCATE(pair.factors, p->source->law.step_count, p->memory, p->error);
    for (; pair.lower + 1 < p->source->state_count && *monotone; pair.lower++) {
        pair.moves.count = 0;
        for (size_t k = 0; k < task->move_count; k++)
            if (p->rung[task->moves[k].from] - pair.lower < 2)
                APPEND(pair.moves, task->moves[k], p->memory, p->error);
        for (size_t cut = pair.lower; cut <= pair.lower + 1; cut++)
            *monotone = *monotone && least_lead(p, &pair, cut) >= 0;
        for (size_t k = 0; k < pair.moves.count; k++)
            *monotone = *monotone && least_lead(p, &pair, p->rung[pair.moves.items[k].to]) >= 0;
    }
    return FMSS_OK;
}

/* Leaves the output's cone and slopes in the prover. */
static void differentiate(chain_prover *p, size_t output)
{
    cone_cut(&p->cone, output, p->scratch);
    tape_slopes(&p->cone.program, 0, p->cone.ranges, p->slopes);
}

static trend trend_of_rate(const chain_prover *p, size_t input)
{
    const trend by_slope = trend_of_slope(p->slopes[input]);
    if (by_slope != MIXED || !p->source->ages)
        return by_slope;
    const size_t rate = p->cone.program.outputs[0];
    tape_forward_slopes(&p->cone.program, input, p->cone.ranges, p->steps);
    return p->cone.ranges[rate].low < 0 ? MIXED
                                        : (trend)(trend_of_slope(p->steps[rate].plain) &
                                                  trend_of_slope(p->steps[rate].of_log));
}

static trend direction_of(const chain_prover *p, bool monotone, size_t from, size_t to)
{
    return !monotone ? MIXED : p->rung[to] > p->rung[from] ? RISING : FALLING;
}

static void trace_rates(chain_prover *p, bool monotone)
{
    const tape *rate = &p->cone.program;
    const endwise single = process_is_timed(p->source)   ? ENDWISE_NEVER
                           : p->source->state_count == 2 ? ENDWISE_ALWAYS
                                                         : ENDWISE_IN_THE_LIMIT;
    for (size_t k = 0; k < p->source->transition_count; k++) {
        const transition move = p->source->transitions[k];
        const trend direction = direction_of(p, monotone, move.from, move.to);
        differentiate(p, k);
        for (size_t i = 0; i < rate->input_count; i++) {
            input_effect *effect = &p->inputs[rate->unknowns[i]];
            const trend on_rate = trend_of_rate(p, i);
            if (on_rate == FLAT)
                continue;
            const bool by_ends = on_rate != MIXED || tape_is_endwise(rate, 0, i, p->cone.ranges);
            effect->ends = by_ends && !effect->moves_rates ? single : ENDWISE_NEVER;
            effect->moves_rates = true;
            effect->on_sum = trend_join(effect->on_sum, trend_chain(direction, on_rate));
        }
    }
}

static void trace_shares(chain_prover *p, const maintenance_task *task, bool monotone)
{
    for (size_t k = 0; k < task->move_count; k++) {
        const maintenance_move move = task->moves[k];
        if (move.output == 0)
            continue;
        differentiate(p, move.output);
        for (size_t i = 0; i < p->cone.program.input_count; i++) {
            input_effect *effect = &p->inputs[p->cone.program.unknowns[i]];
            const trend on_share = trend_of_slope(p->slopes[i]);
            const trend direction = direction_of(p, monotone, move.from, move.to);
            effect->moves_rates = effect->moves_rates || on_share != FLAT;
            effect->on_sum = trend_join(effect->on_sum, trend_chain(direction, on_share));
        }
    }
}

/* An input shifts the start one way if, going up the order, no probability moves against that way
 * after one has moved with it. */
typedef struct start_shift {
    trend seen, ruled_out;
} start_shift;

static fmss_status trace_initial(chain_prover *p, bool monotone)
{
    const process *source = p->source;
    start_shift *shifts = NULL;
    ALLOCATE(shifts, source->law.input_count, p->memory, p->error);
    for (size_t rung = 0; rung < source->state_count; rung++) {
        differentiate(p, source->transition_count + (monotone ? p->order[rung] : rung));
        for (size_t i = 0; i < p->cone.program.input_count; i++) {
            start_shift *own = &shifts[p->cone.program.unknowns[i]];
            const trend here = trend_of_slope(p->slopes[i]);
            own->ruled_out = trend_join(own->ruled_out, (trend)(own->seen & trend_reverse(here)));
            own->seen = trend_join(own->seen, here);
        }
    }
    for (size_t i = 0; i < source->law.input_count; i++) {
        if (shifts[i].seen == FLAT)
            continue;
        const trend shift = !monotone || shifts[i].ruled_out == MIXED ? MIXED
                            : shifts[i].ruled_out == RISING           ? FALLING
                                                                      : RISING;
        p->inputs[i].moves_initial = true;
        p->inputs[i].on_sum = trend_join(p->inputs[i].on_sum, shift);
        p->inputs[i].ends = ENDWISE_NEVER;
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

fmss_status chain_prove(const process *source, const interval *box, const double *ranks,
                        arena *memory, process_proof *out, fmss_error *error)
{
    const tape *law = &source->law;
    chain_prover p = {
        .source = source, .lowest = source->calendar.may_stop, .memory = memory, .error = error};
    ALLOCATE(p.scratch, law->scratch_size + law->output_count + law->input_count, memory, error);
    ALLOCATE(p.inputs, law->input_count, memory, error);
    ALLOCATE(p.steps, source->ages ? law->step_count : 0, memory, error);
    p.outputs = p.scratch + law->scratch_size;
    p.slopes = p.outputs + law->output_count;
    TRY(cone_open(law, memory, &p.cone, error));
    chain_enclose_law(source, box, p.scratch, p.outputs);

    bool monotone = false;
    if (ranks != NULL) {
        TRY(order_states(&p, ranks));
        TRY(prove_monotone(&p, &monotone));
    }
    for (size_t k = 0; monotone && k < source->calendar.task_count; k++)
        TRY(prove_task(&p, &source->calendar.tasks[k], &monotone));
    trace_rates(&p, monotone);
    for (size_t k = 0; k < source->calendar.task_count; k++)
        trace_shares(&p, &source->calendar.tasks[k], monotone);
    TRY(trace_initial(&p, monotone));

    const bool idle = ranks != NULL && all_equal(source->state_count, ranks);
    for (size_t i = 0; idle && i < law->input_count; i++)
        p.inputs[i].on_sum = FLAT;
    *out = (process_proof){p.inputs, p.order, monotone || idle};
    return FMSS_OK;
}
