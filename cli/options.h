/* The commands and the options: one table of each, for the parser and the help. */
#ifndef FMSS_CLI_OPTIONS_H
#define FMSS_CLI_OPTIONS_H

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

/* What a command line asks for. Its strings point into the arguments. */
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

typedef struct option {
    const char *name;
    const char *value_name; /* NULL for none. Of a "LIST", `apply` gets each item in turn. */
    unsigned commands;      /* The bits of those that take it. */
    fmss_status (*apply)(command_line *wanted, const char *value, fmss_error *error);
    const char *help; /* Lines of at most 56 columns. */
} option;

extern const command commands[];
extern const size_t command_count;

extern const option options[];
extern const size_t option_count;

/* What the command says about itself, on standard output. */
void print_help(void);

#endif
