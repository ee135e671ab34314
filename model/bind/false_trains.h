/* parallel(series(compressor, motor)), with three of each, reads as three trains and is the least
 * of six units. */
#ifndef FMSS_MODEL_BIND_FALSE_TRAINS_H
#define FMSS_MODEL_BIND_FALSE_TRAINS_H

#include "model/bind/binder.h"

/* Warns of each series of counted units that seems meant as trains. The system and the demand must
 * be bound. */
fmss_status warn_of_false_trains(binder *in);

#endif
