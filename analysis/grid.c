#include "analysis/grid.h"

interval cell_safe_within(const cell *bounds, interval limits)
{
    const interval safe = cell_safe_ends(bounds);
    const interval found = cell_ends(bounds);

    /* A safe end that is NaN gives way to the limit. */
    return (interval){lesser(found.low, safe.low > limits.low ? safe.low : limits.low),
                      greater(found.high, safe.high < limits.high ? safe.high : limits.high)};
}

fmss_status check_row_count(double count, fmss_error *error)
{
    if (count > MOST_ROWS)
        return REFUSE(
            error, NOWHERE,
            "the query needs more than the limit of %d rows; ask for fewer times or levels",
            MOST_ROWS);
    return FMSS_OK;
}

fmss_status grid_allocate(grid *table, arena *memory, fmss_error *error)
{
    TRY(check_row_count((double)table->subject_count * (double)table->time_count *
                            (double)table->level_count,
                        error));
    ALLOCATE(table->cells, grid_size(table), memory, error);
    return FMSS_OK;
}

bool grid_passes_one(const grid *table)
{
    for (size_t i = 0; i < grid_size(table); i++)
        if (table->cells[i].range.high > 1 + 1e-9)
            return true;
    return false;
}
