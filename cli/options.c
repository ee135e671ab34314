#include "cli/options.h"

#include <string.h>

#include "cli/messages.h"
#include "cli/output.h"

static fmss_status check(const fmss_model *model, const fmss_query *query, fmss_results **results,
                         fmss_error *error)
{
    (void)query;
    return fmss_check(model, results, error);
}

const command commands[] = {
    {"solve", "compute the bounds", SOLVE, NULL, fmss_solve},
    {"importance", "rank the components and values that move one measure", IMPORTANCE,
     "that is an option of solve", fmss_importance},
    {"plan", "find the best design that the model's plan allows, or\ncheck its requirements", PLAN,
     "the model's plan says what is judged, and when", fmss_plan},
    {"report", "write one page of HTML with the answer and its plots", REPORT,
     "it is always a page of HTML", fmss_report},
    {"check", "check the model, and say what it holds", CHECK,
     "it reads the whole model, and solves nothing", check},
};
const size_t command_count = COUNT_OF(commands);

static fmss_status add_measure(command_line *wanted, const char *value, fmss_error *error)
{
    return fmss_query_add_measure(wanted->query, value, error);
}

static fmss_status add_method(command_line *wanted, const char *value, fmss_error *error)
{
    return fmss_query_add_method(wanted->query, value, error);
}

static fmss_status add_quantity(command_line *wanted, const char *value, fmss_error *error)
{
    return fmss_query_add_quantity(wanted->query, value, error);
}

static fmss_status add_scenario(command_line *wanted, const char *value, fmss_error *error)
{
    wanted->has_scenarios = true;
    return fmss_query_add_scenario(wanted->query, value, error);
}

static fmss_status add_time(command_line *wanted, const char *value, fmss_error *error)
{
    if (strcmp(value, "steady") == 0)
        return append_number(&wanted->times, FMSS_STEADY, error);
    return append_numbers(&wanted->times, value, "a number, from:to:step or steady", error);
}

static fmss_status set_window(command_line *wanted, const char *value, fmss_error *error)
{
    double window = 0;
    if (!read_number(value, &window) || !(window > 0))
        return REFUSE(error, "\"%s\" is not a length of time above 0, such as 8760", value);
    return fmss_query_set_window(wanted->query, window, error);
}

static fmss_status add_alpha(command_line *wanted, const char *value, fmss_error *error)
{
    number_list *alphas = &wanted->alphas;
    if (strcmp(value, "mean") == 0)
        return append_number(alphas, FMSS_MEAN, error);
    const size_t first = alphas->count;
    TRY(append_numbers(alphas, value, "a number, from:to:step or mean", error));
    /* The library would take a typed -1 for FMSS_MEAN. */
    if (alphas->items[first] < 0)
        return REFUSE(error, "a level alpha must lie from 0 to 1, and not at %g",
                      alphas->items[first]);
    return FMSS_OK;
}

static fmss_status add_at(command_line *wanted, const char *value, fmss_error *error)
{
    return append_numbers(&wanted->at, value, "a number or from:to:step", error);
}

static fmss_status add_setting(command_line *wanted, const char *value, fmss_error *error)
{
    if (value[0] == '=' || strchr(value, '=') == NULL)
        return REFUSE(error, "\"%s\" is not NAME=VALUE", value);
    wanted->settings[wanted->setting_count++] = value;
    return FMSS_OK;
}

static fmss_status set_integrator(command_line *wanted, const char *value, fmss_error *error)
{
    if (strcmp(value, "auto") == 0)
        return fmss_query_set_integrator(wanted->query, FMSS_INTEGRATOR_AUTO, error);
    if (strcmp(value, "cvode") == 0)
        return fmss_query_set_integrator(wanted->query, FMSS_INTEGRATOR_CVODE, error);
    return REFUSE(error, "\"%s\" is not auto or cvode", value);
}

static fmss_status set_optimizer(command_line *wanted, const char *value, fmss_error *error)
{
    if (strcmp(value, "auto") == 0)
        return fmss_query_set_optimizer(wanted->query, FMSS_OPTIMIZER_AUTO, error);
    if (strcmp(value, "nlopt") == 0)
        return fmss_query_set_optimizer(wanted->query, FMSS_OPTIMIZER_NLOPT, error);
    return REFUSE(error, "\"%s\" is not auto or nlopt", value);
}

static fmss_status set_tolerance(command_line *wanted, const char *value, fmss_error *error)
{
    double tolerance = 0;
    if (!read_number(value, &tolerance))
        return REFUSE(error, "\"%s\" is not a share from 0 to 1, such as 1e-6", value);
    return fmss_query_set_tolerance(wanted->query, tolerance, error);
}

static fmss_status set_effort(command_line *wanted, const char *value, fmss_error *error)
{
    double effort = 0;
    if (!read_number(value, &effort))
        return REFUSE(error, "\"%s\" is not a multiple of the usual work, such as 10", value);
    return fmss_query_set_effort(wanted->query, effort, error);
}

static fmss_status set_samples(command_line *wanted, const char *value, fmss_error *error)
{
    uint64_t samples = 0;
    wanted->sampling_option = "--samples";
    if (!read_whole(value, &samples))
        return REFUSE(error, "\"%s\" is not a number of draws, such as 100000 or 1e6", value);
    return fmss_query_set_samples(wanted->query, samples, error);
}

static fmss_status set_seed(command_line *wanted, const char *value, fmss_error *error)
{
    uint64_t seed = 0;
    wanted->sampling_option = "--seed";
    if (!read_whole(value, &seed))
        return REFUSE(error, "\"%s\" is not a whole number from 0 to 2^64 - 1", value);
    return fmss_query_set_seed(wanted->query, seed, error);
}

static fmss_status set_threads(command_line *wanted, const char *value, fmss_error *error)
{
    uint64_t threads = 0;
    if (!read_whole(value, &threads) || threads > 1000000000)
        return REFUSE(error, "\"%s\" is not a number of threads", value);
    return fmss_query_set_threads(wanted->query, (size_t)threads, error);
}

static fmss_status set_explain(command_line *wanted, const char *value, fmss_error *error)
{
    (void)value;
    return fmss_query_set_explain(wanted->query, true, error);
}

static fmss_status set_difference(command_line *wanted, const char *value, fmss_error *error)
{
    (void)value;
    return fmss_query_set_difference(wanted->query, true, error);
}

static fmss_status set_format(command_line *wanted, const char *value, fmss_error *error)
{
    wanted->has_format = format_named(value, &wanted->format);
    return wanted->has_format ? FMSS_OK : REFUSE(error, "\"%s\" is not table, csv or json", value);
}

static fmss_status set_output(command_line *wanted, const char *value, fmss_error *error)
{
    if (value[0] == '\0')
        return REFUSE(error, "the file's name is empty");
    wanted->output_path = strcmp(value, "-") == 0 ? NULL : value;
    return FMSS_OK;
}

enum {
    ASKING = SOLVE | REPORT,
    MEASURING = ASKING | IMPORTANCE,
    SAMPLING = ASKING | PLAN,
    SOLVING = ASKING | IMPORTANCE | PLAN,
    ANY = SOLVING | CHECK,
    LISTING = SOLVE | IMPORTANCE | PLAN | CHECK
};

const option options[] = {
    {"--measure", "LIST", MEASURING, add_measure,
     "availability (default), unavailability, performance,\n"
     "deficiency, adequacy_cdf; lole and eens over a demand\n"
     "table; the means over time mean_availability,\n"
     "mean_unavailability, mean_performance and\n"
     "production_availability; production_quantile, by\n"
     "simulation; reliability up to --time;\n"
     "frequency of failures, mttf; state_probability,\n"
     "state_performance, state_share; with uncertain values\n"
     "also state_probability and state_performance followed\n"
     "by _variance, _cdf or _quantile"},
    {"--method", "LIST", MEASURING, add_method,
     "extension, for guaranteed bounds; or the indices\n"
     "triangular, normalized, unit-sum, cut-ratio, arithmetic;\n"
     "hybrid, for belief and plausibility by sampling;\n"
     "probabilistic, which samples the fuzzy values too;\n"
     "uncertain, for zigzag and linear values;\n"
     "simulation, which runs histories event by event\n"
     "(default: triangular,extension; hybrid with variables;\n"
     "uncertain with uncertain values)"},
    {"--quantity", "LIST", IMPORTANCE, add_quantity,
     "birnbaum, derivative, width_reduction (default: these);\n"
     "improvement, if a component or a mode never failed; the\n"
     "ratios of a loss fussell_vesely, raw and rrw"},
    {"--time", "LIST", MEASURING, add_time, "numbers, from:to:step and steady (default: steady)"},
    {"--window", "W", MEASURING, set_window,
     "a mean is over the last W before each time\n"
     "(default: from time 0; at steady, over the long run)"},
    {"--alpha", "LIST", MEASURING, add_alpha,
     "levels from 0, the whole range of each value, to 1, its\n"
     "most plausible; and mean, of each bound over all levels\n"
     "(default: 0:1:0.1)"},
    {"--at", "LIST", ASKING, add_at,
     "the arguments of a distribution function: numbers and\n"
     "from:to:step (default: 101 points over its range);\n"
     "or the quantiles of production (default: 0.1,0.5,0.9)"},
    {"--set", "NAME=VALUE", ANY, add_setting, "change a value of the model; may be repeated"},
    {"--scenario", "LIST", SOLVING, add_scenario, "the model's scenarios, base (default), or all"},
    {"--difference", NULL, SOLVE, set_difference,
     "bound what each scenario adds to the base case, with the\n"
     "unknowns that they share held equal"},
    {"--integrator", "NAME", SOLVING, set_integrator,
     "auto (default), or cvode for every transient solve"},
    {"--optimizer", "NAME", SOLVING, set_optimizer,
     "auto (default), or nlopt to search for every bound"},
    {"--tolerance", "X", SOLVING, set_tolerance,
     "a bound is exact once its safe end is within this share\n"
     "of it (default: 1e-6)"},
    {"--effort", "N", SOLVING, set_effort,
     "multiplies the work allowed for proving a bound; at 0\n"
     "no range is split; above 1, also that of simulation\n"
     "(default: 1)"},
    {"--samples", "N", SAMPLING, set_samples,
     "the draws of a method that samples (default: 100000), or\n"
     "the histories of simulation (default: by their cost)"},
    {"--seed", "N", SAMPLING, set_seed, "picks the draws (default: 1)"},
    {"--threads", "N", SOLVING, set_threads, "how many to use (default: all cores)"},
    {"--explain", NULL, MEASURING, set_explain, "add the values that attain each bound"},
    {"--format", "NAME", LISTING, set_format, "table (default), csv or json"},
    {"--output", "FILE", ANY, set_output,
     "write there, whole or not at all; a name that ends in\n"
     ".csv or .json picks the format"},
};
const size_t option_count = COUNT_OF(options);

/* ---- Help ---------------------------------------------------------------------------------- */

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
    "  What better upkeep gains, whatever the rates are\n"
    "    fmss solve examples/smart-grid.yaml --scenario better --difference\n"
    "  Which component matters, and which value is worth measuring better\n"
    "    fmss importance examples/smart-grid.yaml\n"
    "  Which equipment, and which of its modes, loses the production\n"
    "    fmss importance examples/gas-plant.yaml --quantity improvement \\\n"
    "         --measure production_availability --alpha 1\n"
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
