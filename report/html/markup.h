/* Users' text in HTML and SVG. */
#ifndef FMSS_REPORT_HTML_MARKUP_H
#define FMSS_REPORT_HTML_MARKUP_H

#include "report/writer.h"

/* Puts `text` so that it stays text in an element or a quoted attribute, though not in a script or
 * a style sheet. A control character, a line break too, becomes '?'. */
void put_escaped(writer *out, const char *text);

#endif
