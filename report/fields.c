#include "report/fields.h"

#include "report/decimal.h"

numeral field_number(double number)
{
    return isnan(number) ? (numeral){""} : decimal_in_full(number);
}

numeral field_time(double time)
{
    return time == FMSS_STEADY ? (numeral){"steady"} : field_number(time);
}

numeral field_alpha(double alpha)
{
    return alpha == FMSS_MEAN ? (numeral){"mean"} : field_number(alpha);
}

const char *field_status(fmss_row_status status)
{
    static const char *const names[] = {[FMSS_EXACT] = "exact",
                                        [FMSS_SEARCHED] = "searched",
                                        [FMSS_ENCLOSED] = "enclosed",
                                        [FMSS_SAMPLED] = "sampled"};
    return names[status];
}

static bool same_name(const char *a, const char *b)
{
    return a == b || strcmp(a, b) == 0;
}

bool field_same_names(const fmss_row *a, const fmss_row *b)
{
    return same_name(a->subject, b->subject) && same_name(a->method, b->method) &&
           same_name(a->quantity, b->quantity) && same_name(a->scenario, b->scenario);
}
