/* The enclosure of a law box's mean, from those of its parts' laws. */
#ifndef FMSS_MEASURE_COMPOUND_LAW_ENCLOSURE_H
#define FMSS_MEASURE_COMPOUND_LAW_ENCLOSURE_H

#include "measure/compound/law_box.h"

fmss_status law_box_enclose(law_box *b, double time, enclosure *out);

/* Fills only the gaps of the free parts, in a box that is not `with_rates`. */
fmss_status law_box_enclose_gaps(law_box *b, double time, enclosure *of);

/* After that, encloses the mean with one unit of a free part held in a state. */
interval law_box_held(const law_box *b, const part_box *p, size_t state);

#endif
