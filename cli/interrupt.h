/* Ctrl-C and its kin, as a request to stop that leaves time to tidy up. */
#ifndef FMSS_CLI_INTERRUPT_H
#define FMSS_CLI_INTERRUPT_H

#include <stdbool.h>

typedef enum interrupt_policy {
    SECOND_SIGNAL_KILLS, /* For long work that has nothing to tidy. */
    NO_SIGNAL_KILLS      /* For as long as a temporary file exists. */
} interrupt_policy;

/* From now on SIGINT, SIGTERM and SIGHUP are noted, and break off a write that is waiting. One
 * that the command was started to ignore stays ignored. */
void interrupt_catch(interrupt_policy policy);

/* Whether one has come. Any thread may ask. */
bool interrupted(void);

/* Ends the process by the signal that came, if one did, so that a calling script stops too. */
void interrupt_deliver(void);

#endif
