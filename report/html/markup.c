#include "report/html/markup.h"

#include "report/decimal.h"
#include "report/text.h"

static void put_escaped(writer *out, const char *text)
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

void put_html(writer *out, const char *markup, ...)
{
    va_list values;
    va_start(values, markup);
    for (const char *mark; (mark = strchr(markup, '%')) != NULL;) {
        put_bytes(out, markup, (size_t)(mark - markup));
        markup = mark + (mark[1] == 'z' ? 3 : 2);
        if (mark[1] == 's')
            put_escaped(out, va_arg(values, const char *));
        else if (mark[1] == 'd')
            put(out, decimal_in_full(va_arg(values, int)).text);
        else if (mark[1] == 'z')
            put(out, decimal_in_full((double)va_arg(values, size_t)).text);
        else
            put(out, "%");
    }
    va_end(values);
    put(out, markup);
}

void put_omission(writer *out, const char *what, const char *why)
{
    put_html(out, "<p class=\"omitted\"><strong>%s:</strong> %s.</p>\n", what, why);
}
