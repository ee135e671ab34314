#include "measure/like_units.h"

#include <string.h>

#include "base/count.h"

static bool are_alike(const system_part *a, const system_part *b)
{
    return processes_are_equal(&a->process, &b->process) &&
           memcmp(a->performance, b->performance, a->process.state_count * sizeof(expr)) == 0;
}

static bool is_seated(const compiled_system *system, expression_node node)
{
    return node.op == OP_UNIT && node.index < system->parts.count;
}

static void find_uses(const compiled_system *system, const expression_pool *pool, const walk *path,
                      size_t copies, unit_seating *out)
{
    for (size_t i = 0; i < path->nodes.count; i++) {
        const expr user = path->nodes.items[i];
        const expression_node node = expression_at(pool, user);
        for (size_t k = 0; k < node.count; k++) {
            const expression_node unit = expression_at(pool, node.arguments[k]);
            if (!is_seated(system, unit))
                continue;
            unit_seating *own = &out[unit.index];
            own->scattered = own->scattered || !operation_is_symmetric(node.op) ||
                             (own->use_count > 0 && own->user != user) ||
                             own->use_count == system->parts.items[unit.index].count / copies;
            own->use_count++;
            own->user = user;
        }
    }
}

static bool can_swap(const compiled_system *system, const unit_seating *seats, size_t a, size_t b)
{
    return seats[a].user == seats[b].user && !seats[a].scattered && !seats[b].scattered &&
           !has_held_unit(&system->ties, a) && !has_held_unit(&system->ties, b) &&
           seats[a].each == 0 && seats[b].each == 0 &&
           are_alike(&system->parts.items[a], &system->parts.items[b]);
}

fmss_status group_units(const compiled_system *system, const expression_pool *pool,
                        const walk *path, size_t copies, size_t most, unit_seating *seats,
                        arena *memory, joint_space *space, fmss_error *error)
{
    LIST(size_t) leaders = {0}; /* The first component of each group. */
    find_uses(system, pool, path, copies, seats);
    for (size_t i = 0; i < path->nodes.count && leaders.count <= most; i++) {
        const expression_node unit = expression_at(pool, path->nodes.items[i]);
        if (!is_seated(system, unit) || !seats[unit.index].matters ||
            seats[unit.index].unit_count > 0)
            continue;
        const system_part *part = &system->parts.items[unit.index];
        unit_seating *own = &seats[unit.index];
        const size_t sets = greater_size(part_train_copies(system, part) / copies, 1);
        own->unit_count = part->count / copies;
        own->each = sets > 1 ? own->unit_count / sets : 0;
        while (own->group < leaders.count &&
               !can_swap(system, seats, leaders.items[own->group], unit.index))
            own->group++;
        while (leaders.count < own->group + sets) {
            APPEND(leaders, unit.index, path->memory, error);
            TRY(space_add_group(space, &part->process, memory, error));
        }
        own->first_unit = space->groups.items[own->group].count;
        for (size_t set = 0; set < sets; set++)
            space->groups.items[own->group + set].count += own->unit_count / sets;
        space->groups.items[own->group + sets - 1].count -=
            has_held_unit(&system->ties, unit.index);
    }
    return FMSS_OK;
}
