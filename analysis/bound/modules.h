/* A face whose measure has modules: each is bounded on its own, and then the rest with those held.
 */
#ifndef FMSS_ANALYSIS_BOUND_MODULES_H
#define FMSS_ANALYSIS_BOUND_MODULES_H

#include "analysis/bound/face.h"
#include "analysis/bound/request.h"

/* For one time, and a face that stands at a point of its box. `*done` is false if there are none.
 */
fmss_status bound_by_modules(const face *free, const bound_request *request, size_t when,
                             law_bounder bound_laws, arena *scratch, extremum *out, bool *done);

#endif
