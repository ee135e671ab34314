#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/cli/process.h"

/* Minutes of work, which a test never waits for. */
#define LONG_SOLVE                                                                                 \
    FMSS, "solve", GRID, "--integrator=cvode", "--optimizer=nlopt", "--method=extension",          \
        "--time=1:2000:1", "--alpha=0:1:0.01", "--threads=1"

/* Appends what the terminal shows to `text`, until that holds `part` or the terminal closes. */
static void watch_for(int terminal, const char *part, char *text, size_t size)
{
    while (strstr(text, part) == NULL) {
        const size_t length = strlen(text);
        if (read(terminal, text + length, size - length - 1) <= 0)
            break;
    }
    assert_contains(text, part);
}

static bool ignores_hangups(pid_t process)
{
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%ld/status", (long)process);
    const char *line = strstr(read_file(path), "SigIgn:");
    assert_non_null(line);
    return (strtoull(line + strlen("SigIgn:"), NULL, 16) >> (SIGHUP - 1) & 1) != 0;
}

/* The command inherits `on_hangup`. */
static void assert_signal_cancels(int signal_number, void (*on_hangup)(int))
{
    assert_true(signal(SIGHUP, on_hangup) != SIG_ERR);
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(terminal > 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const int screen = open(ptsname(terminal), O_WRONLY | O_NOCTTY | O_CLOEXEC);
    write_file("rows.csv", "old");
    const pid_t process =
        start((streams){.err = screen}, ARGUMENTS(LONG_SOLVE, "--output", "rows.csv"));
    (void)close(screen);

    char shown[1 << 14] = "";
    watch_for(terminal, "\rSolving:", shown, sizeof shown);
    const bool ignored = ignores_hangups(process);
    assert_int_equal(kill(process, signal_number), 0);
    watch_for(terminal, "    \rfmss: interrupted", shown, sizeof shown);
    assert_int_equal(finish(process).status, 128 + signal_number);
    assert_true(ignored == (on_hangup == SIG_IGN));
    assert_string_equal(read_file("rows.csv"), "old");
    assert_int_equal(count_files(), 1);
    (void)close(terminal);
}

TEST(ctrl_c_clears_the_progress_and_leaves_the_old_file)
{
    assert_signal_cancels(SIGINT, SIG_DFL);
}

TEST(so_does_a_request_to_terminate)
{
    assert_signal_cancels(SIGTERM, SIG_DFL);
}

TEST(so_does_a_hangup)
{
    assert_signal_cancels(SIGHUP, SIG_DFL);
}

TEST(under_nohup_a_hangup_stays_ignored)
{
    assert_signal_cancels(SIGTERM, SIG_IGN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(ctrl_c_clears_the_progress_and_leaves_the_old_file),
        IN_FOLDER(so_does_a_request_to_terminate),
        IN_FOLDER(so_does_a_hangup),
        IN_FOLDER(under_nohup_a_hangup_stays_ignored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
