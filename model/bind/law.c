#include "model/bind/law.h"

#include <float.h>

#include "base/number.h"
#include "model/bind/formula.h"
#include "model/bind/maintenance.h"
#include "model/bind/probabilities.h"
#include "model/bind/slope.h"
#include "model/bind/unknown.h"
#include "model/limits.h"
#include "model/slots.h"

/* One component's chain in the making. */
typedef struct law_draft {
    binder *in;
    size_t owner;
    const symbol *written;
    const size_t *rank;
    system_part *part;
    expr *outputs; /* Of the chain's law: the rates so far, and room for the rest. */
} law_draft;

static const formula *value_of_state(const law_draft *law, role held, size_t state)
{
    return model_value(law->in->model, (target){.role = held, .owner = law->owner, .state = state});
}

static expr *initial_of(const law_draft *law)
{
    return law->outputs + law->part->process.transition_count;
}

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
    TRY(check_sign(&in->hazards, written, mean_time, in->supports.items, &found, in->error));
    if (!found.exists)
        return FMSS_OK;
    return REFUSE(in->error, value_place(in, held->value),
                  "%s falls %s 0 at some time up to %s, but %s; bound it with max(...)",
                  formula_name(held->value), mean_time ? "to" : "below",
                  number_text(found.by_time).text, rule_of(held));
}

static fmss_status bind_rate(binder *in, const slot *held, expr *out)
{
    TRY(bind_finite(in, held->value, out));
    TRY(expression_at(in->pool, *out).depends & ON_GIVENS ? check_clocked_rate(in, held, *out)
                                                          : check_constant_rate(in, held, *out));
    TRY(bind_slope_of_number(in, held->value, DBL_MAX, out));
    if (held->target.mean_time)
        *out = expression_binary(in->pool, OP_DIVIDE, expression_constant(in->pool, 1), *out);
    return expression_status(in->pool, value_place(in, held->value), in->error);
}

static fmss_status bind_rates(const law_draft *law)
{
    binder *in = law->in;
    const size_t *rank = law->rank;
    transition *transitions = NULL;
    size_t count = 0;
    ALLOCATE(transitions, law->written->slots.count, in->memory, in->error);
    for (size_t i = 0; i < law->written->slots.count; i++) {
        const slot *held = &in->model->slots.items[law->written->slots.items[i]];
        if (held->target.role != ROLE_RATE)
            continue;
        TRY(bind_rate(in, held, &law->outputs[count]));
        transitions[count++] =
            (transition){(uint32_t)rank[held->target.state], (uint32_t)rank[held->target.to]};
    }
    law->part->process.transitions = transitions;
    law->part->process.transition_count = count;
    law->part->has_rates = count > 0;
    return FMSS_OK;
}

static fmss_status check_size(const law_draft *law)
{
    if (law->written->law == BY_RATES && law->written->states.count > MOST_CHAIN_STATES)
        return REFUSE(law->in->error, law->part->where,
                      "component \"%s\" is past the limit of %d states for one with rates; write "
                      "its independent parts as components of their own",
                      law->part->name, MOST_CHAIN_STATES);
    return FMSS_OK;
}

static fmss_status check_complete(const law_draft *law)
{
    const system_part *part = law->part;
    const bool by_capacity = law->written->by_capacity;
    if (law->written->law != NO_LAW && law->written->law != BY_RATES)
        return FMSS_OK;
    if (part->process.transition_count >= (by_capacity ? 2 : 1))
        return FMSS_OK;
    return REFUSE(law->in->error, part->where, "component \"%s\" is incomplete; give it %s",
                  part->name,
                  by_capacity ? "failure_rate and repair_rate, or mttf and mttr, or unavailability"
                              : "rates or probabilities");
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
    return settle_probabilities(in, law->part, what, value_place(in, first), initial_of(law));
}

static fmss_status link_subsystem(const law_draft *law, expr *down)
{
    binder *in = law->in;
    const subsystem link = {.guaranteed = law->written->guaranteed,
                            .unknown = in->bound->unknowns.count,
                            .component = in->symbols[law->owner].part};
    APPEND(in->bound->subsystems, link, in->memory, in->error);
    return bind_subsystem_unknown(in, law->part, down);
}

static fmss_status bind_unavailability(const law_draft *law)
{
    expression_pool *pool = law->in->pool;
    expr *down = &initial_of(law)[law->rank[STATE_DOWN]];
    const formula *value = value_of_state(law, ROLE_UNAVAILABILITY, 0);
    if (law->written->law == BY_SUBSYSTEM) {
        TRY(link_subsystem(law, down));
    } else {
        TRY(bind_probability(law->in, value, down));
        TRY(bind_slope_of_number(law->in, value, 1, down));
    }
    initial_of(law)[law->rank[STATE_UP]] =
        expression_subtract(pool, expression_constant(pool, 1), *down);
    return FMSS_OK;
}

/* About the most steps that the law has if its formulas name nothing. */
static size_t own_steps(const law_draft *law)
{
    size_t count = 2 * law->part->process.law.output_count;
    for (size_t i = 0; i < law->written->slots.count; i++)
        count += law->in->model->slots.items[law->written->slots.items[i]].value->count;
    return count;
}

static fmss_status bind_process(binder *in, size_t owner)
{
    const symbol *written = &in->model->symbols.items[owner];
    system_part *part = &in->bound->parts.items[in->symbols[owner].part];
    law_draft law = {in, owner, written, in->symbols[owner].rank, part, NULL};
    part->unit_sum = part->free_sum = false;
    part->process = (process){.name = part->name, .state_count = written->states.count};
    ALLOCATE(law.outputs, written->slots.count + written->states.count, in->law_memory, in->error);
    TRY(check_size(&law));
    TRY(bind_maintenance(in, owner, part));
    in->hazards.cycle = part->process.maintenance_interval;
    TRY(bind_rates(&law));
    TRY(check_complete(&law));
    if (written->law == BY_RATES || written->law == BY_PROBABILITIES)
        TRY(bind_distribution(&law, written->law == BY_RATES ? ROLE_INITIAL : ROLE_PROBABILITY));
    else
        TRY(bind_unavailability(&law));
    TRY(expression_status(in->pool, part->where, in->error));
    TRY(process_compile(in->pool, law.outputs, in->memory, &part->process, in->error));
    return spend_copies(in, part->process.law.step_count, own_steps(&law), part->where);
}

static bool law_has_names(const fmss_model *model, const symbol *written)
{
    for (size_t i = 0; i < written->slots.count; i++) {
        const slot *held = &model->slots.items[written->slots.items[i]];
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
    binder_use_pool(in, &own);
    const fmss_status status = bind_process(in, owner);
    in->pool = shared.pool;
    in->hazards = shared;
    return status;
}
