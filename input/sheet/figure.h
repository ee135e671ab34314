/* A number as a spreadsheet shows it: 1 234,5 or 1,234.5 or 4% or 5E-2. */
#ifndef FMSS_INPUT_SHEET_FIGURE_H
#define FMSS_INPUT_SHEET_FIGURE_H

#include <stdbool.h>

/* A set of decimal marks. */
typedef enum decimal_marks {
    MARK_NONE = 0,
    MARK_POINT = 1,
    MARK_COMMA = 2,
    MARK_EITHER = MARK_POINT | MARK_COMMA
} decimal_marks;

/* The decimal marks with which the text is a number: either for 12, and also for 1,234. */
decimal_marks figure_marks(const char *text);

/* The number, given one of those marks. One too large for a double is infinite. */
double figure_value(const char *text, decimal_marks mark);

/* Whether the text has a letter, of any script, and is no number. */
bool is_wording(const char *text);

#endif
