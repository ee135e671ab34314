#include "analysis/bounds/witness.h"

#include "base/sort.h"

fmss_status witness_cell(worker *w, const partial_point points[2], cell *out)
{
    const size_t lower_count = points[LOWER].count;
    const size_t count = lower_count + points[UPPER].count;
    keyed *order = NULL;
    fmss_witness *witnesses = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(order, count, &w->scratch, &w->error);
    ALLOCATE(witnesses, count, &w->scratch, &w->error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){(double)(i < lower_count ? points[LOWER].items[i]
                                                    : points[UPPER].items[i - lower_count])
                               .unknown,
                           i};
    TRY(sort_keyed(count, &order, &w->scratch, &w->error));

    size_t listed = 0;
    for (size_t start = 0, end = 0; start < count; start = end) {
        double values[2] = {NAN, NAN};
        for (; end < count && order[end].key == order[start].key; end++) {
            const size_t i = order[end].position;
            const side at = i < lower_count ? LOWER : UPPER;
            if (isnan(values[at]))
                values[at] = points[at].items[at == LOWER ? i : i - lower_count].value;
        }
        const char *name = w->study->system->unknowns.items[(size_t)order[start].key].name;
        witnesses[listed++] =
            (fmss_witness){name, values[isnan(values[LOWER])], values[!isnan(values[UPPER])]};
    }
    out->witness_count = (uint32_t)listed;
    out->witnesses = arena_copy(&w->kept, witnesses, listed, sizeof *witnesses);
    return out->witnesses == NULL ? OUT_OF_MEMORY(&w->error) : FMSS_OK;
}
