#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "cli/messages.h"

static double now(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

progress_line progress_start(void)
{
    return (progress_line){.start = now(), .on_terminal = isatty(STDERR_FILENO) == 1};
}

/* The memory grows with the job, so a long one has a calm estimate that still follows its stages.
 */
double progress_time_left(progress_line *line, double seconds, double done)
{
    const double memory = 2 + seconds / 4;
    const double kept = exp((line->seconds - seconds) / memory);
    line->recent_seconds = kept * line->recent_seconds + seconds - line->seconds;
    line->recent_done = kept * line->recent_done + done - line->done;
    line->seconds = seconds;
    line->done = done;
    return line->recent_done > 0 ? (1 - done) * line->recent_seconds / line->recent_done
                                 : (double)INFINITY;
}

time_left_text progress_phrase(double seconds_left)
{
    static const struct {
        double below, length, step;
        const char *name;
    } UNITS[] = {{30, 1, 5, "seconds"},         {95, 1, 10, "seconds"},
                 {20 * 60, 60, 1, "minutes"},   {95 * 60, 60, 5, "minutes"},
                 {48 * 3600, 3600, 1, "hours"}, {100 * 86400, 86400, 1, "days"}};
    if (seconds_left < 5)
        return (time_left_text){", a few seconds left"};
    time_left_text phrase = {""};
    for (size_t i = 0; i < COUNT_OF(UNITS) && phrase.text[0] == '\0'; i++)
        if (seconds_left < UNITS[i].below)
            (void)snprintf(phrase.text, sizeof phrase.text, ", about %.0f %s left",
                           UNITS[i].step * round(seconds_left / UNITS[i].length / UNITS[i].step),
                           UNITS[i].name);
    return phrase;
}

static void show(progress_line *line, double done)
{
    const double left = progress_time_left(line, now() - line->start, done);
    if (line->seconds < 1)
        return;
    const time_left_text rest = done < 1 ? progress_phrase(left) : (time_left_text){""};
    char text[96];
    const int length = snprintf(text, sizeof text, "Solving: %4.1f%% after %d s%s",
                                floor(1000 * done) / 10, (int)line->seconds, rest.text);
    line->width = length > line->width ? length : line->width;
    (void)fprintf(stderr, "\r%-*s", line->width, text);
}

bool progress_report(double done, void *context)
{
    progress_line *line = context;
    if (line->on_terminal)
        show(line, done);
    return !interrupted();
}

void progress_clear(const progress_line *line)
{
    /* The terminal may have echoed "^C" after the line. */
    if (line->width > 0)
        (void)fprintf(stderr, "\r%*s\r", line->width + 2, "");
}
