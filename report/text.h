/* Users' names as safe, measurable text. All of it is UTF-8, whatever the locale. */
#ifndef FMSS_REPORT_TEXT_H
#define FMSS_REPORT_TEXT_H

#include "base/number.h"
#include "report/writer.h"

/* `text` itself if it is safe to show; else a copy with '?' for each control character and for
 * each byte that is not UTF-8. */
const char *text_printable(writer *out, const char *text);

/* The columns that printable `text` takes on a terminal. */
size_t text_width(const char *text);

/* "1 - 3e-09", from a probability's complement as round_complement gives it. */
const char *one_less(writer *out, numeral rest);

/* A number with its unit, which may be NULL. Only a word that is known to take a plural gets one.
 */
const char *with_unit(writer *out, const char *amount, const char *unit);

#endif
