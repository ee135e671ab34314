#include "cli/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "cli/interrupt.h"

static double now(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

progress progress_start(void)
{
    return (progress){.start = now(), .on_terminal = isatty(STDERR_FILENO) == 1};
}

bool progress_report(double done, void *context)
{
    progress *line = context;
    const double seconds = now() - line->start;
    if (line->on_terminal && seconds >= 1)
        line->width =
            fprintf(stderr, "\rSolving: %3d%% after %d s", (int)(100 * done), (int)seconds);
    return !interrupted();
}

void progress_clear(const progress *line)
{
    /* The terminal may have echoed "^C" after the line. */
    if (line->width > 0)
        (void)fprintf(stderr, "\r%*s\r", line->width + 2, "");
}
