#include "report/contents/queries.h"

#include <string.h>

static const double LOWEST[] = {0};
static const double TENTHS_AND_MEAN[] = {0,   0.1, 0.2, 0.3, 0.4, 0.5,
                                         0.6, 0.7, 0.8, 0.9, 1,   FMSS_MEAN};

size_t unit_count(const report_contents *report)
{
    size_t count = 0;
    for (size_t i = 0; i < report->bound->parts.count; i++)
        count += report->bound->parts.items[i].count;
    return count;
}

axis levels_or(const report_contents *report, axis usual)
{
    return report->asked.levels.count > 0 ? report->asked.levels
           : is_fuzzy(report)             ? usual
                                          : AXIS_OF(LOWEST);
}

fmss_query main_query(const report_contents *report)
{
    fmss_query query = report->asked;
    query.scenarios.count = 0;
    query.times = (axis){1, &report->time, NULL};
    query.levels = levels_or(report, is_sampled(report) ? AXIS_OF(TENTHS_AND_MEAN) : tenths());
    query.at.count = 0;
    query.explain = false;
    return query;
}

fmss_query side_query(const report_contents *report, measure_id quantity, method way, axis levels)
{
    fmss_query query = main_query(report);
    query.levels = levels;
    return query_narrowed(&query, quantity, way);
}

bool is_row_of(const fmss_row *row, measure_id quantity, method way)
{
    return strcmp(row->quantity, measure_name(quantity)) == 0 &&
           strcmp(row->method, method_name(way)) == 0;
}

bool has_rows(const fmss_results *results, measure_id quantity, method way)
{
    for (size_t i = 0; i < results->rows.count; i++)
        if (is_row_of(&results->rows.items[i], quantity, way))
            return true;
    return false;
}

method safest_method(const fmss_results *results, measure_id quantity)
{
    static const method ways[] = {EXTENSION, HYBRID,    UNCERTAIN,  TRIANGULAR,   NORMALIZED,
                                  UNIT_SUM,  CUT_RATIO, ARITHMETIC, PROBABILISTIC};
    size_t i = 0;
    while (i + 1 < COUNT_OF(ways) && !has_rows(results, quantity, ways[i]))
        i++;
    return ways[i];
}
