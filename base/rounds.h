/* Many short rounds of work on a few threads, each of which ends before the next begins. */
#ifndef FMSS_BASE_ROUNDS_H
#define FMSS_BASE_ROUNDS_H

#include <stddef.h>

/* Does share number `share` of `share_count`. The shares of a round may run at once. */
typedef void (*round_task)(void *context, size_t round, size_t share, size_t share_count);

/* No thread waits for one that has not started, or that has no core. */
void rounds_run(size_t round_count, size_t threads, round_task task, void *context);

#endif
