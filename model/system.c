#include "model/system.h"

#include "markov/joint_process.h"

#include "expr/walk.h"

fmss_status system_copy(const compiled_system *from, arena *memory, compiled_system *out,
                        fmss_error *error)
{
    *out = *from;
    return expression_pool_copy(&from->pool, memory, &out->pool) ? FMSS_OK : OUT_OF_MEMORY(error);
}

fmss_status system_own_parts(compiled_system *system, arena *memory, fmss_error *error)
{
    system_part *parts =
        arena_copy(memory, system->parts.items, system->parts.count, sizeof *parts);
    if (parts == NULL)
        return OUT_OF_MEMORY(error);
    system->parts.items = parts;
    system->parts.capacity = system->parts.count;
    return FMSS_OK;
}

size_t part_train_copies(const compiled_system *system, const system_part *part)
{
    size_t copies = 1;
    for (size_t t = part_train(part); t != NO_TIE; t = system->ties.trains.items[t].within)
        copies *= system->ties.trains.items[t].count;
    return copies;
}

bool part_is_within(const compiled_system *system, const system_part *part, size_t train)
{
    size_t around = part_train(part);
    while (around != NO_TIE && around != train)
        around = system->ties.trains.items[around].within;
    return around != NO_TIE;
}

static fmss_status walk_ties(const compiled_system *system, const system_part *part, walk *path,
                             fmss_error *error)
{
    const part_ties *ties = part->ties;
    const expr own[] = {ties->running, ties->start_failure, ties->dormant};
    for (size_t i = 0; ties->stands_by && i < COUNT_OF(own); i++)
        TRY(walk_add(path, &system->pool, own[i], error));
    for (size_t k = 0; ties->rates != NULL && k < part->process.transition_count; k++)
        TRY(walk_add(path, &system->pool, ties->rates[k], error));
    for (size_t s = 0; s < part->process.state_count; s++)
        if (ties->stores[s] != NO_TIE)
            TRY(walk_add(path, &system->pool, system->ties.stores.items[ties->stores[s]].arrival,
                         error));
    return ties->has_beta ? walk_add(path, &system->pool, ties->beta, error) : FMSS_OK;
}

/* All the ties together count as one user. */
static fmss_status note_ties(compiled_system *system, arena *scratch, fmss_error *error)
{
    const system_part *parts = system->parts.items;
    walk path = {.memory = scratch};
    for (size_t p = 0; p < system->parts.count; p++)
        if (parts[p].used && parts[p].ties != NULL)
            TRY(walk_ties(system, &parts[p], &path, error));
    for (size_t i = 0; i < system->ties.causes.count; i++) {
        const common_cause *cause = &system->ties.causes.items[i];
        if (cause->moves.count > 0 && parts[cause->moves.items->part].used)
            TRY(walk_add(&path, &system->pool, cause->rate, error));
    }
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(&system->pool, path.nodes.items[i]);
        if (node.op == OP_UNKNOWN && node.depends & ON_UNKNOWNS)
            system->unknowns.items[node.index].users++;
    }
    return FMSS_OK;
}

/* Going back through the pool meets each node after all that use it. */
static fmss_status note_performance(compiled_system *system, arena *scratch, fmss_error *error)
{
    bool *reached = NULL;
    ALLOCATE(reached, expression_count(&system->pool), scratch, error);
    reached[system->performance] = reached[system->demand] = true;
    for (size_t e = expression_count(&system->pool); e-- > 0;) {
        const expression_node node = expression_at(&system->pool, (expr)e);
        if (!reached[e] || !(node.depends & ON_UNKNOWNS))
            continue;
        if (node.op == OP_UNKNOWN)
            system->unknowns.items[node.index].in_performance = true;
        for (size_t i = 0; i < node.count; i++)
            reached[node.arguments[i]] = true;
    }
    return FMSS_OK;
}

fmss_status system_note_uses(compiled_system *system, arena *scratch, fmss_error *error)
{
    for (size_t p = 0; p < system->parts.count; p++) {
        const system_part *part = &system->parts.items[p];
        for (size_t i = 0; part->used && i < part->process.law.input_count; i++) {
            unknown *input = &system->unknowns.items[part->process.law.unknowns[i]];
            input->users++;
            input->in_unit_sum = input->in_unit_sum || part->unit_sum;
        }
    }
    TRY(system->ties.groups.count > 0 ? note_ties(system, scratch, error) : FMSS_OK);
    return note_performance(system, scratch, error);
}

bool has_large_chain(const compiled_system *system)
{
    for (size_t i = 0; system->unjoined != NULL && i < system->parts.count; i++)
        if (joint_process_size(&system->parts.items[i].process) > MOST_INTEGRATED_STATES)
            return true;
    return false;
}

bool has_fuzzy_laws(const compiled_system *system)
{
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (system->unknowns.items[u].users > 0)
            return true;
    return false;
}
