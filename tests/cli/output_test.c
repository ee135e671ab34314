#include <fcntl.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/arena.h"
#include "tests/cli/process.h"

static mode_t mode_of(const char *path)
{
    struct stat about;
    assert_int_equal(lstat(path, &about), 0);
    return about.st_mode;
}

static void assert_write_failed(outcome run, const char *cause)
{
    assert_contains(run.err, cause);
    assert_int_equal(run.status, 1);
}

TEST(the_name_picks_the_format_unless_one_is_given)
{
    assert_string_equal(RUN("solve", GRID, "--output", "rows.CSV").out, "");
    assert_contains(read_file("rows.CSV"), "scenario,quantity,");
    assert_int_equal(RUN("solve", GRID, "--output", "rows.json").status, 0);
    assert_contains(read_file("rows.json"), "\"format\": 1");
    assert_int_equal(RUN("solve", GRID, "--output", "rows.json", "--format", "table").status, 0);
    assert_contains(read_file("rows.json"), "Availability, steady state");
    assert_int_equal(count_files(), 2);
}

TEST(a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode)
{
    (void)umask(022);
    assert_int_equal(RUN("solve", GRID, "--output", "rows.csv").status, 0);
    assert_int_equal(mode_of("rows.csv") & 0777, 0644);
    assert_int_equal(chmod("rows.csv", 0660), 0);
    assert_int_equal(RUN("solve", GRID, "--output", "rows.csv").status, 0);
    assert_int_equal(mode_of("rows.csv") & 0777, 0660);
}

TEST(a_link_is_followed_even_to_a_new_file)
{
    assert_int_equal(mkdir("folder", 0700), 0);
    assert_int_equal(symlink("real.csv", "folder/link.csv"), 0);
    assert_int_equal(RUN("solve", GRID, "--output", "folder/link.csv").status, 0);
    assert_true(S_ISLNK(mode_of("folder/link.csv")));
    assert_contains(read_file("folder/real.csv"), "scenario,quantity,");
}

TEST(a_named_pipe_is_written_directly)
{
    assert_int_equal(mkfifo("pipe", 0600), 0);
    const int reader = open("pipe", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    assert_int_equal(RUN("solve", GRID, "--output", "pipe").status, 0);
    char text[64] = "";
    assert_int_equal(read(reader, text, sizeof text - 1), sizeof text - 1);
    assert_contains(text, "Community smart grid");
    assert_true(S_ISFIFO(mode_of("pipe")));
    (void)close(reader);
}

TEST(the_model_is_never_overwritten)
{
    write_file("grid.yaml", read_file(GRID));
    assert_int_equal(symlink("grid.yaml", "link"), 0);
    const outcome run = RUN("solve", "grid.yaml", "--output", "link");
    assert_int_equal(run.status, 2);
    assert_contains(run.err, "would overwrite the model");
    assert_contains(read_file("grid.yaml"), "components:");
}

TEST(nor_are_its_tables_and_subsystems_through_any_link)
{
    const char *const files[][2] = {
        {"part/units.csv", "capacity,unavailability\n5,0.1\n"},
        {"part/inner.yaml", "format: 1\ncomponents: {fleet: {table: units.csv}}\n"
                            "system: parallel(fleet)\ndemand: 5\n"},
        {"load.csv", "load\n1\n2\n"},
        {"outer.yaml", "format: 1\ncomponents: {part: {capacity: 2, subsystem: part/inner.yaml}}\n"
                       "system: part\ndemand: {table: load.csv, column: load}\n"}};
    assert_int_equal(mkdir("part", 0700), 0);
    for (size_t i = 0; i < COUNT_OF(files); i++)
        write_file(files[i][0], files[i][1]);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_true(symlink(files[i][0], "soft") == 0 && link(files[i][0], "hard") == 0);
        const char *const names[] = {files[i][0], "soft", "hard"};
        for (size_t j = 0; j < COUNT_OF(names); j++) {
            const outcome run = RUN("solve", "outer.yaml", "--output", names[j]);
            assert_contains(run.err, "would overwrite the model");
            assert_int_equal(run.status, 2);
            assert_string_equal(read_file(names[j]), files[i][1]);
        }
        assert_true(unlink("soft") == 0 && unlink("hard") == 0);
    }
}

TEST(a_place_that_cannot_be_written_fails)
{
    assert_write_failed(RUN("solve", GRID, "--output", "absent/rows.csv"), "No such file");
    assert_write_failed(RUN("solve", GRID, "--output", "."), "Is a directory");
    assert_int_equal(symlink("loop", "loop"), 0);
    assert_write_failed(RUN("solve", GRID, "--output", "loop"), "symbolic links");
}

TEST(an_unwritable_folder_fails_and_keeps_the_old_file)
{
    /* Root may write anywhere, unless it gives that right up for the programs that it starts. */
    (void)prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0);
    write_file("rows.csv", "old");
    assert_int_equal(chmod(".", 0500), 0);
    const bool locked =
        finish(start((streams){0}, ARGUMENTS("/bin/sh", "-c", "true > new"))).status != 0;
    const outcome run = RUN("solve", GRID, "--output", "rows.csv");
    assert_int_equal(chmod(".", 0700), 0);
    if (!locked)
        skip();
    assert_write_failed(run, "Permission denied");
    assert_string_equal(read_file("rows.csv"), "old");
}

TEST(a_full_disk_and_a_closed_pipe_fail)
{
    const int full = open("/dev/full", O_WRONLY | O_CLOEXEC);
    assert_write_failed(finish(start((streams){.out = full}, ARGUMENTS(FMSS, "solve", GRID))),
                        "No space left");
    assert_write_failed(finish(start((streams){.out = full}, ARGUMENTS(FMSS, "--help"))),
                        "No space left");
    (void)close(full);

    int ends[2];
    assert_int_equal(pipe(ends), 0);
    (void)close(ends[0]);
    assert_write_failed(finish(start((streams){.out = ends[1]}, ARGUMENTS(FMSS, "solve", GRID))),
                        "Broken pipe");
    (void)close(ends[1]);
}

TEST(a_write_that_fails_half_way_leaves_the_old_file)
{
    write_file("rows.csv", "old");
    const char *script = "ulimit -f 1; exec \"$0\" solve \"$1\" --output rows.csv";
    assert_write_failed(finish(start((streams){0}, ARGUMENTS("/bin/sh", "-c", script, FMSS, GRID))),
                        "File too large");
    assert_string_equal(read_file("rows.csv"), "old");
    assert_int_equal(count_files(), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(the_name_picks_the_format_unless_one_is_given),
        IN_FOLDER(a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode),
        IN_FOLDER(a_link_is_followed_even_to_a_new_file),
        IN_FOLDER(a_named_pipe_is_written_directly),
        IN_FOLDER(the_model_is_never_overwritten),
        IN_FOLDER(nor_are_its_tables_and_subsystems_through_any_link),
        IN_FOLDER(a_place_that_cannot_be_written_fails),
        IN_FOLDER(a_full_disk_and_a_closed_pipe_fail),
        IN_FOLDER(a_write_that_fails_half_way_leaves_the_old_file),
        IN_FOLDER(an_unwritable_folder_fails_and_keeps_the_old_file), /* Last: it drops a right. */
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
