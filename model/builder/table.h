/* The steps that build a table of units, and a demand table. */
#ifndef FMSS_MODEL_BUILDER_TABLE_H
#define FMSS_MODEL_BUILDER_TABLE_H

#include "model/builder/builder.h"

/* As build_unit, for a row of a table. */
fmss_status build_row(fmss_model *model, size_t table, const char *name, position at,
                      const source *capacity, fmss_error *error);

typedef struct demand_table {
    size_t count;
    const double *loads;
    source scale, step;
} demand_table;

/* Replaces any demand that the model has. */
fmss_status build_demand_table(fmss_model *model, const demand_table *given, place where,
                               fmss_error *error);

#endif
