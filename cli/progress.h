/* A line on the terminal that shows how far a long solve has come. */
#ifndef FMSS_CLI_PROGRESS_H
#define FMSS_CLI_PROGRESS_H

#include <stdbool.h>

typedef struct progress {
    double start; /* In seconds. */
    bool on_terminal;
    int width; /* Of the line shown; 0 before there is one. */
} progress;

progress progress_start(void);

/* An fmss_progress whose context is a progress. Shows the line after the first second, if standard
 * error is a terminal, and cancels the solve once a signal has come. */
bool progress_report(double done, void *context);

void progress_clear(const progress *line);

#endif
