/* Enclosures of the first failure among modules in series, over a box. */
#ifndef FMSS_MEASURE_COMPOUND_LIFE_ENCLOSURE_H
#define FMSS_MEASURE_COMPOUND_LIFE_ENCLOSURE_H

#include "markov/imprecise/chain.h"
#include "measure/measure.h"

/* Start from the first two fields. */
typedef struct modules_box {
    const series_modules *modules;
    scope over;

    imprecise_chain *chains; /* For each module. */
    interval **lives;        /* Room for an entry of each. */
    double *worths;
    arena *scratch;
} modules_box;

fmss_status reliability_enclose(modules_box *b, double time, enclosure *out);

/* It takes no notice of the time. */
fmss_status mttf_enclose(modules_box *b, double time, enclosure *out);

#endif
