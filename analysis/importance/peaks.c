#include "analysis/importance/peaks.h"

#include "model/unit_sum.h"

fmss_status find_peaks(const compiled_system *system, arena *memory, double **out,
                       fmss_error *error)
{
    interval *cores = NULL;
    const system_part *missed = NULL;
    ALLOCATE(*out, system->unknowns.count, memory, error);
    ALLOCATE(cores, system->unknowns.count, memory, error);
    for (size_t u = 0; u < system->unknowns.count; u++) {
        (*out)[u] = fuzzy_peak(&system->numbers[u]);
        cores[u] = system->numbers[u].core;
    }
    TRY(unit_sums_narrow(system, cores, memory, error));
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (system->unknowns.items[u].in_unit_sum)
            (*out)[u] = interval_clamp(cores[u], (*out)[u]);
    TRY(unit_sums_meet(system, cores, memory, *out, &missed, error));
    if (missed == NULL)
        return FMSS_OK;
    return REFUSE(error, missed->where,
                  "importance needs the probabilities of \"%s\" to sum to 1 at their peaks; move "
                  "the peaks so that they do",
                  missed->name);
}
