/* Which method gives which measure. */
#ifndef FMSS_ANALYSIS_AGENDA_H
#define FMSS_ANALYSIS_AGENDA_H

#include "analysis/study.h"

typedef struct agenda {
    size_t count;
    assignment items[(size_t)MEASURE_COUNT * METHOD_COUNT];
} agenda;

/* The assignments that the study's query comes to. A method that does not suit the model is
 * refused, or left out with a note if it is a default. So is a time that the model has no answer
 * at. Finds the states where one needs them. */
fmss_status agenda_make(study *s, agenda *out);

/* The method to rest a decision on, for the kinds of value that the model has. */
method default_method(const compiled_system *source);

bool is_of_states(measure_id quantity);

#endif
