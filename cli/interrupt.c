#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>

#include "cli/messages.h"

static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
static bool was_ignored[COUNT_OF(SIGNALS)];
static atomic_int caught;

static void note_signal(int number)
{
    caught = number;
}

static void look_for_ignored(void)
{
    struct sigaction present;
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++)
        was_ignored[i] =
            sigaction(SIGNALS[i], NULL, &present) == 0 && present.sa_handler == SIG_IGN;
}

/* By `main` it is too late: a SUNDIALS built with MPI loads UCX, which takes SIGHUP for itself. */
static void (*const BEFORE_LIBRARIES)(void)
    __attribute__((section(".preinit_array"), used)) = look_for_ignored;

void interrupt_catch(interrupt_policy policy)
{
    struct sigaction action = {.sa_flags = policy == SECOND_SIGNAL_KILLS ? (int)SA_RESETHAND : 0};
    (void)sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        action.sa_handler = was_ignored[i] ? SIG_IGN : note_signal;
        (void)sigaction(SIGNALS[i], &action, NULL);
    }
}

bool interrupted(void)
{
    return caught != 0;
}

void interrupt_deliver(void)
{
    if (interrupted()) {
        (void)signal(caught, SIG_DFL);
        (void)raise(caught);
    }
}
