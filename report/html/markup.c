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
