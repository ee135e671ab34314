#include "analysis/bound/boxes.h"

#include "model/unit_sum.h"

fmss_status boxes_cut(const box_table *all, size_t time, size_t level, arena *memory, box_cut *out,
                      fmss_error *error)
{
    const compiled_system *system = all->system;
    const size_t count = system->unknowns.count;
    *out = (box_cut){.is_point = true};
    ALLOCATE(out->box, count, memory, error);
    for (size_t u = 0; u < count; u++)
        out->box[u] = fuzzy_cut(&system->numbers[u], all->levels.items[level]);
    if (system->subsystems.count > 0)
        ALLOCATE(out->caveats, count, memory, error);
    for (size_t i = 0; i < system->subsystems.count; i++) {
        const cell *cut = grid_at(&all->subsystems, i, time, level);
        out->box[system->subsystems.items[i].unknown] = cut->range;
        out->caveats[system->subsystems.items[i].unknown] = cut->caveats;
        out->all_caveats = caveat_join(out->all_caveats, cut->caveats);
    }
    TRY(unit_sums_narrow(system, out->box, memory, error));
    for (size_t u = 0; u < count && out->is_point; u++)
        out->is_point = out->box[u].low == out->box[u].high;
    return FMSS_OK;
}

size_t boxes_distinct_levels(const box_table *all, size_t level_count)
{
    const compiled_system *system = all->system;
    for (size_t u = 0; u < system->unknowns.count; u++) {
        const fuzzy_number *number = &system->numbers[u];
        if (number->support.low != number->core.low || number->support.high != number->core.high)
            return level_count;
    }
    return system->subsystems.count > 0 ? level_count : 1;
}
