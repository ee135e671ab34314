#include "tests/support/solve.h"

#include <string.h>

fmss_model *load_model(const char *path)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_load(path, &model, &error), error);
    return model;
}

fmss_model *parse_model(const char *text)
{
    fmss_model *model = NULL;
    fmss_error error;
    assert_ok(fmss_model_parse(text, strlen(text), "model.yaml", &model, &error), error);
    return model;
}

typedef fmss_status (*name_adder)(fmss_query *query, const char *name, fmss_error *error);

static void add_names(fmss_query *query, name_adder add, const char *names)
{
    while (names != NULL && *names != '\0') {
        const size_t length = strcspn(names, ",");
        char name[64];
        assert_in_range(snprintf(name, sizeof name, "%.*s", (int)length, names), 1,
                        sizeof name - 1);
        fmss_error error;
        assert_ok(add(query, name, &error), error);
        names += length + strspn(names + length, ", ");
    }
}

fmss_query *make_query(question asked)
{
    fmss_query *query = NULL;
    fmss_error error;
    assert_ok(fmss_query_new(&query, &error), error);
    add_names(query, fmss_query_add_measure, asked.measures);
    add_names(query, fmss_query_add_method, asked.methods);
    add_names(query, fmss_query_add_quantity, asked.quantities);
    add_names(query, fmss_query_add_scenario, asked.differences);
    assert_ok(fmss_query_set_difference(query, asked.differences != NULL, &error), error);
    assert_ok(fmss_query_set_window(query, asked.window, &error), error);
    if (asked.times.count > 0)
        assert_ok(fmss_query_set_times(query, asked.times.count, asked.times.values, &error),
                  error);
    if (asked.alphas.count > 0)
        assert_ok(fmss_query_set_alphas(query, asked.alphas.count, asked.alphas.values, &error),
                  error);
    if (asked.at.count > 0)
        assert_ok(fmss_query_set_at(query, asked.at.count, asked.at.values, &error), error);
    if (asked.samples > 0)
        assert_ok(fmss_query_set_samples(query, asked.samples, &error), error);
    if (asked.seed > 0)
        assert_ok(fmss_query_set_seed(query, asked.seed, &error), error);
    if (asked.cvode)
        assert_ok(fmss_query_set_integrator(query, FMSS_INTEGRATOR_CVODE, &error), error);
    if (asked.nlopt)
        assert_ok(fmss_query_set_optimizer(query, FMSS_OPTIMIZER_NLOPT, &error), error);
    assert_ok(fmss_query_set_explain(query, asked.explain, &error), error);
    assert_ok(fmss_query_set_threads(query, asked.threads, &error), error);
    return query;
}

fmss_status try_solve(const fmss_model *model, question asked, fmss_results **results,
                      fmss_error *error)
{
    fmss_query *query = make_query(asked);
    const fmss_status status = fmss_solve(model, query, results, error);
    fmss_query_free(query);
    return status;
}

fmss_results *solve_model(const fmss_model *model, question asked)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(try_solve(model, asked, &results, &error), error);
    return results;
}

static fmss_results *solve_and_free(fmss_model *model, question asked)
{
    fmss_results *results = solve_model(model, asked);
    fmss_model_free(model);
    return results;
}

fmss_results *solve_file(const char *path, question asked)
{
    return solve_and_free(load_model(path), asked);
}

fmss_results *solve_text(const char *text, question asked)
{
    return solve_and_free(parse_model(text), asked);
}

fmss_status try_importance(const fmss_model *model, question asked, fmss_results **results,
                           fmss_error *error)
{
    fmss_query *query = make_query(asked);
    const fmss_status status = fmss_importance(model, query, results, error);
    fmss_query_free(query);
    return status;
}

fmss_results *importance_of(const fmss_model *model, question asked)
{
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(try_importance(model, asked, &results, &error), error);
    return results;
}

fmss_results *importance_of_text(const char *text, question asked)
{
    fmss_model *model = parse_model(text);
    fmss_results *results = importance_of(model, asked);
    fmss_model_free(model);
    return results;
}

static bool name_matches(const char *name, const char *wanted)
{
    return wanted == NULL || strcmp(name, wanted) == 0;
}

static const char *or_any(const char *name)
{
    return name == NULL ? "(any)" : name;
}

static bool number_matches(double number, double wanted)
{
    return isnan(wanted) ? isnan(number) : fabs(number - wanted) < 1e-12 * fmax(1, fabs(wanted));
}

const fmss_row *find_row_at(const fmss_results *results, const char *quantity, const char *subject,
                            const char *method, double time, double alpha, double at)
{
    const fmss_row *found = NULL;
    size_t matches = 0;
    for (size_t i = 0; i < fmss_results_row_count(results); i++) {
        const fmss_row *row = fmss_results_row(results, i);
        if (row->time == time && number_matches(row->alpha, alpha) && number_matches(row->at, at) &&
            name_matches(row->quantity, quantity) && name_matches(row->subject, subject) &&
            name_matches(row->method, method)) {
            found = row;
            matches++;
        }
    }
    if (matches != 1)
        fail_msg("%zu rows hold %s of %s by %s at time %g, level %g and argument %g", matches,
                 or_any(quantity), or_any(subject), or_any(method), time, alpha, at);
    return found;
}

const fmss_row *find_row(const fmss_results *results, const char *quantity, const char *subject,
                         const char *method, double time, double alpha)
{
    return find_row_at(results, quantity, subject, method, time, alpha, NAN);
}

const fmss_row *steady_row(const fmss_results *results, const char *quantity, const char *subject,
                           double alpha)
{
    return find_row(results, quantity, subject, "extension", FMSS_STEADY, alpha);
}

const fmss_row *find_availability(const fmss_results *results, const char *method, double time,
                                  double alpha)
{
    return find_row(results, "availability", "system", method, time, alpha);
}

const fmss_witness *find_witness(const fmss_row *row, const char *name)
{
    for (size_t i = 0; i < row->witness_count; i++)
        if (strcmp(row->witnesses[i].name, name) == 0)
            return &row->witnesses[i];
    return NULL;
}

bool has_warning(const fmss_results *results, const char *part)
{
    for (size_t i = 0; i < fmss_results_warning_count(results); i++)
        if (strstr(fmss_results_warning(results, i), part) != NULL)
            return true;
    return false;
}

void print_row(const fmss_row *row)
{
    static const char *const statuses[] = {"exact", "searched", "enclosed", "sampled"};
    print_error("%s of %s by %s at time %g and level %g is [%.12g, %.12g], %s\n", row->quantity,
                row->subject, row->method, row->time, row->alpha, row->lower, row->upper,
                statuses[row->status]);
    if (!isnan(row->at))
        print_error("    at the argument %.12g\n", row->at);
    if (!isnan(row->error))
        print_error("    with the standard error %.3g\n", row->error);
    for (size_t i = 0; i < row->witness_count; i++)
        print_error("    %s: %.12g at the lower bound, %.12g at the upper\n",
                    row->witnesses[i].name, row->witnesses[i].at_lower, row->witnesses[i].at_upper);
}

void check_bounds(const fmss_row *row, double lower, double upper, double tolerance, double share,
                  const char *file, int line)
{
    if (fabs(row->lower - lower) <= tolerance + share * fabs(lower) &&
        fabs(row->upper - upper) <= tolerance + share * fabs(upper))
        return;
    print_row(row);
    print_error("but should be [%.12g, %.12g]\n", lower, upper);
    _fail(file, line);
}
