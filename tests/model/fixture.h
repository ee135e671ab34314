/* Small models from text, bound or refused. */
#ifndef FMSS_TESTS_MODEL_FIXTURE_H
#define FMSS_TESTS_MODEL_FIXTURE_H

#include "model/compile.h"
#include "tests/support/check.h"

#define FORMAT "format: 1\n"

/* A whole model with one component `a`, whose body starts at line 2, column 17. */
#define WITH_COMPONENT(body) FORMAT "components: {a: " body "}\nsystem: parallel(a)\ndemand: 1\n"

/* A model whose system starts at line 2, column 9, with names for it to use. */
#define WITH_SYSTEM(text)                                                                          \
    FORMAT "system: " text "\n"                                                                    \
           "demand: 1\n"                                                                           \
           "parameters: {two: 2, vague: [1, 2, 3]}\n"                                              \
           "components:\n"                                                                         \
           "  pump: {capacity: 5, unavailability: 0.1}\n"                                          \
           "  three: {count: 3, capacity: 5, unavailability: 0.1}\n"                               \
           "  none: {count: 0, capacity: 5, unavailability: 0.1}\n"

typedef struct fixture {
    fmss_model *model;
    arena memory;
    warnings notes;
    compiled_system *bound;
    fmss_error error;
} fixture;

/* Each fails the test unless the model binds. Text is called "m.yaml". */
void fixture_parse(fixture *made, const char *text);
void fixture_load(fixture *made, const char *path);

/* Binds the fixture's model, as it is now. */
fmss_status fixture_bind(fixture *made);
void fixture_free(fixture *made);

/* Fails the test unless the system has an unknown of this name and support. */
void assert_unknown(const compiled_system *bound, const char *name, double low, double high);

/* One output of a component's law, with the unknowns at their peaks. */
double rate_at_peak(const compiled_system *bound, size_t part, const char *from, const char *to);
double initial_at_peak(const compiled_system *bound, size_t part, const char *state);

/* A text that is bad input: where, and some words of the message. */
typedef struct refusal {
    const char *text;
    size_t line, column;
    const char *cause;
} refusal;

#define assert_refusals(table) check_refusals(COUNT_OF(table), table)
void check_refusals(size_t count, const refusal *table);

/* Text that grows, for large models. */
typedef LIST(char) long_text;
void append(long_text *text, arena *memory, const char *format, ...) PRINTF_LIKE(3, 4);

#endif
