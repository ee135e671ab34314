/* Seeded random plants of the kinds whose bounds are hard to prove. */
#ifndef FMSS_TESTS_PROPERTY_FAMILIES_H
#define FMSS_TESTS_PROPERTY_FAMILIES_H

#include "tests/property/plant.h"

/* Fills a zeroed plant. */
typedef void (*plant_family)(uint64_t *seed, plant *p);

void draw_steady(uint64_t *seed, plant *p);
void draw_transient(uint64_t *seed, plant *p);
void draw_shared(uint64_t *seed, plant *p);
void draw_banded(uint64_t *seed, plant *p); /* Too much output is a failure too. */
void draw_ageing(uint64_t *seed, plant *p);
void draw_stiff(uint64_t *seed, plant *p);
void draw_mean(uint64_t *seed, plant *p);
void draw_ageing_mean(uint64_t *seed, plant *p);
void draw_frequency(uint64_t *seed, plant *p);
void draw_reliability(uint64_t *seed, plant *p);
void draw_ageing_failures(uint64_t *seed, plant *p); /* Their frequency, or the reliability. */
void draw_mttf(uint64_t *seed, plant *p);
void draw_ageing_mttf(uint64_t *seed, plant *p);
void draw_modules_mttf(uint64_t *seed, plant *p);
void draw_unit_sums(uint64_t *seed, plant *p);

/* Both have 28 to 80 rates: in stages, and all side by side. */
void draw_stages(uint64_t *seed, plant *p);
void draw_station(uint64_t *seed, plant *p);

#endif
