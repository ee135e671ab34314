#include "model/builder/plant.h"

#include "model/kept.h"
#include "model/slots.h"
#include "model/symbols.h"

/* The state down makes way, so nothing may be said of it yet. */
static bool can_take_modes(const fmss_model *model, const symbol *unit)
{
    if (!unit->by_capacity || unit->law != NO_LAW || unit->is_row)
        return false;
    for (size_t i = 0; i < unit->slots.count; i++)
        if (slot_of(model, unit, i)->target.state == STATE_DOWN)
            return false;
    return true;
}

fmss_status build_mode(fmss_model *model, size_t owner, const char *name, position at,
                       fmss_error *error)
{
    symbol *unit = &model->symbols.items[owner];
    if (unit->by_modes)
        return model_declare_state(model, owner, name, at, error);
    if (!can_take_modes(model, unit))
        return REFUSE(error, model_place(model, at),
                      "component \"%s\" cannot have modes, which are for a unit that has nothing "
                      "but its capacity so far",
                      unit->name);
    const symbol before = *unit;
    unit->by_capacity = false;
    unit->by_modes = true;
    memset(&unit->states, 0, sizeof unit->states);
    fmss_status status = model_declare_state(model, owner, "up", at, error);
    if (status == FMSS_OK)
        status = model_declare_state(model, owner, name, at, error);
    if (status != FMSS_OK)
        *unit = before;
    return status;
}

void put_supply(fmss_model *model, size_t owner, unit_supply added)
{
    symbol *unit = &model->symbols.items[owner];
    size_t kept = 0;
    keeper_drop(model->kept);
    for (size_t i = 0; i < unit->supplies.count; i++) {
        const unit_supply held = unit->supplies.items[i];
        if (held.kind != added.kind || held.state != added.state)
            unit->supplies.items[kept++] = held;
    }
    if (added.of.name != NULL)
        unit->supplies.items[kept++] = added;
    unit->supplies.count = kept;
}

fmss_status build_supply(fmss_model *model, size_t owner, unit_supply added, fmss_error *error)
{
    TRY(model_keep_text(model, added.of.name, &added.of.name, error));
    if (!LIST_RESERVE(model->symbols.items[owner].supplies, 1, &model->memory))
        return OUT_OF_MEMORY(error);
    put_supply(model, owner, added);
    return FMSS_OK;
}

fmss_status build_crew_order(fmss_model *model, size_t owner, const char *order, place where,
                             fmss_error *error)
{
    const bool by_priority = strcmp(order, "priority") == 0;
    if (!by_priority && strcmp(order, "shared") != 0)
        return REFUSE(error, where, "unknown order \"%s\"; write shared or priority", order);
    keeper_drop(model->kept);
    model->symbols.items[owner].by_priority = by_priority;
    return FMSS_OK;
}

fmss_status build_member(fmss_model *model, size_t owner, name_mention added, fmss_error *error)
{
    keeper_drop(model->kept);
    TRY(model_keep_text(model, added.name, &added.name, error));
    APPEND(model->symbols.items[owner].members, added, &model->memory, error);
    return FMSS_OK;
}

fmss_status build_cause_move(fmss_model *model, size_t owner, named_move added, fmss_error *error)
{
    keeper_drop(model->kept);
    TRY(model_keep_text(model, added.from.name, &added.from.name, error));
    TRY(model_keep_text(model, added.to.name, &added.to.name, error));
    APPEND(model->symbols.items[owner].moves, added, &model->memory, error);
    return FMSS_OK;
}
