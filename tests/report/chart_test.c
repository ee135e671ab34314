#include <locale.h>
#include <stdlib.h>

#include "report/html/chart/bars.h"
#include "report/html/chart/figure.h"
#include "report/html/chart/plot.h"
#include "tests/support/check.h"

#define ENDLESS ((double)INFINITY)

#define TICKS(scale, ...)                                                                          \
    ticks_of(scale, COUNT_OF(((double[]){__VA_ARGS__})), (double[]){__VA_ARGS__})

static const char *ticks_of(chart_scale scale, size_t count, const double *values)
{
    static char text[400];
    ruler axis = ruler_fit(scale, false, count, values);
    size_t used = 0;
    for (size_t i = 0; i < axis.count; i++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%s", i > 0 ? " " : "",
                                 axis.ticks[i].label.text);
    return text;
}

TEST(ticks_are_round)
{
    assert_string_equal(TICKS(CHART_AUTOMATIC, 0, 57), "0 10 20 30 40 50 60");
    assert_string_equal(TICKS(CHART_AUTOMATIC, -0.7, 1.0000000001), "-1.0 -0.5 0 0.5 1.0");
    assert_string_equal(TICKS(CHART_AUTOMATIC, 0.9999, 0.99999),
                        "0.99990 0.99992 0.99994 0.99996 0.99998 1.00000");
    assert_string_equal(TICKS(CHART_AUTOMATIC, 1e-7, 2.4e-7), "1.0e-7 1.5e-7 2.0e-7 2.5e-7");
    assert_string_equal(TICKS(CHART_ZERO_TO_ONE, 0.3), "0 0.2 0.4 0.6 0.8 1.0");
}

TEST(a_constant_gets_room)
{
    assert_string_equal(TICKS(CHART_AUTOMATIC, 100, 100), "90 95 100 105 110");
    assert_string_equal(TICKS(CHART_AUTOMATIC, 1), "0.90 0.92 0.94 0.96 0.98 1.00");
    assert_string_equal(TICKS(CHART_AUTOMATIC, 0.999), "0.9980 0.9985 0.9990 0.9995 1.0000");
    assert_string_equal(TICKS(CHART_LOG, 0), "0 0.2 0.4 0.6 0.8 1.0");
}

TEST(tiny_numbers_over_decades_get_a_log_scale)
{
    assert_string_equal(TICKS(CHART_AUTOMATIC, 2e-5, 3e-4, 0.08), "1e-5 1e-4 1e-3 0.01 0.1");
    assert_string_equal(TICKS(CHART_AUTOMATIC, 1e-9, 0.2, 0.3), "0 0.05 0.10 0.15 0.20 0.25 0.30");
}

TEST(an_end_says_that_values_lie_beyond_it)
{
    assert_string_equal(TICKS(CHART_LOG, 0, 1e-3, 0.1, ENDLESS), "≤1e-3 0.01 ≥0.1");
    assert_string_equal(TICKS(CHART_LOG, 1e-200, 1), "≤1e-15 1e-12 1e-9 1e-6 1e-3 1");
}

TEST(random_rulers_hold_their_values_and_labels_tell_the_truth)
{
    uint64_t seed = 6;
    for (int trial = 0; trial < 20000; trial++) {
        double size = pow(10, random_between(&seed, -30, 30));
        double low = size * random_between(&seed, -1, 1);
        double values[] = {low, low + size * pow(10, random_between(&seed, -14, 2))};
        ruler axis = ruler_fit(CHART_LINEAR, trial % 2 == 0, 2, values);
        double margin = (axis.high - axis.low) / 1000;
        assert_in_range(axis.count, 2, MOST_TICKS);
        assert_true(axis.low <= values[0] + margin && values[1] - margin <= axis.high);
        for (size_t i = 0; i < axis.count; i++) {
            double value = axis.ticks[i].value;
            assert_near(strtod(axis.ticks[i].label.text, NULL), value, margin);
            assert_near(ruler_place(&axis, value), (value - axis.low) / (axis.high - axis.low),
                        1e-3);
        }
    }
}

/* The caller frees it. */
static char *drawn(void (*draw)(writer *, const chart *), const chart *plot)
{
    char *text = NULL;
    size_t size = 0;
    fmss_error error;
    writer out = {.stream = open_memstream(&text, &size), .error = &error};
    draw(&out, plot);
    assert_ok(writer_close(&out), error);
    assert_int_equal(fclose(out.stream), 0);
    return text;
}

static const chart_point points[] = {{0, 0, 0.5}, {0.5, (double)NAN, 1}, {1, 0.25, ENDLESS}};

static char *drawn_as(chart_mark mark, void (*draw)(writer *, const chart *))
{
    const chart_layer layers[] = {{mark, "<b>& \"co\"", 0, 0.5, 3, points}, {.mark = mark}};
    return drawn(
        draw,
        &(chart){"<b>", {"<b>", "<b>", CHART_LINEAR}, {.scale = CHART_ZERO_TO_ONE}, 2, layers});
}

TEST(stairs_enclose_every_rising_function_between_their_points)
{
    char *text = drawn_as(CHART_STAIRS, chart_plot);
    assert_contains(text, "class=\"edge\" d=\"M0 4000h4000v-1000M4000 0h-4000v2000\"");
    free(text);
}

static void assert_sound(chart_mark mark, void (*draw)(writer *, const chart *))
{
    assert_non_null(setlocale(LC_ALL, "de_DE"));
    char *german = drawn_as(mark, draw);
    assert_non_null(setlocale(LC_ALL, "C"));
    char *text = drawn_as(mark, draw);
    assert_string_equal(german, text);
    assert_contains(text, "data-values=\"0 0 0.5,1 0.25 Infinity\"");
    assert_null(strstr(text, "<b>"));
    assert_null(strstr(text, "\"co\""));
    assert_null(strstr(text, "nan"));
    free(german);
    free(text);
}

TEST(every_mark_escapes_names_skips_gaps_and_ignores_the_locale)
{
    assert_int_equal(setenv("LOCPATH", BUILT "locales", 1), 0);
    if (setlocale(LC_ALL, "de_DE") == NULL)
        skip();
    for (chart_mark mark = CHART_CURVE; mark <= CHART_Y_RULE; mark++)
        assert_sound(mark, mark == CHART_RANGE || mark == CHART_BAR ? chart_bars : chart_plot);
    assert_sound(CHART_FAN, chart_surface);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ticks_are_round),
        cmocka_unit_test(a_constant_gets_room),
        cmocka_unit_test(tiny_numbers_over_decades_get_a_log_scale),
        cmocka_unit_test(an_end_says_that_values_lie_beyond_it),
        cmocka_unit_test(random_rulers_hold_their_values_and_labels_tell_the_truth),
        cmocka_unit_test(stairs_enclose_every_rising_function_between_their_points),
        cmocka_unit_test(every_mark_escapes_names_skips_gaps_and_ignores_the_locale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
