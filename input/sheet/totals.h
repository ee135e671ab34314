/* Rows that sum up other rows, and are no data themselves. */
#ifndef FMSS_INPUT_SHEET_TOTALS_H
#define FMSS_INPUT_SHEET_TOTALS_H

#include "input/sheet/sheet.h"

fmss_status drop_totals(sheet *table, arena *scratch, warnings *notes, fmss_error *error);

#endif
