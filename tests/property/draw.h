/* The parts of a random model. Numbers are round, so that ties and like terms are common and the
 * text holds them exactly. */
#ifndef FMSS_TESTS_PROPERTY_DRAW_H
#define FMSS_TESTS_PROPERTY_DRAW_H

#include "tests/property/toy.h"

typedef struct drawing {
    uint64_t seed;
    toy_kind kind;
    toy_model *model;
} drawing;

bool draw_chance(drawing *draw, double probability);

/* One of low, low + step, ..., high. */
double draw_step(drawing *draw, double low, double high, double step);

void draw_parameter(drawing *draw);

/* Each gives a value near `centre`. One that is an unknown of its own is called `name`. */
toy_value draw_performance(drawing *draw, const char *name, double centre);
toy_value draw_rate(drawing *draw, const char *name, double centre);
toy_value draw_mean_time(drawing *draw, const char *name, double centre);
toy_value draw_probability(drawing *draw, const char *name, double centre);
toy_value draw_unavailability(drawing *draw, const char *name, double centre);

/* Adds a component of at most `room` joint states, two or more, whose performance is at least
 * `least`. */
void draw_component(drawing *draw, size_t room, size_t most_copies, double least);

#endif
