/* The command: read the arguments, load the model, run, and write the results. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "cli/arguments.h"
#include "cli/interrupt.h"
#include "cli/messages.h"
#include "cli/options.h"
#include "cli/output.h"
#include "cli/progress.h"

enum exit_status {
    DONE = 0,
    FAILED = 1,
    BAD_INPUT = 2,
    NOT_MET = 3
};

/* What a run owns. */
typedef struct command_run {
    command_line wanted;
    fmss_model *model;
    fmss_results *results;
} command_run;

/* The length of the NAME in NAME=VALUE. */
static size_t setting_name_length(const char *setting)
{
    size_t length = strcspn(setting, "=");
    while (length > 0 && setting[length - 1] == ' ')
        length--;
    return length;
}

static fmss_status apply_setting(fmss_model *model, const char *setting, fmss_error *error)
{
    const char *value = strchr(setting, '=') + 1;
    char *name = strndup(setting, setting_name_length(setting));
    if (name == NULL)
        return OUT_OF_MEMORY(error);
    const fmss_status status = fmss_model_set(model, name, fmss_expression(value), error);
    free(name);
    return blame("--set", status, error);
}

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

/* Options that the command takes, and that turn out to do nothing for this model. */
static void warn_of_idle_options(const command_line *wanted, const fmss_results *results)
{
    if (wanted->sampling_option != NULL && !has_sampled_row(results))
        warn_of(wanted->sampling_option, "", "no result comes from sampling");
    for (size_t i = 0; wanted->command->bit == PLAN && i < wanted->setting_count; i++) {
        const char *setting = wanted->settings[i];
        if (is_chosen(results, setting, setting_name_length(setting)))
            warn_of("--set ", setting, "the plan chooses that value");
    }
}

static fmss_status compute(command_run *work, fmss_error *error)
{
    const command_line *wanted = &work->wanted;
    progress_line line = progress_start();
    TRY(fmss_query_set_progress(wanted->query, progress_report, &line, error));
    interrupt_catch(SECOND_SIGNAL_KILLS);
    const fmss_status status =
        wanted->command->run(work->model, wanted->query, &work->results, error);
    progress_clear(&line);
    return interrupted() ? FMSS_CANCELLED : status;
}

static fmss_status run(char **arguments, command_run *work, fmss_error *error)
{
    command_line *wanted = &work->wanted;
    TRY(arguments_read(arguments, wanted, error));
    TRY(fmss_model_load(wanted->model_path, &work->model, error));
    for (size_t i = 0; i < wanted->setting_count; i++)
        TRY(apply_setting(work->model, wanted->settings[i], error));
    TRY(output_check(wanted->output_path, work->model, error));
    TRY(compute(work, error));

    /* The warnings come last, where a long table does not scroll them away. */
    const fmss_status status =
        output_write(wanted->output_path, work->results, wanted->format, error);
    for (size_t i = 0; i < fmss_results_warning_count(work->results); i++)
        print_warning(fmss_results_warning(work->results, i));
    warn_of_idle_options(wanted, work->results);
    return status;
}

static bool has_argument(char *const *arguments, const char *wanted)
{
    for (; *arguments != NULL && strcmp(*arguments, "--") != 0; arguments++)
        if (strcmp(*arguments, wanted) == 0)
            return true;
    return false;
}

/* Answers a request for help or for the version, which outranks all other arguments. */
static bool answer_about_itself(char *const *arguments)
{
    if (has_argument(arguments, "--help") || has_argument(arguments, "-h") ||
        (arguments[0] != NULL && strcmp(arguments[0], "help") == 0))
        print_help();
    else if (has_argument(arguments, "--version"))
        printf("fmss %s\n", fmss_version());
    else
        return false;
    return true;
}

static enum exit_status exit_status_of(fmss_status status, const command_run *work)
{
    if (status != FMSS_OK)
        return status == FMSS_BAD_INPUT ? BAD_INPUT : FAILED;
    return work->results == NULL || fmss_results_met(work->results) ? DONE : NOT_MET;
}

int main(int argc, char **argv)
{
    /* A closed pipe and a file past its size limit are then failed writes like any other. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);

    char **arguments = argc > 0 ? argv + 1 : argv;
    command_run work = {0};
    fmss_error error = {0};
    fmss_status status = FMSS_OK;
    if (!answer_about_itself(arguments))
        status = run(arguments, &work, &error);
    else if (fflush(stdout) != 0 || ferror(stdout))
        status = FAIL(&error, FMSS_WRITE_FAILED, "cannot write: %s", strerror(errno));

    if (status != FMSS_OK) {
        if (interrupted())
            describe_failure(&error, "interrupted");
        print_error(&error, work.wanted.model_path);
        interrupt_deliver();
    }
    const enum exit_status ending = exit_status_of(status, &work);
    if (ending == NOT_MET)
        (void)fputs("fmss: a requirement is not met\n", stderr);
    fmss_results_free(work.results);
    fmss_model_free(work.model);
    command_line_free(&work.wanted);
    return (int)ending;
}
