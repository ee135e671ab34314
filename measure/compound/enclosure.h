/* A safe end of an objective over a box, from the enclosures of the parts' probabilities. */
#ifndef FMSS_MEASURE_COMPOUND_ENCLOSURE_H
#define FMSS_MEASURE_COMPOUND_ENCLOSURE_H

#include "measure/compound/pass.h"

/* At the time of the pass's last move. Each joint state counts for a value within `worth`. */
fmss_status objective_enclose(circuit_pass *pass, const objective *goal, scope over, interval worth,
                              double *out);

#endif
