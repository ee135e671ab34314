/* From a file or from text to a checked model, by way of the files of its subsystems. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/host.h"
#include "input/model.h"
#include "input/reader.h"
#include "model/compile.h"
#include "model/limits.h"

static fmss_status refuse_cycle(const reader *in, const reader *again, place where)
{
    const char *cycle = in->file;
    for (const reader *step = in; step != again && cycle != NULL; step = step->outer)
        cycle = arena_print(in->scratch, "%s -> %s", step->outer->file, cycle);
    if (cycle == NULL)
        return OUT_OF_MEMORY(in->error);
    return REFUSE(in->error, where, "a cycle of subsystems: %s", cycle);
}

static fmss_status check_nesting(const reader *in, place where)
{
    size_t depth = 0;
    for (const reader *outer = in->outer; outer != NULL; outer = outer->outer, depth++)
        if (in->real_path != NULL && outer->real_path != NULL &&
            strcmp(in->real_path, outer->real_path) == 0)
            return refuse_cycle(in, outer, where);
    return check_subsystem_depth(depth, where, in->error);
}

/* Reads the reader's file, or `text` in its stead unless that is NULL. */
static fmss_status read_file(reader *in, const char *text, size_t size, place where)
{
    char *buffer = NULL;
    ALLOCATE(buffer, PATH_MAX, in->scratch, in->error);
    in->real_path = realpath(in->file, buffer);
    TRY(check_nesting(in, where));
    const bool from_file = text == NULL;
    if (from_file) {
        file_bytes bytes;
        TRY(file_read(in->file, MOST_TEXT - in->spent->text, where, in->scratch, &bytes,
                      in->error));
        text = bytes.items;
        size = bytes.count;
    }
    decoded whole;
    const document_node *root = NULL;
    TRY(document_decode(text, size, in->file, &in->spent->text, in->scratch, &whole, in->error));
    TRY(fmss_model_new(NULL, &in->model, in->error));
    TRY(model_keep_text(in->model, whole.text, &in->model->text, in->error));
    if (from_file)
        TRY(model_note_files(in->model, 1, &in->file, in->error));
    TRY(document_parse(whole.text, in->file, &in->spent->text, in->scratch, &root, in->error));
    return read_model(in, root);
}

/* Compiling the outermost model checks its subsystems too. */
static fmss_status load(reader in, const char *text, size_t size, place where, fmss_model **out)
{
    arena scratch = {0};
    in.scratch = &scratch;
    fmss_status status = read_file(&in, text, size, where);
    arena_free(&scratch);
    const compiled_system *checked = NULL;
    if (status == FMSS_OK && in.outer == NULL)
        status = model_system(in.model, NULL, NULL, &checked, in.error);
    if (status == FMSS_OK)
        *out = in.model;
    else
        fmss_model_free(in.model);
    return status;
}

static fmss_status load_subsystem(const reader *in, const char *path, place where, fmss_model **out)
{
    const reader inner = {.file = path,
                          .outer = in,
                          .spent = in->spent,
                          .error = in->error,
                          .load_subsystem = load_subsystem};
    return load(inner, NULL, 0, where, out);
}

static fmss_status load_outermost(const char *path, const char *text, size_t size,
                                  fmss_model **model, fmss_error *error)
{
    intake spent = {0};
    const reader in = {
        .file = path, .spent = &spent, .error = error, .load_subsystem = load_subsystem};
    return load(in, text, size, NOWHERE, model);
}

fmss_status fmss_model_load(const char *path, fmss_model **model, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    *model = NULL;
    REQUIRE(path, error);
    return load_outermost(path, NULL, 0, model, error);
}

fmss_status fmss_model_parse(const char *text, size_t size, const char *path, fmss_model **model,
                             fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    *model = NULL;
    REQUIRE(text, error);
    return load_outermost(path == NULL ? "<text>" : path, text, size, model, error);
}
