/* How large a model may be. docs/model-file.md states each of these. */
#ifndef FMSS_MODEL_LIMITS_H
#define FMSS_MODEL_LIMITS_H

enum {
    /* Of a file with its subsystems' files, and with each alias written out. */
    MOST_TEXT_MIB = 16,
    MOST_TEXT = MOST_TEXT_MIB << 20,

    DEEPEST_DOCUMENT = 32,
    DEEPEST_FORMULA = 100,
    LONGEST_FORMULA = 1000000, /* In numbers, names and signs. */
    LONGEST_NAME = 200,        /* In bytes. */
    MOST_STATES = 10000,       /* Of one component. */
    MOST_EVENTS = 1000000000,  /* Of an observed rate. */
    MOST_PERIODS = 5000000,    /* Of a demand table. */
    DEEPEST_SUBSYSTEM = 16,

    /* Of a model with all its subsystems: */
    MOST_SUBSYSTEMS = 1000,
    MOST_UNITS = 1000000,
    MOST_TERMS = 20000000 /* Each state of each unit, and each use of a unit. */
};

#endif
