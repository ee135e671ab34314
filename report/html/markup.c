#include "report/html/markup.h"

#include "report/text.h"

void put_escaped(writer *out, const char *text)
{
    static const char special[] = "&<>\"'";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    for (text = text_printable(out, text); *text != '\0';) {
        const size_t plain = strcspn(text, special);
        put_bytes(out, text, plain);
        text += plain;
        if (*text != '\0')
            put(out, entities[strchr(special, *text++) - special]);
    }
}

void put_between(writer *out, const char *opening, const char *text, const char *closing)
{
    put(out, opening);
    put_escaped(out, text);
    put(out, closing);
}

void put_caption(writer *out, const char *text)
{
    put_between(out, "<p class=\"caption\">", text, "</p>\n");
}

void put_omission(writer *out, const char *what, const char *why)
{
    put_between(out, "<p class=\"omitted\"><strong>", what, ":</strong> ");
    put_between(out, "", why, ".</p>\n");
}
