#include "model/product_form.h"

#include "base/sort.h"
#include "markov/law.h"
#include "markov/product/process.h"
#include "markov/renewal/process.h"
#include "ugf/tally_compose.h"

/* ---- Whether it holds ------------------------------------------------------------------------ */

static const system_part *member_at(const compiled_system *system, const system_group *group,
                                    size_t m)
{
    return &system->parts.items[group->parts.items[m]];
}

static size_t moving_units(const compiled_system *system, size_t part)
{
    return system->parts.items[part].count - has_held_unit(&system->ties, part);
}

static size_t need_of(const system_part *part, size_t crew)
{
    for (size_t s = 0; s < part->process.state_count; s++)
        if (part->ties->crews[s] == crew)
            return part->count;
    return 0;
}

/* How many units may need a crew at once. */
static size_t greatest_need(const compiled_system *system, const system_group *group, size_t crew)
{
    size_t need = 0;
    for (size_t m = 0; m < group->parts.count; m++)
        need += need_of(member_at(system, group, m), crew);
    return need;
}

/* The units of one component share what reaches it, under either order. */
static bool is_shared(const compiled_system *system, const system_group *group,
                      const system_part *part, size_t crew)
{
    const system_crew *own = &system->ties.crews.items[crew];
    return own->count > 0 &&
           (!own->by_priority || greatest_need(system, group, crew) == part->count);
}

/* A shared pool is insensitive to all of a time's distribution but its mean, which the law has. */
bool product_form_suits(const compiled_system *system, const system_group *group,
                        const system_part *part)
{
    const process *moves = &part->process;
    const part_ties *ties = part->ties;
    bool holds = (moves->transition_count == 2 * (moves->state_count - 1) || !part->has_rates) &&
                 !process_is_timed(moves) && (moves->clocks == NULL || !renewal_has_race(moves)) &&
                 !part->free_sum && ties->rates == NULL && !ties->stands_by && !ties->has_beta &&
                 ties->crews[ties->best] == NO_TIE;
    for (size_t k = 0; holds && k < moves->transition_count; k++) {
        const transition move = moves->transitions[k];
        const size_t crew = ties->crews[move.from];
        holds = (move.from == ties->best || move.to == ties->best) &&
                ties->stores[move.to] == NO_TIE &&
                (crew == NO_TIE || (ties->repairs[k] && is_shared(system, group, part, crew)));
    }
    return holds;
}

bool product_form_holds(const compiled_system *system, const system_group *group)
{
    const system_ties *ties = &system->ties;
    for (const common_cause *c = ties->causes.items; c < ties->causes.items + ties->causes.count;
         c++)
        if (c->moves.count > 0 &&
            &ties->groups.items[system->parts.items[c->moves.items->part].ties->group] == group)
            return false;
    for (size_t m = 0; m < group->parts.count; m++)
        if (moving_units(system, group->parts.items[m]) > 0 &&
            !product_form_suits(system, group, member_at(system, group, m)))
            return false;
    return true;
}

/* ---- Pools and members ----------------------------------------------------------------------- */

/* A crew that units may have to wait for. */
typedef struct crew_pool {
    size_t crew, most;
    uint64_t stride; /* Of its digit in a key's needs. The first pool has none. */
    wide *factors;   /* For each need. */
} crew_pool;

typedef struct form_maker {
    const join_request *request;
    const compiled_system *system;
    tally_maker tallies;
    LIST(crew_pool) pools;
    LIST(expr) weights;
    size_t *member_of; /* For each part of the group. */
    arena *scratch;
    fmss_error *error;
} form_maker;

static fmss_status weigh_needs(const form_maker *f, crew_pool *pool)
{
    const double crews = (double)f->system->ties.crews.items[pool->crew].count;
    ALLOCATE(pool->factors, pool->most + 1, f->scratch, f->error);
    pool->factors[0] = wide_from(1);
    for (size_t need = 1; need <= pool->most; need++)
        pool->factors[need] =
            wide_multiply(pool->factors[need - 1], wide_from(greater(1, (double)need / crews)));
    return FMSS_OK;
}

/* The busiest comes first, as the need for that one costs least. */
static fmss_status list_pools(form_maker *f)
{
    uint64_t stride = 1;
    double *crews = NULL;
    for (size_t crew = 0; crew < f->system->ties.crews.count; crew++) {
        crew_pool added = {crew, greatest_need(f->system, f->request->group, crew), 0, NULL};
        if (added.most <= f->system->ties.crews.items[crew].count)
            continue;
        TRY(weigh_needs(f, &added));
        APPEND(f->pools, added, f->scratch, f->error);
        if (added.most > f->pools.items->most) {
            f->pools.items[f->pools.count - 1] = *f->pools.items;
            *f->pools.items = added;
        }
    }
    for (size_t p = 1; p < f->pools.count; p++) {
        f->pools.items[p].stride = stride;
        if (stride > UINT64_MAX / (f->pools.items[p].most + 1))
            return REFUSE(f->error, NOWHERE, "the product form has too many pools");
        stride *= f->pools.items[p].most + 1;
    }
    ALLOCATE(crews, f->pools.count, f->tallies.memory, f->error);
    for (size_t p = 0; p < f->pools.count; p++)
        crews[p] = (double)f->system->ties.crews.items[f->pools.items[p].crew].count;
    f->tallies.circuit->crews = crews;
    f->tallies.circuit->pool_count = f->pools.count;
    return FMSS_OK;
}

static size_t pool_of(const form_maker *f, size_t crew)
{
    for (size_t p = 0; p < f->pools.count; p++)
        if (f->pools.items[p].crew == crew)
            return p;
    return NO_POOL;
}

/* Each state's weight is a ratio: of the rates to it and back, or of its probability to the best
 * state's. A unit that may never come back is left to the chain, which knows where it starts. */
static fmss_status add_weights(form_maker *f, const system_part *part)
{
    const process *moves = &part->process;
    const size_t best = part->ties->best;
    expression_pool *pool = f->tallies.pool;
    expr *law = NULL;
    expr(*ratios)[2] = NULL;
    TRY(law_express(&moves->law, f->system->numbers, pool, f->scratch, &law, f->error));
    ALLOCATE(ratios, moves->state_count, f->scratch, f->error);
    for (size_t s = 0; !part->has_rates && s < moves->state_count; s++) {
        ratios[s][0] = law[s];
        ratios[s][1] = law[best];
    }
    for (size_t k = 0; k < moves->transition_count; k++) {
        const transition move = moves->transitions[k];
        *(move.from == best ? &ratios[move.to][0] : &ratios[move.from][1]) = law[k];
    }
    ratios[best][0] = ratios[best][1] = expression_constant(pool, 1);
    for (size_t s = 0; s < moves->state_count; s++) {
        const expr weight = expression_binary(pool, OP_DIVIDE, ratios[s][0], ratios[s][1]);
        if (!(expression_at(pool, ratios[s][1]).range.low > 0) ||
            !isfinite(expression_at(pool, weight).range.high))
            return REFUSE(f->error, part->where, "a repair may never end");
        APPEND(f->weights, weight, f->scratch, f->error);
    }
    return FMSS_OK;
}

static fmss_status add_member(form_maker *f, size_t p)
{
    const system_part *part = &f->system->parts.items[p];
    const size_t count = part->process.state_count;
    product_member added = {.count = moving_units(f->system, p)};
    size_t *pools = NULL;
    bool *first_needs = NULL;
    uint64_t *other_needs = NULL;
    ALLOCATE(pools, count, f->tallies.memory, f->error);
    ALLOCATE(first_needs, count, f->scratch, f->error);
    ALLOCATE(other_needs, count, f->scratch, f->error);
    for (size_t s = 0; s < count; s++) {
        pools[s] = pool_of(f, part->ties->crews[s]);
        first_needs[s] = pools[s] == 0;
        other_needs[s] = pools[s] == NO_POOL ? 0 : f->pools.items[pools[s]].stride;
    }
    added.pools = pools;
    TRY(add_weights(f, part));
    TRY(tally_of_states(&f->tallies, count, first_needs, other_needs, &added.states));
    APPEND(f->tallies.circuit->members, added, f->tallies.memory, f->error);
    return FMSS_OK;
}

static fmss_status add_members(form_maker *f)
{
    const system_group *group = f->request->group;
    ALLOCATE(f->member_of, f->system->parts.count, f->scratch, f->error);
    APPEND(f->weights, expression_constant(f->tallies.pool, 1), f->scratch, f->error);
    TRY(tally_open(&f->tallies));
    for (size_t m = 0; m < group->parts.count; m++) {
        const size_t p = group->parts.items[m];
        f->member_of[p] = f->tallies.circuit->members.count;
        TRY(moving_units(f->system, p) > 0 ? add_member(f, p) : FMSS_OK);
    }
    return FMSS_OK;
}

/* ---- The outputs ----------------------------------------------------------------------------- */

/* A census is a sum over the units. */
static bool count_units(void *context, expr e, expression_node node, expr *image)
{
    const form_maker *f = context;
    expression_pool *pool = f->tallies.pool;
    (void)e;
    if (node.op != OP_UNIT || part_of_unit(f->system, node) == node.index)
        return false;
    const system_ties *ties = &f->system->ties;
    const census_reading census = ties->censuses.items[node.index - ties->first_census];
    const system_part *part = &f->system->parts.items[census.part];
    const size_t states = part->process.state_count;
    expr *units = arena_allocate(f->scratch, part->count + states, sizeof *units);
    for (size_t s = 0; units != NULL && s < states; s++)
        units[part->count + s] = expression_constant(pool, s == census.state);
    for (size_t copy = 0; units != NULL && copy < part->count; copy++)
        units[copy] = expression_unit(pool, census.part, copy, states, units + part->count);
    if (units != NULL && has_held_unit(ties, census.part))
        units[part->count - 1] = units[part->count + ties->held.state];
    *image = units == NULL ? pool_exhausted(pool)
                           : expression_apply(pool, OP_SUM, 0, part->count, units);
    return true;
}

/* One expression of the tallies' pool for all the outputs. */
static fmss_status read_outputs(form_maker *f, walk *path, expr *root)
{
    const join_request *request = f->request;
    expr *outputs = NULL;
    ALLOCATE(outputs, request->output_count, f->scratch, f->error);
    for (size_t i = 0; i < request->output_count; i++) {
        TRY(walk_from(path, &f->system->pool, request->outputs[i], f->error));
        TRY(walk_rewrite(path, &f->system->pool, f->tallies.pool, count_units, f, &outputs[i],
                         f->error));
    }
    *root = request->output_count == 1
                ? outputs[0]
                : expression_apply(f->tallies.pool, OP_LIST, 0, request->output_count, outputs);
    return FMSS_OK;
}

static fmss_status weigh_queues(const form_maker *f)
{
    product_circuit *circuit = f->tallies.circuit;
    const crew_tally *whole = &circuit->tallies.items[circuit->whole];
    wide *factor = NULL;
    ALLOCATE(factor, tally_slot_count(whole), f->tallies.memory, f->error);
    circuit->queueing = factor;
    for (size_t t = 0; t < whole->term_count; t++) {
        const uint64_t needs = tally_keys(&f->tallies, circuit->whole)[t].needs;
        wide others = wide_from(1);
        for (size_t p = 1; p < f->pools.count; p++) {
            const crew_pool *own = &f->pools.items[p];
            others = wide_multiply(others, own->factors[needs / own->stride % (own->most + 1)]);
        }
        for (size_t i = 0; i < whole->terms[t].count; i++)
            *factor++ =
                f->pools.count == 0
                    ? others
                    : wide_multiply(others, f->pools.items->factors[whole->terms[t].least + i]);
    }
    return FMSS_OK;
}

static expr output_in(const form_maker *f, expr value, size_t output)
{
    return f->request->output_count == 1 ? value
                                         : expression_at(f->tallies.pool, value).arguments[output];
}

/* The states are the distinct values, by the rising sum of their outputs. */
static fmss_status list_states(const form_maker *f, expr **values)
{
    product_circuit *circuit = f->tallies.circuit;
    const expression_pool *pool = f->tallies.pool;
    const tally_key *keys = tally_keys(&f->tallies, circuit->whole);
    const size_t count = circuit->tallies.items[circuit->whole].term_count;
    keyed *order = NULL;
    uint32_t *states = NULL;
    uint32_t *after_state = NULL; /* For each expression. */
    ALLOCATE(order, count, f->scratch, f->error);
    ALLOCATE(*values, count, f->scratch, f->error);
    ALLOCATE(after_state, expression_count(pool), f->scratch, f->error);
    ALLOCATE(states, count, f->tallies.memory, f->error);
    for (size_t t = 0; t < count; t++) {
        double sum = 0;
        for (size_t i = 0; i < f->request->output_count; i++)
            sum += interval_middle(expression_at(pool, output_in(f, keys[t].value, i)).range);
        order[t] = (keyed){isnan(sum) ? 0 : sum, t};
    }
    TRY(sort_keyed(count, &order, f->scratch, f->error));
    for (const keyed *term = order; term < order + count; term++) {
        const expr value = keys[term->position].value;
        if (after_state[value] == 0) {
            (*values)[circuit->state_count++] = value;
            after_state[value] = (uint32_t)circuit->state_count;
        }
        states[term->position] = after_state[value] - 1;
    }
    circuit->states = states;
    return FMSS_OK;
}

static fmss_status write_values(const form_maker *f, walk *path, joined_group *out)
{
    const size_t width = f->request->output_count;
    expr *own = NULL;
    expr *values = NULL;
    TRY(list_states(f, &own));
    ALLOCATE(values, f->tallies.circuit->state_count * width, f->request->memory, f->error);
    for (size_t i = 0; i < f->tallies.circuit->state_count * width; i++) {
        TRY(walk_from(path, f->tallies.pool, output_in(f, own[i / width], i % width), f->error));
        TRY(walk_rewrite(path, f->tallies.pool, &f->request->system->pool, NULL, NULL, &values[i],
                         f->error));
    }
    out->values = values;
    return FMSS_OK;
}

static fmss_status make_form(form_maker *f, joined_group *out)
{
    walk path = {.memory = f->scratch};
    expr root = 0;
    ALLOCATE(f->tallies.circuit, 1, f->tallies.memory, f->error);
    TRY(list_pools(f));
    TRY(add_members(f));
    TRY(read_outputs(f, &path, &root));
    TRY(tally_compose(&f->tallies, root, f->member_of, &f->tallies.circuit->whole));
    TRY(weigh_queues(f));
    TRY(write_values(f, &path, out));
    return product_process(f->request->group->name, f->tallies.circuit, f->tallies.pool,
                           f->weights.items, f->tallies.memory, &out->moves, f->error);
}

/* Whatever it refuses, the chain may yet take. */
fmss_status product_form_join(const join_request *request, joined_group *out, bool *joined)
{
    arena scratch = {0};
    fmss_error error = {0};
    expression_pool pool = {.memory = &scratch};
    form_maker f = {request, request->system, .scratch = &scratch, .error = &error};
    f.tallies = (tally_maker){NULL,     &pool,          arena_nest(request->memory),
                              &scratch, request->watch, .error = &error};
    if (f.tallies.memory == NULL)
        return OUT_OF_MEMORY(request->error);
    const fmss_status status = make_form(&f, out);
    arena_free(&scratch);
    *joined = status == FMSS_OK;
    if (*joined)
        return FMSS_OK;
    arena_free(f.tallies.memory);
    if (status == FMSS_BAD_INPUT)
        return FMSS_OK;
    if (request->error != NULL)
        *request->error = error;
    return status;
}
