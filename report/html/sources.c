#include "report/html/sources.h"

#include "report/html/commands.h"

enum {
    LONGEST_TEXT = 300000
};

/* Line breaks and tabs are kept, and other control characters are not. */
static void put_text(writer *out, const char *text)
{
    const char *start = text;
    put(out, "<pre class=\"model\">\n");
    while (*text != '\0' && text - start < LONGEST_TEXT) {
        const size_t length = strcspn(text, "\r\n\t");
        put_html(out, "%s", PRINTED(out, "%.*s", (int)length, text));
        text += length;
        if (*text != '\0')
            put_bytes(out, text++, 1);
    }
    put(out, "</pre>\n");
    if (*text != '\0')
        put_omission(out, "The rest of this file is left out", "it is too long");
}

static void put_other_files(const html_page *html)
{
    writer *out = html->out;
    const source_file *files = html->report->files.items;
    const size_t count = html->report->files.count;
    for (size_t i = 0; i < count; i++)
        if (files[i].text != NULL) {
            put_html(out, "<p>The subsystem's file <code>%s</code>:</p>\n", files[i].path);
            put_text(out, files[i].text);
        }
    bool any = false;
    for (size_t i = 0; i < count; i++)
        if (files[i].text == NULL) {
            put(out, any ? ", " : "<p>The model also reads, and this page does not hold: ");
            put_html(out, "<code>%s</code>", files[i].path);
            any = true;
        }
    put(out, any ? ".</p>\n" : "");
}

void put_sources(const html_page *html)
{
    writer *out = html->out;
    const report_contents *report = html->report;
    put_html(out, "<p>Made by fmss %s. This command makes it again:</p>\n", fmss_version());
    put_command(html, "report", &report->asked);
    if (report->text == NULL) {
        put_omission(out, "The model's text is left out", "a program built the model");
        return;
    }
    put(out, report->settings.count > 0
                 ? "<p>The model's file, before the changes that <code>--set</code> makes:</p>\n"
                 : "<p>The model's file:</p>\n");
    put_text(out, report->text);
    put_other_files(html);
}
