#include "input/table_fields.h"

#include <stdlib.h>

static const char *const KEYS[] = {"name",         "capacity",       "count",
                                   "failure_rate", "repair_rate",    "mttf",
                                   "mttr",         "unavailability", NULL};

static const vocabulary COLUMNS_KEYS = {"\"columns\"", KEYS};

static const vocabulary SPREAD_KEYS = {
    "\"spread\"", (const char *const[]){"capacity", "failure_rate", "repair_rate", "mttf", "mttr",
                                        "unavailability", NULL}};

/* The fields that make up one law. */
typedef struct form {
    field_kind first, last;
    const char *what;
} form;

static const form FORMS[] = {
    {FIELD_FAILURE_RATE, FIELD_REPAIR_RATE, "failure_rate and repair_rate"},
    {FIELD_MTTF, FIELD_MTTR, "mttf and mttr"},
    {FIELD_UNAVAILABILITY, FIELD_UNAVAILABILITY, "unavailability"}};

static fmss_status read_field(const unit_table *table, field *value, heading_list *headings)
{
    const reader *in = table->in;
    const entry *columns = find_entry(table->body, "columns");
    const entry *mapped = columns == NULL ? NULL : find_entry(columns->value, value->key);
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
    const entry *columns = find_entry(table->body, "columns");
    const entry *where = find_entry(table->body, "where");
    heading_list headings = {0};
    TRY(columns == NULL ? FMSS_OK : check_keys(in, columns->value, &COLUMNS_KEYS));
    TRY(where == NULL ? FMSS_OK : need_map(in, where->value, "where"));
    for (size_t k = 0; k < FIELD_KINDS; k++) {
        table->fields[k].key = KEYS[k];
        TRY(read_field(table, &table->fields[k], &headings));
    }
    for (size_t i = 0; where != NULL && i < where->value->entries.count; i++)
        TRY(add_heading(in, where->value->entries.items[i].key, &headings));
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

/* How strongly a table asks for a form. */
typedef enum standing {
    ABSENT,
    PARTLY_THERE,
    WHOLLY_THERE,
    NAMED
} standing;

static standing standing_of(const unit_table *table, const form *law)
{
    const field *first = &table->fields[law->first];
    const field *last = &table->fields[law->last];
    if (is_named(first) || is_named(last))
        return NAMED;
    if (field_is_given(first) && field_is_given(last))
        return WHOLLY_THERE;
    return field_is_given(first) || field_is_given(last) ? PARTLY_THERE : ABSENT;
}

static fmss_status choose_form(const unit_table *table, const form **chosen)
{
    const form *rival = NULL;
    *chosen = &FORMS[1];
    for (const form *law = FORMS; law < FORMS + COUNT_OF(FORMS); law++)
        if (standing_of(table, law) > standing_of(table, *chosen))
            *chosen = law;
    const standing best = standing_of(table, *chosen);
    for (const form *law = FORMS; law < FORMS + COUNT_OF(FORMS); law++)
        if (law != *chosen && best >= WHOLLY_THERE && standing_of(table, law) == best)
            rival = law;
    if (rival == NULL)
        return FMSS_OK;
    return REFUSE(table->in->error, node_place(table->in, table->name),
                  "table \"%s\" has %s, and also %s; name only those to use, as in columns: "
                  "{%s: %s}",
                  table->name->text, (*chosen)->what, rival->what, KEYS[(*chosen)->first],
                  KEYS[(*chosen)->first]);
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
                  "table \"%s\" needs capacity, with mttf and mttr, failure_rate and repair_rate, "
                  "or unavailability; map them as in columns: {%s: HEADING}, since %s",
                  table->name->text, value->key, missing.message);
}

static fmss_status settle_form(unit_table *table)
{
    const form *law = NULL;
    TRY(choose_form(table, &law));
    for (size_t k = FIELD_FAILURE_RATE; k < FIELD_KINDS; k++)
        if (k < law->first || k > law->last)
            table->fields[k].column = NO_COLUMN;
    TRY(need_field(table, &table->fields[FIELD_CAPACITY]));
    TRY(need_field(table, &table->fields[law->first]));
    return need_field(table, &table->fields[law->last]);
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

fmss_status table_open(unit_table *table)
{
    TRY(read_fields_and_file(table));
    for (size_t k = 0; k < FIELD_KINDS; k++)
        TRY(find_column(table, &table->fields[k]));
    TRY(settle_form(table));
    const entry *spreads = find_entry(table->body, "spread");
    if (spreads == NULL)
        return FMSS_OK;
    TRY(check_keys(table->in, spreads->value, &SPREAD_KEYS));
    for (size_t k = 0; k < FIELD_KINDS; k++) {
        const entry *given = find_entry(spreads->value, KEYS[k]);
        if (given != NULL)
            TRY(read_spread(table->in, given, &table->fields[k]));
    }
    return FMSS_OK;
}
