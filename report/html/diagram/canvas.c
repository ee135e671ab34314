#include "report/html/diagram/canvas.h"

enum {
    ELLIPSIS_WIDTH = 13
};

const char *count_text(writer *out, size_t count)
{
    if (count < 1000)
        return PRINTED(out, "%zu", count);
    return PRINTED(out, "%s,%03zu", count_text(out, count / 1000), count % 1000);
}

/* In tenths of a pixel, charged to a character's first byte. The font is monospaced, but other
 * scripts may come from any font, and those with longer codes tend to be wider. */
static int advance(char byte)
{
    const unsigned char code = (unsigned char)byte;
    if (code < 0x80)
        return 73;
    if (code < 0xC0)
        return 0;
    if (code < 0xE0)
        return 100;
    return code < 0xF0 ? 130 : 170;
}

static size_t fitting_length(const char *text, int room)
{
    size_t length = 0;
    for (int used = 0; text[length] != '\0'; length++) {
        used += advance(text[length]);
        if (used > 10 * room)
            break;
    }
    return length;
}

int label_width(const char *text, int room)
{
    int used = 0;
    for (; *text != '\0' && used < 10 * room; text++)
        used += advance(*text);
    return smaller((used + 9) / 10, room);
}

static size_t first_line_length(const char *text, int room)
{
    const size_t length = fitting_length(text, room);
    for (size_t end = length; text[length] != '\0' && end > length / 2; end--)
        if (text[end - 1] == ' ')
            return end;
    return length;
}

size_t wrap_text(writer *out, const char *text, int room, size_t most, const char **lines)
{
    size_t count = 0;
    for (; count < most && *text != '\0'; count++) {
        const size_t length = count + 1 < most ? first_line_length(text, room) : strlen(text);
        lines[count] = PRINTED(out, "%.*s", (int)length, text);
        text += length;
    }
    return count;
}

void put_label(writer *out, const char *text, int x, int y, int room, const char *style)
{
    put_html(out, "<text x=\"%d\" y=\"%d\" class=\"%s\">", x, y + LINE_HEIGHT - 4, style);
    if (text[fitting_length(text, room)] != '\0') {
        /* Long names often differ only at their ends. */
        const char *tail = text + strlen(text);
        while (tail > text && label_width(tail - 1, room) < room / 4)
            tail--;
        while (*tail != '\0' && advance(*tail) == 0)
            tail++;
        const size_t head = fitting_length(text, room - ELLIPSIS_WIDTH - label_width(tail, room));
        put_html(out, "<title>%s</title>", text);
        text = PRINTED(out, "%.*s…%s", (int)head, text, tail);
    }
    put_html(out, "%s</text>", text);
}

int card_width(const card *box)
{
    int width = 24;
    for (size_t i = 0; i < COUNT_OF(box->lines); i++)
        if (box->lines[i] != NULL)
            width = larger(width, label_width(box->lines[i], WIDEST_LINE));
    return width + 2 * CARD_PADDING;
}

int card_height(const card *box)
{
    int height = 2 * CARD_PADDING;
    for (size_t i = 0; i < COUNT_OF(box->lines); i++)
        height += box->lines[i] != NULL ? LINE_HEIGHT : 0;
    return height;
}

void put_card(writer *out, const card *box, int x, int y, int width)
{
    put_html(out, "<g class=\"card %s\"><rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>",
             box->style, x, y, width, card_height(box));
    y += CARD_PADDING;
    for (size_t i = 0; i < COUNT_OF(box->lines); i++)
        if (box->lines[i] != NULL) {
            put_label(out, box->lines[i], x + width / 2, y, WIDEST_LINE, i == 0 ? "name" : "note");
            y += LINE_HEIGHT;
        }
    put(out, "</g>\n");
}

void open_picture(writer *out, const char *description, int width, int height)
{
    put_html(out,
             "<div class=\"scrolls\"><svg viewBox=\"0 0 %d %d\" "
             "style=\"max-width:%dpx;min-width:%dpx\" role=\"img\" aria-label=\"%s\">\n",
             width, height, width, width * 3 / 4, description);
}

void close_picture(writer *out)
{
    put(out, "</svg></div>\n");
}
