#include "analysis/planner/pins.h"

#include <string.h>

#include "model/unit_sum.h"

static pin *find_pin(const pin_set *pins, const compiled_system *system, size_t u)
{
    const interval cut = fuzzy_cut(&system->numbers[u], pins->alpha);
    for (size_t i = 0; i < pins->all.count; i++) {
        pin *at = &pins->all.items[i];
        if (at->cut.low == cut.low && at->cut.high == cut.high &&
            strcmp(at->name, system->unknowns.items[u].name) == 0)
            return at;
    }
    return NULL;
}

fmss_status pins_add(pin_set *pins, const compiled_system *system, size_t u, double value,
                     bool is_firm, fmss_error *error)
{
    pin *old = find_pin(pins, system, u);
    if (old != NULL) {
        *old = old->is_firm ? *old : (pin){old->name, old->cut, value, is_firm};
        return FMSS_OK;
    }
    const pin added = {arena_print(pins->memory, "%s", system->unknowns.items[u].name),
                       fuzzy_cut(&system->numbers[u], pins->alpha), value, is_firm};
    if (added.name == NULL)
        return OUT_OF_MEMORY(error);
    APPEND(pins->all, added, pins->memory, error);
    return FMSS_OK;
}

static fuzzy_number crisp(double value)
{
    return (fuzzy_number){.support = interval_point(value), .core = interval_point(value)};
}

fmss_status pins_gather(pin_set *pins, design_solver *solver, const compiled_system *system,
                        const plan_goal *aimed, arena *scratch, fmss_error *error)
{
    compiled_system held = *system;
    fuzzy_number *numbers = NULL;
    bool is_open = false;
    ALLOCATE(numbers, system->unknowns.count, scratch, error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const pin *at = find_pin(pins, system, u);
        const bool is_firm = at != NULL && at->is_firm;
        numbers[u] = is_firm ? crisp(at->value) : system->numbers[u];
        is_open = is_open || !is_firm;
    }
    if (!is_open || pins->is_closed)
        return FMSS_OK;
    fmss_query query = goal_query(solver, aimed, SCREENING);
    goal_bounds solved;
    held.numbers = numbers;
    query.explain = true;
    TRY(goal_solve(solver, &held, aimed, &query, NULL, &solved, error));
    const cell *found = &solved.found;
    for (size_t i = 0; i < found->witness_count; i++)
        TRY(pins_add(pins, system, found->witnesses[i].unknown, found->witnesses[i].at[aimed->end],
                     found->range.low < found->range.high, error));
    return FMSS_OK;
}

fmss_status pins_apply(const pin_set *pins, const compiled_system *system, arena *memory,
                       compiled_system *out, double **point, fmss_error *error)
{
    fuzzy_number *numbers = NULL;
    interval *box = NULL;
    const system_part *missed = NULL;
    ALLOCATE(numbers, system->unknowns.count, memory, error);
    ALLOCATE(box, system->unknowns.count, memory, error);
    ALLOCATE(*point, system->unknowns.count, memory, error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const pin *at = find_pin(pins, system, u);
        (*point)[u] = at != NULL ? at->value : fuzzy_peak(&system->numbers[u]);
        numbers[u] = crisp((*point)[u]);
        box[u] = numbers[u].core;
    }
    bool has_point = true;
    for (size_t i = 0; i < system->subsystems.count; i++)
        has_point =
            has_point && find_pin(pins, system, system->subsystems.items[i].unknown) != NULL;
    TRY(unit_sums_meet(system, box, memory, *point, &missed, error));
    if (missed != NULL || !has_point)
        return REFUSE(error, NOWHERE, "no one point serves all the stages");
    TRY(system_copy(system, memory, out, error));
    out->numbers = numbers;
    out->subsystems.count = 0;
    out->circuits = NULL;
    return FMSS_OK;
}
