/* Each thread takes its own share of a round, which keeps its data in its cache, and then any that
 * is still left. */
#include "base/rounds.h"

#include <sched.h>
#include <stdalign.h>

#include "base/count.h"
#include "base/parallel.h"

enum {
    MOST_SHARES = 64,
    CACHE_LINE = 64,
    PATIENCE = 4000 /* Looks at the count, which take a few microseconds. */
};

typedef struct lone_count {
    alignas(CACHE_LINE) atomic_size_t value;
} lone_count;

typedef struct round_table {
    lone_count done;               /* Shares, of all rounds. */
    lone_count taken[MOST_SHARES]; /* The rounds in which each share was taken. */
    size_t round_count, share_count;
    round_task task;
    void *context;
} round_table;

static void try_share(round_table *t, size_t round, size_t share)
{
    size_t expected = round;
    if (t->taken[share].value != round ||
        !atomic_compare_exchange_strong(&t->taken[share].value, &expected, round + 1))
        return;
    t->task(t->context, round, share, t->share_count);
    t->done.value++;
}

static fmss_status take_part(void *context, size_t thread, size_t own, monitor *watch,
                             fmss_error *error)
{
    round_table *t = context;
    (void)thread, (void)watch, (void)error;
    for (size_t round = 0; (round = t->done.value / t->share_count) < t->round_count;) {
        const size_t end = (round + 1) * t->share_count;
        for (size_t i = 0; i < t->share_count; i++)
            try_share(t, round, (own + i) % t->share_count);
        for (size_t looks = 0; t->done.value < end; looks++)
            if (looks > PATIENCE)
                (void)sched_yield();
    }
    return FMSS_OK;
}

void rounds_run(size_t round_count, size_t threads, round_task task, void *context)
{
    if (threads <= 1) {
        for (size_t round = 0; round < round_count; round++)
            task(context, round, 0, 1);
        return;
    }
    const size_t count = lesser_size(threads, MOST_SHARES);
    round_table t = {
        .round_count = round_count, .share_count = count, .task = task, .context = context};
    (void)parallel_for(
        &(parallel_loop){.count = count, .threads = count, .task = take_part, .context = &t}, NULL);
}
