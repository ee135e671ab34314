/* Model files of format 1 keep their meaning: they give the rows that are kept beside them. */
#include <stdlib.h>
#include <string.h>

#include "tests/faults/jobs.h"

/* Rounding differs between processors, and can end a search or an integration a step apart. */
static const double RELATIVE = 1e-6, ABSOLUTE = 1e-9;

static bool same_cell(const char *actual, const char *kept)
{
    const size_t length = strcspn(actual, ",\n");
    const size_t kept_length = strcspn(kept, ",\n");
    if (length == kept_length && strncmp(actual, kept, length) == 0)
        return true;
    char *ends[2] = {NULL, NULL};
    const double number = strtod(actual, &ends[0]);
    const double wanted = strtod(kept, &ends[1]);
    return length > 0 && kept_length > 0 && ends[0] == actual + length &&
           ends[1] == kept + kept_length && isfinite(wanted) &&
           fabs(number - wanted) <= RELATIVE * fabs(wanted) + ABSOLUTE;
}

/* Of two lines of CSV with no quotes, in all columns that were kept but one. */
static bool is_proved_now(const char *actual, const char *kept)
{
    return strncmp(actual, "exact,", strlen("exact,")) == 0 &&
           strncmp(kept, "searched,", strlen("searched,")) == 0;
}

static bool same_row(const char *actual, const char *kept, size_t ignored)
{
    for (size_t column = 0;
         column == ignored || same_cell(actual, kept) || is_proved_now(actual, kept); column++) {
        actual += strcspn(actual, ",\n");
        kept += strcspn(kept, ",\n");
        if (*actual != ',' || *kept != ',')
            return *kept != ',';
        actual++;
        kept++;
    }
    return false;
}

static const char *next_line(const char *text)
{
    const char *end = strchr(text, '\n');
    return end == NULL ? "" : end + 1;
}

/* Subjects that rank equal may change places. */
static void assert_same_rows(const char *name, const char *rows, const char *kept)
{
    const size_t subject_column = 2;
    const char *in_its_place = rows;
    for (; *kept != '\0'; kept = next_line(kept), in_its_place = next_line(in_its_place)) {
        const char *match = rows;
        while (*match != '\0' && !same_row(match, kept, SIZE_MAX))
            match = next_line(match);
        if (*match == '\0' || !same_row(in_its_place, kept, subject_column))
            fail_msg("%s.rows.csv has\n%.*s\nbut the library gives\n%.*s", name,
                     (int)strcspn(kept, "\n"), kept, (int)strcspn(in_its_place, "\n"),
                     in_its_place);
    }
    assert_string_equal(in_its_place, "");
}

static char *rows_of(const job *task)
{
    fmss_model *model = job_model(task);
    fmss_query *query = job_query(task, 1);
    fmss_results *results = NULL;
    fmss_error error;
    assert_ok(task->call(model, query, &results, &error), error);
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    assert_non_null(stream);
    assert_ok(fmss_results_write(results, FMSS_FORMAT_CSV, stream, &error), error);
    assert_int_equal(fclose(stream), 0);
    fmss_results_free(results);
    fmss_query_free(query);
    fmss_model_free(model);
    return text;
}

TEST(the_rows_are_those_kept)
{
    for (size_t i = 0; i < KEPT_JOB_COUNT; i++) {
        char path[4096];
        (void)snprintf(path, sizeof path, FORMAT_1 "%s.rows.csv", JOBS[i].name);
        FILE *stream = fopen(path, "r");
        assert_non_null(stream);
        char *kept = NULL;
        size_t size = 0;
        assert_true(getdelim(&kept, &size, '\0', stream) > 0);
        assert_int_equal(fclose(stream), 0);
        char *rows = rows_of(&JOBS[i]);
        assert_same_rows(JOBS[i].name, rows, kept);
        free(rows);
        free(kept);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_rows_are_those_kept)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
