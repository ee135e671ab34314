/* A row's fields as text, spelled the same in every format. */
#ifndef FMSS_REPORT_FIELDS_H
#define FMSS_REPORT_FIELDS_H

#include "base/number.h"
#include "report/writer.h"

/* Each gives a number with all its digits, or a word such as "steady", or "" for null. */
numeral field_number(double number);
numeral field_time(double time);
numeral field_alpha(double alpha);

const char *field_status(fmss_row_status status);

/* Whether two fields are equal, or both null. */
static inline bool field_same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

/* Whether a row's safe ends lie outside its bounds. */
static inline bool field_has_gap(const fmss_row *row)
{
    return row->status == FMSS_SEARCHED &&
           (row->safe_lower < row->lower || row->safe_upper > row->upper);
}

/* Whether two rows have the same scenario, quantity, subject and method. */
bool field_same_names(const fmss_row *a, const fmss_row *b);

#endif
