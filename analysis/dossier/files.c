#include "analysis/dossier/files.h"

#include <string.h>
#include <sys/stat.h>

#include "base/file.h"

enum {
    MOST_BYTES = 300000 /* Of all subsystems together. */
};

static bool is_subsystem_file(const fmss_model *model, const char *path)
{
    for (size_t i = 0; i < model->symbols.count; i++) {
        const fmss_model *inner = model->symbols.items[i].submodel;
        if (inner != NULL && ((inner->file != NULL && strcmp(inner->file, path) == 0) ||
                              is_subsystem_file(inner, path)))
            return true;
    }
    return false;
}

/* A pipe would wait for a writer that has gone. */
static bool is_small_file(const char *path, size_t room)
{
    struct stat facts;
    return stat(path, &facts) == 0 && S_ISREG(facts.st_mode) && (size_t)facts.st_size <= room;
}

static fmss_status read_again(source_file *item, size_t *room, arena *memory, fmss_error *error)
{
    file_bytes bytes;
    fmss_error cause = {0};
    const fmss_status status = file_read(item->path, *room, NOWHERE, memory, &bytes, &cause);
    if (status == FMSS_NO_MEMORY)
        return OUT_OF_MEMORY(error);
    if (status != FMSS_OK || bytes.count > *room)
        return FMSS_OK;
    *room -= bytes.count;
    const char end = '\0';
    APPEND(bytes, end, memory, error);
    item->text = bytes.items;
    return FMSS_OK;
}

fmss_status keep_files(dossier *report, fmss_error *error)
{
    const fmss_model *model = report->model;
    size_t room = MOST_BYTES;
    for (size_t i = 0; i < model->files.count; i++) {
        source_file item = {model->files.items[i], NULL};
        if (model->file != NULL && strcmp(item.path, model->file) == 0)
            continue;
        if (is_subsystem_file(model, item.path) && is_small_file(item.path, room))
            TRY(read_again(&item, &room, &report->memory, error));
        APPEND(report->files, item, &report->memory, error);
    }
    return FMSS_OK;
}
