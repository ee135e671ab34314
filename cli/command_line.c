#include "cli/command_line.h"

#include <stdlib.h>
#include <string.h>

size_t setting_name_length(const char *setting)
{
    size_t length = strcspn(setting, "=");
    while (length > 0 && setting[length - 1] == ' ')
        length--;
    return length;
}

void command_line_free(command_line *wanted)
{
    fmss_query_free(wanted->query);
    free(wanted->times.items);
    free(wanted->alphas.items);
    free(wanted->at.items);
    free(wanted->settings);
}
