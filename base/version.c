#include "fmss/fmss.h"

const char *fmss_version(void)
{
    return FMSS_VERSION;
}
