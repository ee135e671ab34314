/* How large a model may be. docs/limits.md states each of these. */
#ifndef FMSS_MODEL_LIMITS_H
#define FMSS_MODEL_LIMITS_H

enum {
    /* Of a file with its subsystems' files, and with each alias written out. */
    MOST_TEXT_MIB = 16,
    MOST_TEXT = MOST_TEXT_MIB << 20,

    MOST_YAML_NODES = 2000000, /* Of one file: keys, values, lists and maps, in aliases too. */
    MOST_DIRECTIVES = 100,
    DEEPEST_DOCUMENT = 32,
    DEEPEST_FORMULA = 100,
    LONGEST_FORMULA = 1000000, /* In numbers, names and signs. */
    LONGEST_NAME = 200,        /* In bytes. */
    MOST_STATES = 10000,       /* Of one component. */
    MOST_CHAIN_STATES = 2000,  /* Of one with rates, which is solved with dense matrices. */
    MOST_EVENTS = 1000000000,  /* Of an observed rate. */
    MOST_HEADINGS = 1000,      /* Of the columns that are read from one table. */
    MOST_TASKS = 100,          /* In the maintenance of one component. */
    MOST_SCENARIOS = 10000,
    DEEPEST_SUBSYSTEM = 16,

    /* Of a model with all its subsystems: */
    MOST_SUBSYSTEMS = 1000,
    MOST_UNITS = 1000000,
    MOST_UNIT_ROWS = 500000, /* So many are read and checked within 2 GB. */
    MOST_PERIODS = 5000000,
    MOST_TERMS = 20000000, /* Each state and each use of a unit, and each term of an opened sum. */
    MOST_COPIES = 2000000  /* The operations that writing out definitions adds. */
};

#endif
