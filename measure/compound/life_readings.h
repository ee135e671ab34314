/* The parts that a measure of the first failure reads. */
#ifndef FMSS_MEASURE_COMPOUND_LIFE_READINGS_H
#define FMSS_MEASURE_COMPOUND_LIFE_READINGS_H

#include "markov/joint_space.h"
#include "measure/measure.h"
#include "ugf/circuit.h"

typedef LIST(part_reading) reading_list;

/* The independent parts among the inputs of the availability, with its ranks. One more part stands
 * for all groups: its law has their unknowns that the modules need, and nothing is proved of it. */
fmss_status life_readings(const compiled_system *system, const objective *availability,
                          const series_modules *modules, arena *memory, reading_list *out,
                          fmss_error *error);

#endif
