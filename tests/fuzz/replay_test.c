/* The fuzzers' seeds, and an input for each fault that they have found. A file whose name starts
 * with "good" is read, and any other is refused. */
#include <glob.h>
#include <string.h>

#include "base/file.h"
#include "tests/fuzz/targets.h"
#include "tests/support/check.h"

#define INPUTS EXAMPLES "../tests/fuzz/inputs/"

static void replay(const char *pattern, fuzz_target *target)
{
    glob_t found;
    arena memory = {0};
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        file_bytes bytes;
        assert_int_equal(file_read(path, SIZE_MAX, NOWHERE, &memory, &bytes, NULL), FMSS_OK);
        const bool good = strstr(strrchr(path, '/'), "/good") != NULL;
        if (target(bytes.items, bytes.count) != (good ? FMSS_OK : FMSS_BAD_INPUT))
            fail_msg("%s is %s", path, good ? "refused" : "read");
    }
    arena_free(&memory);
    globfree(&found);
}

TEST(models)
{
    replay(INPUTS "model/*", fuzz_model);
}

TEST(expressions)
{
    replay(INPUTS "expression/*", fuzz_expression);
}

TEST(tables)
{
    replay(INPUTS "table/*", fuzz_table);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(models), cmocka_unit_test(expressions),
                                       cmocka_unit_test(tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
