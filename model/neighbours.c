#include "model/neighbours.h"

#include "model/product_form.h"

/* Marks the parts under any node that has some of the outputs below it, but not all. Past 64, some
 * outputs share a bit, which only leaves a neighbour out. */
static fmss_status mark_neighbours(const join_request *request, const walk *path, arena *scratch,
                                   bool *marks)
{
    const compiled_system *system = request->system;
    uint64_t *below = NULL;
    uint64_t all = 0;
    bool *between = NULL;
    ALLOCATE(below, path->nodes.count, scratch, request->error);
    ALLOCATE(between, path->nodes.count, scratch, request->error);
    for (size_t i = 0; i < request->output_count; i++)
        all |= below[walk_position(path, request->outputs[i])] = UINT64_C(1) << i % 64;
    for (size_t at = 0; at < path->nodes.count; at++) {
        const expression_node node = expression_at(&system->pool, path->nodes.items[at]);
        for (size_t i = 0; i < node.count; i++)
            below[at] |= below[walk_position(path, node.arguments[i])];
        between[at] = below[at] != 0 && below[at] != all;
    }
    for (size_t at = path->nodes.count; at-- > 0;) {
        const expression_node node = expression_at(&system->pool, path->nodes.items[at]);
        for (size_t i = 0; between[at] && i < node.count; i++)
            between[walk_position(path, node.arguments[i])] = true;
        if (between[at] && node.op == OP_UNIT)
            marks[part_of_unit(system, node)] = true;
    }
    return FMSS_OK;
}

/* A group's outputs read no other unit, so none of its performances may. */
static bool is_free(const compiled_system *system, const system_part *part)
{
    bool free = part->ties == NULL && !part->unit_sum && !part->is_demand;
    for (size_t s = 0; free && s < part->process.state_count; s++)
        free = !(expression_at(&system->pool, part->performance[s]).depends & ON_UNITS);
    return free;
}

static fmss_status tie_loosely(size_t group, system_part *part, arena *memory, fmss_error *error)
{
    const size_t count = part->process.state_count;
    part_ties *ties = NULL;
    size_t *none = NULL;
    ALLOCATE(ties, 1, memory, error);
    ALLOCATE(none, count, memory, error);
    for (size_t s = 0; s < count; s++)
        none[s] = NO_TIE;
    *ties = (part_ties){group, count - 1, .crews = none, .stores = none};
    part->ties = ties;
    return FMSS_OK;
}

fmss_status take_in_neighbours(const join_request *request, const walk *structure, arena *scratch,
                               bool *any)
{
    compiled_system *system = request->system;
    const size_t group = system->parts.items[request->group->parts.items[0]].ties->group;
    system_part *parts =
        arena_copy(scratch, system->parts.items, system->parts.count, sizeof *parts);
    system_group *groups =
        arena_copy(scratch, system->ties.groups.items, system->ties.groups.count, sizeof *groups);
    bool *marks = NULL;
    if (parts == NULL || groups == NULL)
        return OUT_OF_MEMORY(request->error);
    ALLOCATE(marks, system->parts.count, scratch, request->error);
    TRY(mark_neighbours(request, structure, scratch, marks));
    groups[group].parts.capacity = groups[group].parts.count;
    for (size_t p = 0; p < system->parts.count; p++) {
        if (!marks[p] || !is_free(system, &parts[p]))
            continue;
        TRY(tie_loosely(group, &parts[p], scratch, request->error));
        if (product_form_suits(system, request->group, &parts[p]))
            APPEND(groups[group].parts, p, scratch, request->error);
        else
            parts[p].ties = NULL;
    }
    *any = groups[group].parts.count > request->group->parts.count;
    system->parts.items = parts;
    system->ties.groups.items = groups;
    return FMSS_OK;
}
