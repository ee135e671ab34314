#include "input/table.h"

#include <string.h>

#include "base/number.h"
#include "expr/operation.h"
#include "input/component.h"
#include "input/table_rows.h"
#include "model/builder/resolve.h"
#include "model/builder/table.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

/* The rule that a value from `low` to `high` breaks, or NULL. */
static const char *broken_rule(field_kind kind, double low, double high)
{
    switch (kind) {
    case FIELD_CAPACITY:
        return low < 0 ? "a capacity cannot be negative" : NULL;
    case FIELD_COUNT:
        if (low > MOST_UNITS)
            return "that is past the limit on units";
        return low < 0 || low != floor(low) ? "a count is a whole number from 0 up" : NULL;
    case FIELD_MTTF:
    case FIELD_MTTR:
        return low < DBL_MIN ? "a mean time must be above 0" : NULL;
    case FIELD_UNAVAILABILITY:
        return low < 0 || high > 1 ? "a probability lies between 0 and 1; write 0.04 or 4%" : NULL;
    default:
        return low < 0 ? "a rate cannot be negative" : NULL;
    }
}

static fmss_status refuse_value(const unit_table *table, const field *value, size_t row,
                                double number, const char *rule)
{
    const reader *in = table->in;
    const char *widened = value->spread > 0 ? " before its spread" : "";
    if (value->beside != NULL)
        return REFUSE(in->error, node_place(in, value->beside->value), "%s is %s%s, but %s",
                      value->key, number_in_full(number).text, widened, rule);
    const place where = sheet_place(table->cells, row);
    return REFUSE(in->error, where, "row %zu, column \"%s\": %s is %s%s, but %s", where.line,
                  sheet_column_name(table->cells, value->column), value->key,
                  number_in_full(number).text, widened, rule);
}

/* A cell is judged here, while its row and column are known. */
static fmss_status value_in_row(const unit_table *table, field_kind kind, size_t row, source *out)
{
    const field *value = &table->fields[kind];
    double number = value->number;
    *out = value->shared;
    if (value->beside != NULL && value->spread == 0)
        return FMSS_OK;
    if (value->beside == NULL && kind == FIELD_UNAVAILABILITY)
        TRY(sheet_share(table->cells, row, value->column, &number, table->in->error));
    else if (value->beside == NULL)
        TRY(sheet_number(table->cells, row, value->column, &number, table->in->error));
    const double low = number * (1 - value->spread);
    const double high = number * (1 + value->spread);
    const char *rule = broken_rule(kind, lesser(low, number), high);
    if (rule != NULL)
        return refuse_value(table, value, row, number, rule);
    *out = (source){.value = low < high ? fmss_triangle(low, number, high) : fmss_number(number)};
    return FMSS_OK;
}

static fmss_status read_row(const unit_table *table, size_t whole, size_t row, const char *name)
{
    const reader *in = table->in;
    const size_t owner = in->model->symbols.count;
    source given;
    TRY(value_in_row(table, FIELD_CAPACITY, row, &given));
    TRY(build_row(in->model, whole, name, table->name->at, &given, in->error));
    for (field_kind kind = FIELD_COUNT; kind < FIELD_KINDS; kind++) {
        target which = {.role = ROLE_COUNT};
        if (!field_is_given(&table->fields[kind]))
            continue;
        (void)find_capacity_key(table->fields[kind].key, &which);
        which.owner = owner;
        TRY(value_in_row(table, kind, row, &given));
        TRY(model_add_value(in->model, which, table->name->at, &given, in->error));
    }
    return read_initial_and_maintenance(in, owner, table->body);
}

/* Each row gets its own copy of a value beside the table. A short one costs no more than a cell. */
static fmss_status spend_shared_text(const unit_table *table)
{
    const size_t longest_cell = 64;
    const reader *in = table->in;
    for (size_t i = 0; i < table->body->entries.count; i++) {
        const entry given = table->body->entries.items[i];
        target which;
        const bool copied =
            find_capacity_key(given.key->text, &which) || strcmp(given.key->text, "count") == 0 ||
            strcmp(given.key->text, "initial") == 0 || strcmp(given.key->text, "maintenance") == 0;
        if (copied && given.value->size > longest_cell)
            TRY(spend_text(&in->spent->text, (given.value->size - longest_cell) * table->rows.count,
                           node_place(in, given.value), in->error));
    }
    return FMSS_OK;
}

/* Lists that grow by doubling would leave as much again behind in the arena. */
static bool make_room(const unit_table *table, size_t whole)
{
    fmss_model *model = table->in->model;
    const size_t rows = table->rows.count;
    size_t values = 0;
    for (field_kind kind = FIELD_CAPACITY; kind < FIELD_KINDS; kind++)
        values += field_is_given(&table->fields[kind]) ? rows : 0;
    return LIST_RESERVE(model->symbols, rows + rows / 8, &model->memory) &&
           LIST_RESERVE(model->slots, values + values / 8, &model->memory) &&
           LIST_RESERVE(model->symbols.items[whole].rows, rows, &model->memory);
}

static fmss_status read_rows(unit_table *table)
{
    const reader *in = table->in;
    const size_t whole = in->model->symbols.count;
    const char *const *names = NULL;
    TRY(model_declare(in->model, SYMBOL_TABLE, table->name->text, table->name->at, in->error));
    TRY(table_open(table));
    TRY(table_pick_rows(table));
    TRY(spend_shared_text(table));
    TRY(table_name_rows(table, &names));
    in->model->symbols.items[whole].rows_left_out =
        sheet_row_count(table->cells) - table->rows.count;
    if (!make_room(table, whole))
        return OUT_OF_MEMORY(in->error);
    for (size_t i = 0; i < table->rows.count; i++)
        TRY(read_row(table, whole, table->rows.items[i], names[i]));
    return FMSS_OK;
}

fmss_status read_table(const reader *in, const document_node *name, const document_node *body)
{
    arena scratch = {0};
    reader own = *in;
    own.scratch = &scratch;
    const fmss_status status = read_rows(&(unit_table){.in = &own, .name = name, .body = body});
    arena_free(&scratch);
    return status;
}
