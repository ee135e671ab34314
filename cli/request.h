/* What a command line asks for. */
#ifndef FMSS_CLI_REQUEST_H
#define FMSS_CLI_REQUEST_H

#include "cli/numbers.h"

typedef struct command {
    const char *name, *help;
    bool takes_query; /* The options that shape a query apply to it. */
    fmss_status (*run)(const fmss_model *model, const fmss_query *query, fmss_results **results,
                       fmss_error *error);
} command;

/* Its strings point into the arguments. */
typedef struct request {
    const command *command;
    const char *model_path;
    const char *output_path; /* NULL for standard output. */
    bool has_format;
    fmss_format format;
    fmss_query *query;
    const char *query_option; /* One of those given that shape the query, or NULL. */
    number_list times, alphas, at;
    const char **settings; /* Each is NAME=VALUE. */
    size_t setting_count;
} request;

/* Reads the arguments after the program's name, up to a NULL, and cuts them up in place. Free the
 * request after a failure too. */
fmss_status request_read(char **arguments, request *wanted, fmss_error *error);

void request_free(request *wanted);

#endif
