#include "markov/flow_process.h"

#include <string.h>

#include "base/key_set.h"
#include "base/sort.h"
#include "markov/chain.h"
#include "markov/imprecise/boxed.h"
#include "markov/unproved.h"

enum {
    MOST_CROSSINGS = 8000000,
    MOST_FLOWS = 200000
};

/* ---- Splitting the classes ------------------------------------------------------------------- */

/* A transition of the joint chain that leaves a class. */
typedef struct crossing {
    uint32_t from, into_class;
    joint_move how;
} crossing;

typedef struct class_splitter {
    const event_net *net;
    const explored_chain *chain;
    bool only_falls;
    monitor *watch;
    arena scratch;
    fmss_error *error;

    LIST(crossing) crossings;
    keyed *order;       /* By class, and then by move. */
    uint32_t *examples; /* For each state, its split class plus one if it is the first of that. */
    LIST(transition) transitions;
    LIST(expr) rates;
} class_splitter;

static fmss_status refuse_flows(const class_splitter *s)
{
    return REFUSE_AS(s->error, MESSAGE_NEEDS_SIMULATION, s->net->where,
                     "the joint chain of %s has too many ways to change its performance for a "
                     "frequency",
                     s->net->name);
}

static bool counts(const class_splitter *s, uint32_t from_class, uint32_t into_class)
{
    const expr *values = s->chain->values;
    return from_class != into_class &&
           (!s->only_falls || into_class == s->chain->class_count ||
            expression_at(s->net->pool, values[into_class]).range.low <
                expression_at(s->net->pool, values[from_class]).range.high);
}

static fmss_status list_crossings(class_splitter *s)
{
    const joint_space *space = &s->chain->space;
    const size_t inner_count = space->first_into[space->state_count];
    for (size_t k = 0; k < inner_count + space->fatal_count; k++) {
        const crossing next =
            k < inner_count
                ? (crossing){space->transitions[k].from,
                             s->chain->classes[space->transitions[k].to], space->moves[k]}
                : (crossing){space->fatal[k - inner_count].state, (uint32_t)s->chain->class_count,
                             space->fatal[k - inner_count].how};
        TRY(monitor_poll_seldom(s->watch, k, s->error));
        if (counts(s, s->chain->classes[next.from], next.into_class))
            APPEND(s->crossings, next, &s->scratch, s->error);
        if (s->crossings.count > MOST_CROSSINGS)
            return refuse_flows(s);
    }
    ALLOCATE(s->order, s->crossings.count, &s->scratch, s->error);
    for (size_t i = 0; i < s->crossings.count; i++) {
        const crossing *own = &s->crossings.items[i];
        s->order[i] = (keyed){(double)(own->into_class * space->move_count + own->how.move), i};
    }
    return sort_keyed(s->crossings.count, &s->order, &s->scratch, s->error);
}

/* Each state's name stands for its class and for its crossings so far, in their order. */
static fmss_status name_states(class_splitter *s, uint32_t *names, size_t *name_count)
{
    const size_t class_count = s->chain->class_count;
    key_set longer = {2, &s->scratch, .count = 0};
    memcpy(names, s->chain->classes, s->chain->space.state_count * sizeof *names);
    for (size_t i = 0; i < s->crossings.count; i++) {
        const crossing own = s->crossings.items[s->order[i].position];
        const uint64_t key[] = {(uint64_t)names[own.from] << 32 | own.into_class,
                                (uint64_t)own.how.move << 32 | own.how.units};
        const uint32_t number = key_set_intern(&longer, key);
        if (number == NO_KEY)
            return OUT_OF_MEMORY(s->error);
        TRY(monitor_poll_seldom(s->watch, i, s->error));
        names[own.from] = (uint32_t)class_count + number;
    }
    *name_count = class_count + longer.count;
    return FMSS_OK;
}

static fmss_status number_classes(class_splitter *s, arena *memory, split_chain *out)
{
    const explored_chain *chain = s->chain;
    LIST(uint32_t) origins = {0};
    uint32_t *classes = NULL;
    uint32_t *numbers = NULL; /* For each name, its class plus one. */
    bool *is_taken = NULL;
    size_t name_count = 0;
    ALLOCATE(classes, chain->space.state_count, memory, s->error);
    TRY(name_states(s, classes, &name_count));
    ALLOCATE(numbers, name_count, &s->scratch, s->error);
    ALLOCATE(is_taken, chain->class_count, &s->scratch, s->error);
    ALLOCATE(s->examples, chain->space.state_count, &s->scratch, s->error);
    for (uint32_t c = 0; c < chain->class_count; c++)
        APPEND(origins, c, memory, s->error);
    for (size_t state = 0; state < chain->space.state_count; state++) {
        const uint32_t origin = chain->classes[state];
        uint32_t *number = &numbers[classes[state]];
        if (*number == 0 && is_taken[origin])
            APPEND(origins, origin, memory, s->error);
        if (*number == 0)
            s->examples[state] = *number = is_taken[origin] ? (uint32_t)origins.count : origin + 1;
        is_taken[origin] = true;
        classes[state] = *number - 1;
    }
    out->chain = (explored_chain){chain->space, origins.count, classes, NULL};
    out->chain.space.fatal_count = 0;
    out->origins = origins.items;
    return FMSS_OK;
}

/* The crossings into one class come together, so a source's latest transition is the one to add to.
 */
static fmss_status list_flows(class_splitter *s, size_t split_count, arena *memory)
{
    expression_pool *pool = s->net->pool;
    expr *moves = NULL;
    size_t *latest = NULL; /* Plus one. */
    TRY(law_express(&s->chain->space.groups.items->chain->clocked_law, s->net->numbers, pool,
                    &s->scratch, &moves, s->error));
    ALLOCATE(latest, split_count, &s->scratch, s->error);
    for (size_t i = 0; i < s->crossings.count; i++) {
        const crossing own = s->crossings.items[s->order[i].position];
        if (s->examples[own.from] == 0)
            continue;
        const bool is_fatal = own.into_class == s->chain->class_count;
        const transition flow = {s->examples[own.from] - 1,
                                 is_fatal ? (uint32_t)split_count : own.into_class};
        if (latest[flow.from] == 0 || s->transitions.items[latest[flow.from] - 1].to != flow.to) {
            APPEND(s->transitions, flow, memory, s->error);
            APPEND(s->rates, expression_constant(pool, 0), memory, s->error);
            latest[flow.from] = s->rates.count;
        }
        expr *rate = &s->rates.items[latest[flow.from] - 1];
        *rate = expression_binary(pool, OP_SUM, *rate,
                                  expression_scale(pool, own.how.units, moves[own.how.move]));
        TRY(monitor_poll_seldom(s->watch, i, s->error));
        if (s->rates.count > MOST_FLOWS)
            return refuse_flows(s);
    }
    return expression_status(pool, s->net->where, s->error);
}

fmss_status split_by_flows(const event_net *net, const explored_chain *chain, bool only_falls,
                           monitor *watch, arena *memory, split_chain *out, fmss_error *error)
{
    class_splitter s = {net, chain, only_falls, watch, .error = error};
    fmss_status status = list_crossings(&s);
    if (status == FMSS_OK)
        status = number_classes(&s, memory, out);
    if (status == FMSS_OK)
        status = list_flows(&s, out->chain.class_count, memory);
    out->transition_count = s.transitions.count;
    out->transitions = s.transitions.items;
    out->rates = s.rates.items;
    arena_free(&s.scratch);
    return status;
}

/* ---- The process ----------------------------------------------------------------------------- */

static fmss_status flow_probabilities(process_solver *solver, const process *source,
                                      const double *point, size_t when, double *probabilities,
                                      fmss_error *error)
{
    const process *inner = source->detail;
    return inner->kind->probabilities(solver, inner, point, when, probabilities, error);
}

static fmss_status flow_gradient(process_solver *solver, const process *source, const double *point,
                                 size_t when, const double *weights, double *gradient,
                                 fmss_error *error)
{
    const process *inner = source->detail;
    return inner->kind->gradient(solver, inner, point, when, weights, gradient, error);
}

static double flow_work(const process *source)
{
    return process_work(source->detail);
}

static fmss_status flow_expect(boxed_process *b, const expected_worth *wanted, interval *out)
{
    const process *source = b->source;
    b->source = source->detail;
    const fmss_status status = b->source->kind->expect(b, wanted, out);
    b->source = source;
    return status;
}

static const process_kind CLASS_FLOWS = {
    flow_probabilities, flow_gradient, unproved_enclose, unproved_enclose_slope,
    unproved_prove,     flow_work,     flow_expect};

/* The inner law's outputs are compiled along, and then cut off, so that the inputs are the same. */
fmss_status flow_process_make(const event_net *net, const split_chain *split, const process *inner,
                              arena *memory, process *out, fmss_error *error)
{
    const size_t count = split->transition_count + inner->state_count;
    const size_t extra = inner->clocked_law.output_count;
    expr *outputs = NULL;
    expr *others = NULL;
    TRY(law_express(&inner->clocked_law, net->numbers, net->pool, memory, &others, error));
    ALLOCATE(outputs, count + extra, memory, error);
    for (size_t k = 0; k < count + extra; k++)
        outputs[k] = k < split->transition_count ? split->rates[k]
                     : k < count                 ? expression_constant(net->pool, 0)
                                                 : others[k - count];
    *out = (process){.name = inner->name,
                     .state_count = inner->state_count,
                     .transition_count = split->transition_count,
                     .transitions = split->transitions,
                     .calendar = inner->calendar,
                     .detail = arena_copy(memory, inner, 1, sizeof *inner)};
    if (out->detail == NULL)
        return OUT_OF_MEMORY(error);
    TRY(expression_status(net->pool, net->where, error));
    TRY(tape_compile(net->pool, count + extra, outputs, memory, &out->law, error));
    out->law.output_count = count;
    TRY(process_from_law(memory, out, error));
    out->kind = &CLASS_FLOWS;
    return FMSS_OK;
}
