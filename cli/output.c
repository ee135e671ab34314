#include "cli/output.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "cli/messages.h"

enum {
    MOST_LINKS = 40
};

typedef enum output_route {
    TO_STANDARD_OUTPUT,
    IN_PLACE, /* What is no regular file cannot be replaced. */
    BY_RENAME
} output_route;

/* A temporary file, and the file beside it that it is to become. */
typedef struct temporary_file {
    char path[PATH_MAX], target[PATH_MAX];
    FILE *stream;
} temporary_file;

bool format_named(const char *name, fmss_format *format)
{
    static const char *const names[] = {
        [FMSS_FORMAT_TABLE] = "table", [FMSS_FORMAT_CSV] = "csv", [FMSS_FORMAT_JSON] = "json"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(names[i], name) == 0) {
            *format = (fmss_format)i;
            return true;
        }
    return false;
}

fmss_format format_for_path(const char *path)
{
    const char *dot = path == NULL ? NULL : strrchr(path, '.');
    fmss_format format = FMSS_FORMAT_TABLE;
    return dot != NULL && format_named(dot + 1, &format) ? format : FMSS_FORMAT_TABLE;
}

static fmss_status cannot_write(int cause, fmss_error *error)
{
    return FAIL(error, FMSS_WRITE_FAILED, "cannot write the results: %s", strerror(cause));
}

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

static output_route route_to(const char *path)
{
    struct stat file;
    struct stat standard;
    if (path == NULL)
        return TO_STANDARD_OUTPUT;
    if (stat(path, &file) != 0)
        return BY_RENAME;
    /* Replacing the file behind /dev/stdout would lose what the shell appends to. */
    if (fstat(STDOUT_FILENO, &standard) == 0 && same_file(&file, &standard))
        return TO_STANDARD_OUTPUT;
    return S_ISREG(file.st_mode) ? BY_RENAME : IN_PLACE;
}

/* Makes `path` that of `name`, which is relative to the folder of `path` unless absolute. */
static fmss_status move_beside(char path[PATH_MAX], const char *name, fmss_error *error)
{
    const char *slash = strrchr(path, '/');
    const size_t kept = slash == NULL || name[0] == '/' ? 0 : (size_t)(slash - path) + 1;
    if (kept + strlen(name) >= PATH_MAX)
        return cannot_write(ENAMETOOLONG, error);
    memcpy(path + kept, name, strlen(name) + 1);
    return FMSS_OK;
}

/* Unlike realpath, this also follows a link to a file that is yet to be made. */
static fmss_status follow_links(const char *path, char target[PATH_MAX], fmss_error *error)
{
    target[0] = '\0';
    TRY(move_beside(target, path, error));
    for (int links = 0; links < MOST_LINKS; links++) {
        char next[PATH_MAX] = "";
        if (readlink(target, next, sizeof next - 1) < 0)
            return errno == EINVAL || errno == ENOENT ? FMSS_OK : cannot_write(errno, error);
        TRY(move_beside(target, next, error));
    }
    return cannot_write(ELOOP, error);
}

/* As far as the user's rights and the file system allow. */
static void copy_owner_and_mode(const char *target, int descriptor)
{
    struct stat old;
    if (stat(target, &old) != 0) {
        const mode_t mask = umask(0);
        (void)umask(mask);
        (void)fchmod(descriptor, 0666 & ~mask);
        return;
    }
    const bool same_owner = fchown(descriptor, old.st_uid, old.st_gid) == 0;
    (void)fchmod(descriptor, old.st_mode & (same_owner ? 07777U : 0777U));
}

static fmss_status temporary_open(const char *path, temporary_file *file, fmss_error *error)
{
    TRY(follow_links(path, file->target, error));
    interrupt_catch(NO_SIGNAL_KILLS);
    memcpy(file->path, file->target, strlen(file->target) + 1);
    TRY(move_beside(file->path, ".fmss-XXXXXX", error));
    const int descriptor = mkstemp(file->path);
    if (descriptor < 0)
        return cannot_write(errno, error);
    copy_owner_and_mode(file->target, descriptor);
    file->stream = fdopen(descriptor, "w");
    if (file->stream != NULL)
        return FMSS_OK;
    (void)close(descriptor);
    (void)unlink(file->path);
    return OUT_OF_MEMORY(error);
}

static fmss_status check_writable(const char *path, fmss_error *error)
{
    struct stat old;
    if (stat(path, &old) == 0) {
        if (S_ISDIR(old.st_mode))
            return cannot_write(EISDIR, error);
        if (access(path, W_OK) != 0)
            return cannot_write(errno, error);
    }
    if (route_to(path) != BY_RENAME)
        return FMSS_OK;
    temporary_file trial;
    TRY(temporary_open(path, &trial, error));
    (void)fclose(trial.stream);
    (void)unlink(trial.path);
    return FMSS_OK;
}

static fmss_status spare_inputs(const char *path, const fmss_model *model, fmss_error *error)
{
    struct stat file;
    if (path == NULL || stat(path, &file) != 0 || !S_ISREG(file.st_mode))
        return FMSS_OK;
    for (size_t i = 0; fmss_model_file(model, i) != NULL; i++) {
        struct stat input;
        if (stat(fmss_model_file(model, i), &input) == 0 && same_file(&file, &input))
            return REFUSE(error,
                          "--output %s would overwrite the model's file %s; give another name",
                          path, fmss_model_file(model, i));
    }
    return FMSS_OK;
}

fmss_status output_check(const char *path, const fmss_model *model, fmss_error *error)
{
    TRY(spare_inputs(path, model, error));
    if (route_to(path) == TO_STANDARD_OUTPUT)
        return FMSS_OK;
    return blame(path, check_writable(path, error), error);
}

/* Returns `status`, or else the failure of closing. */
static fmss_status close_after(fmss_status status, FILE *stream, fmss_error *error)
{
    return fclose(stream) != 0 && status == FMSS_OK ? cannot_write(errno, error) : status;
}

static fmss_status write_in_place(const char *path, const fmss_results *results, fmss_format format,
                                  fmss_error *error)
{
    FILE *stream = fopen(path, "w");
    if (stream == NULL)
        return cannot_write(errno, error);
    return close_after(fmss_results_write(results, format, stream, error), stream, error);
}

static fmss_status write_by_rename(const char *path, const fmss_results *results,
                                   fmss_format format, fmss_error *error)
{
    temporary_file file;
    TRY(temporary_open(path, &file, error));
    fmss_status status = fmss_results_write(results, format, file.stream, error);
    /* EINVAL is from a file system that has no fsync. */
    if (status == FMSS_OK && fsync(fileno(file.stream)) != 0 && errno != EINVAL)
        status = cannot_write(errno, error);
    status = close_after(status, file.stream, error);
    if (status == FMSS_OK && interrupted())
        status = FAIL(error, FMSS_CANCELLED, "interrupted");
    if (status == FMSS_OK && rename(file.path, file.target) != 0)
        status = cannot_write(errno, error);
    if (status != FMSS_OK)
        (void)unlink(file.path);
    return status;
}

fmss_status output_write(const char *path, const fmss_results *results, fmss_format format,
                         fmss_error *error)
{
    switch (route_to(path)) {
    case TO_STANDARD_OUTPUT:
        return fmss_results_write(results, format, stdout, error);
    case IN_PLACE:
        return blame(path, write_in_place(path, results, format, error), error);
    default:
        return blame(path, write_by_rename(path, results, format, error), error);
    }
}
