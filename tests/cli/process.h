/* Runs the built programs as a user would, in a folder that is empty at the start of each test. */
#ifndef FMSS_TESTS_CLI_PROCESS_H
#define FMSS_TESTS_CLI_PROCESS_H

#include <sys/types.h>

#include "tests/support/check.h"

#define FMSS (BUILT "fmss")
#define GRID (EXAMPLES "smart-grid.yaml")

/* The texts last until the next process ends. */
typedef struct outcome {
    int status; /* As a shell gives it: 128 and the signal's number, if one ended the process. */
    const char *out, *err;
} outcome;

/* A descriptor that is 0 here is caught for the outcome. */
typedef struct streams {
    int out, err;
} streams;

#define ARGUMENTS(...) ((const char *const[]){__VA_ARGS__, NULL})

pid_t start(streams given, const char *const *arguments);
outcome finish(pid_t process);

/* Runs fmss to its end. */
#define RUN(...) finish(start((streams){0}, ARGUMENTS(FMSS, __VA_ARGS__)))

/* What a run printed. It must have succeeded, with no warning. */
const char *output_of(outcome run);

/* Lists a test that runs in a new folder, which goes afterwards. */
#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, enter_new_folder, remove_folder)
int enter_new_folder(void **state);
int remove_folder(void **state);

void write_file(const char *path, const char *text);

/* The text lasts until the next call. */
const char *read_file(const char *path);

/* The entries of the test's folder, hidden ones too. */
size_t count_files(void);

size_t count_lines(const char *text);

#endif
