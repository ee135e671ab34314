/* Users' names as safe, measurable text. All of it is UTF-8, whatever the locale. */
#ifndef FMSS_REPORT_TEXT_H
#define FMSS_REPORT_TEXT_H

#include "report/writer.h"

/* `text` itself if it is safe to show; else a copy with '?' for each control character and for
 * each byte that is not UTF-8. */
const char *text_printable(writer *out, const char *text);

/* The columns that printable `text` takes on a terminal. */
size_t text_width(const char *text);

#endif
