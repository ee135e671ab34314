/* Safe ends for a change in some parts' laws: how far each law moves, times what that is worth. */
#ifndef FMSS_ANALYSIS_BOUND_CHANGE_H
#define FMSS_ANALYSIS_BOUND_CHANGE_H

#include "analysis/bound/request.h"

/* Gives a box in which each unknown that moves a formula one way is at the end that serves the
 * bound, if the formula is from change_make. Else it gives the request's. */
fmss_status change_pin(const bound_request *request, arena *memory, const interval **out,
                       fmss_error *error);

/* Encloses any formula over a box at each of the workspace's times, if only by its limits. */
fmss_status change_enclose(workspace *w, const measure *f, const interval *box,
                           measure_bounder bound, arena *memory, interval *out);

#endif
