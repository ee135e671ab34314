/* What the command says about itself, on standard output. */
#ifndef FMSS_CLI_HELP_H
#define FMSS_CLI_HELP_H

void print_help(void);

#endif
