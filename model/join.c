/* A group's *outputs* are the greatest parts of the structure that read its units alone. */
#include "model/join.h"

#include "base/sort.h"
#include "expr/trends.h"
#include "markov/joint_process.h"
#include "markov/renewal/process.h"

#include "model/group_flows.h"
#include "model/limits.h"
#include "model/neighbours.h"
#include "model/product_form.h"

/* What a node reads, if not one copy of one group alone. Those are numbered group by group, the
 * first copies first. */
static const size_t NO_UNITS = SIZE_MAX;
static const size_t OTHER_UNITS = SIZE_MAX - 1;

/* An output as it stands in the structure. */
typedef struct output_use {
    expr node;
    size_t copy, output;
} output_use;

typedef struct group_outputs {
    LIST(expr) distinct; /* Of its first copy. */
    LIST(output_use) uses;
} group_outputs;

typedef struct joiner {
    compiled_system *system;
    expression_pool *pool;
    walk path;
    LIST(size_t) reads;     /* For each node of the pool, as far as they have been needed. */
    group_outputs *outputs; /* For each group. */
    expr *images;           /* For each node of the walk: what an output becomes, plus one. */
    walk of_adequacy;       /* These two at need. */
    trend *trends;
    fmss_status status; /* Of a rewrite. */
    arena *memory, *scratch;
    fmss_error *error;
} joiner;

/* ---- The outputs ----------------------------------------------------------------------------- */

static size_t units_a_copy(const compiled_system *system, const system_part *part)
{
    return part->count / group_copies(system, &system->ties.groups.items[part->ties->group]);
}

static size_t group_read(const compiled_system *system, expression_node unit)
{
    const system_part *part = &system->parts.items[part_of_unit(system, unit)];
    if (part->ties == NULL)
        return OTHER_UNITS;
    const size_t copy =
        unit.copy == 0 || part->count == 0 ? 0 : unit.copy / units_a_copy(system, part);
    return copy * system->ties.groups.count + part->ties->group;
}

static fmss_status note_readings(joiner *j)
{
    while (j->reads.count < expression_count(j->pool)) {
        const expression_node node = expression_at(j->pool, (expr)j->reads.count);
        size_t group = node.op == OP_UNIT ? group_read(j->system, node) : NO_UNITS;
        for (size_t i = 0; i < node.count; i++) {
            const size_t below = j->reads.items[node.arguments[i]];
            group = group == NO_UNITS                     ? below
                    : below == NO_UNITS || below == group ? group
                                                          : OTHER_UNITS;
        }
        APPEND(j->reads, group, j->scratch, j->error);
    }
    return FMSS_OK;
}

static fmss_status gather_by_group(joiner *j, expression_node node, expr *image)
{
    keyed *order = NULL;
    expr *arguments = NULL;
    size_t count = 0;
    ALLOCATE(order, node.count, j->scratch, j->error);
    ALLOCATE(arguments, node.count, j->scratch, j->error);
    for (size_t i = 0; i < node.count; i++)
        order[i] = (keyed){(double)j->reads.items[node.arguments[i]], node.arguments[i]};
    TRY(sort_keyed(node.count, &order, j->scratch, j->error));
    for (size_t at = 0; at < node.count; count++) {
        const size_t group = j->reads.items[order[at].position];
        size_t run = 0;
        do
            arguments[count + run++] = walk_image(&j->path, (expr)order[at++].position);
        while (group < OTHER_UNITS && at < node.count &&
               j->reads.items[order[at].position] == group);
        if (run > 1)
            arguments[count] = expression_apply(j->pool, node.op, 0, run, arguments + count);
    }
    *image = expression_apply(j->pool, node.op, 0, count, arguments);
    return FMSS_OK;
}

/* So that a sum over a fleet has one output for a group, and not one for each of its units. */
static bool regroup(void *context, expr e, expression_node node, expr *image)
{
    joiner *j = context;
    if (j->reads.items[e] != OTHER_UNITS || !operation_is_symmetric(node.op) || node.op == OP_KTH)
        return false;
    *image = e;
    j->status = j->status == FMSS_OK ? gather_by_group(j, node, image) : j->status;
    return true;
}

typedef struct first_copier {
    joiner *j;
    walk path;
    expr *arguments; /* Room for those of any unit. */
} first_copier;

static bool move_to_first_copy(void *context, expr e, expression_node node, expr *image)
{
    const first_copier *c = context;
    (void)e;
    if (node.op != OP_UNIT)
        return false;
    for (size_t i = 0; i < node.count; i++)
        c->arguments[i] = walk_image(&c->path, node.arguments[i]);
    const size_t copy =
        node.copy % units_a_copy(c->j->system, &c->j->system->parts.items[node.index]);
    *image = expression_unit(c->j->pool, node.index, copy, node.count, c->arguments);
    return true;
}

static fmss_status add_output(first_copier *c, expr e)
{
    joiner *j = c->j;
    const size_t group_count = j->system->ties.groups.count;
    expr *image = &j->images[walk_position(&j->path, e)];
    if (j->reads.items[e] >= OTHER_UNITS || *image != 0)
        return FMSS_OK;
    group_outputs *own = &j->outputs[j->reads.items[e] % group_count];
    output_use use = {e, j->reads.items[e] / group_count, 0};
    *image = e + 1;
    if (use.copy > 0) {
        TRY(walk_from(&c->path, j->pool, e, j->error));
        TRY(walk_rewrite(&c->path, j->pool, j->pool, move_to_first_copy, c, &e, j->error));
    }
    while (use.output < own->distinct.count && own->distinct.items[use.output] != e)
        use.output++;
    if (use.output == own->distinct.count)
        APPEND(own->distinct, e, j->scratch, j->error);
    APPEND(own->uses, use, j->scratch, j->error);
    return FMSS_OK;
}

/* Leaves both roots in the walk, under one node. */
static fmss_status find_outputs(joiner *j)
{
    expr both = expression_binary(j->pool, OP_LIST, j->system->performance, j->system->demand);
    TRY(note_readings(j));
    TRY(walk_from(&j->path, j->pool, both, j->error));
    TRY(walk_rewrite(&j->path, j->pool, j->pool, regroup, j, &both, j->error));
    TRY(j->status);
    TRY(note_readings(j));
    TRY(walk_from(&j->path, j->pool, both, j->error));
    ALLOCATE(j->outputs, j->system->ties.groups.count, j->scratch, j->error);
    ALLOCATE(j->images, j->path.nodes.count, j->scratch, j->error);
    first_copier copier = {j, {.memory = j->scratch}, NULL};
    ALLOCATE(copier.arguments, MOST_STATES + 1, j->scratch, j->error);
    for (size_t at = 0; at < j->path.nodes.count; at++) {
        const expr e = j->path.nodes.items[at];
        const expression_node node = expression_at(j->pool, e);
        for (size_t i = 0; (e == both || j->reads.items[e] == OTHER_UNITS) && i < node.count; i++)
            TRY(add_output(&copier, node.arguments[i]));
    }
    return FMSS_OK;
}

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
                          j->outputs[group].distinct.count,
                          j->outputs[group].distinct.items,
                          watch,
                          j->memory,
                          j->error};
}

static fmss_status find_outputs_again(joiner *j)
{
    j->reads.count = 0;
    return find_outputs(j);
}

/* Where that serves, the system keeps the wider group, and the request has its outputs. */
static fmss_status join_with_neighbours(joiner *j, size_t group, join_request *request,
                                        joined_group *out, bool *joined)
{
    system_part *parts = j->system->parts.items;
    system_group *groups = j->system->ties.groups.items;
    bool any = false;
    TRY(take_in_neighbours(request, &j->path, j->scratch, &any));
    if (any) {
        TRY(find_outputs_again(j));
        *request = request_for(j, group, request->watch);
        TRY(product_form_join(request, out, joined));
    }
    if (*joined)
        return FMSS_OK;
    j->system->parts.items = parts;
    j->system->ties.groups.items = groups;
    TRY(any ? find_outputs_again(j) : FMSS_OK);
    *request = request_for(j, group, request->watch);
    return FMSS_OK;
}

/* A rise of an output that the adequacy rises with is never a failure. */
static fmss_status join_with_flows(joiner *j, bool steady, const join_request *request,
                                   joined_group *out)
{
    if (j->trends == NULL) {
        const expr *roots =
            expression_at(j->pool, j->path.nodes.items[j->path.nodes.count - 1]).arguments;
        j->of_adequacy.memory = j->scratch;
        TRY(walk_from(&j->of_adequacy, j->pool,
                      expression_binary(j->pool, OP_MARGIN, roots[0], roots[1]), j->error));
        TRY(walk_trends(&j->of_adequacy, j->pool, j->scratch, &j->trends, j->error));
    }
    const size_t at = walk_position(&j->of_adequacy, request->outputs[0]);
    const bool rises = at == NOT_WALKED || !(j->trends[at] & FALLING);
    return group_join_with_flows(request, request->output_count == 1 && rises, steady, out);
}

static fmss_status join_group(joiner *j, size_t group, join_options options, join_request *request,
                              joined_group *out)
{
    const bool holds = options.steady && request->group->copies == 1 &&
                       product_form_holds(request->system, request->group);
    explored_chain chain;
    bool joined = false;
    if (options.with_flows)
        return join_with_flows(j, options.steady, request, out);
    if (holds && request->output_count > 1)
        TRY(join_with_neighbours(j, group, request, out, &joined));
    if (holds && !joined)
        TRY(product_form_join(request, out, &joined));
    if (joined)
        return FMSS_OK;
    TRY(group_explore(request, &chain));
    out->values = chain.values;
    return joint_process_make(&chain, request->group->name, request->memory, &out->moves,
                              request->error);
}

/* The value for the state that `number` is, among so many from `first` on. */
static expr pick(expression_pool *pool, expr number, const expr *values, size_t first, size_t count)
{
    if (count == 1)
        return values[first];
    const size_t middle = first + count / 2;
    expr choice[3] = {expression_at_least(pool, number, expression_constant(pool, (double)middle))};
    choice[1] = pick(pool, number, values, middle, first + count - middle);
    choice[2] = pick(pool, number, values, first, count / 2);
    return expression_apply(pool, OP_IF, 0, COUNT_OF(choice), choice);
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
        j->images[walk_position(&j->path, use->node)] =
            1 + (width == 1 ? unit : pick(j->pool, unit, column, 0, count));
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

static bool replace_output(void *context, expr e, expression_node node, expr *image)
{
    const joiner *j = context;
    const expr joined = j->images[walk_position(&j->path, e)];
    (void)node;
    *image = joined == 0 ? e : joined - 1;
    return j->reads.items[e] != OTHER_UNITS;
}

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
    expr both = 0;
    ALLOCATE(requests, group_count, j->scratch, j->error);
    ALLOCATE(joined, group_count, j->scratch, j->error);
    ALLOCATE(before, 1, j->memory, j->error);
    TRY(system_copy(system, j->memory, before, j->error));
    TRY(find_outputs(j));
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
        TRY(requests[g].output_count > 0 ? add_part(j, &j->outputs[g], &requests[g], &joined[g])
                                         : FMSS_OK);
    }
    const expression_node roots =
        expression_at(j->pool, j->path.nodes.items[j->path.nodes.count - 1]);

    TRY(walk_rewrite(&j->path, j->pool, j->pool, replace_output, j, &both, j->error));
    system->performance = walk_image(&j->path, roots.arguments[0]);
    system->demand = walk_image(&j->path, roots.arguments[1]);
    return system_note_uses(system, j->scratch, j->error);
}

/* What is proved of such a part holds in the limit alone, so no store may keep it. */
static fmss_status settle_clocks(compiled_system *system, arena *memory, fmss_error *error)
{
    system_part *own = NULL;
    for (size_t p = 0; p < system->parts.count; p++) {
        if (system->parts.items[p].process.clocks == NULL)
            continue;
        if (own == NULL && (own = arena_copy(memory, system->parts.items, system->parts.count,
                                             sizeof *own)) == NULL)
            return OUT_OF_MEMORY(error);
        system->parts.items = own;
        system->parts.capacity = system->parts.count;
        system->circuits = NULL;
        TRY(renewal_settle(&own[p].process, memory, error));
    }
    return FMSS_OK;
}

fmss_status system_join(compiled_system *system, join_options options, arena *memory,
                        fmss_error *error)
{
    arena scratch = {0};
    joiner j = {system,           &system->pool,       {.memory = &scratch},
                .memory = memory, .scratch = &scratch, .error = error};
    if (options.steady)
        TRY(settle_clocks(system, memory, error));
    if (system->ties.groups.count == 0 || system->unjoined != NULL)
        return FMSS_OK;
    const fmss_status status = join_all(&j, options);
    arena_free(&scratch);
    return status;
}
