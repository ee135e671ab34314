#include "model/system.h"

fmss_status system_copy(const compiled_system *from, arena *memory, compiled_system *out,
                        fmss_error *error)
{
    *out = *from;
    return expression_pool_copy(&from->pool, memory, &out->pool) ? FMSS_OK : OUT_OF_MEMORY(error);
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
    return note_performance(system, scratch, error);
}

bool has_fuzzy_laws(const compiled_system *system)
{
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (system->unknowns.items[u].users > 0)
            return true;
    return false;
}
