/* The library computes with no floating-point traps, rounding to nearest and with gradual
 * underflow, and leaves the host's modes and flags as it found them. */
#ifndef FMSS_BASE_HOST_H
#define FMSS_BASE_HOST_H

#include <stdint.h>

#include "fmss/fmss.h"

typedef struct host_state {
    uint64_t modes;
    int flags;
} host_state;

/* Takes the library's modes on this thread, and gives what to go back to. */
host_state host_suspend(void);
void host_resume(const host_state *host);

/* The first statement of every public function that returns fmss_status. It declares `host`, and
 * holds until the function returns. */
#define ENTER_LIBRARY()                                                                            \
    const host_state host __attribute__((cleanup(host_resume), unused)) = host_suspend()

/* The host's progress callback. Set the first three fields. */
typedef struct host_callback {
    const host_state *host;
    fmss_progress progress; /* May be NULL. */
    void *context;
    double heard;
    bool cancelled;
} host_callback;

/* An fmss_progress whose context is a host_callback. That runs in the host's own state, hears no
 * less than before, and is not called again once it has said stop. */
bool host_report(double done, void *callback);

#endif
