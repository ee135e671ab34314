/* Users' text in HTML and SVG. */
#ifndef FMSS_REPORT_HTML_MARKUP_H
#define FMSS_REPORT_HTML_MARKUP_H

#include "report/writer.h"

/* Puts `text` so that it stays text in an element or a quoted attribute, though not in a script or
 * a style sheet. A control character, a line break too, becomes '?'. */
void put_escaped(writer *out, const char *text);

/* Puts plain text between two pieces of markup. */
void put_between(writer *out, const char *opening, const char *text, const char *closing);

/* How to read the figure above. */
void put_caption(writer *out, const char *text);

/* Says that something is left out of a part, and why. */
void put_omission(writer *out, const char *what, const char *why);

#endif
