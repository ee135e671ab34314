/* A mean over the joint states of independent units, whose laws range over a box. */
#ifndef FMSS_MEASURE_COMPOUND_LAW_BOX_H
#define FMSS_MEASURE_COMPOUND_LAW_BOX_H

#include "measure/compound/part_box.h"

/* Start from the first seven fields, with each part open. */
typedef struct law_box {
    size_t count;
    part_box *parts;
    interval worth;  /* Of any joint state. */
    bool with_rates; /* A worth is a sum of the rates of some of the moves that leave the state. */

    /* Gives the mean where each free part has its `law`, and the others their centre's. Fills each
     * free part's `held` for that choice. Rates stay as they are at the centre. */
    fmss_status (*hold)(struct law_box *b, law_choice laws, double *mean);
    double cost; /* Of that, in products. */
    arena *scratch;

    size_t free_units;
    bool ranked; /* Every free part is. */
    double means[LAW_CHOICES];
    double mass[LAW_CHOICES]; /* The product over all units. */
} law_box;

#endif
