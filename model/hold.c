#include "model/hold.h"

#include "expr/walk.h"

static size_t outermost_train(const compiled_system *system, const system_part *part)
{
    size_t train = part_train(part);
    while (train != NO_TIE && system->ties.trains.items[train].within != NO_TIE)
        train = system->ties.trains.items[train].within;
    return train;
}

bool hold_reaches_group(const compiled_system *system, size_t part)
{
    const system_part *parts = system->parts.items;
    const size_t train = outermost_train(system, &parts[part]);
    for (size_t p = 0; train != NO_TIE && p < system->parts.count; p++)
        if (parts[p].ties != NULL && part_is_within(system, &parts[p], train))
            return true;
    return parts[part].ties != NULL;
}

bool part_is_beside_hold(const compiled_system *system, const system_part *part)
{
    const unit_hold held = system->ties.held;
    return held.any && part->train > 0 &&
           outermost_train(system, part) ==
               outermost_train(system, &system->parts.items[held.part]);
}

bool hold_is_seen(const compiled_system *system, size_t part)
{
    const system_ties *ties = &system->ties;
    const part_ties *own = system->parts.items[part].ties;
    bool seen = false;
    for (size_t i = 0; own != NULL && i < ties->groups.items[own->group].parts.count; i++) {
        const part_ties *other =
            system->parts.items[ties->groups.items[own->group].parts.items[i]].ties;
        seen = seen || other->rates != NULL || other->stands_by;
    }
    for (size_t i = 0; i < ties->censuses.count; i++)
        seen = seen || ties->censuses.items[i].part == part;
    return seen;
}

static size_t state_at(const system_part *part, side state)
{
    return state == LOWER       ? 0
           : part->ties != NULL ? part->ties->best
                                : part->process.state_count - 1;
}

typedef struct unit_to_hold {
    size_t part, copy;
    size_t from_last; /* The argument for its state, counted back. */
    const walk *path;
} unit_to_hold;

static bool pick_state(void *context, expr e, expression_node node, expr *image)
{
    const unit_to_hold *unit = context;
    (void)e;
    if (node.op != OP_UNIT || node.index != unit->part || node.copy != unit->copy)
        return false;
    *image = walk_image(unit->path, node.arguments[node.count - unit->from_last]);
    return true;
}

fmss_status expression_hold(compiled_system *system, size_t part, side state, expr *e,
                            fmss_error *error)
{
    const system_part *held = &system->parts.items[part];
    walk path = {.memory = system->pool.memory};
    unit_to_hold unit = {part, held->count - 1, held->process.state_count - state_at(held, state),
                         &path};
    TRY(walk_from(&path, &system->pool, *e, error));
    return walk_rewrite(&path, &system->pool, &system->pool, pick_state, &unit, e, error);
}

static fmss_status drop_unit(compiled_system *system, size_t part, arena *memory, fmss_error *error)
{
    TRY(system_own_parts(system, memory, error));
    system_part *own = &system->parts.items[part];
    own->used = --own->count > 0;
    return FMSS_OK;
}

/* Only a net knows whether a sound unit runs or waits. A part of a group or a train keeps its
 * count, by which its units are numbered. */
fmss_status system_hold(compiled_system *system, size_t part, side state, arena *memory,
                        fmss_error *error)
{
    const system_part *own = &system->parts.items[part];
    const size_t held = state_at(own, state);
    system->circuits = NULL;
    if (own->ties == NULL || !own->ties->stands_by || held != own->ties->best) {
        TRY(expression_hold(system, part, state, &system->performance, error));
        TRY(expression_hold(system, part, state, &system->demand, error));
    }
    if (own->ties == NULL && own->train == 0)
        return drop_unit(system, part, memory, error);
    system->ties.held = (unit_hold){true, part, held};
    return FMSS_OK;
}
