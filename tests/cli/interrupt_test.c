#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/cli/process.h"

#define SLOWLY "--integrator=cvode", "--optimizer=nlopt", "--alpha=0:1:0.01", "--threads=1"

/* Minutes of work, which a test never waits for. */
#define LONG_SOLVE FMSS, "solve", GRID, SLOWLY, "--method=extension", "--time=1:2000:1"

enum {
    SIGNAL_COUNT = 3
};
static const int SIGNALS[SIGNAL_COUNT] = {SIGINT, SIGTERM, SIGHUP};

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

static bool ignores(pid_t process, int signal_number)
{
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%ld/status", (long)process);
    const char *line = strstr(read_file(path), "SigIgn:");
    assert_non_null(line);
    return (strtoull(line + strlen("SigIgn:"), NULL, 16) >> (signal_number - 1) & 1) != 0;
}

/* Starts a command whose standard error is a new terminal. */
static pid_t start_on_terminal(const char *const *arguments, int *terminal)
{
    *terminal = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(*terminal > 0 && grantpt(*terminal) == 0 && unlockpt(*terminal) == 0);
    const int screen = open(ptsname(*terminal), O_WRONLY | O_NOCTTY | O_CLOEXEC);
    const pid_t process = start((streams){.err = screen}, arguments);
    (void)close(screen);
    return process;
}

/* The command is started to ignore the signal `ignored`, unless that is 0. */
static void assert_signal_cancels(int signal_number, int ignored)
{
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        assert_true(signal(SIGNALS[i], SIGNALS[i] == ignored ? SIG_IGN : SIG_DFL) != SIG_ERR);
    write_file("rows.csv", "old");
    int terminal = 0;
    const pid_t process =
        start_on_terminal(ARGUMENTS(LONG_SOLVE, "--output", "rows.csv"), &terminal);

    char shown[1 << 14] = "";
    watch_for(terminal, "\rSolving:", shown, sizeof shown);
    size_t changed = 0;
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        changed += ignores(process, SIGNALS[i]) != (SIGNALS[i] == ignored);
    assert_int_equal(kill(process, signal_number), 0);
    watch_for(terminal, "    \rfmss: interrupted", shown, sizeof shown);
    assert_int_equal(finish(process).status, 128 + signal_number);
    assert_int_equal(changed, 0);
    assert_string_equal(read_file("rows.csv"), "old");
    assert_int_equal(count_files(), 1);
    (void)close(terminal);
}

TEST(ctrl_c_clears_the_progress_and_leaves_the_old_file)
{
    assert_signal_cancels(SIGINT, 0);
}

TEST(so_does_each_signal_while_another_stays_ignored)
{
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        assert_signal_cancels(SIGNALS[(i + 1) % SIGNAL_COUNT], SIGNALS[i]);
}

static double last_percent(const char *shown)
{
    const char *last = strstr(shown, "Solving:");
    assert_non_null(last);
    for (const char *next = last; next != NULL; next = strstr(next + 1, "Solving:"))
        last = strchr(next, '%') != NULL ? next : last;
    return strtod(last + strlen("Solving:"), NULL);
}

static void assert_progress_moves(const char *const *arguments)
{
    int terminal = 0;
    const pid_t process = start_on_terminal(arguments, &terminal);
    char shown[1 << 14] = "";
    watch_for(terminal, " left", shown, sizeof shown);
    const double first = last_percent(shown);
    for (size_t i = 0; i < 100 && last_percent(shown) <= first; i++) {
        shown[0] = '\0';
        watch_for(terminal, "%", shown, sizeof shown);
    }
    assert_int_equal(kill(process, SIGKILL), 0);
    assert_int_equal(finish(process).status, 128 + SIGKILL);
    assert_true(last_percent(shown) > first);
    (void)close(terminal);
}

TEST(progress_moves_and_tells_the_time_left)
{
    assert_progress_moves(
        ARGUMENTS(FMSS, "solve", GRID, SLOWLY, "--time=1:100:1", "--scenario=all"));
    assert_progress_moves(ARGUMENTS(FMSS, "importance", GRID, SLOWLY, "--time=1:100:1"));
    assert_progress_moves(
        ARGUMENTS(FMSS, "report", GRID, SLOWLY, "--time=1:100:1", "--output=r.html"));
    write_file("gate.yaml", "format: 1\n"
                            "variables: {wind: 'weibull(8, 2)'}\n"
                            "system: wind\n"
                            "demand: [2, 3]\n"
                            "plan: {require: {measure: availability, at_least: 0.5}}\n");
    assert_progress_moves(
        ARGUMENTS(FMSS, "plan", "gate.yaml", "--samples=1000000000", "--threads=1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        IN_FOLDER(ctrl_c_clears_the_progress_and_leaves_the_old_file),
        IN_FOLDER(so_does_each_signal_while_another_stays_ignored),
        IN_FOLDER(progress_moves_and_tells_the_time_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
