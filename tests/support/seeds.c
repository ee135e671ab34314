#include "tests/support/seeds.h"

#include <stdlib.h>

static uint64_t setting(const char *name)
{
    const char *text = getenv(name);
    if (text == NULL)
        return 1;
    const uint64_t value = strtoull(text, NULL, 10);
    if (value == 0)
        fail_msg("%s must be a positive whole number", name);
    return value;
}

seed_range seeds_for(size_t count)
{
    const uint64_t first = setting("FMSS_TEST_SEED");
    return (seed_range){first, first + count * setting("FMSS_TEST_SCALE")};
}
