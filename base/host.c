/* Modes and flags are taken apart, since fegetenv and fesetenv cost several times as much. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for fegetmode and its kin. */
#include "base/host.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

_Static_assert(sizeof(femode_t) <= sizeof(uint64_t), "host_state has room for the modes");

host_state host_suspend(void)
{
    host_state host = {.flags = fetestexcept(FE_ALL_EXCEPT)};
    femode_t modes;
    (void)fegetmode(&modes);
    memcpy(&host.modes, &modes, sizeof modes);
    (void)fesetmode(FE_DFL_MODE);
    return host;
}

/* The flags come first, since one that is left up may spring a trap that is set again. */
void host_resume(const host_state *host)
{
    const int flags = fetestexcept(FE_ALL_EXCEPT);
    if (flags != host->flags) {
        (void)feclearexcept(flags & ~host->flags);
        (void)fesetexcept(host->flags & ~flags);
    }
    femode_t modes;
    memcpy(&modes, &host->modes, sizeof modes);
    (void)fesetmode(&modes);
}

bool host_report(double done, void *callback)
{
    host_callback *call = callback;
    call->heard = fmax(call->heard, done);
    if (call->progress != NULL && !call->cancelled) {
        host_resume(call->host);
        call->cancelled = !call->progress(call->heard, call->context);
        (void)host_suspend();
    }
    return !call->cancelled;
}
