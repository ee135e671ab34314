#include "tests/faults/jobs.h"

#include <string.h>

/* More of a worn pump is better, and then worse, so that its bounds need a search. */
static const char UNRULY[] =
    "format: 1\n"
    "parameters: {r: [1, 2, 4], x: [0, 1, 3]}\n"
    "components:\n"
    "  a:\n"
    "    states: {off: 0, worn: 3, good: 2}\n"
    "    rates: {good -> worn: r, worn -> off: r * r / 2, off -> good: [2, 3, 4]}\n"
    "  b: &unit {capacity: 1 + x * (2 - x) / 4, failure_rate: [1, 2], repair_rate: 3 * r}\n"
    "  c: {<<: *unit, capacity: 1, count: 3}\n"
    "system: a + b + parallel(c)\n"
    "demand: [4.5, 5, 5.5]\n";

static const char SERIES[] = "format: 1\n"
                             "components:\n"
                             "  a: {count: 2, capacity: 1, mttf: 9, mttr: 1}\n"
                             "  b: {count: 3, capacity: 1, mttf: 90, mttr: 2}\n"
                             "system: max(a) * series(b)\n"
                             "demand: 1\n";

static const char FLEET[] = "format: 1\n"
                            "components:\n"
                            "  a: {count: 40, capacity: 12, mttf: [900, 1000, 1100], mttr: 50}\n"
                            "  b: {count: 30, capacity: [19, 20, 21], mttf: 400, mttr: [40, 50]}\n"
                            "  c: {count: 20, capacity: 76, mttf: 2000, mttr: 40}\n"
                            "system: parallel(a, b, c)\n"
                            "demand: 2400\n";

/* A worn machine is mended more slowly than a failed one, so no order settles its rates. */
#define MACHINE                                                                                    \
    "{states: {down: 0, worn: 1, good: 2}, rates: {good -> worn: [0.2, 0.4], "                     \
    "worn -> down: [0.3, 0.6], good -> down: [0.1, 0.5], down -> good: [2, 3], worn -> good: 1}}"

static const char STAGES[] = "format: 1\n"
                             "components: {a: &machine " MACHINE ", b: *machine, c: *machine}\n"
                             "system: series(parallel(a, b), 2 * c)\n"
                             "demand: 3\n";

static const char WEARING[] =
    "format: 1\n"
    "parameters: {shape: [1.9, 2.1]}\n"
    "components:\n"
    "  a: {capacity: 1, failure_rate: shape * age^(shape - 1), repair_rate: 2,\n"
    "      maintenance: {every: 1, moves: {down: up}}}\n"
    "system: a\n"
    "demand: 1\n";

static const char BELIEVED_CHAIN[] =
    "format: 1\n"
    "components:\n"
    "  a:\n"
    "    states: {off: 0, good: 'linear(1, 3)'}\n"
    "    rates: {good -> off: 'zigzag(1, 2, 4)', off -> good: 'linear(5, 6)'}\n"
    "system: a\n"
    "demand: 1.5\n";

fmss_status job_check(const fmss_model *model, const fmss_query *query, fmss_results **results,
                      fmss_error *error)
{
    (void)query;
    return fmss_check(model, results, error);
}

static const char CREWED[] =
    "format: 1\ncrews: {fitters: 1, wiremen: 1}\ncomponents:\n"
    "  a: {crew: fitters, failure_rate: [0.1, 0.2], mttr: 1}\n"
    "  b: {unavailability: 0.1}\n"
    "  c:\n    count: 6\n    modes:\n      trip: {failure_rate: 0.1, mttr: 1, crew: fitters}\n"
    "      worn: {failure_rate: [0.1, 0.2], mttr: 1, crew: wiremen, capacity: 0.5}\n"
    "trains: {line: {count: 3, of: 'series(a, b)'}}\n"
    "system: series(parallel(c), 5 * k_of_n(2, line))\ndemand: 3 + units_in(a, down)\n";

static const char STANDING_BY[] =
    "format: 1\ncomponents:\n"
    "  p: {count: 2, failure_rate: [0.1, 0.2], mttr: 1, standby: {running: 1}}\n"
    "system: parallel(p)\ndemand: 1\n";

static const char TIED[] =
    "format: 1\ncrews: {fitters: 1}\ncomponents:\n"
    "  p: {count: 2, mttf: 9, mttr: 1, standby: {running: 1, start_failure: [0.1, 0.2]}}\n"
    "  q: {mttf: 9, mttr: 1, initial: {up: 0.9, down: 0.1}}\n"
    "  a: {crew: fitters, failure_rate: [0.1, 0.2], mttr: 1}\n"
    "trains: {line: {count: 2, of: a}}\n"
    "system: series(parallel(p, q), parallel(line))\ndemand: 1\n";

/* clang-format off */
/* Just large enough for the sparse solvers. */
static const char QUEUE[] = "format: 1\n"
                            "crews: {f: {count: 1, order: priority}}\n"
                            "components:\n"
                            "  a: &unit {count: 3, capacity: 1, mttf: 900, mttr: 1, crew: f}\n"
                            "  b: {<<: *unit, mttf: [700, 800]}\n"
                            "  c: *unit\n"
                            "  d: *unit\n"
                            "system: parallel(a, b, c, d)\n"
                            "demand: 11\n";

const job JOBS[] = {
    {"solve", fmss_solve, FORMAT_1 "works.yaml", .scenario = "worse",
     .asked = {"availability,performance,lole,eens", "extension", .times = LISTED(2),
               .alphas = LISTED(0, 1)}},
    {"sampled", fmss_solve, FORMAT_1 "works.yaml", .scenario = "outdoors",
     .asked = {.methods = "hybrid", .times = LISTED(2), .alphas = LISTED(0.5), .samples = 300}},
    {"importance", fmss_importance, FORMAT_1 "works.yaml",
     .asked = {.times = LISTED(2), .alphas = LISTED(0)}},
    {"plan", fmss_plan, .path = FORMAT_1 "works.yaml"},
    {"methods", fmss_solve, FORMAT_1 "borehole.yaml",
     .asked = {.methods = ALL_METHODS, .times = LISTED(0.2, FMSS_STEADY), .alphas = LISTED(0.5)}},
    {"minimize", fmss_plan, .path = FORMAT_1 "borehole.yaml"},
    {"beliefs", fmss_solve, .path = FORMAT_1 "beliefs.yaml"},
    {"maximize", fmss_plan, .path = FORMAT_1 "beliefs.yaml"},

    {"check", job_check, .path = FORMAT_1 "works.yaml"},
    {"large chain", fmss_solve, .text = QUEUE,
     .asked = {.methods = "extension", .times = LISTED(1, 2e4, FMSS_STEADY), .alphas = LISTED(0)}},
    {"scenarios", fmss_solve, EXAMPLES "smart-grid.yaml", .scenario = "all",
     .asked = {.alphas = LISTED(0), .explain = true}},
    {"difference", fmss_solve, EXAMPLES "standby-pumps.yaml",
     .asked = {.alphas = LISTED(0.99), .explain = true, .differences = "all"}},
    {"difference by cells", fmss_solve,
     .text = "format: 1\ncomponents: {u: {capacity: [1, 3], unavailability: [0.1, 0.2]}}\n"
             "system: u\ndemand: 2\nscenarios: {half: {scale: {u.unavailability: 0.5}}}\n",
     .asked = {.alphas = LISTED(0), .explain = true, .differences = "half"}},
    {"subsystem", fmss_solve, EXAMPLES "nested-grid.yaml", .asked = {.alphas = LISTED(0)}},
    {"states", fmss_solve, EXAMPLES "smart-grid.yaml",
     .asked = {"state_probability,state_performance,state_share,adequacy_cdf,mean_availability",
               .times = LISTED(1, 2, 3, 4, 5, 6, 7, 8, 9), .alphas = LISTED(0), .at = LISTED(0)}},
    {"mean", fmss_solve, EXAMPLES "smart-grid.yaml",
     .asked = {.methods = "extension,normalized", .alphas = LISTED(FMSS_MEAN)}},
    {"crisp laws", fmss_solve, EXAMPLES "hybrid-flow.yaml",
     .asked = {"availability,adequacy_cdf", "extension,hybrid,probabilistic",
               .alphas = LISTED(FMSS_MEAN), .at = LISTED(0, 1), .samples = 300}},
    {"variables", fmss_solve, EXAMPLES "feeder-continuous.yaml",
     .asked = {"deficiency,adequacy_cdf", "hybrid,probabilistic", .alphas = LISTED(0),
               .samples = 300}},
    {"papers' route", fmss_solve, EXAMPLES "smart-grid.yaml",
     .asked = {.times = LISTED(0.1), .alphas = LISTED(0), .methods = "extension", .cvode = true,
               .nlopt = true}},
    {"search", fmss_solve, .text = UNRULY,
     .asked = {"availability,performance", "extension", LISTED(0.5, FMSS_STEADY), LISTED(0),
               .explain = true}},
    {"failures", fmss_solve, .text = UNRULY,
     .asked = {"frequency,reliability,mttf", .times = LISTED(0.5), .alphas = LISTED(0.9)}},
    {"modules in series", fmss_solve, .text = SERIES,
     .asked = {"reliability,mttf", .times = LISTED(0.5), .alphas = LISTED(1)}},
    {"unruly importance", fmss_importance, .text = UNRULY, .asked = {.alphas = LISTED(0.5)}},
    {"ageing failures", fmss_solve, EXAMPLES "ageing-compressor.yaml",
     .asked = {"mean_availability,reliability,frequency", .times = LISTED(4), .alphas = LISTED(1)}},
    {"transient proof", fmss_solve, .text = STAGES,
     .asked = {"availability,reliability", "extension", LISTED(0.5, 4000), .alphas = LISTED(0)}},
    {"steady proof by modules", fmss_solve, .text = STAGES,
     .asked = {"availability,mttf", "extension", .alphas = LISTED(0)}},
    {"frequency proof", fmss_solve, .text = STAGES,
     .asked = {"frequency", .times = LISTED(0.5, FMSS_STEADY), .alphas = LISTED(0)}},
    {"ageing mean proof", fmss_solve, .text = WEARING,
     .asked = {"mean_availability", .times = LISTED(1.5), .alphas = LISTED(0)}},
    {"fleet", fmss_solve, .text = FLEET,
     .asked = {"availability,deficiency", "extension", .alphas = LISTED(0)}},
    {"believed chain", fmss_solve, .text = BELIEVED_CHAIN,
     .asked = {"availability,state_probability,state_probability_variance,state_performance_cdf",
               .times = LISTED(0.3), .at = LISTED(1.2)}},
    {"cheapest", fmss_plan, .path = PLAIN_STATION},
    {"stages", fmss_plan,
     .text = "format: 1\nparameters: {a: 1, b: 1, c: 1, rate: [1, 2]}\ncomponents:\n"
             "  x: {count: a, failure_rate: rate, repair_rate: 2}\n"
             "  y: {count: b, unavailability: 0.4}\n  z: {count: c, unavailability: 0.3}\n"
             "system: series(max(x), max(y), max(z))\ndemand: 1\nplan:\n"
             "  choose: {a: {range: [1, 11]}, b: {range: [1, 10]}, c: {range: [1, 10]}}\n"
             "  cost: a + b + c + 9 * rate * unavailability\n  require: {at_least: 0.9}\n"},
    {"crews", fmss_plan, .path = EXAMPLES "pump-station.yaml"},
    {"plant", fmss_solve, EXAMPLES "../tests/fuzz/inputs/model/good-plant.yaml", .scenario = "other",
     .asked = {"availability,mttf", "extension", .alphas = LISTED(0)}},
    {"simulated plant", fmss_solve, EXAMPLES "standby-pumps.yaml",
     .asked = {"availability,frequency", "simulation", LISTED(3000), LISTED(0), .samples = 3,
               .explain = true}},
    {"renewals", fmss_solve,
     .text = "format: 1\ncomponents:\n  u:\n    modes:\n"
             "      wear: {life: \"weibull([9, 9.1], 1)\", mttr: 4}\n      hit: {mttf: 9, mttr: 5}\n"
             "system: u\ndemand: 1\n",
     .asked = {"availability,frequency,reliability", "extension", LISTED(1, FMSS_STEADY),
               .alphas = LISTED(0)}},
    {"vague variable", fmss_solve,
     .text = "format: 1\nparameters: {m: [1, 2, 3]}\nvariables:\n  x: normal(m, 1)\n"
             "components: {u: {mttf: m, mttr: 1}}\nsystem: x * u\ndemand: 1\n",
     .asked = {"availability", "hybrid,probabilistic", .alphas = LISTED(0), .samples = 50}},
    {"simulated clocks", fmss_solve, EXAMPLES "seal.yaml",
     .asked = {"adequacy_cdf", "simulation", .alphas = LISTED(FMSS_MEAN), .at = LISTED(0), .samples = 3}},
    {"simulated production", fmss_solve,
     .text = "format: 1\ncomponents:\n"
             "  u: {mttf: [2, 3], mttr: 1, maintenance: {every: 2, duration: 1, moves: {down: up}}}\n"
             "  load: {mttf: 1, mttr: 1}\nsystem: u\ndemand: 1 + load\n"
             "scenarios: {slow: {set: {u.mttr: 2}}}\n",
     .asked = {"production_availability,production_quantile", "simulation", .alphas = LISTED(0.9),
               .samples = 2, .window = 1, .differences = "slow"}},
    {"simulated hazards", fmss_solve, .text = WEARING,
     .asked = {"reliability", "simulation", LISTED(1.5), LISTED(1), .samples = 3}},
    {"staggered ages in a group", fmss_solve,
     .text = "format: 1\ncrews: {c: 1}\ncomponents:\n"
             "  a: {failure_rate: age, mttr: 1, crew: c, maintenance: {every: 2, first: 1}}\n"
             "  b: {failure_rate: age, mttr: 1, crew: c, maintenance: {every: 2}}\n"
             "system: max(a, b)\ndemand: 1\n",
     .asked = {"reliability", "extension", LISTED(1.5), .alphas = LISTED(1)}},
    {"maintained group", fmss_solve,
     .text = "format: 1\ncomponents:\n"
             "  a: {count: 13, mttf: 9, mttr: 1, beta: 0.1,\n"
             "      maintenance: {every: 2, duration: 1, moves: {down: {up: [0.9, 1]}}}}\n"
             "system: max(a)\ndemand: 1\n",
     .asked = {"availability", "extension", LISTED(3.5), .alphas = LISTED(0)}},
    {"product form", fmss_solve, .text = CREWED,
     .asked = {.methods = "extension", .alphas = LISTED(0.9)}},
    {"held units", fmss_importance, .text = STANDING_BY, .asked = {.alphas = LISTED(0.9)}},
    {"losses of a group", fmss_importance, .text = STANDING_BY,
     .asked = {.alphas = LISTED(0.9), .quantities = "improvement,rrw"}},
    {"losses", fmss_importance, .text = UNRULY,
     .asked = {.alphas = LISTED(0.9), .explain = true, .quantities = "improvement"}},
    {"failures of groups", fmss_solve, .text = TIED,
     .asked = {"frequency,reliability,mttf", "extension", .alphas = LISTED(0.9)}},
    {"report", fmss_report, FORMAT_1 "borehole.yaml",
     .asked = {.times = LISTED(0, 1, 2), .alphas = LISTED(0, 1)}},
    {"network report", fmss_report, EXAMPLES "bridge.yaml", .asked = {.alphas = LISTED(0, 1)}},
};
/* clang-format on */

const size_t JOB_COUNT = COUNT_OF(JOBS);

fmss_status job_read(const job *task, fmss_model **model, fmss_error *error)
{
    return task->path != NULL
               ? fmss_model_load(task->path, model, error)
               : fmss_model_parse(task->text, strlen(task->text), NULL, model, error);
}

fmss_model *job_model(const job *task)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(job_read(task, &model, &error), error);
    return model;
}

fmss_query *job_query(const job *task, size_t threads)
{
    question asked = task->asked;
    asked.threads = threads;
    fmss_query *query = make_query(asked);
    fmss_error error;
    if (task->scenario != NULL)
        assert_ok(fmss_query_add_scenario(query, task->scenario, &error), error);
    return query;
}

fmss_status job_run(const job *task, const fmss_model *model, const fmss_query *query, FILE *stream,
                    fmss_error *error)
{
    fmss_results *results = NULL;
    fmss_status status = task->call(model, query, &results, error);
    const fmss_format last = task->call == fmss_report ? FMSS_FORMAT_HTML : FMSS_FORMAT_JSON;
    for (fmss_format format = 0; status == FMSS_OK && format <= last; format++)
        status = fmss_results_write(results, format, stream, error);
    if (fmss_results_summary(results) != NULL)
        (void)fputs(fmss_results_summary(results), stream);
    fmss_results_free(results);
    return status;
}
