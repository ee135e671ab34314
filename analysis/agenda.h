/* Which method gives which measure. */
#ifndef FMSS_ANALYSIS_AGENDA_H
#define FMSS_ANALYSIS_AGENDA_H

#include "analysis/study.h"

/* A measure and the method that is to give it. */
typedef struct order {
    measure quantity;
    method way;
    bool asked; /* Else the method is a default, and may be left out. */
} order;

typedef struct agenda {
    size_t count;
    order items[MEASURE_COUNT * METHOD_COUNT];
} agenda;

/* The orders that the study's query comes to. A method that does not suit the model is refused, or
 * left out with a note if it is a default. Finds the states where an order needs them. */
fmss_status agenda_make(study *s, agenda *out);

bool is_of_states(measure quantity);

#endif
