#include "cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_int caught;

static void note_signal(int number)
{
    caught = number;
}

static bool is_ignored(int number)
{
    struct sigaction present;
    return sigaction(number, NULL, &present) == 0 && present.sa_handler == SIG_IGN;
}

void interrupt_catch(interrupt_policy policy)
{
    struct sigaction action = {.sa_handler = note_signal};
    if (policy == SECOND_SIGNAL_KILLS)
        action.sa_flags = (int)SA_RESETHAND;
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
    if (!is_ignored(SIGHUP)) /* As under nohup. */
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
