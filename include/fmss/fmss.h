/* fmss: bounds on the availability of multi-state systems with fuzzy data.
 *
 * Load or build a model, say what you want in a query, solve, and read the rows.
 *
 * A function that can fail returns FMSS_OK, which is zero, or the kind of failure. It then fills
 * `error`, unless that is NULL, sets its output handle to NULL and leaves its other arguments as
 * they were. The library copies the strings and arrays that it is given. It has no global state:
 * any number of threads may use a handle at once, while none of them changes it. */
#ifndef FMSS_FMSS_H
#define FMSS_FMSS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#if defined(__GNUC__)
#define FMSS_API __attribute__((visibility("default")))
#else
#define FMSS_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, such as "0.1.0". */
FMSS_API const char *fmss_version(void);

/* ---- Errors ---------------------------------------------------------------------------------- */

typedef enum fmss_status {
    FMSS_OK = 0,
    FMSS_BAD_INPUT,     /* The model, the query or an argument is wrong, or past a limit. */
    FMSS_SOLVER_FAILED, /* A numerical method gave no answer. */
    FMSS_WRITE_FAILED,
    FMSS_NO_MEMORY,
    FMSS_CANCELLED /* The progress callback asked to stop. */
} fmss_status;

typedef struct fmss_error {
    fmss_status status;
    size_t line, column; /* Counted from 1; both 0 where the cause is in no file. */
    char message[1024];  /* The place, the cause and, where one is known, the mend. */
} fmss_error;

/* ---- Values ---------------------------------------------------------------------------------- */

/* What the points of a value mean. */
typedef enum fmss_value_form {
    FMSS_VALUE_VERTICES,
    FMSS_VALUE_OBSERVED,
    FMSS_VALUE_ZIGZAG,
    FMSS_VALUE_LINEAR
} fmss_value_form;

/* A value of the model. Make one with the functions below; it is checked when a model takes it. */
typedef struct fmss_value {
    size_t count; /* Of points; 0 for an expression. */
    double points[4];
    const char *text;
    fmss_value_form form;
} fmss_value;

FMSS_API fmss_value fmss_number(double number);
FMSS_API fmss_value fmss_interval(double low, double high);
FMSS_API fmss_value fmss_triangle(double low, double peak, double high);
FMSS_API fmss_value fmss_trapezoid(double low, double core_low, double core_high, double high);

/* A fuzzy rate, from a whole number of events in so much time. Its cuts are the exact Poisson
 * confidence intervals. */
FMSS_API fmss_value fmss_observed(double events, double exposure);

/* Liu's uncertain variables, from `a` to `c` with the median `b`, and evenly from `a` to `b`. A
 * model that has one can have no fuzzy value, variable or subsystem. */
FMSS_API fmss_value fmss_zigzag(double a, double b, double c);
FMSS_API fmss_value fmss_linear(double a, double b);

/* Any value as a model file would write it, such as "crew * 26" or "[1, 2, 3]". `text` must last
 * until a model has taken the value. */
FMSS_API fmss_value fmss_expression(const char *text);

/* ---- Models ---------------------------------------------------------------------------------- */

typedef struct fmss_model fmss_model;

/* An empty model. `name` labels the output, and may be NULL. */
FMSS_API fmss_status fmss_model_new(const char *name, fmss_model **model, fmss_error *error);

/* Reads a model file and the files that it names, and checks the model. */
FMSS_API fmss_status fmss_model_load(const char *path, fmss_model **model, fmss_error *error);

/* The same, from `size` bytes of text. `path` names the text in messages, and the paths in the
 * text are relative to it; it may be NULL. */
FMSS_API fmss_status fmss_model_parse(const char *text, size_t size, const char *path,
                                      fmss_model **model, fmss_error *error);

FMSS_API void fmss_model_free(fmss_model *model);

/* The path of a file that was read for the model: its own, a table or a subsystem's. An index past
 * the end gives NULL. */
FMSS_API const char *fmss_model_file(const fmss_model *model, size_t index);

/* Labels for the output. Either may be NULL. */
FMSS_API fmss_status fmss_model_set_units(fmss_model *model, const char *time,
                                          const char *performance, fmss_error *error);

/* A parameter is one unknown constant, the same wherever it is used. A definition names an
 * expression, which may use components too. Either may be added before or after its uses. */
FMSS_API fmss_status fmss_model_add_parameter(fmss_model *model, const char *name, fmss_value value,
                                              fmss_error *error);
FMSS_API fmss_status fmss_model_add_definition(fmss_model *model, const char *name,
                                               fmss_value value, fmss_error *error);

/* Adds a continuous random variable. `distribution` is such as fmss_expression("beta(2, 5)"). */
FMSS_API fmss_status fmss_model_add_variable(fmss_model *model, const char *name,
                                             fmss_value distribution, fmss_error *error);

/* Adds a state to a component, and the component to the model if this is its first state. Give
 * the component either rates or probabilities next. */
FMSS_API fmss_status fmss_model_add_state(fmss_model *model, const char *component,
                                          const char *state, fmss_value performance,
                                          fmss_error *error);
FMSS_API fmss_status fmss_model_add_rate(fmss_model *model, const char *component, const char *from,
                                         const char *to, fmss_value rate, fmss_error *error);
FMSS_API fmss_status fmss_model_add_probability(fmss_model *model, const char *component,
                                                const char *state, fmss_value probability,
                                                fmss_error *error);

/* The probability of a state at time 0. A component with none starts in its best state. */
FMSS_API fmss_status fmss_model_add_initial(fmss_model *model, const char *component,
                                            const char *state, fmss_value probability,
                                            fmss_error *error);

/* Adds a component with the states "up", of performance `capacity`, and "down". Give it
 * "NAME.failure_rate", "NAME.mttf" or "NAME.life", and "NAME.repair_rate", "NAME.mttr" or
 * "NAME.repair_time", with fmss_model_set; or else "NAME.unavailability", or modes. */
FMSS_API fmss_status fmss_model_add_unit(fmss_model *model, const char *component,
                                         fmss_value capacity, fmss_error *error);

/* Adds a state of performance `capacity` that is reached from "up" and goes back to it. A unit's
 * first mode takes the place of "down". Give each its failure and its repair with fmss_model_set,
 * as in "turbine.trip.mttr". */
FMSS_API fmss_status fmss_model_add_mode(fmss_model *model, const char *component, const char *mode,
                                         fmss_value capacity, fmss_error *error);

/* Adds such a unit as a row of a table, and the table if this is its first row. The unit is named
 * "TABLE.ROW", as in "fleet.U12.mttf", and in a structure function the table stands for them all.
 */
FMSS_API fmss_status fmss_model_add_row(fmss_model *model, const char *table, const char *row,
                                        fmss_value capacity, fmss_error *error);

/* Adds a component that is up with the availability of `subsystem`, of which it keeps a copy.
 * With a NULL `index` that is its bounds under "extension" and "hybrid", and its triangular index
 * under the other methods. "extension" or "triangular" fixes the choice, and with the second no
 * result is a guarantee. */
FMSS_API fmss_status fmss_model_add_subsystem(fmss_model *model, const char *component,
                                              fmss_value capacity, const fmss_model *subsystem,
                                              const char *index, fmss_error *error);

/* Adds `count` trains. Each has its own copy of every component that the expression `of` names. */
FMSS_API fmss_status fmss_model_add_train(fmss_model *model, const char *name, fmss_value count,
                                          fmss_value of, fmss_error *error);

/* Adds a pool of repair crews, or a store of spare parts. A unit uses one once "UNIT.crew" or
 * "UNIT.spare" is set to its name, such as fmss_expression("fitters"). */
FMSS_API fmss_status fmss_model_add_crew(fmss_model *model, const char *name, fmss_value count,
                                         fmss_error *error);
FMSS_API fmss_status fmss_model_add_store(fmss_model *model, const char *name, fmss_value stock,
                                          fmss_value lead_time, fmss_error *error);

/* Adds an event that moves all the units of `member_count` components at once: from their best
 * state to their worst, unless "NAME.moves" is set. */
FMSS_API fmss_status fmss_model_add_common_cause(fmss_model *model, const char *name,
                                                 size_t member_count, const char *const *members,
                                                 fmss_value rate, fmss_error *error);

/* Adds a flow network, whose name stands for the most that can flow from its `source_count`
 * sources, together, to its sink. Give it links next. */
FMSS_API fmss_status fmss_model_add_network(fmss_model *model, const char *name,
                                            size_t source_count, const char *const *sources,
                                            const char *sink, fmss_error *error);

/* Adds a link, and any of its two nodes that is new. `capacity` may use components. */
FMSS_API fmss_status fmss_model_add_link(fmss_model *model, const char *network_name,
                                         const char *from, const char *to, bool two_way,
                                         fmss_value capacity, fmss_error *error);

/* Makes the demand that of `count` equally likely periods. "demand.scale" multiplies the loads, and
 * "demand.step" is the length of a period; both are 1 until they are set. */
FMSS_API fmss_status fmss_model_set_demand_table(fmss_model *model, size_t count,
                                                 const double *loads, fmss_error *error);

/* Sets or changes a value: "system", "demand", a parameter, a variable, "solar.up" (a state's
 * performance), "solar.up->down" (a rate), or another name that docs/model-file.md lists.
 *
 * Maintenance is given this way too: "pump.maintenance.every" is its interval, and
 * "pump.maintenance.worn->good" the share of one state that it moves to another; "first",
 * "duration" and "renews" (1 or 0) stand as "every" does, and a second task starts with
 * "pump.maintenance.2.". So are "pump.standby.running" and "pump.beta". */
FMSS_API fmss_status fmss_model_set(fmss_model *model, const char *name, fmss_value value,
                                    fmss_error *error);

typedef enum fmss_change {
    FMSS_CHANGE_SCALE, /* Multiplies a value. */
    FMSS_CHANGE_WIDEN, /* Multiplies its distance from the middle of its core. */
    FMSS_CHANGE_SET
} fmss_change;

/* Adds a change to a scenario, and the scenario to the model if this is its first. `name` is one
 * that fmss_model_set would take now. To scale or widen, `value` is one number. */
FMSS_API fmss_status fmss_model_add_change(fmss_model *model, const char *scenario_name,
                                           fmss_change kind, const char *name, fmss_value value,
                                           fmss_error *error);

/* A plan may give `name`, which is any that fmss_model_set takes and the model has by now, one of
 * `count` values, or any number from `low` to `high`. Give the plan "plan.cost", and perhaps
 * "plan.budget", with fmss_model_set. The cost may name measures, and is judged at
 * "plan.judge.alpha", "plan.judge.time" and "plan.judge.window". */
FMSS_API fmss_status fmss_model_add_choice(fmss_model *model, const char *name, size_t count,
                                           const double *values, fmss_error *error);
FMSS_API fmss_status fmss_model_add_range(fmss_model *model, const char *name, double low,
                                          double high, fmss_error *error);

typedef enum fmss_aim {
    FMSS_AT_LEAST,
    FMSS_AT_MOST,
    FMSS_MAXIMIZE,
    FMSS_MINIMIZE
} fmss_aim;

/* Adds a requirement to the plan, or the one measure that it is to make best, for which `limit`
 * means nothing. Each is judged on the unfavourable bound. A NULL `method` is "extension", or the
 * default method of a model that this does not suit. fmss_plan checks the two names. For a window,
 * set "plan.MEASURE.window" afterwards. */
FMSS_API fmss_status fmss_model_add_aim(fmss_model *model, const char *measure, fmss_aim kind,
                                        double limit, double alpha, double time, const char *method,
                                        fmss_error *error);

/* ---- Queries --------------------------------------------------------------------------------- */

typedef struct fmss_query fmss_query;

/* The time of the limit that a system settles to. */
#define FMSS_STEADY ((double)INFINITY)

/* In place of a level: the mean of each bound over all levels from 0 to 1. */
#define FMSS_MEAN (-1.0)

typedef enum fmss_integrator {
    FMSS_INTEGRATOR_AUTO,
    FMSS_INTEGRATOR_CVODE
} fmss_integrator;

typedef enum fmss_optimizer {
    FMSS_OPTIMIZER_AUTO,
    FMSS_OPTIMIZER_NLOPT
} fmss_optimizer;

/* Hears how much of a solve is done, from 0 to 1, and returns false to cancel it. Calls come one
 * at a time, from any thread of the solve, about ten times a second. */
typedef bool (*fmss_progress)(double done, void *context);

/* A query for steady availability by the default methods, at the levels 0, 0.1, ..., 1. */
FMSS_API fmss_status fmss_query_new(fmss_query **query, fmss_error *error);
FMSS_API void fmss_query_free(fmss_query *query);

/* The first measure or method added replaces the default. docs/methods.md has the names. */
FMSS_API fmss_status fmss_query_add_measure(fmss_query *query, const char *name, fmss_error *error);
FMSS_API fmss_status fmss_query_add_method(fmss_query *query, const char *name, fmss_error *error);

/* `name` is a scenario's, "base", or "all": the base case and then every scenario. The first added
 * replaces the default, "base". Repeats are dropped. */
FMSS_API fmss_status fmss_query_add_scenario(fmss_query *query, const char *name,
                                             fmss_error *error);

/* Each array holds `count` numbers, at least one. Rows keep their order; repeats are dropped. */
FMSS_API fmss_status fmss_query_set_times(fmss_query *query, size_t count, const double *times,
                                          fmss_error *error);
FMSS_API fmss_status fmss_query_set_alphas(fmss_query *query, size_t count, const double *alphas,
                                           fmss_error *error);

/* A mean at the time t is then over [t - window, t]. With 0, the default, it is over [0, t]. */
FMSS_API fmss_status fmss_query_set_window(fmss_query *query, double window, fmss_error *error);

/* The arguments of a distribution function. By default they are 101 points over its range. */
FMSS_API fmss_status fmss_query_set_at(fmss_query *query, size_t count, const double *arguments,
                                       fmss_error *error);

/* For the methods that sample. The defaults are 100,000 draws and the seed 1. For `simulation` a
 * sample is a history, and by default it runs as many as a fixed amount of work allows. */
FMSS_API fmss_status fmss_query_set_samples(fmss_query *query, uint64_t samples, fmss_error *error);
FMSS_API fmss_status fmss_query_set_seed(fmss_query *query, uint64_t seed, fmss_error *error);

FMSS_API fmss_status fmss_query_set_integrator(fmss_query *query, fmss_integrator integrator,
                                               fmss_error *error);
FMSS_API fmss_status fmss_query_set_optimizer(fmss_query *query, fmss_optimizer optimizer,
                                              fmss_error *error);

/* A row of "extension" is exact once the gap between each attained end and its safe end is within
 * this share of the end's size; for a probability, of its distance from the nearer of 0 and 1. It
 * lies from 0 to 1, and is 1e-6 by default. */
FMSS_API fmss_status fmss_query_set_tolerance(fmss_query *query, double tolerance,
                                              fmss_error *error);

/* Multiplies the work that may go into closing that gap. The default is 1, and at 0 no box is
 * split. Work is counted and never timed, so the rows do not depend on the machine. */
FMSS_API fmss_status fmss_query_set_effort(fmss_query *query, double multiple, fmss_error *error);

/* 0, the default, uses all cores. The rows are the same for any number. */
FMSS_API fmss_status fmss_query_set_threads(fmss_query *query, size_t threads, fmss_error *error);

/* Whether fmss_solve gives, for each of the query's scenarios, its measures less those of the base
 * case, with the unknowns that the two share held equal. Other analyses refuse such a query. */
FMSS_API fmss_status fmss_query_set_difference(fmss_query *query, bool difference,
                                               fmss_error *error);

/* Adds a list for fmss_importance, which alone reads them: "birnbaum", "derivative",
 * "width_reduction", "improvement", "fussell_vesely", "raw" or "rrw". With none it gives the first
 * three. */
FMSS_API fmss_status fmss_query_add_quantity(fmss_query *query, const char *name,
                                             fmss_error *error);

/* Whether rows carry their witnesses. */
FMSS_API fmss_status fmss_query_set_explain(fmss_query *query, bool explain, fmss_error *error);
FMSS_API fmss_status fmss_query_set_progress(fmss_query *query, fmss_progress progress,
                                             void *context, fmss_error *error);

/* ---- Results --------------------------------------------------------------------------------- */

typedef struct fmss_results fmss_results;

/* How far a row's bounds can be trusted. */
typedef enum fmss_row_status {
    FMSS_EXACT,    /* Proved, to solver tolerance. */
    FMSS_SEARCHED, /* Attained; the true bounds may be as wide as the safe ends. */
    FMSS_ENCLOSED, /* Safe, perhaps too wide. */
    FMSS_SAMPLED   /* Estimated from random draws. */
} fmss_row_status;

/* The values of one unknown at the two points that attain a row's bounds. */
typedef struct fmss_witness {
    const char *name;
    double at_lower, at_upper;
} fmss_witness;

/* The results own their rows. A field that is null in the output is NaN here. Later releases may
 * add fields at the end, so do not step from one row's address to the next. */
typedef struct fmss_row {
    const char *scenario, *quantity, *subject, *method;
    double time, alpha, at;
    double lower, upper; /* Never NaN. Infinite only for an mttf, a ratio, or if enclosed. */
    fmss_row_status status;
    double error;         /* The standard error of a sampled row: the greater of its bounds'. */
    size_t witness_count; /* 0 unless asked for, and where no one point attains the bounds. */
    const fmss_witness *witnesses;

    /* The true bounds are proved to lie within these, which equal `lower` and `upper` unless the
     * row is searched, and may then be infinite. Only for "extension", and not if it is sampled. */
    double safe_lower, safe_upper;
} fmss_row;

typedef enum fmss_format {
    FMSS_FORMAT_TABLE,
    FMSS_FORMAT_CSV,
    FMSS_FORMAT_JSON,
    FMSS_FORMAT_HTML /* One self-contained page; only for the results of fmss_report. */
} fmss_format;

/* Solves the model; a NULL query is the default one. The results outlive both. */
FMSS_API fmss_status fmss_solve(const fmss_model *model, const fmss_query *query,
                                fmss_results **results, fmss_error *error);

/* What matters most to the query's one measure, by `extension`: the rows "birnbaum" of each
 * component, then "derivative" of each value, at level 1, then "width_reduction" of each fuzzy
 * value, at the levels that have a width; or else the query's quantities, in their order. Within
 * each, subjects come by falling importance. */
FMSS_API fmss_status fmss_importance(const fmss_model *model, const fmss_query *query,
                                     fmss_results **results, fmss_error *error);

/* Checks the model and all its scenarios without solving. The results have a summary and warnings,
 * and no rows. */
FMSS_API fmss_status fmss_check(const fmss_model *model, fmss_results **results, fmss_error *error);

/* Finds the best design that the model's plan allows; a plan with no choices judges the model as it
 * stands. Where no design meets the requirements it gives FMSS_OK and the closest one. The aims
 * have their own measures, methods, times and levels, and the query's are not used. */
FMSS_API fmss_status fmss_plan(const fmss_model *model, const fmss_query *query,
                               fmss_results **results, fmss_error *error);

/* Computes all that a report shows, to be written as FMSS_FORMAT_HTML. The rows are those of its
 * answer: the base case at one time. A query with no times set gets a span in which the system
 * settles. A part that does not suit the model is left out, and the page says why. */
FMSS_API fmss_status fmss_report(const fmss_model *model, const fmss_query *query,
                                 fmss_results **results, fmss_error *error);

/* False where a plan misses a requirement or its budget, in any scenario; and for NULL. */
FMSS_API bool fmss_results_met(const fmss_results *results);

FMSS_API void fmss_results_free(fmss_results *results);

/* Rows come by scenario, then measure, method, subject, time, level and `at`. An index past the end
 * gives NULL. */
FMSS_API size_t fmss_results_row_count(const fmss_results *results);
FMSS_API const fmss_row *fmss_results_row(const fmss_results *results, size_t index);
FMSS_API size_t fmss_results_warning_count(const fmss_results *results);
FMSS_API const char *fmss_results_warning(const fmss_results *results, size_t index);

/* What fmss_check read, in a few lines of text; NULL for the results of a solve. */
FMSS_API const char *fmss_results_summary(const fmss_results *results);

/* Writes the rows to `stream`, and flushes it. */
FMSS_API fmss_status fmss_results_write(const fmss_results *results, fmss_format format,
                                        FILE *stream, fmss_error *error);

#ifdef __cplusplus
}
#endif

#endif
