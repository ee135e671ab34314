#include "tests/fuzz/targets.h"

#include <stdlib.h>
#include <string.h>

#include "input/sheet/read.h"
#include "input/sheet/sheet.h"

static void insist(bool promise)
{
    if (!promise)
        abort();
}

/* Input is either read, or refused with a message. */
static fmss_status judged(fmss_status status, const fmss_error *error)
{
    insist(status == FMSS_OK ||
           (status == FMSS_BAD_INPUT && error->status == status && strlen(error->message) > 0));
    return status;
}

static fmss_status check(const fmss_model *model, fmss_error *error)
{
    fmss_results *results = NULL;
    TRY(fmss_check(model, &results, error));
    insist(strlen(fmss_results_summary(results)) > 0);
    fmss_results_free(results);
    return FMSS_OK;
}

fmss_status fuzz_model(const char *bytes, size_t size)
{
    fmss_error error = {0};
    fmss_model *model = NULL;
    fmss_status status =
        fmss_model_parse(bytes, size, EXAMPLES "../tests/fuzz/files/model.yaml", &model, &error);
    if (status == FMSS_OK)
        status = check(model, &error);
    fmss_model_free(model);
    return judged(status, &error);
}

/* One name of each kind. */
static fmss_status build_names(fmss_model *model, fmss_error *error)
{
    TRY(fmss_model_add_parameter(model, "x", fmss_triangle(1, 2, 3), error));
    TRY(fmss_model_add_parameter(model, "y", fmss_interval(-1, 1), error));
    TRY(fmss_model_add_parameter(model, "n", fmss_number(2), error));
    TRY(fmss_model_add_variable(model, "v", fmss_expression("normal(0, 1)"), error));
    TRY(fmss_model_add_definition(model, "d", fmss_expression("a + x"), error));
    TRY(fmss_model_add_unit(model, "a", fmss_number(5), error));
    TRY(fmss_model_set(model, "a.unavailability", fmss_number(0.1), error));
    TRY(fmss_model_add_unit(model, "b", fmss_expression("x"), error));
    TRY(fmss_model_set(model, "b.unavailability", fmss_interval(0.1, 0.2), error));
    TRY(fmss_model_set(model, "b.count", fmss_number(3), error));
    return fmss_model_set(model, "demand", fmss_number(1), error);
}

fmss_status fuzz_expression(const char *bytes, size_t size)
{
    fmss_error error = {0};
    fmss_model *model = NULL;
    char *text = strndup(bytes, size);
    insist(text != NULL && fmss_model_new(NULL, &model, &error) == FMSS_OK &&
           build_names(model, &error) == FMSS_OK);
    fmss_status status = fmss_model_set(model, "system", fmss_expression(text), &error);
    if (status == FMSS_OK)
        status = check(model, &error);
    fmss_model_free(model);
    free(text);
    return judged(status, &error);
}

static void read_column(const sheet *table, const char *name)
{
    fmss_error error = {0};
    size_t column = 0;
    if (judged(sheet_column(table, name, NOWHERE, &column, &error), &error) != FMSS_OK)
        return;
    insist(strlen(table->columns[column].name) > 0);
    for (size_t row = 0; row < table->row_count; row++) {
        const char *text = NULL;
        double number = NAN;
        insist(sheet_place(table, row).line > 0);
        if (judged(sheet_text(table, row, column, &text, &error), &error) != FMSS_OK)
            continue;
        if (judged(sheet_number(table, row, column, &number, &error), &error) == FMSS_OK)
            insist(isfinite(number) && strlen(text) > 0);
        (void)judged(sheet_share(table, row, column, &number, &error), &error);
    }
}

fmss_status fuzz_table(const char *bytes, size_t size)
{
    static const char *const COLUMNS[] = {"name",           "capacity", "mttf",
                                          "unavailability", "load",     "FOR (%)"};
    const sheet_request request = {
        .path = "table.csv", .column_count = COUNT_OF(COLUMNS), .columns = COLUMNS};
    fmss_error error = {0};
    arena memory = {0};
    warnings notes = {.memory = &memory};
    const sheet *table = NULL;
    const fmss_status status = sheet_parse(&request, bytes, size, &memory, &notes, &table, &error);
    for (size_t i = 0; status == FMSS_OK && i < COUNT_OF(COLUMNS); i++)
        read_column(table, COLUMNS[i]);
    arena_free(&memory);
    return judged(status, &error);
}
