#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_int caught;
static bool under_nohup;

static void note_signal(int number)
{
    caught = number;
}

static void look_for_nohup(void)
{
    struct sigaction present;
    under_nohup = sigaction(SIGHUP, NULL, &present) == 0 && present.sa_handler == SIG_IGN;
}

/* By `main` it is too late: a SUNDIALS built with MPI loads UCX, which takes SIGHUP for itself. */
static void (*const BEFORE_LIBRARIES)(void)
    __attribute__((section(".preinit_array"), used)) = look_for_nohup;

void interrupt_catch(interrupt_policy policy)
{
    struct sigaction action = {.sa_handler = note_signal};
    if (policy == SECOND_SIGNAL_KILLS)
        action.sa_flags = (int)SA_RESETHAND;
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    if (under_nohup)
        action.sa_handler = SIG_IGN;
    (void)sigaction(SIGHUP, &action, NULL);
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
