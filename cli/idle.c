#include "cli/idle.h"

#include <string.h>

#include "cli/messages.h"

static bool has_sampled_row(const fmss_results *results)
{
    for (size_t i = 0; i < fmss_results_row_count(results); i++)
        if (fmss_results_row(results, i)->status == FMSS_SAMPLED)
            return true;
    return false;
}

static bool is_chosen(const fmss_results *results, const char *name, size_t length)
{
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        if (strcmp(row->quantity, "decision") == 0 && strlen(row->subject) == length &&
            strncmp(row->subject, name, length) == 0)
            return true;
    }
    return false;
}

static void warn_of(const char *option_name, const char *value, const char *cause)
{
    char text[512];
    (void)snprintf(text, sizeof text, "%s%.200s has no effect: %s", option_name, value, cause);
    print_warning(text);
}

void warn_of_idle_options(const command_line *wanted, const fmss_results *results)
{
    if (wanted->sampling_option != NULL && !has_sampled_row(results))
        warn_of(wanted->sampling_option, "", "no result comes from sampling");
    for (size_t i = 0; wanted->command->bit == PLAN && i < wanted->setting_count; i++) {
        const char *setting = wanted->settings[i];
        if (is_chosen(results, setting, setting_name_length(setting)))
            warn_of("--set ", setting, "the plan chooses that value");
    }
}
