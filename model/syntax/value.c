/* The values that a program gives to a model. */
#include "fmss/fmss.h"

fmss_value fmss_number(double number)
{
    return (fmss_value){.count = 1, .points = {number}};
}

fmss_value fmss_interval(double low, double high)
{
    return (fmss_value){.count = 2, .points = {low, high}};
}

fmss_value fmss_triangle(double low, double peak, double high)
{
    return (fmss_value){.count = 3, .points = {low, peak, high}};
}

fmss_value fmss_trapezoid(double low, double core_low, double core_high, double high)
{
    return (fmss_value){.count = 4, .points = {low, core_low, core_high, high}};
}

fmss_value fmss_observed(double events, double exposure)
{
    return (fmss_value){.count = 2, .points = {events, exposure}, .form = FMSS_VALUE_OBSERVED};
}

fmss_value fmss_zigzag(double a, double b, double c)
{
    return (fmss_value){.count = 3, .points = {a, b, c}, .form = FMSS_VALUE_ZIGZAG};
}

fmss_value fmss_linear(double a, double b)
{
    return (fmss_value){.count = 2, .points = {a, b}, .form = FMSS_VALUE_LINEAR};
}

fmss_value fmss_expression(const char *text)
{
    return (fmss_value){.text = text};
}
