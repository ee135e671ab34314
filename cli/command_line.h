/* What a command line asks for. */
#ifndef FMSS_CLI_COMMAND_LINE_H
#define FMSS_CLI_COMMAND_LINE_H

#include "cli/numbers.h"

/* A bit for each command. */
typedef enum command_bit {
    SOLVE = 1,
    IMPORTANCE = 2,
    PLAN = 4,
    CHECK = 8,
    REPORT = 16
} command_bit;

typedef struct command {
    const char *name, *help;
    command_bit bit;
    const char *limits; /* Why there are options that it does not take. */
    fmss_status (*run)(const fmss_model *model, const fmss_query *query, fmss_results **results,
                       fmss_error *error);
} command;

/* Its strings point into the arguments. */
typedef struct command_line {
    const command *command;
    const char *model_path;
    const char *output_path; /* NULL for standard output. */
    bool has_format;
    fmss_format format;
    fmss_query *query;
    uint64_t given; /* A bit for each of the options. */
    bool has_scenarios;
    const char *sampling_option; /* One that was given and that only sampling uses, or NULL. */
    number_list times, alphas, at;
    const char **settings; /* Each is NAME=VALUE. */
    size_t setting_count;
} command_line;

/* The length of the NAME in one of its settings. */
size_t setting_name_length(const char *setting);

void command_line_free(command_line *wanted);

#endif
