/* Many short rounds of work on a few threads, each of which ends before the next begins. */
#ifndef FMSS_BASE_ROUNDS_H
#define FMSS_BASE_ROUNDS_H

#include <stddef.h>

/* Does share number `share` of `share_count`. The shares of a round may run at once. */
typedef void (*round_task)(void *context, size_t round, size_t share, size_t share_count);

/* What earlier runs have shown. It starts zeroed. */
typedef struct round_record {
    size_t rests; /* So many more are made alone, since other threads only held one up. */
} round_record;

/* No round waits for a thread that has not started. */
void rounds_run(round_record *record, size_t round_count, size_t threads, round_task task,
                void *context);

#endif
