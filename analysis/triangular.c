#include "analysis/triangular.h"

#include "analysis/index.h"

typedef struct triangle {
    interval core;
    double left, right; /* How far each side moves from level 1 to level 0. */
    caveat caveats;
} triangle;

static triangle fit(const study *s, const grid *normalized, size_t time)
{
    const axis levels = tenths();
    const cell *top = grid_at(normalized, 0, time, study_level(s, 1));
    triangle shape = {top->range, INFINITY, INFINITY, top->caveats};
    for (size_t i = 0; i + 1 < levels.count; i++) {
        const cell *cut = grid_at(normalized, 0, time, study_level(s, levels.values[i]));
        shape.left = lesser(shape.left, (shape.core.low - cut->range.low) / (1 - levels.values[i]));
        shape.right =
            lesser(shape.right, (cut->range.high - shape.core.high) / (1 - levels.values[i]));
        shape.caveats = caveat_join(shape.caveats, cut->caveats);
    }
    return shape;
}

fmss_status triangular_need_levels(study *s)
{
    return study_need_levels(s, tenths());
}

fmss_status triangular_answer(study *s, assignment wanted, answer *out)
{
    grid normalized;
    grid table;
    TRY(index_grid(s, (assignment){wanted.quantity, NORMALIZED, true}, s->cuts.levels.count,
                   &normalized));
    TRY(study_grid(s, 1, s->query->levels.count, &table));
    for (size_t time = 0; time < table.time_count; time++) {
        const triangle shape = fit(s, &normalized, time);
        if (lesser(shape.left, shape.right) < -1e-8 * shape.core.high)
            TRY(warn(
                s->notes, s->error, NOWHERE,
                "no triangle fits inside the normalized index, whose bounds do not all narrow "
                "toward alpha = 1; triangular has a side of slope 0 there, so rely on extension"));
        for (size_t level = 0; level < table.level_count; level++) {
            const double depth = 1 - s->cuts.levels.items[level];
            const interval range = {greater(0, shape.core.low - depth * greater(0, shape.left)),
                                    lesser(1, shape.core.high + depth * greater(0, shape.right))};
            *grid_at(&table, 0, time, level) = (cell){.range = range, .caveats = shape.caveats};
        }
    }
    return answer_for_system(s, &table, out);
}
