#include "markov/series.h"

#include "markov/joint/first_failure.h"

fmss_status modules_reliability(const series_modules *modules, const double *point, double time,
                                monitor *watch, double *out, fmss_error *error)
{
    return joint_reliability(modules->spaces, point, time, watch, out, error);
}

fmss_status modules_mttf(const series_modules *modules, const double *point, monitor *watch,
                         double *out, fmss_error *error)
{
    return joint_mttf(modules->spaces, point, watch, out, error);
}
