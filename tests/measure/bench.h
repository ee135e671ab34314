/* A random model, compiled, with a workspace in which its measures can be called. */
#ifndef FMSS_TESTS_MEASURE_BENCH_H
#define FMSS_TESTS_MEASURE_BENCH_H

#include "tests/support/solve.h"

#include "measure/catalog.h"
#include "measure/measure.h"

enum {
    MOST_UNKNOWNS = 24
};

typedef struct bench {
    fmss_model *model;
    compiled_system system;
    arena memory;
    workspace w;
    interval box[MOST_UNKNOWNS];
    char text[2000];
    fmss_error error;
} bench;

/* Each @ becomes a random interval, `spread` wide for its size. The times must last. */
void open_bench(const char *pattern, double spread, axis times, uint64_t *seed, bench *b);
void close_bench(bench *b);

const measure *make_measure(bench *b, measure_id id);

/* Of the measure's first number. */
double value_at(bench *b, measure_call *call, const double *point, size_t when);

#endif
