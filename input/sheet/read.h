/* From the bytes of a file to the rows of a sheet. */
#ifndef FMSS_INPUT_SHEET_READ_H
#define FMSS_INPUT_SHEET_READ_H

#include "input/sheet/sheet.h"

/* Reads a table with at least one row of data. Empty rows are no rows, and a row of totals is left
 * out. `notes` tells of that, and of what may have been meant otherwise. The sheet and its texts
 * live in `memory`. */
fmss_status sheet_read(const sheet_request *request, arena *memory, warnings *notes,
                       const sheet **out, fmss_error *error);

/* The same, with `size` bytes in the file's stead. */
fmss_status sheet_parse(const sheet_request *request, const char *bytes, size_t size, arena *memory,
                        warnings *notes, const sheet **out, fmss_error *error);

#endif
