#include "input/demand.h"

#include "model/builder/table.h"
#include "model/limits.h"

static const vocabulary DEMAND_KEYS = {
    "a demand table", (const char *const[]){"table", "column", "scale", "step", NULL}};

static fmss_status add_column(const reader *in, const sheet *table, size_t column, double *loads)
{
    for (size_t row = 0; row < sheet_row_count(table); row++) {
        double load = 0;
        TRY(sheet_number(table, row, column, &load, in->error));
        loads[row] += load;
    }
    return FMSS_OK;
}

static fmss_status sum_columns(const reader *in, const sheet *table, const document_node *names,
                               demand_table *out)
{
    size_t *columns = NULL;
    double *loads = NULL;
    ALLOCATE(columns, item_count(names), in->scratch, in->error);
    ALLOCATE(loads, sheet_row_count(table), in->scratch, in->error);
    for (size_t i = 0; i < item_count(names); i++) {
        const document_node *name = item_at(names, i);
        TRY(sheet_column(table, name->text, node_place(in, name), &columns[i], in->error));
        for (size_t before = 0; before < i; before++)
            if (columns[before] == columns[i])
                return REFUSE(in->error, node_place(in, name), "the column \"%s\" is named twice",
                              name->text);
        TRY(add_column(in, table, columns[i], loads));
    }
    out->count = sheet_row_count(table);
    out->loads = loads;
    return FMSS_OK;
}

/* `mark` must outlive the value. */
static fmss_status read_or_one(const reader *in, const document_node *body, const char *key,
                               const source_mark *mark, source *out)
{
    const entry *given = find_entry(body, key);
    *out = (source){.value = fmss_expression("1"), .mark_count = 1, .marks = mark};
    return given == NULL ? FMSS_OK : read_value(in, given->value, out);
}

static fmss_status read_periods(const reader *in, const document_node *body)
{
    const document_node *names = find_entry(body, "column")->value;
    heading_list headings = {0};
    for (size_t i = 0; i < item_count(names); i++)
        TRY(add_heading(in, item_at(names, i), &headings));
    const sheet *table = NULL;
    const source_mark mark = {.at = body->at};
    demand_table given;
    TRY(read_or_one(in, body, "scale", &mark, &given.scale));
    TRY(read_or_one(in, body, "step", &mark, &given.step));
    TRY(read_sheet(in, body, headings, &table));
    in->spent->periods += sheet_row_count(table);
    if (in->spent->periods > MOST_PERIODS)
        return REFUSE(in->error, node_place(in, body),
                      "the model is past the limit of %d periods of demand in all", MOST_PERIODS);
    TRY(sum_columns(in, table, names, &given));
    return build_demand_table(in->model, &given, node_place(in, body), in->error);
}

fmss_status read_demand_table(const reader *in, const document_node *body)
{
    TRY(check_keys(in, body, &DEMAND_KEYS));
    if (find_entry(body, "table") == NULL || find_entry(body, "column") == NULL)
        return REFUSE(in->error, node_place(in, body),
                      "a demand table needs a file and a column, as in {table: load.csv, column: "
                      "MW}");
    arena scratch = {0};
    reader own = *in;
    own.scratch = &scratch;
    const fmss_status status = read_periods(&own, body);
    arena_free(&scratch);
    return status;
}
