/* Boxes and measured text in SVG. Lengths are whole pixels, so that no locale can change them. */
#ifndef FMSS_REPORT_HTML_DIAGRAM_CANVAS_H
#define FMSS_REPORT_HTML_DIAGRAM_CANVAS_H

#include "report/html/markup.h"

enum {
    LINE_HEIGHT = 15,
    WIDEST_LINE = 220, /* Longer text is shortened, and keeps its whole in a title. */
    CARD_PADDING = 8
};

/* A box with a name, and up to three notes below. */
typedef struct card {
    const char *style;    /* Its classes. */
    const char *lines[4]; /* NULL for each that is left out. */
} card;

static inline int larger(int a, int b)
{
    return a > b ? a : b;
}

static inline int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* Such as "1,980". */
const char *count_text(writer *out, size_t count);

/* A width that put_label does not pass when it is given `room`. */
int label_width(const char *text, int room);

/* Breaks `text` into lines that fit `room`, after spaces where it can. The last of `most` lines has
 * all the rest. Returns how many there are. */
size_t wrap_text(writer *out, const char *text, int room, size_t most, const char **lines);

/* One line, centred on `x`, with its top at `y`. */
void put_label(writer *out, const char *text, int x, int y, int room, const char *style);

int card_width(const card *box);
int card_height(const card *box);
void put_card(writer *out, const card *box, int x, int y, int width);

/* The picture shrinks a little on a narrow screen and then scrolls; in print it fits the page. */
void open_picture(writer *out, const char *description, int width, int height);
void close_picture(writer *out);

#endif
