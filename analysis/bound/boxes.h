/* The box of a system's unknowns at each of some times and levels. */
#ifndef FMSS_ANALYSIS_BOUND_BOXES_H
#define FMSS_ANALYSIS_BOUND_BOXES_H

#include "analysis/grid.h"
#include "base/axis.h"
#include "model/system.h"

typedef struct box_table {
    const compiled_system *system;
    axis times;
    LIST(double) levels;
    grid subsystems; /* The unavailability of each. Only these change with time. */
} box_table;

/* One of them, as the unit sums narrow it. */
typedef struct box_cut {
    interval *box;
    caveat *caveats; /* Of each interval; NULL where there are none. */
    caveat all_caveats;
    bool is_point;
} box_cut;

fmss_status boxes_cut(const box_table *all, size_t time, size_t level, arena *memory, box_cut *out,
                      fmss_error *error);

/* How many of the first `level_count` levels need solving: one, if all have the same box. */
size_t boxes_distinct_levels(const box_table *all, size_t level_count);

#endif
