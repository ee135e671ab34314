#include "report/contents/contents.h"

#include <stdlib.h>
#include <string.h>

bool is_of_system(measure_id quantity)
{
    return kind_of(quantity)->subject == OF_SYSTEM;
}

bool is_of_system_state(const fmss_row *row)
{
    static const char prefix[] = "system/";
    return strncmp(row->subject, prefix, sizeof prefix - 1) == 0;
}

void contents_free(report_contents *report)
{
    if (report == NULL)
        return;
    for (topic subject = 0; subject < TOPIC_COUNT; subject++)
        fmss_results_free(report->topics[subject].results);
    fmss_model_free(report->model);
    arena_free(&report->memory);
    free(report);
}
