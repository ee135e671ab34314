#include "model/bind/law.h"

#include "base/number.h"
#include "markov/renewal/process.h"
#include "model/bind/calendar.h"
#include "model/bind/distribution.h"
#include "model/bind/domain.h"
#include "model/bind/formula.h"
#include "model/bind/ties.h"
#include "model/bind/unknown.h"
#include "model/limits.h"
#include "model/slots.h"
#include "solver/range.h"

/* One component's chain in the making. */
typedef struct law_draft {
    binder *in;
    size_t owner;
    const symbol *written;
    const size_t *rank;
    system_part *part;
    expr *outputs; /* Of the chain's law: the rates so far, and room for the rest. */
    drawn_moves drawn;
} law_draft;

static const formula *value_of_state(const law_draft *law, role held, size_t state)
{
    return model_value(law->in->model, (target){.role = held, .owner = law->owner, .state = state});
}

static expr *initial_of(const law_draft *law)
{
    return law->outputs + law->part->process.transition_count;
}

/* ---- Rates ----------------------------------------------------------------------------------- */

static const char *rule_of(const slot *held)
{
    return held->target.mean_time ? "a mean time must be above 0" : "a rate cannot be negative";
}

static fmss_status check_constant_rate(binder *in, const slot *held, expr written)
{
    const interval allowed = {held->target.mean_time ? DBL_MIN : 0, DBL_MAX};
    interval range;
    TRY(range_to_judge(in, written, allowed, &range));
    if (range.low >= allowed.low)
        return FMSS_OK;
    return REFUSE(in->error, value_place(in, held->value), "%s %s %s, but %s",
                  formula_name(held->value), range.low == range.high ? "is" : "reaches",
                  number_text(range.low).text, rule_of(held));
}

static fmss_status check_clocked_rate(binder *in, const slot *held, expr written)
{
    const bool mean_time = held->target.mean_time;
    lapse found;
    TRY(check_sign(in, written, mean_time, &found));
    if (!found.exists)
        return FMSS_OK;
    return REFUSE(in->error, value_place(in, held->value),
                  "%s falls %s 0 at some time up to %s, but %s; bound it with max(...)",
                  formula_name(held->value), mean_time ? "to" : "below",
                  number_text(found.by_time).text, rule_of(held));
}

static fmss_status bind_rate(binder *in, const slot *held, expr *out)
{
    risk danger = NO_RISK;
    TRY(bind_formula(in, held->value, out, &danger));
    const uint16_t depends = expression_at(in->pool, *out).depends;
    if (depends & ON_UNITS) {
        TRY(expose_roots(in, danger, out));
    } else {
        TRY(check_finite(in, held->value, *out, danger));
        TRY((depends & ON_GIVENS ? check_clocked_rate : check_constant_rate)(in, held, *out));
        TRY(bind_slope_of_number(in, held->value, DBL_MAX, out));
    }
    if (held->target.mean_time)
        *out = expression_binary(in->pool, OP_DIVIDE, expression_constant(in->pool, 1), *out);
    return expression_status(in->pool, value_place(in, held->value), in->error);
}

static fmss_status bind_rates(law_draft *law)
{
    binder *in = law->in;
    const size_t *rank = law->rank;
    transition *transitions = NULL;
    size_t count = 0;
    ALLOCATE(transitions, law->written->slots.count, in->memory, in->error);
    for (size_t i = 0; i < law->written->slots.count; i++) {
        const slot *held = slot_of(in->model, law->written, i);
        if (held->target.role != ROLE_RATE)
            continue;
        TRY(slot_is_drawn(held)
                ? bind_drawn_move(in, held, count, &law->drawn, &law->outputs[count])
                : bind_rate(in, held, &law->outputs[count]));
        transitions[count++] =
            (transition){(uint32_t)rank[held->target.state], (uint32_t)rank[held->target.to]};
    }
    law->part->process.transitions = transitions;
    return FMSS_OK;
}

/* A rate that reads units is checked in the states that its group can reach. Its stand-in ages if
 * it does. */
static fmss_status set_tied_rates_aside(const law_draft *law)
{
    binder *in = law->in;
    const size_t count = law->part->process.transition_count;
    expr *rates = NULL;
    place *places = NULL;
    part_ties *ties = NULL;
    bool reads = false;
    for (size_t k = 0; k < count; k++)
        reads = reads || expression_at(in->pool, law->outputs[k]).depends & ON_UNITS;
    if (!reads)
        return FMSS_OK;
    TRY(need_ties(in, law->owner, &ties));
    ALLOCATE(rates, count, in->memory, in->error);
    ALLOCATE(places, count, in->memory, in->error);
    ties->rates = rates;
    ties->rate_places = places;
    for (size_t i = 0, k = 0; i < law->written->slots.count; i++) {
        const slot *held = slot_of(in->model, law->written, i);
        if (held->target.role != ROLE_RATE)
            continue;
        const uint16_t depends = expression_at(in->pool, law->outputs[k]).depends;
        places[k] = value_place(in, held->value);
        rates[k] = depends & ON_UNITS ? law->outputs[k] : expression_constant(in->pool, 0);
        if (depends & ON_UNITS)
            law->outputs[k] = depends & ON_GIVENS
                                  ? expression_given(in->pool, CLOCK_TIME, CLOCK_RANGE)
                                  : expression_constant(in->pool, 1);
        k++;
    }
    return FMSS_OK;
}

/* ---- Probabilities --------------------------------------------------------------------------- */

#define UNREMARKABLE 1e-9 /* A sum this near to one is rescaled without a word. */
#define RESCALABLE 0.01

static numeral sum_text(double sum)
{
    return number_with_digits(sum, 14);
}

static fmss_status rescale(const law_draft *law, const char *what, place where, double sum)
{
    binder *in = law->in;
    if (fabs(sum - 1) > RESCALABLE + PROBABILITY_ROUNDING)
        return REFUSE(in->error, where, "the %s of component \"%s\" sum to %s; they must sum to 1",
                      what, law->part->name, sum_text(sum).text);
    if (fabs(sum - 1) > UNREMARKABLE)
        TRY(warn(in->notes, in->error, where,
                 "the %s of component \"%s\" sum to %s, and are rescaled to sum to 1", what,
                 law->part->name, sum_text(sum).text));
    for (size_t s = 0; s < law->part->process.state_count; s++)
        initial_of(law)[s] = expression_constant(
            in->pool, expression_at(in->pool, initial_of(law)[s]).range.low / sum);
    return expression_status(in->pool, where, in->error);
}

static fmss_status settle_fuzzy(const law_draft *law, const char *what, place where, expr sum)
{
    binder *in = law->in;
    const interval one = {1 - PROBABILITY_ROUNDING, 1 + PROBABILITY_ROUNDING};
    interval range;
    TRY(range_to_judge(in, sum, one, &range));
    law->part->unit_sum = range.low < one.low || range.high > one.high;
    if (!law->part->unit_sum)
        return FMSS_OK;
    TRY(expression_range(in->pool, sum, in->cores.items, &range, in->error));
    if (range.low <= one.high && range.high >= one.low)
        return FMSS_OK;
    return REFUSE(in->error, where,
                  "the %s of component \"%s\" cannot sum to 1: at level 1 their sum is at %s %s, "
                  "and fuzzy ones are never rescaled",
                  what, law->part->name, range.low > 1 ? "least" : "most",
                  sum_text(interval_clamp(range, 1)).text);
}

/* Each belief stands alone, so their sum is free. Only a plain slip is caught. */
static fmss_status check_medians(const law_draft *law, const char *what, place where, expr sum)
{
    binder *in = law->in;
    interval range;
    law->part->free_sum = expression_at(in->pool, sum).op != OP_CONSTANT;
    TRY(expression_range(in->pool, sum, in->cores.items, &range, in->error));
    if (fabs(range.low - 1) <= RESCALABLE + PROBABILITY_ROUNDING)
        return FMSS_OK;
    return REFUSE(in->error, where,
                  "the %s of component \"%s\" sum to %s at their medians; they must sum to 1", what,
                  law->part->name, sum_text(range.low).text);
}

/* Checks that the probabilities of a component's states can sum to one. Rescales crisp ones, and
 * sets `unit_sum`. Messages call them `what`. */
static fmss_status settle_probabilities(const law_draft *law, const char *what, place where)
{
    binder *in = law->in;
    const size_t count = law->part->process.state_count;
    const expr sum = expression_apply(in->pool, OP_SUM, 0, count, initial_of(law));
    TRY(expression_status(in->pool, where, in->error));
    for (size_t s = 0; s < count; s++)
        if (expression_at(in->pool, initial_of(law)[s]).op != OP_CONSTANT)
            return in->bound->uncertain ? check_medians(law, what, where, sum)
                                        : settle_fuzzy(law, what, where, sum);
    return rescale(law, what, where, expression_at(in->pool, sum).range.low);
}

static void start_in_best_state(const law_draft *law)
{
    const double *peak = law->in->symbol_peaks[law->owner];
    size_t best = 0;
    for (size_t s = 1; s < law->written->states.count; s++)
        if (peak[s] > peak[best])
            best = s;
    initial_of(law)[law->rank[best]] = expression_constant(law->in->pool, 1);
}

/* `held` is ROLE_PROBABILITY, which every state needs, or ROLE_INITIAL. */
static fmss_status bind_distribution(const law_draft *law, role held)
{
    binder *in = law->in;
    const formula *first = NULL;
    if (law->part->process.calendar.may_stop)
        initial_of(law)[law->part->process.calendar.stopped_state] =
            expression_constant(in->pool, 0);
    for (size_t s = 0; s < law->written->states.count; s++) {
        const formula *value = value_of_state(law, held, s);
        expr *probability = &initial_of(law)[law->rank[s]];
        if (value != NULL)
            TRY(bind_probability(in, value, probability));
        else if (held == ROLE_INITIAL)
            *probability = expression_constant(in->pool, 0);
        else
            return REFUSE(in->error, law->part->where,
                          "component \"%s\" has no probability for its state \"%s\"",
                          law->part->name, law->written->states.items[s]);
        first = first == NULL ? value : first;
    }
    if (first == NULL) {
        start_in_best_state(law);
        return FMSS_OK;
    }
    const char *what = held == ROLE_INITIAL ? "initial probabilities" : "probabilities";
    return settle_probabilities(law, what, value_place(in, first));
}

static fmss_status bind_unavailability(const law_draft *law)
{
    expression_pool *pool = law->in->pool;
    expr *down = &initial_of(law)[law->rank[STATE_DOWN]];
    const formula *value = value_of_state(law, ROLE_UNAVAILABILITY, 0);
    if (law->written->law == BY_SUBSYSTEM) {
        TRY(bind_subsystem_unknown(law->in, law->owner, down));
    } else {
        TRY(bind_probability(law->in, value, down));
        TRY(bind_slope_of_number(law->in, value, 1, down));
    }
    initial_of(law)[law->rank[STATE_UP]] =
        expression_subtract(pool, expression_constant(pool, 1), *down);
    return FMSS_OK;
}

/* ---- The whole law --------------------------------------------------------------------------- */

/* Whether a rate or a task leads out of a state, as it is written. */
static bool is_left(const law_draft *law, size_t state)
{
    for (size_t i = 0; i < law->written->slots.count; i++) {
        const target move = slot_of(law->in->model, law->written, i)->target;
        if ((move.role == ROLE_RATE || move.role == ROLE_MOVE) && move.state == state)
            return true;
    }
    return false;
}

static fmss_status check_modes(const law_draft *law)
{
    for (size_t mode = STATE_UP + 1; mode < law->written->states.count; mode++) {
        const target failure = {.role = ROLE_RATE, .owner = law->owner, .to = mode};
        const bool fails = model_slot(law->in->model, failure) != NULL;
        if (!fails || !is_left(law, mode))
            return REFUSE(law->in->error, law->part->where,
                          "mode \"%s\" of component \"%s\" is incomplete; give it %s",
                          law->written->states.items[mode], law->part->name,
                          fails ? "repair_rate, mttr or repair_time"
                                : "failure_rate, mttf or life");
    }
    return FMSS_OK;
}

static fmss_status check_complete(const law_draft *law)
{
    const system_part *part = law->part;
    const bool by_capacity = law->written->by_capacity;
    if (law->written->by_modes)
        return check_modes(law);
    if (law->written->law != NO_LAW && law->written->law != BY_RATES)
        return FMSS_OK;
    const size_t rate_count = part->process.transition_count;
    const bool is_planned =
        rate_count == 0 && (part->process.calendar.may_stop || is_left(law, STATE_UP));
    if (by_capacity ? is_planned || (is_left(law, STATE_UP) && is_left(law, STATE_DOWN))
                    : rate_count > 0 || part->process.calendar.may_stop)
        return FMSS_OK;
    if (by_capacity && rate_count == 0 && process_is_maintained(&part->process))
        return warn(law->in->notes, law->in->error, part->where,
                    "component \"%s\" has no rates, and its maintenance no duration, so it never "
                    "stops",
                    part->name);
    if (by_capacity && process_is_maintained(&part->process) && is_left(law, STATE_UP))
        return REFUSE(law->in->error, part->where,
                      "component \"%s\" is incomplete: nothing repairs it; give it repair_rate, "
                      "mttr or repair_time, or give a task moves: {down: up}",
                      part->name);
    return REFUSE(law->in->error, part->where, "component \"%s\" is incomplete; give it %s",
                  part->name,
                  by_capacity ? "failure_rate, mttf or life with repair_rate, mttr or repair_time; "
                                "or modes, or unavailability"
                              : "rates or probabilities");
}

/* About the most steps that the law has if its formulas name nothing. */
static size_t own_steps(const law_draft *law)
{
    size_t count = 2 * law->part->process.law.output_count;
    for (size_t i = 0; i < law->written->slots.count; i++)
        count += slot_of(law->in->model, law->written, i)->value->count;
    return count;
}

static fmss_status bind_process(binder *in, size_t owner)
{
    const symbol *written = &in->model->symbols.items[owner];
    system_part *part = &in->bound->parts.items[in->symbols[owner].part];
    law_draft law = {in, owner, written, in->symbols[owner].rank, part, .outputs = NULL};
    part->unit_sum = part->free_sum = false;
    process *chain = &part->process;
    *chain = (process){.name = part->name, .state_count = chain->state_count};
    for (size_t i = 0; i < written->slots.count; i++)
        chain->transition_count += slot_of(in->model, written, i)->target.role == ROLE_RATE;
    ALLOCATE(law.outputs, written->slots.count + chain->state_count, in->law_memory, in->error);
    if (written->law == BY_RATES && written->states.count > MOST_CHAIN_STATES)
        return REFUSE(in->error, part->where,
                      "component \"%s\" is past the limit of %d states for one with rates; write "
                      "its independent parts as components of their own",
                      part->name, MOST_CHAIN_STATES);
    TRY(bind_calendar(in, owner, law.outputs, chain));
    const double oldest = calendar_oldest(&chain->calendar);
    in->hazards.cycle = isinf(oldest) ? 0 : oldest;
    part->has_rates = chain->transition_count > 0 || process_is_maintained(chain);
    TRY(bind_rates(&law));
    TRY(set_tied_rates_aside(&law));
    TRY(check_complete(&law));
    if (written->law == BY_RATES || written->law == BY_PROBABILITIES)
        TRY(bind_distribution(&law, written->law == BY_RATES ? ROLE_INITIAL : ROLE_PROBABILITY));
    else
        TRY(bind_unavailability(&law));
    TRY(expression_status(in->pool, part->where, in->error));
    TRY(bind_first_tasks(in, chain, law.outputs));
    TRY(law.drawn.clocks == NULL
            ? process_compile(in->pool, law.outputs, in->memory, chain, in->error)
            : renewal_compile(in->pool, law.outputs, law.drawn, in->memory, chain, in->error));
    return spend_copies(in, part->process.law.step_count, own_steps(&law), part->where);
}

static bool law_has_names(const fmss_model *model, const symbol *written)
{
    for (size_t i = 0; i < written->slots.count; i++) {
        const slot *held = slot_of(model, written, i);
        if (is_of_law(held->target.role) && formula_has(held->value, TOKEN_NAME))
            return true;
    }
    return false;
}

/* The system keeps a law as a tape. So one that shares nothing has a pool of its own, and a table
 * of units leaves only its capacities in the system's. */
fmss_status bind_law(binder *in, size_t owner)
{
    const size_t usual_nodes = 12;
    const hazard_list shared = in->hazards;
    expression_pool own = {.memory = in->law_memory};
    arena_reset(in->law_memory);
    if (law_has_names(in->model, &in->model->symbols.items[owner]))
        return bind_process(in, owner);
    if (!expression_reserve(&own, usual_nodes))
        return OUT_OF_MEMORY(in->error);
    in->pool = &own;
    in->hazards = (hazard_list){0};
    const fmss_status status = bind_process(in, owner);
    in->pool = &in->bound->pool;
    in->hazards = shared;
    return status;
}
