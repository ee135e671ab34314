/* Binds trains. The components in one are bound as the units of its first copy. */
#ifndef FMSS_MODEL_BIND_TRAIN_H
#define FMSS_MODEL_BIND_TRAIN_H

#include "model/bind/binder.h"

/* Lists the system's trains, and tells each part its own. */
fmss_status list_trains(binder *in);

/* Lets a train stand for its copies, and gives the parts within it their units. */
fmss_status bind_train(binder *in, size_t owner);

#endif
