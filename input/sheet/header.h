/* Which row is the header, and which character parts its cells. */
#ifndef FMSS_INPUT_SHEET_HEADER_H
#define FMSS_INPUT_SHEET_HEADER_H

#include "input/sheet/records.h"
#include "input/sheet/sheet.h"

/* Finds the separator, and moves `*text` to the header. `room` is as for a record_reader. */
fmss_status find_header(const sheet_request *request, excerpt *text, char *room, char *separator,
                        fmss_error *error);

bool is_wanted(const sheet_request *request, const char *name);

/* Whether the text has a letter, of any script, and is no number. */
bool is_wording(const char *text);

#endif
