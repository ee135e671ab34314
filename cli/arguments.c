#include "cli/arguments.h"

#include <stdlib.h>
#include <string.h>

#include "cli/messages.h"
#include "cli/output.h"

/* The known name that shares the most characters with a typed one, at its start and its end. */
typedef struct guess {
    const char *typed, *name;
    size_t shared;
} guess;

static void consider(guess *best, const char *name)
{
    const char *a = best->typed + strspn(best->typed, "-");
    const char *b = name + strspn(name, "-");
    const size_t a_length = strlen(a);
    const size_t b_length = strlen(b);
    const size_t most = a_length < b_length ? a_length : b_length;
    size_t shared = 0;
    while (shared < most && a[shared] == b[shared])
        shared++;
    for (size_t i = 1; shared < most && a[a_length - i] == b[b_length - i]; i++)
        shared++;
    if (shared > best->shared && 2 * shared > a_length)
        *best = (guess){best->typed, name, shared};
}

static fmss_status refuse_unknown(const char *kind, guess best, fmss_error *error)
{
    if (best.name != NULL)
        return REFUSE(error, "there is no %s \"%s\"; did you mean \"%s\"?", kind, best.typed,
                      best.name);
    return REFUSE(error, "there is no %s \"%s\"; see fmss --help", kind, best.typed);
}

static fmss_status find_command(const char *name, const command **found, fmss_error *error)
{
    guess best = {.typed = name};
    for (size_t i = 0; i < command_count; i++) {
        if (strcmp(commands[i].name, name) == 0) {
            *found = &commands[i];
            return FMSS_OK;
        }
        consider(&best, commands[i].name);
    }
    if (strchr(name, '.') != NULL)
        return REFUSE(error, "a command comes before the model, as in: fmss solve %s", name);
    return refuse_unknown("command", best, error);
}

static fmss_status find_option(const char *name, const option **found, fmss_error *error)
{
    guess best = {.typed = name};
    for (size_t i = 0; i < option_count; i++) {
        if (strcmp(options[i].name, name) == 0) {
            *found = &options[i];
            return FMSS_OK;
        }
        consider(&best, options[i].name);
    }
    return refuse_unknown("option", best, error);
}

/* Ends `text` at the first `separator`, and returns what follows it; or NULL if there is none. */
static char *cut_at(char *text, char separator)
{
    char *rest = strchr(text, separator);
    if (rest != NULL)
        *rest++ = '\0';
    return rest;
}

static char *trimmed(char *text)
{
    for (size_t length = strlen(text); length > 0 && text[length - 1] == ' '; length--)
        text[length - 1] = '\0';
    return text + strspn(text, " ");
}

static fmss_status apply(const option *given, char *value, command_line *wanted, fmss_error *error)
{
    wanted->given |= UINT64_C(1) << (given - options);
    if (given->value_name == NULL || strcmp(given->value_name, "LIST") != 0)
        return given->apply(wanted, value, error);
    while (value != NULL) {
        char *rest = cut_at(value, ',');
        TRY(given->apply(wanted, trimmed(value), error));
        value = rest;
    }
    return FMSS_OK;
}

/* Reads the option at `*at`, and moves `*at` to its value where that is the next argument. */
static fmss_status read_option(char **arguments, size_t *at, command_line *wanted,
                               fmss_error *error)
{
    char *value = cut_at(arguments[*at], '=');
    const option *given = NULL;
    TRY(find_option(arguments[*at], &given, error));
    if (given->value_name == NULL && value != NULL)
        return REFUSE(error, "%s takes no value", given->name);
    if (given->value_name != NULL && value == NULL) {
        value = arguments[++*at];
        if (value == NULL || strncmp(value, "--", 2) == 0)
            return REFUSE(error, "%s needs a value: %s %s", given->name, given->name,
                          given->value_name);
    }
    return blame(given->name, apply(given, value, wanted, error), error);
}

static fmss_status read_operand(const char *operand, command_line *wanted, fmss_error *error)
{
    if (wanted->command == NULL)
        return find_command(operand, &wanted->command, error);
    if (wanted->model_path != NULL)
        return REFUSE(error, "%s takes one model, but \"%s\" follows \"%s\"", wanted->command->name,
                      operand, wanted->model_path);
    wanted->model_path = operand;
    return FMSS_OK;
}

static fmss_status read_arguments(char **arguments, command_line *wanted, fmss_error *error)
{
    bool options_ended = false;
    for (size_t at = 0; arguments[at] != NULL; at++) {
        if (options_ended || arguments[at][0] != '-')
            TRY(read_operand(arguments[at], wanted, error));
        else if (strcmp(arguments[at], "--") == 0)
            options_ended = true;
        else
            TRY(read_option(arguments, &at, wanted, error));
    }
    return FMSS_OK;
}

static fmss_status check_complete(const command_line *wanted, fmss_error *error)
{
    if (wanted->command == NULL)
        return REFUSE(error, "give a command, as in: fmss solve MODEL; see fmss --help");
    const char *name = wanted->command->name;
    if (wanted->model_path == NULL)
        return REFUSE(error, "%s needs a model file: fmss %s MODEL", name, name);
    for (size_t i = 0; i < option_count; i++)
        if (wanted->given >> i & 1 && (options[i].commands & wanted->command->bit) == 0)
            return REFUSE(error, "%s does not take %s: %s", name, options[i].name,
                          options[i].commands == SOLVE ? "that is an option of solve"
                                                       : wanted->command->limits);
    return FMSS_OK;
}

typedef fmss_status (*list_setter)(fmss_query *query, size_t count, const double *numbers,
                                   fmss_error *error);

static fmss_status give_list(const char *option_name, const number_list *list, list_setter set,
                             fmss_query *query, fmss_error *error)
{
    if (list->count == 0)
        return FMSS_OK;
    return blame(option_name, set(query, list->count, list->items, error), error);
}

static fmss_status give_lists_to_query(const command_line *wanted, fmss_error *error)
{
    TRY(give_list("--time", &wanted->times, fmss_query_set_times, wanted->query, error));
    TRY(give_list("--alpha", &wanted->alphas, fmss_query_set_alphas, wanted->query, error));
    return give_list("--at", &wanted->at, fmss_query_set_at, wanted->query, error);
}

fmss_status arguments_read(char **arguments, command_line *wanted, fmss_error *error)
{
    size_t count = 0;
    while (arguments[count] != NULL)
        count++;
    *wanted = (command_line){.settings = calloc(count + 1, sizeof *wanted->settings)};
    if (wanted->settings == NULL)
        return OUT_OF_MEMORY(error);
    TRY(fmss_query_new(&wanted->query, error));
    TRY(read_arguments(arguments, wanted, error));
    TRY(check_complete(wanted, error));
    if (wanted->command->bit == REPORT)
        wanted->format = FMSS_FORMAT_HTML;
    else if (!wanted->has_format)
        wanted->format = format_for_path(wanted->output_path);
    /* The table shows each scenario's change from the base case. */
    if (wanted->has_scenarios && wanted->format == FMSS_FORMAT_TABLE &&
        wanted->command->bit == SOLVE)
        TRY(fmss_query_add_scenario(wanted->query, "base", error));
    return give_lists_to_query(wanted, error);
}

void command_line_free(command_line *wanted)
{
    fmss_query_free(wanted->query);
    free(wanted->times.items);
    free(wanted->alphas.items);
    free(wanted->at.items);
    free(wanted->settings);
}
