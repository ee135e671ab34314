#include "tests/cli/process.h"

#include <dirent.h>
#include <ftw.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LONGEST_TEXT = 1 << 20
};

extern char **environ;

static FILE *caught_out, *caught_err;

static const char *read_and_close(FILE *file, char text[LONGEST_TEXT])
{
    assert_non_null(file);
    assert_true(fseek(file, 0, SEEK_SET) == 0);
    text[fread(text, 1, LONGEST_TEXT - 1, file)] = '\0';
    assert_int_equal(fclose(file), 0);
    return text;
}

pid_t start(streams given, const char *const *arguments)
{
    caught_out = tmpfile();
    caught_err = tmpfile();
    assert_true(caught_out != NULL && caught_err != NULL);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, given.out != 0 ? given.out : fileno(caught_out), 1);
    posix_spawn_file_actions_adddup2(&actions, given.err != 0 ? given.err : fileno(caught_err), 2);

    /* posix_spawn changes no argument, whatever its prototype says. */
    char *const *plain = NULL;
    memcpy(&plain, &arguments, sizeof plain);
    pid_t process = 0;
    assert_int_equal(posix_spawn(&process, arguments[0], &actions, NULL, plain, environ), 0);
    posix_spawn_file_actions_destroy(&actions);
    return process;
}

outcome finish(pid_t process)
{
    static char out[LONGEST_TEXT];
    static char err[LONGEST_TEXT];
    int status = 0;
    assert_int_equal(waitpid(process, &status, 0), process);
    const outcome ended = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                           read_and_close(caught_out, out), read_and_close(caught_err, err)};
    /* A sanitizer exits with 1, as a failed write does. */
    if (strstr(ended.err, "Sanitizer") != NULL || strstr(ended.err, "runtime error") != NULL)
        fail_msg("%s", ended.err);
    return ended;
}

int enter_new_folder(void **state)
{
    char *folder = strdup(BUILT "scratch-XXXXXX");
    *state = folder;
    return folder != NULL && mkdtemp(folder) != NULL ? chdir(folder) : -1;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *walk)
{
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

int remove_folder(void **state)
{
    const int result = chdir(BUILT) == 0 ? nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS) : -1;
    free(*state);
    return result;
}

void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs(text, file) >= 0);
    assert_int_equal(fclose(file), 0);
}

const char *read_file(const char *path)
{
    static char text[LONGEST_TEXT];
    return read_and_close(fopen(path, "r"), text);
}

size_t count_files(void)
{
    struct dirent **entries = NULL;
    const int count = scandir(".", &entries, NULL, NULL);
    assert_true(count >= 2);
    for (int i = 0; i < count; i++)
        free(entries[i]);
    free(entries);
    return (size_t)count - 2;
}

size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; *text != '\0'; text++)
        count += *text == '\n';
    return count;
}

const char *output_of(outcome run)
{
    assert_string_equal(run.err, "");
    assert_int_equal(run.status, 0);
    return run.out;
}
