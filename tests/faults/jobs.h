/* Small jobs that together reach every part of the library. */
#ifndef FMSS_TESTS_FAULTS_JOBS_H
#define FMSS_TESTS_FAULTS_JOBS_H

#include "tests/support/solve.h"

#define FORMAT_1 EXAMPLES "../tests/faults/format1/"

typedef fmss_status (*job_call)(const fmss_model *model, const fmss_query *query,
                                fmss_results **results, fmss_error *error);

typedef struct job {
    const char *name;
    job_call call;
    const char *path, *text; /* Of the model; one of the two. */
    question asked;
    const char *scenario; /* May be NULL. */
} job;

/* The first KEPT_JOB_COUNT have their rows in FORMAT_1, as NAME.rows.csv. */
enum {
    KEPT_JOB_COUNT = 8
};
extern const job JOBS[];
extern const size_t JOB_COUNT;

/* fmss_check, as a job_call. */
fmss_status job_check(const fmss_model *model, const fmss_query *query, fmss_results **results,
                      fmss_error *error);

fmss_status job_read(const job *task, fmss_model **model, fmss_error *error);

/* Both fail the running test where the library fails. */
fmss_model *job_model(const job *task);
fmss_query *job_query(const job *task, size_t threads);

/* Runs the job, and writes its results in every format that they have. */
fmss_status job_run(const job *task, const fmss_model *model, const fmss_query *query, FILE *stream,
                    fmss_error *error);

#endif
