/* From a model to its system. `watch` may be NULL throughout, and so may `notes`. */
#ifndef FMSS_MODEL_COMPILE_H
#define FMSS_MODEL_COMPILE_H

#include "base/monitor.h"
#include "base/warnings.h"
#include "model/system.h"

/* The system that the model keeps, compiled or brought up to date if need be. It is borrowed until
 * the model changes. Adds to `notes` the warnings that compiling gave. Threads may ask at once. */
fmss_status model_system(const fmss_model *model, warnings *notes, monitor *watch,
                         const compiled_system **out, fmss_error *error);

/* Checks the model and compiles it afresh, for a caller that will change the system. That lives in
 * `memory`, and borrows the model's strings. It has no store of circuits. */
fmss_status system_compile(const fmss_model *model, arena *memory, warnings *notes, monitor *watch,
                           compiled_system **out, fmss_error *error);

/* Gives peaks[symbol][state]: the performance with each unknown at its peak, and each other
 * component in its best state. The model needs no system, demand or rates for this. */
fmss_status performance_peaks(const fmss_model *model, arena *memory, const double *const **peaks,
                              fmss_error *error);

#endif
