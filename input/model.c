#include "input/model.h"

#include "input/component.h"
#include "input/plan.h"
#include "input/plant.h"
#include "input/table.h"
#include "model/limits.h"
#include "model/scenario.h"
#include "model/symbols.h"

/* ---- Networks -------------------------------------------------------------------------------- */

static const vocabulary NETWORK_KEYS = {"a network",
                                        (const char *const[]){"from", "to", "links", NULL}};

static fmss_status read_terminal(const reader *in, size_t owner, const document_node *name)
{
    if (name->text[0] == '\0')
        return REFUSE(in->error, node_place(in, name),
                      "expected the name of a node; \"from\" takes one or a list, and \"to\" one");
    return build_terminal(in->model, owner, name->text, name->at, in->error);
}

static fmss_status read_links(const reader *in, size_t owner, const document_node *links)
{
    TRY(need_map(in, links, "links"));
    for (size_t i = 0; i < links->entries.count; i++) {
        const entry item = links->entries.items[i];
        route way;
        source capacity;
        TRY(split_route(item.key->text, in->scratch, &way, in->error));
        if (way.from == NULL)
            return REFUSE(in->error, node_place(in, item.key),
                          "\"%s\" names no link; write \"a -> b: capacity\" or \"a <-> b: "
                          "capacity\"",
                          item.key->text);
        TRY(read_value(in, item.value, &capacity));
        TRY(build_link(in->model, owner, way, item.key->at, &capacity, in->error));
    }
    return FMSS_OK;
}

static fmss_status read_network(const reader *in, const document_node *name,
                                const document_node *body)
{
    const size_t owner = in->model->symbols.count;
    TRY(check_keys(in, body, &NETWORK_KEYS));
    for (const char *const *key = NETWORK_KEYS.known; *key != NULL; key++)
        if (find_entry(body, *key) == NULL)
            return REFUSE(in->error, node_place(in, name),
                          "network \"%s\" has no \"%s\"; give it from, to and links", name->text,
                          *key);
    TRY(model_declare(in->model, SYMBOL_NETWORK, name->text, name->at, in->error));
    TRY(read_terminal(in, owner, value_under(body, "to")));
    const document_node *sources = value_under(body, "from");
    for (size_t i = 0; i < item_count(sources); i++)
        TRY(read_terminal(in, owner, item_at(sources, i)));
    return read_links(in, owner, value_under(body, "links"));
}

/* ---- A demand table -------------------------------------------------------------------------- */

static const vocabulary DEMAND_KEYS = {
    "a demand table", (const char *const[]){"table", "column", "scale", "step", NULL}};

static fmss_status sum_columns(const reader *in, const sheet *table, const document_node *names,
                               demand_table *out)
{
    size_t *columns = NULL;
    double *loads = NULL;
    ALLOCATE(columns, item_count(names), in->scratch, in->error);
    ALLOCATE(loads, table->row_count, in->scratch, in->error);
    for (size_t i = 0; i < item_count(names); i++) {
        const document_node *name = item_at(names, i);
        TRY(sheet_column(table, name->text, node_place(in, name), &columns[i], in->error));
        for (size_t before = 0; before < i; before++)
            if (columns[before] == columns[i])
                return REFUSE(in->error, node_place(in, name), "the column \"%s\" is named twice",
                              name->text);
        for (size_t row = 0; row < table->row_count; row++) {
            double load = 0;
            TRY(sheet_number(table, row, columns[i], &load, in->error));
            loads[row] += load;
        }
    }
    out->count = table->row_count;
    out->loads = loads;
    return FMSS_OK;
}

static fmss_status read_periods(const reader *in, const document_node *body)
{
    const document_node *names = value_under(body, "column");
    heading_list headings = {0};
    for (size_t i = 0; i < item_count(names); i++)
        TRY(add_heading(in, item_at(names, i), &headings));
    const sheet *table = NULL;
    const source_mark mark = {.at = body->at};
    demand_table given;
    TRY(read_or_one(in, body, "scale", &mark, &given.scale));
    TRY(read_or_one(in, body, "step", &mark, &given.step));
    TRY(read_sheet(in, body, headings, &table));
    in->spent->periods += table->row_count;
    if (in->spent->periods > MOST_PERIODS)
        return REFUSE(in->error, node_place(in, body),
                      "the model is past the limit of %d periods of demand in all", MOST_PERIODS);
    TRY(sum_columns(in, table, names, &given));
    return build_demand_table(in->model, &given, node_place(in, body), in->error);
}

static fmss_status read_demand_table(const reader *in, const document_node *body)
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

/* ---- Scenarios ------------------------------------------------------------------------------- */

static const vocabulary SCENARIO_KEYS = {"a scenario", CHANGE_NAMES};

/* No compile sees a scenario until it is asked for, so the names in its values are checked here. */
static fmss_status read_change(const reader *in, resolver *names, fmss_change kind, entry item,
                               scenario *study)
{
    source given;
    TRY(read_value(in, item.value, &given));
    TRY(build_change(in->model, study, names, kind, item.key->text, node_place(in, item.key),
                     &given));
    const formula *value = study->changes.items[study->changes.count - 1].value;
    for (size_t i = 0; i < value->count; i++) {
        const token *name = &value->tokens[i];
        size_t named = 0;
        if (name->kind == TOKEN_NAME)
            TRY(model_need_symbol(in->model, token_name(value, name), place_in(in->file, name->at),
                                  &named, in->error));
    }
    return FMSS_OK;
}

static fmss_status read_changes(const reader *in, resolver *names, const document_node *body,
                                scenario *study)
{
    TRY(check_keys(in, body, &SCENARIO_KEYS));
    for (fmss_change kind = FMSS_CHANGE_SCALE; kind <= FMSS_CHANGE_SET; kind++) {
        const document_node *section = value_under(body, CHANGE_NAMES[kind]);
        TRY(need_map(in, section, CHANGE_NAMES[kind]));
        for (size_t i = 0; i < section->entries.count; i++)
            TRY(read_change(in, names, kind, section->entries.items[i], study));
    }
    return FMSS_OK;
}

/* The rest of the model must have been read. */
static fmss_status read_scenarios(const reader *in, const document_node *map)
{
    resolver names = {.model = in->model, .scratch = in->scratch, .error = in->error};
    TRY(need_map(in, map, "scenarios"));
    for (size_t i = 0; i < map->entries.count; i++) {
        const entry item = map->entries.items[i];
        TRY(build_scenario(in->model, item.key->text, node_place(in, item.key), in->error));
        TRY(read_changes(in, &names, item.value, &in->model->scenarios.items[i]));
    }
    return FMSS_OK;
}

/* ---- The top level --------------------------------------------------------------------------- */

static const vocabulary MODEL_KEYS = {
    "a model",
    (const char *const[]){"format", "name", "units", "parameters", "variables", "definitions",
                          "components", "trains", "networks", "crews", "stores", "common_causes",
                          "system", "demand", "scenarios", "plan", NULL}};

static const vocabulary UNITS_KEYS = {"\"units\"",
                                      (const char *const[]){"time", "performance", NULL}};

/* A file of another format may have other keys, so its format is judged before them. */
static fmss_status check_format_and_keys(const reader *in, const document_node *root)
{
    const char *format = NULL;
    TRY(read_text(in, root, "format", &format));
    if (format != NULL && strcmp(format, "1") != 0)
        return REFUSE(in->error, node_place(in, value_under(root, "format")),
                      "format \"%s\" is not supported by this version, which reads format 1",
                      format);
    TRY(check_keys(in, root, &MODEL_KEYS));
    if (format == NULL)
        return REFUSE(in->error, node_place(in, root),
                      "the model has no \"format\"; start it with \"format: 1\"");
    return FMSS_OK;
}

static fmss_status read_labels(const reader *in, const document_node *root)
{
    const char *name = NULL;
    TRY(read_text(in, root, "name", &name));
    TRY(model_keep_text(in->model, name, &in->model->name, in->error));

    const document_node *units = value_under(root, "units");
    const char *time = NULL;
    const char *performance = NULL;
    TRY(check_keys(in, units, &UNITS_KEYS));
    TRY(read_text(in, units, "time", &time));
    TRY(read_text(in, units, "performance", &performance));
    return fmss_model_set_units(in->model, time, performance, in->error);
}

static fmss_status read_symbol(const reader *in, entry named, symbol_kind kind)
{
    if (kind == SYMBOL_COMPONENT) {
        TRY(check_component(in, named.key, named.value));
        return find_entry(named.value, "table") != NULL
                   ? read_table(in, named.key, named.value)
                   : read_component(in, named.key, named.value);
    }
    if (kind == SYMBOL_NETWORK)
        return read_network(in, named.key, named.value);
    if (kind >= SYMBOL_TRAIN)
        return read_tie(in, kind, named);
    source given;
    TRY(read_value(in, named.value, &given));
    return build_named_value(in->model, kind, named.key->text, named.key->at, &given, in->error);
}

static fmss_status read_symbols(const reader *in, const document_node *root, const char *key,
                                symbol_kind kind)
{
    const document_node *section = value_under(root, key);
    TRY(need_map(in, section, key));
    for (size_t i = 0; i < section->entries.count; i++)
        TRY(read_symbol(in, section->entries.items[i], kind));
    return FMSS_OK;
}

/* Binding refuses a model that lacks its system or its demand. */
fmss_status read_model(const reader *in, const document_node *root)
{
    in->model->at = root->at;
    TRY(model_keep_text(in->model, in->file, &in->model->file, in->error));
    TRY(check_format_and_keys(in, root));
    TRY(read_labels(in, root));
    TRY(read_symbols(in, root, "parameters", SYMBOL_PARAMETER));
    TRY(read_symbols(in, root, "variables", SYMBOL_VARIABLE));
    TRY(read_symbols(in, root, "components", SYMBOL_COMPONENT));
    TRY(read_symbols(in, root, "definitions", SYMBOL_DEFINITION));
    TRY(read_symbols(in, root, "networks", SYMBOL_NETWORK));
    TRY(read_symbols(in, root, "trains", SYMBOL_TRAIN));
    for (symbol_kind kind = SYMBOL_CREW; kind <= SYMBOL_CAUSE; kind++)
        TRY(read_symbols(in, root, tie_section(kind), kind));
    TRY(read_slot(in, root, "system", (target){.role = ROLE_SYSTEM}));
    const document_node *demand = value_under(root, "demand");
    TRY(demand->kind == NODE_MAP ? read_demand_table(in, demand)
                                 : read_slot(in, root, "demand", (target){.role = ROLE_DEMAND}));
    TRY(read_plan(in, root));
    return read_scenarios(in, value_under(root, "scenarios"));
}
