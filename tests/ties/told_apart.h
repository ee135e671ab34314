/* A site by brute force: a chain that tells every unit apart, and shares no code with the library.
 */
#ifndef FMSS_TESTS_TIES_TOLD_APART_H
#define FMSS_TESTS_TIES_TOLD_APART_H

#include "tests/ties/site.h"

typedef struct site_answers {
    double unavailability, performance, frequency;
    double first_is_sound; /* The chance for a unit of the first kind. */
    double reliability;    /* Only at a finite time; */
    double mttf;           /* only in the limit. It is infinite where the site cannot fail. */
} site_answers;

/* In the limit, a maintained site has the means over a period. */
site_answers solve_site(const site *plant, site_point at, double time);

#endif
