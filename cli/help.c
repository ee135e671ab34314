#include "cli/help.h"

#include <string.h>

#include "cli/options.h"

static const char introduction[] =
    "Usage: fmss COMMAND MODEL [OPTIONS]\n"
    "\n"
    "Bounds the availability of a multi-state system whose rates and capacities are\n"
    "only roughly known. MODEL is a YAML file.\n";

static const char closing[] =
    "\n"
    "A LIST is separated by commas. Repeating its option adds to it. importance\n"
    "takes one measure. plan takes its measures, methods, times and levels from the\n"
    "model. An option that a command cannot use is refused.\n"
    "\n"
    "Examples:\n"
    "  Steady availability, at eleven levels\n"
    "    fmss solve examples/smart-grid.yaml\n"
    "  Guaranteed and most plausible availability over twenty years\n"
    "    fmss solve examples/smart-grid.yaml --method extension --time 0:20:2 \\\n"
    "         --alpha 0,1\n"
    "  Faster repairs, and the rates behind each bound\n"
    "    fmss solve examples/smart-grid.yaml --set 'wind.down->up=[0.5, 0.6, 0.7]' \\\n"
    "         --method extension --alpha 0 --explain\n"
    "  The model's scenarios beside the base case\n"
    "    fmss solve examples/smart-grid.yaml --scenario all --alpha 0\n"
    "  Which component matters, and which value is worth measuring better\n"
    "    fmss importance examples/smart-grid.yaml\n"
    "  The cheapest design that is safe at the unfavourable bound\n"
    "    fmss plan examples/pump-station.yaml\n"
    "  A page for people who will not run the command\n"
    "    fmss report examples/smart-grid.yaml --output grid.html\n"
    "  Each state's probability, for a spreadsheet\n"
    "    fmss solve examples/smart-grid.yaml --measure state_probability \\\n"
    "         --output states.csv\n"
    "  How often it fails, how soon, and the chance of ten years without failure\n"
    "    fmss solve examples/smart-grid.yaml --measure frequency,mttf,reliability \\\n"
    "         --time 10 --alpha 0,1\n"
    "  Hours and energy short in a year of hourly load\n"
    "    fmss solve examples/rts79.yaml --measure lole,eens --alpha 0,1\n"
    "  Belief and plausibility, where weather is random and equipment data vague\n"
    "    fmss solve examples/feeder-continuous.yaml --set 'demand=load + 1500' \\\n"
    "         --alpha mean --samples 1e6\n"
    "  Bounds on the distribution of supply less demand\n"
    "    fmss solve examples/feeder-discrete.yaml --measure adequacy_cdf \\\n"
    "         --alpha 0,mean,1 --at -1000:4000:500\n"
    "\n"
    "Exit status: 0 done, 1 the computation or the writing failed, 2 bad input,\n"
    "3 a plan's requirement or budget is not met.\n";

static void print_entry(const char *name, const char *value_name, const char *help)
{
    char term[64];
    (void)snprintf(term, sizeof term, "%s %s", name, value_name == NULL ? "" : value_name);
    while (*help != '\0') {
        const size_t length = strcspn(help, "\n");
        printf("  %-20s%.*s\n", term, (int)length, help);
        term[0] = '\0';
        help += length + (help[length] == '\n');
    }
}

void print_help(void)
{
    printf("%s\nCommands:\n", introduction);
    for (size_t i = 0; i < command_count; i++)
        print_entry(commands[i].name, "MODEL", commands[i].help);
    printf("\nOptions:\n");
    for (size_t i = 0; i < option_count; i++)
        print_entry(options[i].name, options[i].value_name, options[i].help);
    print_entry("--help, --version", NULL, "show this text, or the version");
    printf("%s", closing);
}
