#include "analysis/importance/importance_study.h"

#include "analysis/importance/peaks.h"

measure_request importance_request(const importance_study *asked)
{
    measure_request request = study_request(asked->s);
    request.system = asked->system;
    return request;
}

fmss_status importance_make(importance_study *asked)
{
    study *s = asked->s;
    measure_request request = importance_request(asked);
    system_reward earnings = {0};
    double *peaks = NULL;
    request.uses = asked->system == &s->system ? request.uses : 1;
    TRY(find_peaks(asked->system, s->memory, &peaks, s->error));
    asked->peaks = peaks;
    if (asked->kind->over_time)
        TRY(asked->kind->reward(&request, &earnings));
    asked->has_divisor = earnings.has_divisor;
    return measure_make(asked->kind, &request, &asked->f);
}

fmss_status importance_open(study *s, compiled_system *system, importance_study *out)
{
    const measure_id quantity = s->query->measures[0];
    *out = (importance_study){.s = s,
                              .system = system,
                              .kind = kind_of(quantity == AVAILABILITY ? UNAVAILABILITY : quantity),
                              .sign = quantity == AVAILABILITY ? -1 : 1};
    return importance_make(out);
}

bool importance_is_integrated(const importance_study *asked)
{
    bool integrated = asked->s->query->integrator == FMSS_INTEGRATOR_CVODE;
    for (size_t c = 0; c < asked->system->parts.count; c++) {
        const process *moves = &asked->system->parts.items[c].process;
        integrated = integrated || moves->ages || !process_is_chain(moves);
    }
    return integrated;
}

cell importance_signed(const importance_study *asked, cell found)
{
    found.range = asked->sign < 0 ? interval_negate(found.range) : found.range;
    found.safe = asked->sign < 0 ? interval_negate(found.safe) : found.safe;
    return found;
}

fmss_status importance_go_to(const importance_study *asked, workspace *w, size_t time,
                             double **peaks)
{
    const study *s = asked->s;
    const compiled_system *system = asked->system;
    *peaks = arena_copy(&w->task, asked->peaks, system->unknowns.count, sizeof **peaks);
    if (*peaks == NULL)
        return OUT_OF_MEMORY(w->error);
    for (size_t i = 0; i < system->subsystems.count; i++)
        (*peaks)[system->subsystems.items[i].unknown] =
            interval_middle(grid_at(&s->cuts.subsystems, i, time, study_level(s, 1))->range);
    return workspace_set_times(w, axis_part(s->cuts.times, time, 1));
}
