/* Fuzzy probabilities under their unit sum: with unknowns that performances have too, and with many
 * states in structures that are not monotone. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/solve.h"

/* ---- Shared with a performance --------------------------------------------------------------- */

static fmss_results *solve_shared(const char *components, const char *system, const char *measures)
{
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "format: 1\n"
                   "parameters: {p: [0.1, 0.4, 0.8], q: [0.3, 0.6, 0.7], r: [0, 0.4, 0.5]}\n"
                   "components: {%s}\nsystem: %s\ndemand: 0.45\n",
                   components, system);
    return solve_text(
        text, (question){.measures = measures, .methods = "extension", .alphas = NUMBERS(0)});
}

static void assert_row(const fmss_results *results, const char *quantity, const char *subject,
                       fmss_row_status status, double lower, double upper)
{
    const fmss_row *row = find_row(results, quantity, subject, "extension", FMSS_STEADY, 0);
    assert_bounds(row, lower, upper, 1e-12);
    assert_int_equal(row->status, status);
}

static void assert_performance(const char *components, const char *system, fmss_row_status status,
                               double lower, double upper)
{
    fmss_results *results = solve_shared(components, system, "performance,state_performance");
    assert_row(results, "performance", "system", status, lower, upper);
    assert_row(results, "state_performance", "system/1", status, lower, upper);
    fmss_results_free(results);
}

TEST(a_unit_sum_narrows_a_performance)
{
    assert_performance("w: {states: [1, 2], probabilities: [0.6, p]}", "min(w, p)", FMSS_EXACT, 0.4,
                       0.4);
    assert_performance("w: {states: [1, 2], probabilities: [0.84, p^2]}", "min(w, p)", FMSS_EXACT,
                       0.4, 0.4);
    assert_performance("w: {states: [1, 2], probabilities: [p, q]}", "min(w, p)", FMSS_EXACT, 0.3,
                       0.7);
}

TEST(one_sum_narrows_the_next)
{
    assert_performance("w: {states: [1, 2], probabilities: [p, q]}, "
                       "v: {states: [1, 2], probabilities: [q, r]}",
                       "min(w, v, p)", FMSS_EXACT, 0.3, 0.5);
}

TEST(a_performance_may_have_several_unknowns_of_one_sum)
{
    const char *weather = "w: {states: [3, 4], probabilities: [p, q]}";
    assert_performance(weather, "min(w, p + q)", FMSS_EXACT, 1, 1);
    assert_performance(weather, "min(w, p, q)", FMSS_EXACT, 0.3, 0.5);
    assert_performance(weather, "min(w, p * q)", FMSS_EXACT, 0.21, 0.25);
}

/* p = sqrt(0.76 - q), so p + q stays between 0.94 and 1.01. */
TEST(a_corner_that_misses_the_sum_is_not_exact)
{
    fmss_results *results = solve_shared("w: {states: [3, 4, 5], probabilities: [p^2, q, 0.24]}",
                                         "min(w, p + q)", "performance");
    assert_row(results, "performance", "system", FMSS_ENCLOSED, sqrt(0.06) + 0.3, sqrt(0.46) + 0.7);
    fmss_results_free(results);
}

TEST(states_that_merge_as_written_keep_all_their_values)
{
    fmss_results *results = solve_text(
        "format: 1\nparameters: {p: [0.2, 0.5, 0.8], q: [0.2, 0.5, 0.8]}\n"
        "components: {w: {states: {a: p, b: q}, probabilities: {a: p, b: q}, count: 2}}\n"
        "system: parallel(w)\ndemand: 1\n",
        (question){.measures = "state_performance", .methods = "extension", .alphas = NUMBERS(0)});
    assert_bounds(find_row(results, "state_performance", "system/1", NULL, FMSS_STEADY, 0), 0.4,
                  1.6, 1e-12);
    fmss_results_free(results);
}

TEST(a_unit_sum_narrows_a_rate)
{
    fmss_results *results = solve_shared("w: {states: [3, 4], probabilities: [0.6, p]}, "
                                         "u: {capacity: 1, failure_rate: p, repair_rate: 1.6}",
                                         "min(w, u)", "availability");
    assert_row(results, "availability", "system", FMSS_EXACT, 0.8, 0.8);
    fmss_results_free(results);
}

/* ---- Many states ----------------------------------------------------------------------------- */

enum {
    MOST_STATES = 30,
    MOST_UNITS = 3,
    MOST_VERTICES = 6000,
    WHOLE = 20 /* Probabilities are twentieths, so that many vertices are degenerate. */
};

typedef struct fuzzy_unit {
    size_t count;
    int value[MOST_STATES], low[MOST_STATES], peak[MOST_STATES], high[MOST_STATES];
    size_t vertex_count;
    signed char vertices[MOST_VERTICES][MOST_STATES];
} fuzzy_unit;

static void draw_unit(uint64_t *seed, size_t count, fuzzy_unit *out)
{
    memset(out, 0, sizeof *out);
    out->count = count;
    for (size_t i = 0; i < WHOLE; i++)
        out->peak[random_below(seed, count)]++;
    for (size_t s = 0; s < count; s++) {
        out->value[s] = (s > 0 ? out->value[s - 1] + 1 : 0) + (int)random_below(seed, 2);
        out->low[s] = (int)random_below(seed, (size_t)out->peak[s] + 1);
        out->high[s] =
            out->peak[s] + (int)random_below(seed, (size_t)(WHOLE - out->peak[s]) / 2 + 1);
    }
}

/* Every corner, with every state in turn taking the rest. */
static void list_vertices(fuzzy_unit *unit)
{
    for (size_t corner = 0; corner < (size_t)1 << unit->count; corner++)
        for (size_t taker = 0; taker < unit->count; taker++) {
            signed char *vertex = unit->vertices[unit->vertex_count];
            int rest = WHOLE;
            for (size_t s = 0; s < unit->count; s++) {
                vertex[s] = (signed char)(corner >> s & 1 ? unit->high[s] : unit->low[s]);
                rest -= s == taker ? 0 : vertex[s];
            }
            vertex[taker] = (signed char)rest;
            unit->vertex_count +=
                !(corner >> taker & 1) && rest >= unit->low[taker] && rest <= unit->high[taker];
            assert_true(unit->vertex_count < MOST_VERTICES);
        }
}

#define WRITE(text, ...) (void)snprintf((text) + strlen(text), 8192 - strlen(text), __VA_ARGS__)

static fmss_results *solve_units(size_t count, const fuzzy_unit *units, const char *system,
                                 int demand)
{
    char text[8192] = "format: 1\ncomponents:\n";
    for (size_t c = 0; c < count; c++) {
        WRITE(text, "  %c:\n    states: [", (int)('a' + c));
        for (size_t s = 0; s < units[c].count; s++)
            WRITE(text, "%d, ", units[c].value[s]);
        WRITE(text, "]\n    probabilities: [");
        for (size_t s = 0; s < units[c].count; s++)
            WRITE(text, "[%g, %g, %g], ", (double)units[c].low[s] / WHOLE,
                  (double)units[c].peak[s] / WHOLE, (double)units[c].high[s] / WHOLE);
        WRITE(text, "]\n");
    }
    WRITE(text, "system: %s\ndemand: %d\n", system, demand);
    return solve_text(text, (question){.methods = "extension", .alphas = NUMBERS(0)});
}

/* The chance of |a - b + c| >= demand for one value of b. */
static int worth_of(const fuzzy_unit *units, const signed char *of_a, int b,
                    const signed char *of_c, int demand)
{
    int worth = 0;
    for (size_t a = 0; a < units[0].count; a++)
        for (size_t c = 0; c < units[2].count; c++)
            if (abs(units[0].value[a] - b + units[2].value[c]) >= demand)
                worth += of_a[a] * of_c[c];
    return worth;
}

/* Widens `ends` by the availability at each pair of vertices of a and b. */
static void try_pairs(const fuzzy_unit *units, const signed char *of_c, int demand, int ends[2])
{
    for (size_t i = 0; i < units[0].vertex_count; i++) {
        int worth[MOST_STATES] = {0};
        for (size_t b = 0; b < units[1].count; b++)
            worth[b] = worth_of(units, units[0].vertices[i], units[1].value[b], of_c, demand);
        for (size_t j = 0; j < units[1].vertex_count; j++) {
            int sum = 0;
            for (size_t b = 0; b < units[1].count; b++)
                sum += worth[b] * units[1].vertices[j][b];
            ends[0] = sum < ends[0] ? sum : ends[0];
            ends[1] = sum > ends[1] ? sum : ends[1];
        }
    }
}

/* Whether the row is exact. It has the true bounds either way. */
static bool hold_to_all_vertices(uint64_t seed, const size_t counts[MOST_UNITS])
{
    static fuzzy_unit units[MOST_UNITS];
    const int demand = 2 + (int)random_below(&seed, 4);
    int ends[2] = {WHOLE * WHOLE * WHOLE, 0};
    for (size_t c = 0; c < MOST_UNITS; c++) {
        draw_unit(&seed, counts[c], &units[c]);
        list_vertices(&units[c]);
    }
    for (size_t k = 0; k < units[2].vertex_count; k++)
        try_pairs(units, units[2].vertices[k], demand, ends);
    fmss_results *results = solve_units(MOST_UNITS, units, "abs(a - b + c)", demand);
    const fmss_row *row = find_availability(results, "extension", FMSS_STEADY, 0);
    const bool exact = row->status == FMSS_EXACT;
    assert_bounds(row, ends[0] / pow(WHOLE, 3), ends[1] / pow(WHOLE, 3), 1e-9);
    fmss_results_free(results);
    return exact;
}

TEST(the_vertices_settle_two_large_units_or_three_small_ones)
{
    for (uint64_t seed = 1; seed <= 30; seed++) {
        assert_true(hold_to_all_vertices(seed, (size_t[]){2 + seed % 9, 10 - seed % 5, 1}));
        assert_true(hold_to_all_vertices(seed, (size_t[]){4, 3 + seed % 6, 2 + seed % 3}));
    }
}

TEST(responses_find_the_bounds_of_three_large_units)
{
    for (uint64_t seed = 1; seed <= 4; seed++)
        (void)hold_to_all_vertices(seed, (size_t[]){8, 8, 7});
}

/* Each unit may be in any one state for sure, so it has as many vertices as states. */
TEST(few_vertices_of_many_states_are_listed)
{
    static fuzzy_unit units[2];
    for (size_t c = 0; c < 2; c++) {
        units[c].count = MOST_STATES;
        units[c].peak[0] = WHOLE;
        for (size_t s = 0; s < MOST_STATES; s++) {
            units[c].value[s] = (int)s;
            units[c].high[s] = WHOLE;
        }
    }
    fmss_results *results = solve_units(2, units, "abs(a - b)", MOST_STATES - 1);
    assert_row(results, "availability", "system", FMSS_EXACT, 0, 1);
    fmss_results_free(results);
}

TEST(nine_states_against_six)
{
    static const fuzzy_unit UNITS[] = {{.count = 9,
                                        .value = {0, 1, 5, 6, 7, 8, 9, 10, 12},
                                        .low = {0, 0, 1},
                                        .peak = {3, 3, 3, 1, 2, 1, 3, 2, 2},
                                        .high = {7, 11, 11, 5, 10, 5, 15, 14, 10}},
                                       {.count = 6,
                                        .value = {0, 1, 3, 7, 8, 11},
                                        .low = {3, 0, 0, 1, 1},
                                        .peak = {5, 5, 1, 3, 3, 3},
                                        .high = {9, 17, 9, 15, 7, 15}}};
    fmss_results *results = solve_units(2, UNITS, "abs(a - b)", 5);
    assert_row(results, "availability", "system", FMSS_EXACT, 0.105, 0.9025);
    fmss_results_free(results);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_unit_sum_narrows_a_performance),
        cmocka_unit_test(one_sum_narrows_the_next),
        cmocka_unit_test(a_performance_may_have_several_unknowns_of_one_sum),
        cmocka_unit_test(a_corner_that_misses_the_sum_is_not_exact),
        cmocka_unit_test(states_that_merge_as_written_keep_all_their_values),
        cmocka_unit_test(a_unit_sum_narrows_a_rate),
        cmocka_unit_test(the_vertices_settle_two_large_units_or_three_small_ones),
        cmocka_unit_test(responses_find_the_bounds_of_three_large_units),
        cmocka_unit_test(few_vertices_of_many_states_are_listed),
        cmocka_unit_test(nine_states_against_six),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
