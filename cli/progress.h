/* A line on the terminal that shows how far a long job has come, and how long it has to go. */
#ifndef FMSS_CLI_PROGRESS_H
#define FMSS_CLI_PROGRESS_H

#include <stdbool.h>

/* Times are in seconds. */
typedef struct progress_line {
    bool on_terminal;
    int width; /* Of the longest line shown; 0 before there is one. */
    double start;
    double seconds, done;               /* At the last report. */
    double recent_seconds, recent_done; /* Sums in which the older reports have faded. */
} progress_line;

progress_line progress_start(void);

/* An fmss_progress whose context is a progress_line. Shows the line from the first second on, if
 * standard error is a terminal, and cancels the job once a signal has come. */
bool progress_report(double done, void *context);

void progress_clear(const progress_line *line);

/* Notes that a share is done so long after the start, and gives the time left at the recent pace:
 * infinity while nothing moves. */
double progress_time_left(progress_line *line, double seconds, double done);

typedef struct time_left_text {
    char text[40];
} time_left_text;

/* Such as ", about 40 seconds left", with no more digits than a guess deserves; or empty. */
time_left_text progress_phrase(double seconds_left);

#endif
