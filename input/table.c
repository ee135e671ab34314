#include "input/table.h"

#include <float.h>
#include <stdlib.h>

#include "base/number.h"
#include "input/component.h"
#include "input/table_rows.h"
#include "model/keys.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

/* ---- Where each value comes from: a column, or a key beside the table ------------------------ */

typedef enum field_kind {
    FIELD_NAME,
    FIELD_CAPACITY,
    FIELD_COUNT,

    /* Those of a unit's law: */
    FIELD_FAILURE_RATE,
    FIELD_REPAIR_RATE,
    FIELD_MTTF,
    FIELD_MTTR,
    FIELD_UNAVAILABILITY,
    FIELD_KINDS
} field_kind;

/* Where the units of a table get one of their values. */
typedef struct field {
    const char *key;
    const document_node *heading; /* Its entry under `columns`; or NULL. */
    const entry *beside;          /* One value for all rows; or NULL. */
    size_t column;                /* Or NO_COLUMN. */
    source shared;                /* The value beside the table. */
    double number;                /* The same, where it has a spread. */
    double spread;
} field;

static bool field_is_given(const field *value)
{
    return value->column != NO_COLUMN || value->beside != NULL;
}

typedef struct unit_table {
    const reader *in;
    const document_node *name, *body;
    const sheet *cells;
    field fields[FIELD_KINDS];
    row_list rows; /* Those that `where` picks. */
} unit_table;

static const char *const KEYS[] = {"name",         "capacity",       "count",
                                   "failure_rate", "repair_rate",    "mttf",
                                   "mttr",         "unavailability", NULL};

static const vocabulary COLUMNS_KEYS = {"\"columns\"", KEYS};

static const vocabulary SPREAD_KEYS = {
    "\"spread\"", (const char *const[]){"capacity", "failure_rate", "repair_rate", "mttf", "mttr",
                                        "unavailability", NULL}};

/* The fields that make up one law. A rate beside a mean time is read only for want of another. */
typedef struct form {
    field_kind first, last;
    bool mixed;
    const char *what;
} form;

static const form FORMS[] = {
    {FIELD_MTTF, FIELD_MTTR, false, "mttf and mttr"},
    {FIELD_FAILURE_RATE, FIELD_REPAIR_RATE, false, "failure_rate and repair_rate"},
    {FIELD_UNAVAILABILITY, FIELD_UNAVAILABILITY, false, "unavailability"},
    {FIELD_FAILURE_RATE, FIELD_MTTR, true, "failure_rate and mttr"},
    {FIELD_MTTF, FIELD_REPAIR_RATE, true, "mttf and repair_rate"}};

static fmss_status read_field(const unit_table *table, field *value, heading_list *headings)
{
    const reader *in = table->in;
    const entry *mapped = find_entry(value_under(table->body, "columns"), value->key);
    value->column = NO_COLUMN;
    value->heading = mapped == NULL ? NULL : mapped->value;
    value->beside = find_entry(table->body, value->key);
    if (mapped != NULL && value->beside != NULL)
        return REFUSE(in->error, node_place(in, value->beside->key),
                      "\"%s\" is given both as a column and for all rows; keep one", value->key);
    if (mapped != NULL)
        return add_heading(in, value->heading, headings);
    APPEND(*headings, value->key, in->scratch, in->error);
    return value->beside == NULL ? FMSS_OK : read_value(in, value->beside->value, &value->shared);
}

static fmss_status read_fields_and_file(unit_table *table)
{
    const reader *in = table->in;
    const document_node *where = value_under(table->body, "where");
    heading_list headings = {0};
    TRY(check_keys(in, value_under(table->body, "columns"), &COLUMNS_KEYS));
    TRY(need_map(in, where, "where"));
    for (size_t k = 0; k < FIELD_KINDS; k++) {
        table->fields[k].key = KEYS[k];
        TRY(read_field(table, &table->fields[k], &headings));
    }
    for (size_t i = 0; i < where->entries.count; i++)
        TRY(add_heading(in, where->entries.items[i].key, &headings));
    return read_sheet(in, table->body, headings, &table->cells);
}

static fmss_status find_column(const unit_table *table, field *value)
{
    const reader *in = table->in;
    if (value->heading != NULL)
        return sheet_column(table->cells, value->heading->text, node_place(in, value->heading),
                            &value->column, in->error);
    TRY(sheet_optional_column(table->cells, value->key, node_place(in, table->name), &value->column,
                              in->error));
    if (value->beside == NULL || value->column == NO_COLUMN)
        return FMSS_OK;
    value->column = NO_COLUMN;
    return warn(&in->model->remarks, in->error, node_place(in, value->beside->key),
                "the column \"%s\" is not read, since this value holds for all rows", value->key);
}

static bool is_named(const field *value)
{
    return value->heading != NULL || value->beside != NULL;
}

static bool is_whole(const unit_table *table, const form *law)
{
    return field_is_given(&table->fields[law->first]) && field_is_given(&table->fields[law->last]);
}

/* How strongly a table asks for a form: by naming its fields, and else by having them. */
static unsigned standing_of(const unit_table *table, const form *law)
{
    const field *first = &table->fields[law->first];
    const field *last = &table->fields[law->last];
    const unsigned named = (unsigned)is_named(first) + is_named(last);
    const unsigned given = (unsigned)field_is_given(first) + field_is_given(last);
    return 8 * named + 2 * given + !law->mixed;
}

static fmss_status refuse_rival(const unit_table *table, const form *law, const char *rival)
{
    return REFUSE(table->in->error, node_place(table->in, table->name),
                  "table \"%s\" has %s, and also %s; name only those to use, as in columns: "
                  "{%s: %s}",
                  table->name->text, law->what, rival, KEYS[law->first], KEYS[law->first]);
}

static fmss_status choose_form(const unit_table *table, const form **chosen)
{
    const form *best = FORMS;
    for (const form *law = FORMS; law < FORMS + COUNT_OF(FORMS); law++)
        if (standing_of(table, law) > standing_of(table, best))
            best = law;
    for (field_kind k = FIELD_FAILURE_RATE; k < FIELD_KINDS; k++)
        if (is_named(&table->fields[k]) && k != best->first && k != best->last)
            return refuse_rival(table, best, KEYS[k]);
    for (const form *law = best + 1; law < FORMS + COUNT_OF(FORMS); law++)
        if (is_whole(table, law) && standing_of(table, law) == standing_of(table, best))
            return refuse_rival(table, best, law->what);
    *chosen = best;
    return FMSS_OK;
}

/* The sheet's own refusal lists the columns that it has. */
static fmss_status need_field(const unit_table *table, const field *value)
{
    const reader *in = table->in;
    if (field_is_given(value))
        return FMSS_OK;
    fmss_error missing = {0};
    size_t column = 0;
    if (sheet_column(table->cells, value->key, NOWHERE, &column, &missing) == FMSS_NO_MEMORY)
        return OUT_OF_MEMORY(in->error);
    return REFUSE(in->error, node_place(in, table->name),
                  "table \"%s\" needs mttf or failure_rate with mttr or repair_rate, or else "
                  "unavailability; map them as in columns: {%s: HEADING}, since %s",
                  table->name->text, value->key, missing.message);
}

static fmss_status settle_form(unit_table *table)
{
    const form *law = NULL;
    TRY(choose_form(table, &law));
    for (size_t k = FIELD_FAILURE_RATE; k < FIELD_KINDS; k++)
        if (k != law->first && k != law->last)
            table->fields[k].column = NO_COLUMN;
    TRY(need_field(table, &table->fields[law->first]));
    TRY(need_field(table, &table->fields[law->last]));
    if (field_is_given(&table->fields[FIELD_CAPACITY]))
        return FMSS_OK;

    /* More often than not, the column is there under another heading. */
    return warn(&table->in->model->remarks, table->in->error, node_place(table->in, table->name),
                "table \"%s\" has no capacity, so each unit delivers 1; map it as in columns: "
                "{capacity: HEADING}, or write capacity: 1",
                table->name->text);
}

/* NaN for anything but one number. */
static fmss_status read_plain_number(const reader *in, const document_node *item, double *number)
{
    source given;
    formula *value = NULL;
    TRY(read_value(in, item, &given));
    TRY(formula_new(&given, "spread", in->file, in->scratch, &value, in->error));
    const bool plain = value->count == 1 && value->tokens[0].kind == TOKEN_NUMBER;
    *number = plain ? value->tokens[0].number : (double)NAN;
    free(value);
    return FMSS_OK;
}

static fmss_status read_spread(const reader *in, const entry *given, field *value)
{
    TRY(read_plain_number(in, given->value, &value->spread));
    if (!(value->spread >= 0 && value->spread <= 1))
        return REFUSE(in->error, node_place(in, given->value),
                      "a spread is a number from 0 to 1, such as 0.2 for 20 %% each way");
    if (!field_is_given(value))
        return REFUSE(in->error, node_place(in, given->key),
                      "the units of this table have no \"%s\" to spread", value->key);
    TRY(value->beside == NULL ? FMSS_OK
                              : read_plain_number(in, value->beside->value, &value->number));
    if (isnan(value->number))
        return REFUSE(in->error, node_place(in, given->key),
                      "only a plain number can be spread, and this \"%s\" is none", value->key);
    return FMSS_OK;
}

/* Reads the file, and fills `cells` and `fields`. */
static fmss_status table_open(unit_table *table)
{
    TRY(read_fields_and_file(table));
    for (size_t k = 0; k < FIELD_KINDS; k++)
        TRY(find_column(table, &table->fields[k]));
    TRY(settle_form(table));
    const document_node *spreads = value_under(table->body, "spread");
    TRY(check_keys(table->in, spreads, &SPREAD_KEYS));
    for (size_t k = 0; k < FIELD_KINDS; k++) {
        const entry *given = find_entry(spreads, KEYS[k]);
        if (given != NULL)
            TRY(read_spread(table->in, given, &table->fields[k]));
    }
    return FMSS_OK;
}

/* ---- Rows ------------------------------------------------------------------------------------ */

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
    return refuse_cell(table->cells, row, value->column, in->error, "%s is %s%s, but %s",
                       value->key, number_in_full(number).text, widened, rule);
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
    source given = {.value = fmss_number(1)};
    if (field_is_given(&table->fields[FIELD_CAPACITY]))
        TRY(value_in_row(table, FIELD_CAPACITY, row, &given));
    TRY(build_row(in->model, whole, name, table->name->at, &given, in->error));
    for (field_kind kind = FIELD_COUNT; kind < FIELD_KINDS; kind++) {
        target which = {.role = ROLE_COUNT, .owner = owner};
        if (!field_is_given(&table->fields[kind]))
            continue;
        (void)find_unit_key(table->fields[kind].key, owner, &which);
        TRY(value_in_row(table, kind, row, &given));
        TRY(model_add_value(in->model, which, table->name->at, &given, in->error));
    }
    return read_upkeep(in, owner, table->body);
}

/* Each row gets its own copy of a value beside the table. A short one costs no more than a cell. */
static fmss_status spend_shared_text(const unit_table *table)
{
    const size_t longest_cell = 64;
    const reader *in = table->in;
    for (size_t i = 0; i < table->body->entries.count; i++) {
        const entry given = table->body->entries.items[i];
        const char *key = given.key->text;
        const bool copied = strcmp(key, "table") != 0 && strcmp(key, "columns") != 0 &&
                            strcmp(key, "where") != 0 && strcmp(key, "spread") != 0;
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
    TRY(pick_rows(in, table->name, table->body, table->cells, &table->rows));
    TRY(spend_shared_text(table));
    TRY(name_rows(in, table->cells, table->fields[FIELD_NAME].column, table->rows, &names));
    in->model->symbols.items[whole].rows_left_out = table->cells->row_count - table->rows.count;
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
