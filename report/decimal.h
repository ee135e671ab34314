/* number_in_full at the speed that many rows need. */
#ifndef FMSS_REPORT_DECIMAL_H
#define FMSS_REPORT_DECIMAL_H

#include "base/number.h"

/* Text that reads back as the same double, and is short for a short decimal. Numbers from 1e-8 to
 * 1e15 are converted with integers, several times as fast as by printf. */
numeral decimal_in_full(double number);

/* The same text, with no NUL, in room for a numeral. Returns its end. */
char *decimal_append(char *end, double number);

#endif
