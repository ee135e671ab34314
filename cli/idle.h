/* Options that a command takes, and that turn out to do nothing for this model. */
#ifndef FMSS_CLI_IDLE_H
#define FMSS_CLI_IDLE_H

#include "cli/command_line.h"

/* Prints a warning for each. */
void warn_of_idle_options(const command_line *wanted, const fmss_results *results);

#endif
