/* A system in which a component, or one of its modes, never fails. */
#ifndef FMSS_MODEL_PERFECT_H
#define FMSS_MODEL_PERFECT_H

#include "model/system.h"

#define ALL_MODES SIZE_MAX

typedef struct failure_source {
    size_t part;
    size_t mode; /* A state, or ALL_MODES. */
} failure_source;

/* In a copy from system_copy, no unit of the part then comes to that state, or leaves its sound
 * one: not at the start, by a rate, a common cause, a failed start or a maintenance. It keeps its
 * planned stops, unless it has no rates. The copy must not be joined yet if the part is in a group.
 */
fmss_status system_perfect(compiled_system *system, failure_source gone, arena *memory,
                           fmss_error *error);

#endif
