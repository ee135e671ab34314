#include "model/group_flows.h"

#include <string.h>

#include "expr/trends.h"
#include "markov/flow_process.h"
#include "markov/joint_process.h"
#include "markov/truncation.h"
#include "model/product_form.h"

enum {
    MOST_PROVED_SIZE = 4000 /* Joint states times unknowns. */
};

/* ---- A product form, kept to its working states ---------------------------------------------- */

static bool is_worth_most_at_best(const compiled_system *system, expression_node unit)
{
    if (part_of_unit(system, unit) != unit.index)
        return false;
    const expr at_best = unit.arguments[system->parts.items[unit.index].ties->best];
    for (size_t s = 0; s < unit.count; s++)
        if (expression_at(&system->pool, unit.arguments[s]).op != OP_CONSTANT)
            return false;
    return expression_at(&system->pool, at_best).range.low == unit.range.high;
}

/* If so, repairs connect all the states of its highest value. */
static fmss_status rises_with_repairs(const join_request *request, bool *out)
{
    const expression_pool *pool = &request->system->pool;
    walk path = {.memory = request->memory};
    trend *trends = NULL;
    TRY(walk_from(&path, pool, request->outputs[0], request->error));
    TRY(walk_trends(&path, pool, request->memory, &trends, request->error));
    *out = !(expression_at(pool, request->outputs[0]).depends & ON_UNKNOWNS);
    for (size_t i = 0; i < path.nodes.count && *out; i++) {
        const expression_node node = expression_at(pool, path.nodes.items[i]);
        *out = node.op != OP_UNIT ||
               (!(trends[i] & FALLING) && is_worth_most_at_best(request->system, node));
    }
    return FMSS_OK;
}

/* Leaves `whole` with no states where that does not serve. */
static fmss_status find_product_form(const join_request *request, joined_group *whole)
{
    bool serves = product_form_holds(request->system, request->group);
    if (serves)
        TRY(rises_with_repairs(request, &serves));
    if (serves)
        TRY(product_form_join(request, whole, &serves));
    if (!serves || whole->moves.state_count != 2)
        *whole = (joined_group){0};
    return FMSS_OK;
}

static fmss_status start_at_best(const join_request *request, event_net *net)
{
    for (net_member *m = net->members.items; m < net->members.items + net->members.count; m++) {
        expr *initial = NULL;
        ALLOCATE(initial, m->chain->state_count, request->memory, request->error);
        for (size_t s = 0; s < m->chain->state_count; s++)
            initial[s] = expression_constant(net->pool,
                                             s == request->system->parts.items[m->part].ties->best);
        m->initial = initial;
    }
    return FMSS_OK;
}

typedef struct value_divide {
    const expression_pool *pool;
    double middle;
} value_divide;

static fmss_status is_higher(void *context, const expr *values, bool *admitted)
{
    const value_divide *divide = context;
    *admitted = expression_at(divide->pool, values[0]).range.low > divide->middle;
    return FMSS_OK;
}

/* ---- Either way ------------------------------------------------------------------------------ */

/* Sorting would then hide which copy an event strikes. */
static bool pairs_copies_with_others(const join_request *request)
{
    const compiled_system *system = request->system;
    for (size_t p = 0; request->output_count > 1 && p < system->parts.count; p++) {
        const system_part *part = &system->parts.items[p];
        if (part_matters(part) && part->ties == NULL && part->train > 0)
            return true;
    }
    return false;
}

static fmss_status explore_flows(const join_request *request, const joined_group *whole,
                                 size_t most_states, event_net *net, explored_chain *out)
{
    exploration wanted;
    value_divide divide = {&request->system->pool, 0};
    TRY(group_exploration(request, net, &wanted));
    wanted.most_states = most_states;
    if (pairs_copies_with_others(request))
        net->symmetries.count = 0;
    if (whole->values != NULL) {
        divide.middle =
            interval_middle((interval){expression_at(divide.pool, whole->values[0]).range.low,
                                       expression_at(divide.pool, whole->values[1]).range.low});
        wanted.admits = is_higher;
        wanted.context = &divide;
        TRY(start_at_best(request, net));
    }
    return net_explore(&wanted, request->memory, out, request->error);
}

/* A whole chain has the tighter enclosures, so a small one goes before the product form. */
static fmss_status explore_by_best_route(const join_request *request, bool may_truncate,
                                         joined_group *whole, event_net *net, explored_chain *out)
{
    const system_group *group = request->group;
    size_t unknowns = 0;
    for (size_t m = 0; m < group->parts.count; m++)
        unknowns += request->system->parts.items[group->parts.items[m]].process.law.input_count;
    if (may_truncate && unknowns > 0 && unknowns <= MOST_PROVED_SIZE) {
        const fmss_status status =
            explore_flows(request, whole, MOST_PROVED_SIZE / unknowns, net, out);
        if (status != FMSS_BAD_INPUT)
            return status;
    }
    TRY(may_truncate ? find_product_form(request, whole) : FMSS_OK);
    return explore_flows(request, whole, MOST_JOINT_STATES, net, out);
}

fmss_status group_join_with_flows(const join_request *request, bool only_falls, bool steady,
                                  joined_group *out)
{
    const size_t width = request->output_count;
    arena *memory = request->memory;
    joined_group whole = {0};
    event_net net;
    explored_chain chain;
    split_chain split;
    process inner;
    expr *values = NULL;
    TRY(explore_by_best_route(request, steady && only_falls, &whole, &net, &chain));
    TRY(split_by_flows(&net, &chain, only_falls, request->watch, memory, &split, request->error));

    ALLOCATE(values, (split.chain.class_count + 1) * width, memory, request->error);
    for (size_t c = 0; c < split.chain.class_count; c++)
        memcpy(values + c * width, chain.values + split.origins[c] * width, width * sizeof *values);
    out->values = values;
    if (whole.values == NULL) {
        TRY(joint_process_make(&split.chain, request->group->name, memory, &inner, request->error));
    } else {
        values[split.chain.class_count] = whole.values[0];
        TRY(truncation_make(&split.chain, &whole.moves, net.numbers, memory, &inner,
                            request->error));
    }
    return flow_process_make(&net, &split, &inner, memory, &out->moves, request->error);
}
