#include "report/contents/files.h"

#include <string.h>

enum {
    MOST_BYTES = 300000 /* Of all subsystems together. */
};

/* NULL unless `path` is the file of a subsystem, at any depth. */
static const char *subsystem_text(const fmss_model *model, const char *path)
{
    const char *text = NULL;
    for (size_t i = 0; i < model->symbols.count && text == NULL; i++) {
        const fmss_model *inner = model->symbols.items[i].submodel;
        if (inner != NULL)
            text = inner->file != NULL && strcmp(inner->file, path) == 0
                       ? inner->text
                       : subsystem_text(inner, path);
    }
    return text;
}

fmss_status keep_files(report_contents *report, const fmss_model *model, fmss_error *error)
{
    size_t room = MOST_BYTES;
    for (size_t i = 0; i < report->model->files.count; i++) {
        source_file item = {report->model->files.items[i], NULL};
        if (model->file != NULL && strcmp(item.path, model->file) == 0)
            continue;
        const char *text = subsystem_text(model, item.path);
        if (text != NULL && strlen(text) <= room) {
            room -= strlen(text);
            TRY(model_keep_text(report->model, text, &item.text, error));
        }
        APPEND(report->files, item, &report->memory, error);
    }
    return FMSS_OK;
}
