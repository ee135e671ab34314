#include "analysis/study.h"

#include "model/join.h"

fmss_status study_open(study *s, monitor *watch)
{
    const fmss_query *query = s->query;
    team *lender = s->threads.lender;
    s->threads = (team){.size = query->threads,
                        .brief = team_is_brief(s->source, query->times.count),
                        .watch = watch,
                        .error = s->error,
                        .first = {.integrator = query->integrator,
                                  .optimizer = query->optimizer,
                                  .tolerance = query->tolerance,
                                  .effort = query->effort,
                                  .lender = lender != NULL ? &lender->first : NULL},
                        .lender = lender};
    s->cuts = (box_table){.system = &s->system, .times = query->times};
    for (size_t i = 0; i < query->levels.count; i++)
        APPEND(s->cuts.levels, query->levels.values[i] == FMSS_MEAN ? 0.5 : query->levels.values[i],
               s->memory, s->error);
    return system_copy(s->source, s->memory, &s->system, s->error);
}

void study_close(study *s)
{
    team_close(&s->threads);
}

fmss_status study_join(study *s, compiled_system *copy)
{
    const axis times = s->query->times;
    const join_options options = {times.count == 1 && times.values[0] == FMSS_STEADY,
                                  .watch = s->threads.watch};
    return system_join(copy, options, s->memory, s->error);
}

size_t study_level(const study *s, double alpha)
{
    const size_t stand_in = query_wants_mean(s->query) ? query_mean_level(s->query) : SIZE_MAX;
    size_t level = 0;
    while (level < s->cuts.levels.count &&
           (s->cuts.levels.items[level] != alpha || level == stand_in))
        level++;
    return level;
}

fmss_status study_need_levels(study *s, axis levels)
{
    for (size_t i = 0; i < levels.count; i++)
        if (study_level(s, levels.values[i]) == s->cuts.levels.count)
            APPEND(s->cuts.levels, levels.values[i], s->memory, s->error);
    return FMSS_OK;
}

fmss_status study_grid(study *s, size_t subject_count, size_t level_count, grid *out)
{
    *out = (grid){subject_count, s->cuts.times.count, level_count, NULL};
    return grid_allocate(out, s->memory, s->error);
}

interval study_limits(const study *s, measure_id quantity)
{
    const interval limits = measure_limits(quantity);
    return s->source->base == NULL ? limits : interval_subtract(limits, limits);
}

measure_request study_request(study *s)
{
    return (measure_request){.system = &s->system,
                             .at = s->query->at,
                             .uses = s->cuts.levels.count,
                             .watch = s->threads.watch,
                             .memory = s->memory,
                             .error = s->error,
                             .window = s->query->window};
}

fmss_status answer_add(study *s, const char *subject, const grid *table, size_t first, axis at,
                       answer *out)
{
    const grid own = {at.count > 0 ? at.count : 1, table->time_count, table->level_count,
                      grid_at(table, first, 0, 0)};
    if (subject == NULL)
        return OUT_OF_MEMORY(s->error);
    APPEND(out->entries, ((answer_entry){subject, own, at}), s->memory, s->error);
    return FMSS_OK;
}
