/* What a reader needs to make the same report. */
#include "report/html/commands.h"

enum {
    LONGEST_TEXT = 300000
};

/* Line breaks and tabs are kept, and other control characters are not. */
static void put_text(writer *out, const char *text)
{
    const char *start = text;
    put(out, "<pre id=\"model\">\n");
    while (*text != '\0' && text - start < LONGEST_TEXT) {
        const size_t length = strcspn(text, "\r\n\t");
        put_escaped(out, PRINTED(out, "%.*s", (int)length, text));
        text += length;
        if (*text != '\0')
            put_bytes(out, text++, 1);
    }
    put(out, "</pre>\n");
    if (*text != '\0')
        put_excuse(out, "The rest of the model's file is left out", "it is too long");
}

void put_sources(const page *sheet)
{
    writer *out = sheet->out;
    const dossier *file = sheet->file;
    put_between(out, "<p>Made by fmss ", fmss_version(), ". This command makes it again:</p>\n");
    put_command(sheet, "report", &file->asked);
    if (file->text == NULL) {
        put_excuse(out, "The model's text is left out", "a program built the model");
        return;
    }
    put(out, file->settings.count > 0
                 ? "<p>The model's file, before the changes that <code>--set</code> makes:</p>\n"
                 : "<p>The model's file:</p>\n");
    put_text(out, file->text);
    bool any = false;
    for (size_t i = 0; i < file->files.count; i++) {
        if (strcmp(file->files.items[i], file->model->file) == 0)
            continue;
        put_between(out, any ? ", <code>" : "<p>It also reads, and this page does not hold: <code>",
                    file->files.items[i], "</code>");
        any = true;
    }
    put(out, any ? ".</p>\n" : "");
}
