/* What the joint states in which a system meets its demand are wanted for, and how each is judged.
 */
#ifndef FMSS_MEASURE_WORKING_REQUEST_H
#define FMSS_MEASURE_WORKING_REQUEST_H

#include "base/monitor.h"
#include "model/system.h"
#include "ugf/circuit.h"

typedef enum working_purpose {
    FOR_RELIABILITY,
    FOR_MEAN_LIFE, /* The modules may then be wanted as one, too. */
    FOR_FREQUENCY  /* The system's groups are then joined, and each space has censuses. */
} working_purpose;

typedef struct working_request {
    const compiled_system *system;
    const char *measure; /* For messages. */
    working_purpose purpose;
    expr adequacy;
    const circuit *polynomial; /* Its inputs are the components that matter. */
    const interval *box;
    side end; /* Each joint state counts with its own least or greatest adequacy over the box. */
    monitor *watch;
} working_request;

/* Whether a joint state works, whose adequacy is this expression over unknowns. Sets `*searched` if
 * the end of that is not proved. */
fmss_status works_at_end(const working_request *request, const expression_pool *pool, expr adequacy,
                         arena *scratch, bool *works, bool *searched, fmss_error *error);

#endif
