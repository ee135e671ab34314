#include "model/join.h"

#include "expr/trends.h"
#include "markov/joint_process.h"
#include "markov/renewal/process.h"

#include "model/group_flows.h"

#include "model/neighbours.h"
#include "model/outputs.h"
#include "model/product_form.h"

typedef struct joiner {
    compiled_system *system;
    expression_pool *pool;
    output_finder found;
    walk of_adequacy; /* These two at need. */
    trend *trends;
    arena *memory, *scratch;
    fmss_error *error;
} joiner;

/* ---- One group ------------------------------------------------------------------------------- */

fmss_status group_explore(const join_request *request, explored_chain *out)
{
    event_net net;
    exploration wanted;
    TRY(group_exploration(request, &net, &wanted));
    return net_explore(&wanted, request->memory, out, request->error);
}

static join_request request_for(const joiner *j, size_t group, monitor *watch)
{
    return (join_request){j->system,
                          &j->system->ties.groups.items[group],
                          j->found.outputs[group].distinct.count,
                          j->found.outputs[group].distinct.items,
                          watch,
                          j->memory,
                          j->error};
}

/* Where that serves, the system keeps the wider group, and the request has its outputs. */
static fmss_status join_with_neighbours(joiner *j, size_t group, join_request *request,
                                        joined_group *out, bool *joined)
{
    system_part *parts = j->system->parts.items;
    system_group *groups = j->system->ties.groups.items;
    bool any = false;
    TRY(take_in_neighbours(request, &j->found.path, j->scratch, &any));
    if (any) {
        TRY(find_outputs(&j->found));
        *request = request_for(j, group, request->watch);
        TRY(product_form_join(request, out, joined));
    }
    if (*joined)
        return FMSS_OK;
    j->system->parts.items = parts;
    j->system->ties.groups.items = groups;
    TRY(any ? find_outputs(&j->found) : FMSS_OK);
    *request = request_for(j, group, request->watch);
    return FMSS_OK;
}

/* A rise of an output that the adequacy rises with is never a failure. */
static fmss_status join_with_flows(joiner *j, bool steady, const join_request *request,
                                   joined_group *out)
{
    if (j->trends == NULL) {
        const expr *roots = output_roots(&j->found);
        j->of_adequacy.memory = j->scratch;
        TRY(walk_from(&j->of_adequacy, j->pool,
                      expression_binary(j->pool, OP_MARGIN, roots[0], roots[1]), j->error));
        TRY(walk_trends(&j->of_adequacy, j->pool, j->scratch, &j->trends, j->error));
    }
    const size_t at = walk_position(&j->of_adequacy, request->outputs[0]);
    const bool rises = at == NOT_WALKED || !(j->trends[at] & FALLING);
    return group_join_with_flows(request, request->output_count == 1 && rises, steady, out);
}

static fmss_status try_product_form(joiner *j, size_t group, join_request *request,
                                    joined_group *out, bool *joined)
{
    *joined = false;
    if (request->group->copies > 1 || !product_form_holds(request->system, request->group))
        return FMSS_OK;
    TRY(request->output_count > 1 ? join_with_neighbours(j, group, request, out, joined) : FMSS_OK);
    return *joined ? FMSS_OK : product_form_join(request, out, joined);
}

static joiner joiner_for(compiled_system *system, arena *memory, arena *scratch, fmss_error *error)
{
    return (joiner){system,
                    &system->pool,
                    {system, &system->pool, {.memory = scratch}, scratch, .error = error},
                    .memory = memory,
                    .scratch = scratch,
                    .error = error};
}

fmss_status joins_by_product_form(compiled_system *copy, size_t group, monitor *watch,
                                  arena *scratch, bool *out, fmss_error *error)
{
    joiner j = joiner_for(copy, scratch, scratch, error);
    *out = product_form_holds(copy, &copy->ties.groups.items[group]);
    if (!*out)
        return FMSS_OK;
    TRY(find_outputs(&j.found));
    join_request request = request_for(&j, group, watch);
    return request.output_count == 0
               ? FMSS_OK
               : try_product_form(&j, group, &request, &(joined_group){0}, out);
}

static fmss_status join_group(joiner *j, size_t group, join_options options, join_request *request,
                              joined_group *out)
{
    explored_chain chain;
    bool joined = false;
    if (options.with_flows)
        return join_with_flows(j, options.steady, request, out);
    TRY(options.steady ? try_product_form(j, group, request, out, &joined) : FMSS_OK);
    if (joined)
        return FMSS_OK;
    TRY(group_explore(request, &chain));
    out->values = chain.values;
    return joint_process_make(&chain, request->group->name, request->memory, &out->moves,
                              request->error);
}

/* Several outputs read one unit, whose performance is the number of its state. */
static fmss_status add_part(joiner *j, const group_outputs *outputs, const join_request *request,
                            const joined_group *joined)
{
    const size_t count = joined->moves.state_count;
    const size_t width = request->output_count;
    expr *performance = NULL;
    expr *column = NULL;
    ALLOCATE(performance, count, j->memory, j->error);
    ALLOCATE(column, count, j->scratch, j->error);
    for (size_t s = 0; s < count; s++)
        performance[s] = width == 1 ? joined->values[s] : expression_constant(j->pool, (double)s);
    for (const output_use *use = outputs->uses.items;
         use < outputs->uses.items + outputs->uses.count; use++) {
        const expr unit =
            expression_unit(j->pool, j->system->parts.count, use->copy, count, performance);
        for (size_t s = 0; s < count; s++)
            column[s] = joined->values[s * width + use->output];
        replace_output(&j->found, *use,
                       width == 1 ? unit : expression_pick(j->pool, unit, count, column));
    }
    j->system->parts.items[j->system->parts.count++] =
        (system_part){.name = request->group->name,
                      .where = request->group->where,
                      .count = group_copies(j->system, request->group),
                      .used = true,
                      .performance = performance,
                      .process = joined->moves,
                      .has_rates = true,
                      .joins = request->group};
    return FMSS_OK;
}

/* ---- The whole system ------------------------------------------------------------------------ */

/* The copy has borrowed these so far. */
static fmss_status own_lists(const joiner *j)
{
    compiled_system *system = j->system;
    const compiled_system *before = system->unjoined;
    const system_part *grouped = system->parts.items;
    system->parts.capacity = system->parts.count + system->ties.groups.count;
    system->unknowns.capacity = system->unknowns.count;
    ALLOCATE(system->parts.items, system->parts.capacity, j->memory, j->error);
    ALLOCATE(system->unknowns.items, system->unknowns.count, j->memory, j->error);
    for (size_t p = 0; p < system->parts.count; p++) {
        system->parts.items[p] = before->parts.items[p];
        system->parts.items[p].used &= grouped[p].ties == NULL;
    }
    for (size_t u = 0; u < system->unknowns.count; u++)
        system->unknowns.items[u] = (unknown){.name = before->unknowns.items[u].name,
                                              .random = before->unknowns.items[u].random,
                                              .arguments = before->unknowns.items[u].arguments};
    system->ties = before->ties;
    system->circuits = NULL;
    return FMSS_OK;
}

static fmss_status join_all(joiner *j, join_options options)
{
    compiled_system *system = j->system;
    const size_t group_count = system->ties.groups.count;
    join_request *requests = NULL;
    joined_group *joined = NULL;
    compiled_system *before = NULL;

    ALLOCATE(requests, group_count, j->scratch, j->error);
    ALLOCATE(joined, group_count, j->scratch, j->error);
    ALLOCATE(before, 1, j->memory, j->error);
    TRY(system_copy(system, j->memory, before, j->error));
    TRY(find_outputs(&j->found));
    for (size_t g = 0; g < group_count; g++) {
        requests[g] = request_for(j, g, options.watch);
        TRY(requests[g].output_count > 0 ? join_group(j, g, options, &requests[g], &joined[g])
                                         : FMSS_OK);
    }
    system->unjoined = before;
    system->steady_only = options.steady;
    TRY(own_lists(j));
    for (size_t g = 0; g < group_count; g++) {
        requests[g].group = &system->ties.groups.items[g];
        TRY(requests[g].output_count > 0
                ? add_part(j, &j->found.outputs[g], &requests[g], &joined[g])
                : FMSS_OK);
    }
    TRY(rewrite_outputs(&j->found));
    return system_note_uses(system, j->scratch, j->error);
}

/* What is proved of such a part holds in the limit alone, so no store may keep it. */
static fmss_status settle_clocks(compiled_system *system, arena *memory, fmss_error *error)
{
    bool owned = false;
    for (size_t p = 0; p < system->parts.count; p++) {
        if (system->parts.items[p].process.clocks == NULL)
            continue;
        if (!owned)
            TRY(system_own_parts(system, memory, error));
        owned = true;
        system->circuits = NULL;
        TRY(renewal_settle(&system->parts.items[p].process, memory, error));
    }
    return FMSS_OK;
}

fmss_status system_join(compiled_system *system, join_options options, arena *memory,
                        fmss_error *error)
{
    arena scratch = {0};
    joiner j = joiner_for(system, memory, &scratch, error);
    if (options.steady)
        TRY(settle_clocks(system, memory, error));
    if (system->ties.groups.count == 0 || system->unjoined != NULL)
        return FMSS_OK;
    const fmss_status status = join_all(&j, options);
    arena_free(&scratch);
    return status;
}
