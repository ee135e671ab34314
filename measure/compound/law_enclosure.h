/* The enclosure of a law box's mean, from those of its parts' laws. */
#ifndef FMSS_MEASURE_COMPOUND_LAW_ENCLOSURE_H
#define FMSS_MEASURE_COMPOUND_LAW_ENCLOSURE_H

#include "measure/compound/law_box.h"

fmss_status law_box_enclose(law_box *b, double time, enclosure *out);

#endif
