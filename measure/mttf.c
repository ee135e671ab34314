/* The mean time to the first failure, which may be infinite. */
#include "measure/compound/lifetime.h"
#include "measure/compound/lone_units.h"

static fmss_status mean_life(const series_modules *working, const double *point, double time,
                             size_t threads, monitor *watch, double *out, fmss_error *error)
{
    (void)time;
    return modules_mttf(working, point, threads, watch, out, error);
}

static fmss_status make(const measure_request *request, const measure **out)
{
    if (part_with_clocks(request->system) != NULL)
        TRY(lone_units_check_mttf(request->system, request->error));
    return lifetime_make(
        request,
        (lifetime_function){"mttf", FOR_MEAN_LIFE, (double)INFINITY, mean_life, mttf_enclose}, out);
}

const measure_kind MTTF_KIND = {
    .name = "mttf",
    .title = "Mean time to the first failure",
    .phrase = "the mean time to the first failure",
    .unit = UNIT_TIME,
    .timeless = true,
    .sense = RISING,
    .make = make,
};
