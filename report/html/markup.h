/* Users' text in HTML and SVG. */
#ifndef FMSS_REPORT_HTML_MARKUP_H
#define FMSS_REPORT_HTML_MARKUP_H

#include "report/writer.h"

/* Puts markup with its values, as printf would; but it knows only %s, %d and %zu, and %% for
 * itself. Each string stays text in an element or a quoted attribute, though not in a script or a
 * style sheet. A control character in it, a line break too, becomes '?'. */
void put_html(writer *out, const char *markup, ...) PRINTF_LIKE(2, 3);

/* How to read the figure above, from a format of plain text. */
#define put_caption(out, ...)                                                                      \
    put_html(out, "<p class=\"caption\">%s</p>\n", PRINTED(out, __VA_ARGS__))

/* Says that something is left out of a part, and why. */
void put_omission(writer *out, const char *what, const char *why);

#endif
