/* Warns of what is read as it stands, but may have been meant otherwise. */
#ifndef FMSS_INPUT_SHEET_DOUBTS_H
#define FMSS_INPUT_SHEET_DOUBTS_H

#include "input/sheet/sheet.h"

fmss_status warn_of_doubts(const sheet *table, warnings *notes, fmss_error *error);

#endif
