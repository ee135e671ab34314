/* A measure as users know it: its name and its words, and how to make it for a system.
 * Each file of this folder defines one, and catalog.h lists them. */
#ifndef FMSS_MEASURE_KIND_H
#define FMSS_MEASURE_KIND_H

#include "base/axis.h"
#include "model/system.h"
#include "ugf/expectation.h"

struct measure;

/* What a measure is made for. Only one thread makes measures for a system at a time. */
typedef struct measure_request {
    compiled_system *system; /* Its pool gains expressions. */
    axis at;                 /* The arguments of a distribution function; none for the default. */
    size_t uses;             /* About the number of boxes that it will be opened over. */
    size_t budget;           /* As in an expectation_request. */
    monitor *watch;
    arena *memory;
    fmss_error *error;
    double window; /* The length of a mean's span, which ends at its time; 0 to start at time 0. */
} measure_request;

/* What each joint state earns. Its expectation is a measure. */
typedef struct system_reward {
    reward earned;

    /* The same by thresholds on an expression that does not jump at them; with none, if it is no
     * probability. */
    reward by_thresholds;

    interval limits; /* Of its expectation. */
    double scale;    /* The measure is this multiple of that. */
    axis at;         /* One for each threshold of `earned`. */
    const void *tag; /* Names it in the system's store of circuits; or NULL. */

    /* NULL, or how each unknown moves it, where that is known better than its form shows. */
    trend *trends;

    /* The measure is the reward's mean over that of this expression, in the same window. */
    bool has_divisor;
    expr divisor;
} system_reward;

typedef enum measure_unit {
    UNIT_NONE,
    UNIT_PROBABILITY,
    UNIT_PERFORMANCE,
    UNIT_PERFORMANCE_SQUARED,
    UNIT_TIME,
    UNIT_PER_TIME,
    UNIT_TIME_OF_SPAN, /* Summed over the periods of a demand table, as is the next. */
    UNIT_ENERGY_OF_SPAN
} measure_unit;

typedef enum measure_subject {
    OF_SYSTEM,    /* One number. Only these have importance and plans. */
    OF_MARGIN,    /* One for each argument. */
    OF_HISTORIES, /* The same, of how a reward varies between histories. By simulation alone. */
    OF_STATES,    /* One or more for each state. The methods work these out themselves. */
    OF_UNCERTAIN_STATES
} measure_subject;

typedef struct measure_kind {
    const char *name, *title;
    const char *phrase; /* For a sentence on a measure of the system. */
    measure_subject subject;
    measure_unit unit;
    measure_unit argument; /* The unit of `at`; none unless it is a distribution function. */
    bool timeless;

    trend sense;         /* How it moves as the system gains on the demand in every joint state. */
    bool ignores_demand; /* It moves so with the performance alone. */
    bool continuous;     /* In the performances. Most measures move in steps with them. */

    /* It is the expectation of a reward, or the mean of that over a window, */
    fmss_status (*reward)(const measure_request *request, system_reward *out);
    bool over_time;
    const char *momentary; /* For a mean: the measure that says the like of one instant. */

    /* For a probability: the loss that it is 1 less, which keeps the digits; or NULL. */
    const struct measure_kind *complement;

    /* or else this makes it. It then counts failures, and needs the rates of every part. */
    fmss_status (*make)(const measure_request *request, const struct measure **out);
} measure_kind;

#endif
