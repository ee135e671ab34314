#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for the sets of cores. */
#include "base/parallel.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/arena.h"

enum {
    STACK_BYTES = 8 << 20, /* What a main thread usually has. */
    MOST_DEFAULT_THREADS = 1024
};

/* How long a brief loop runs on the caller's thread only. */
static const double SECONDS_ALONE = 3e-4;

typedef struct loop_thread {
    const parallel_loop *loop;
    atomic_size_t *next_index;
    size_t number;
    pthread_t handle;
    cpu_set_t cores; /* Those that it may use, if it was started on fewer. */

    /* The first failure of this thread, and of those that it has joined. */
    fmss_status status;
    size_t failed_index;
    fmss_error error;
} loop_thread;

/* Sets no more than is needed, since clearing `error` would be much of a short loop's cost. */
static void thread_prepare(loop_thread *self, const parallel_loop *loop, atomic_size_t *next_index,
                           size_t number)
{
    self->loop = loop;
    self->next_index = next_index;
    self->number = number;
    self->status = FMSS_OK;
    self->failed_index = SIZE_MAX;
}

static fmss_status run_task(loop_thread *self, size_t index)
{
    const parallel_loop *loop = self->loop;
    monitor watch = monitor_begin_task(loop->watch);
    TRY(monitor_poll(&watch, &self->error));
    TRY(loop->task(loop->context, self->number, index, &watch, &self->error));
    monitor_end_task(&watch);
    return FMSS_OK;
}

/* Tasks start in order, so all of those before one that fails are run. */
static void take_tasks(loop_thread *self, double deadline)
{
    const size_t count = self->loop->count;
    while (*self->next_index < count && (isinf(deadline) || monitor_seconds() < deadline)) {
        const size_t index = (*self->next_index)++;
        if (index < count && (self->status = run_task(self, index)) != FMSS_OK) {
            self->failed_index = index;
            *self->next_index = count;
        }
    }
}

static void *thread_main(void *context);

/* Its parent may not have freed it yet, and its own threads would inherit that. */
static void *free_and_run(void *context)
{
    const loop_thread *self = context;
    (void)sched_setaffinity(0, sizeof self->cores, &self->cores);
    return thread_main(context);
}

/* Starts a thread on one of `cores`, or anywhere if that is NULL. */
static bool start_on(loop_thread *child, const cpu_set_t *cores)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    const bool started =
        pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
        (cores == NULL || pthread_attr_setaffinity_np(&attributes, sizeof *cores, cores) == 0) &&
        pthread_create(&child->handle, &attributes, cores == NULL ? thread_main : free_and_run,
                       child) == 0;
    (void)pthread_attr_destroy(&attributes);
    return started;
}

/* Linux may leave a new thread waiting on its parent's core for milliseconds. So it is made to
 * start on another, and is then free to move. */
static bool start_elsewhere(loop_thread *child)
{
    const int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof child->cores, &child->cores) != 0)
        return false;
    cpu_set_t others = child->cores;
    CPU_CLR((size_t)here, &others);
    if (CPU_COUNT(&others) == 0 || !start_on(child, &others))
        return false;
    (void)pthread_setaffinity_np(child->handle, sizeof child->cores, &child->cores);
    return true;
}

/* A thread inherits the blocked signals. Those of its own faults stay open, for a host's handler of
 * crashes. */
static bool thread_start(loop_thread *child)
{
    static const int FAULTS[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE};
    sigset_t blocked;
    sigset_t before;
    (void)sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++)
        (void)sigdelset(&blocked, FAULTS[i]);
    (void)pthread_sigmask(SIG_BLOCK, &blocked, &before);
    const bool started = start_elsewhere(child) || start_on(child, NULL);
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

static void thread_join(loop_thread *self, const loop_thread *child)
{
    (void)pthread_join(child->handle, NULL);
    if (child->failed_index < self->failed_index) {
        self->failed_index = child->failed_index;
        self->status = child->status;
        self->error = child->error;
    }
}

/* Each thread starts two more, which is quick for many threads and needs no memory but stacks. */
static void *thread_main(void *context)
{
    loop_thread *self = context;
    const parallel_loop *loop = self->loop;
    loop_thread children[2];
    size_t started = 0;
    for (; started < COUNT_OF(children); started++) {
        const size_t number = 2 * self->number + 1 + started;
        if (number >= loop->threads || number >= loop->count ||
            *self->next_index + 1 >= loop->count)
            break;
        thread_prepare(&children[started], loop, self->next_index, number);
        if (!thread_start(&children[started]))
            break;
    }
    take_tasks(self, INFINITY);
    for (size_t i = 0; i < started; i++)
        thread_join(self, &children[i]);
    return NULL;
}

fmss_status parallel_for(const parallel_loop *loop, fmss_error *error)
{
    atomic_size_t next_index = 0;
    loop_thread caller;
    thread_prepare(&caller, loop, &next_index, 0);
    if (loop->brief && loop->threads > 1 && loop->count > 1)
        take_tasks(&caller, monitor_seconds() + SECONDS_ALONE);
    thread_main(&caller);
    if (caller.status != FMSS_OK && error != NULL)
        *error = caller.error;
    return caller.status;
}

size_t parallel_default_threads(void)
{
    const char *setting = getenv("OMP_NUM_THREADS");
    long count = setting == NULL ? 0 : strtol(setting, NULL, 10);
    cpu_set_t allowed;
    if (count < 1)
        count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                                    : sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count > MOST_DEFAULT_THREADS ? MOST_DEFAULT_THREADS : (size_t)count;
}
