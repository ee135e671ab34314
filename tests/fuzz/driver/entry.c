/* libFuzzer's way into the target that FUZZ_TARGET names. */
#include <string.h>

#include "base/file.h"
#include "tests/fuzz/targets.h"

/* NOLINTBEGIN: libFuzzer and the linker give these their names. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
const char *__real_path_beside(const char *origin, const char *path, arena *memory);
const char *__wrap_path_beside(const char *origin, const char *path, arena *memory);

/* Every path in a model passes through here, and none leaves the model's folder. */
const char *__wrap_path_beside(const char *origin, const char *path, arena *memory)
{
    const bool leaves = path[0] == '/' || strstr(path, "..") != NULL;
    return __real_path_beside(origin, leaves ? "missing" : path, memory);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    (void)FUZZ_TARGET((const char *)bytes, size);
    return 0;
}
/* NOLINTEND */
