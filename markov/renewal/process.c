#include "markov/renewal/process.h"

#include <string.h>

#include "markov/limit.h"
#include "markov/monotone.h"
#include "markov/renewal/boxed.h"
#include "markov/renewal/course.h"
#include "markov/renewal/limit.h"
#include "markov/unproved.h"

/* The step of a difference, as a share of how far a number must move to change much. A solution's
 * error moves smoothly with the numbers, so it cancels. */
static const double STEP = 3e-7;

bool renewal_has_race(const process *chain)
{
    for (size_t k = 0; chain->clocks != NULL && k < chain->transition_count; k++)
        if (move_races(chain, k))
            return true;
    return false;
}

fmss_status renewal_check(const process *chain, place where, fmss_error *error)
{
    if (chain->clocks == NULL || !process_is_timed(chain))
        return FMSS_OK;
    return REFUSE_AS(
        error, MESSAGE_NEEDS_SIMULATION, where,
        "component \"%s\" draws its times from a distribution and %s, which no renewal "
        "equation covers",
        chain->name, chain->ages ? "has rates that change with time" : "is maintained");
}

/* ---- At a point ------------------------------------------------------------------------------ */

static double last_time(const process_solver *solver)
{
    double last = 0;
    for (size_t i = 0; i < solver->time_count; i++)
        last = solver->times[i] == FMSS_STEADY ? last : greater(last, solver->times[i]);
    return last;
}

/* A solution resets the solver's scratch, so what must outlast one has its own. */
typedef struct renewal_point {
    process_solver *solver;
    semi_markov unit;
    double *numbers, *steps;
    double time;
    fmss_error *error;
} renewal_point;

static fmss_status go_to(process_solver *solver, const process *source, const double *point,
                         size_t when, renewal_point *at, fmss_error *error)
{
    *at = (renewal_point){solver, {source, NULL}, .time = solver->times[when], .error = error};
    TRY(renewal_check(source, NOWHERE, error));
    arena_reset(&solver->outer);
    TRY(numbers_at(source, point, &solver->outer, &at->numbers, &at->steps, error));
    at->unit.numbers = at->numbers;
    return FMSS_OK;
}

static fmss_status chain_of_limit(const renewal_point *at, generator *q)
{
    const process *source = at->unit.source;
    arena *scratch = &at->solver->scratch;
    arena_reset(scratch);
    *q = (generator){source->state_count, source->transition_count, source->transitions,
                     .watch = at->solver->watch};
    TRY(generator_allocate(q, scratch, at->error));
    memcpy(q->rates, at->numbers, q->transition_count * sizeof *q->rates);
    memcpy(q->initial, at->numbers + q->transition_count, q->state_count * sizeof *q->initial);
    TRY(limit_rates(at->unit, scratch, q->rates, at->error));
    generator_sum_exits(q);
    q->killing = NULL;
    return FMSS_OK;
}

static fmss_status solve(const renewal_point *at, double *probabilities)
{
    generator q;
    if (at->time != FMSS_STEADY)
        return course_probabilities(at->solver, at->unit, at->time, last_time(at->solver),
                                    probabilities, at->error);
    TRY(chain_of_limit(at, &q));
    return limit_probabilities(&q, &at->solver->scratch, probabilities, at->error);
}

static fmss_status probabilities(process_solver *solver, const process *source, const double *point,
                                 size_t when, double *out, fmss_error *error)
{
    renewal_point at;
    TRY(go_to(solver, source, point, when, &at, error));
    return solve(&at, out);
}

/* How far a number can move before the answers change much. */
static double scale_of(const renewal_point *at, size_t number)
{
    const process *source = at->unit.source;
    const double x = at->numbers[number];
    if (number < source->transition_count) {
        double pace = at->time == FMSS_STEADY ? 0 : 1 / at->time;
        for (size_t k = 0; at->time == FMSS_STEADY && k < source->transition_count; k++)
            pace += source->transitions[k].from == source->transitions[number].from ? at->numbers[k]
                                                                                    : 0;
        return greater(x, 1e-3 * pace);
    }
    if (number < source->law.output_count)
        return 1;
    const size_t argument = number - source->law.output_count;
    const random_time time = time_of_move(at->unit, argument / 2);
    if (time.kind == DISTRIBUTION_UNIFORM)
        return (time.second - time.first) / 2;
    const bool is_bell = time.kind == DISTRIBUTION_NORMAL || time.kind == DISTRIBUTION_LOGNORMAL;
    return is_bell ? time.second : x;
}

/* What the slopes are differences of: the probabilities, or in the limit the rates. */
static fmss_status respond(const renewal_point *at, double *out)
{
    if (at->time != FMSS_STEADY)
        return solve(at, out);
    memcpy(out, at->numbers, at->unit.source->transition_count * sizeof *out);
    arena_reset(&at->solver->scratch);
    return limit_rates(at->unit, &at->solver->scratch, out, at->error);
}

static bool moves_a_race(const process *source, size_t number)
{
    if (number >= source->law.output_count)
        return move_races(source, (number - source->law.output_count) / 2);
    for (size_t k = 0; number < source->transition_count && k < source->transition_count; k++)
        if (source->clocks[k].drawn &&
            source->transitions[k].from == source->transitions[number].from)
            return true;
    return false;
}

static fmss_status take_differences(const renewal_point *at, const double *weights, size_t count,
                                    double *slopes)
{
    const process *source = at->unit.source;
    double *before = NULL;
    ALLOCATE(before, 2 * count, &at->solver->outer, at->error);
    double *after = before + count;
    TRY(respond(at, before));
    for (size_t i = 0; i < number_count(source); i++) {
        const double x = at->numbers[i];
        if (!number_varies(source, i) || (at->time == FMSS_STEADY && !moves_a_race(source, i)))
            continue;
        const double step = (x + STEP * scale_of(at, i)) - x;
        at->numbers[i] = x + step;
        TRY(step > 0 && isfinite(step) ? respond(at, after) : FMSS_OK);
        at->numbers[i] = x;
        slopes[i] = 0;
        for (size_t k = 0; step > 0 && isfinite(step) && k < count; k++)
            slopes[i] += weights[k] * (after[k] - before[k]) / step;
    }
    return FMSS_OK;
}

static fmss_status slopes_in_limit(const renewal_point *at, const double *weights, double *slopes)
{
    const process *source = at->unit.source;
    generator q;
    double *by_rate = NULL;
    ALLOCATE(by_rate, source->transition_count, &at->solver->outer, at->error);
    TRY(chain_of_limit(at, &q));
    TRY(limit_slopes(&q, weights, &at->solver->scratch, slopes, at->error));
    for (size_t k = 0; k < q.transition_count; k++) {
        by_rate[k] = slopes[k];
        slopes[k] = move_races(source, k) ? 0 : slopes[k];
    }
    return renewal_has_race(source) ? take_differences(at, by_rate, q.transition_count, slopes)
                                    : FMSS_OK;
}

static fmss_status gradient(process_solver *solver, const process *source, const double *point,
                            size_t when, const double *weights, double *out, fmss_error *error)
{
    const tape whole = numbers_tape(source);
    renewal_point at;
    double *slopes = NULL;
    TRY(go_to(solver, source, point, when, &at, error));
    ALLOCATE(slopes, whole.output_count, &solver->outer, error);
    TRY(at.time == FMSS_STEADY ? slopes_in_limit(&at, weights, slopes)
                               : take_differences(&at, weights, source->state_count, slopes));
    tape_gradient(&whole, slopes, at.steps, out);
    return FMSS_OK;
}

/* At the start, only the moves of the first stay can be made. */
static fmss_status rates_at_start(const renewal_point *at, double *rates)
{
    const process *source = at->unit.source;
    for (size_t k = 0; k < source->transition_count; k++) {
        if (!source->clocks[k].drawn)
            continue;
        const bool may_start =
            at->numbers[source->transition_count + source->transitions[k].from] > 0;
        rates[k] = may_start ? duration_first_density(time_of_move(at->unit, k)) : 0;
        if (!isfinite(rates[k]))
            return REFUSE(
                at->error, NOWHERE,
                "frequency has no value at t = 0: a time of \"%s\" has an infinite density "
                "there, as with a Weibull shape below 1; ask for times above 0",
                source->name);
    }
    return FMSS_OK;
}

static fmss_status find_rates(process_solver *solver, const process *source, const double *point,
                              size_t when, double *rates, fmss_error *error)
{
    renewal_point at;
    double *chances = NULL;
    TRY(go_to(solver, source, point, when, &at, error));
    if (at.time == FMSS_STEADY)
        return respond(&at, rates);
    if (at.time == 0)
        return rates_at_start(&at, rates);
    ALLOCATE(chances, source->state_count + source->transition_count, &solver->outer, error);
    double *flows = chances + source->state_count;
    TRY(solve(&at, chances));
    TRY(course_flows(solver, at.unit, at.time, last_time(solver), flows, error));
    for (size_t k = 0; k < source->transition_count; k++) {
        const double chance = chances[source->transitions[k].from];
        if (source->clocks[k].drawn)
            rates[k] = chance > FINEST_CHANCE ? flows[k] / chance : 0;
    }
    return FMSS_OK;
}

fmss_status renewal_rates(process_solver *solver, const process *chain, const double *point,
                          size_t when, generator *q, fmss_error *error)
{
    TRY(find_rates(solver, chain, point, when, q->rates, error));
    memset(q->exits, 0, q->state_count * sizeof *q->exits);
    q->fastest = 0;
    for (size_t k = 0; k < q->transition_count; k++)
        q->fastest = greater(q->fastest, q->exits[q->transitions[k].from] += q->rates[k]);
    return FMSS_OK;
}

/* ---- Over a box ------------------------------------------------------------------------------ */

/* A longer life may put a failure just at the time that is asked for, so no direction holds at all
 * times. In the limit, what holds of the ends of the chain's rates still does, unless moves race.
 */
static fmss_status prove(const process *source, const interval *box, const double *ranks,
                         arena *memory, process_proof *out, fmss_error *error)
{
    process_proof of_chain;
    input_effect *effects = NULL;
    const bool is_chain_in_limit = !renewal_has_race(source) && !process_is_timed(source);
    TRY(chain_prove(source, box, NULL, memory, &of_chain, error));
    TRY(unproved_effects(source, ranks, memory, out, &effects, error));
    for (size_t i = 0; i < source->law.input_count; i++) {
        effects[i].moves_initial = of_chain.inputs[i].moves_initial;
        if (is_chain_in_limit && of_chain.inputs[i].ends != ENDWISE_NEVER)
            effects[i].ends = ENDWISE_IN_THE_LIMIT;
    }
    return FMSS_OK;
}

/* That of a finite time, for some forty pieces. */
static double work(const process *source)
{
    const double n = (double)source->state_count;
    return (5e5 + 3e4 * n) * (double)source->transition_count + 2e4 * n * n * n;
}

static const process_kind SEMI_MARKOV = {
    probabilities, gradient, unproved_enclose, unproved_enclose_slope, prove, work, renewal_expect};

/* ---- Making one ------------------------------------------------------------------------------ */

/* The law has all the numbers as its outputs so far, so the arguments have the same inputs. */
static fmss_status from_numbers_tape(const move_clock *clocks, const interval *supports,
                                     arena *memory, process *out, fmss_error *error)
{
    const size_t count = out->transition_count + out->state_count + out->calendar.share_count;
    out->law.output_count = count;
    TRY(process_from_law(memory, out, error));
    for (size_t k = 0; k < out->transition_count; k++)
        out->clocks = clocks[k].drawn ? clocks : out->clocks;
    if (out->clocks == NULL)
        return FMSS_OK;
    out->clock_arguments = out->law;
    out->clock_arguments.outputs += count;
    out->clock_arguments.output_count = 2 * out->transition_count;
    out->detail = supports;
    out->kind = &SEMI_MARKOV;
    return FMSS_OK;
}

fmss_status renewal_compile(expression_pool *pool, const expr *outputs, drawn_moves drawn,
                            arena *memory, process *out, fmss_error *error)
{
    const size_t count = out->transition_count + out->state_count + out->calendar.share_count;
    const size_t extra = 2 * out->transition_count;
    expr *all = NULL;
    interval *supports = NULL;
    ALLOCATE(all, count + extra, memory, error);
    ALLOCATE(supports, count + extra, memory, error);
    for (size_t i = 0; i < count; i++) {
        all[i] = outputs[i];
        supports[i] =
            interval_meet(expression_at(pool, all[i]).range, (interval){0, (double)INFINITY});
    }
    for (size_t i = 0; i < extra; i++) {
        const bool counts = drawn.clocks[i / 2].drawn;
        all[count + i] = counts ? drawn.arguments[i] : expression_constant(pool, 0);
        supports[count + i] = drawn.ranges[i];
    }
    TRY(expression_status(pool, NOWHERE, error));
    TRY(tape_compile(pool, count + extra, all, memory, &out->law, error));
    return from_numbers_tape(drawn.clocks, supports, memory, out, error);
}

fmss_status process_stop_in(process *chain, const bool *marked, arena *memory, fmss_error *error)
{
    const process old = *chain;
    const interval *old_supports = old.detail;
    const size_t count = old.clocks != NULL ? number_count(&old) : old.law.output_count;
    transition *moves = NULL;
    move_clock *clocks = NULL;
    uint32_t *outputs = NULL;
    interval *supports = NULL;
    ALLOCATE(moves, old.transition_count, memory, error);
    ALLOCATE(clocks, old.transition_count, memory, error);
    ALLOCATE(outputs, count, memory, error);
    ALLOCATE(supports, count, memory, error);
    *chain = (process){.name = old.name,
                       .state_count = old.state_count,
                       .transitions = moves,
                       .law = old.clocked_law};
    chain->law.outputs = outputs;
    chain->law.output_count = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t k = i < old.law.output_count ? i : (i - old.law.output_count) / 2;
        const bool of_a_move = i < old.transition_count || i >= old.law.output_count;
        if (of_a_move && marked[old.transitions[k].from])
            continue;
        if (i < old.transition_count) {
            clocks[chain->transition_count] = old.clocks != NULL ? old.clocks[k] : (move_clock){0};
            moves[chain->transition_count++] = old.transitions[k];
        }
        supports[chain->law.output_count] = old.clocks != NULL ? old_supports[i] : WHOLE_LINE;
        outputs[chain->law.output_count++] = old.law.outputs[i];
    }
    return from_numbers_tape(clocks, supports, memory, chain, error);
}

fmss_status renewal_settle(process *chain, arena *memory, fmss_error *error)
{
    if (chain->clocks == NULL || renewal_has_race(chain) || process_is_timed(chain))
        return FMSS_OK;
    return process_from_law(memory, chain, error);
}
