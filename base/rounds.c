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
    RESTS = 12,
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
    double own_seconds, own_shares; /* Of the caller. */
} round_table;

static void try_share(round_table *t, bool is_caller, size_t round, size_t share)
{
    size_t expected = round;
    if (t->taken[share].value != round ||
        !atomic_compare_exchange_strong(&t->taken[share].value, &expected, round + 1))
        return;
    const double start = is_caller ? monitor_seconds() : 0;
    t->task(t->context, round, share, t->share_count);
    t->done.value++;
    if (is_caller) {
        t->own_seconds += monitor_seconds() - start;
        t->own_shares++;
    }
}

static fmss_status take_part(void *context, size_t thread, size_t own, monitor *watch,
                             fmss_error *error)
{
    round_table *t = context;
    (void)watch, (void)error;
    for (size_t round = 0; (round = t->done.value / t->share_count) < t->round_count;) {
        const size_t end = (round + 1) * t->share_count;
        for (size_t i = 0; i < t->share_count; i++)
            try_share(t, thread == 0, round, (own + i) % t->share_count);
        for (size_t looks = 0; t->done.value < end; looks++)
            if (looks > PATIENCE)
                (void)sched_yield();
    }
    return FMSS_OK;
}

void rounds_run(round_record *record, size_t round_count, size_t threads, round_task task,
                void *context)
{
    if (threads <= 1 || record->rests > 0) {
        record->rests -= record->rests > 0;
        for (size_t round = 0; round < round_count; round++)
            task(context, round, 0, 1);
        return;
    }
    const size_t count = lesser_size(threads, MOST_SHARES);
    round_table t = {
        .round_count = round_count, .share_count = count, .task = task, .context = context};
    const double start = monitor_seconds();
    (void)parallel_for(
        &(parallel_loop){.count = count, .threads = count, .task = take_part, .context = &t}, NULL);

    /* On a busy machine, a thread may lose its core in the middle of a share. */
    const double shares = (double)(round_count * count);
    if ((monitor_seconds() - start) * t.own_shares > t.own_seconds * shares)
        record->rests = RESTS;
}
