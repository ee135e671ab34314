#include "input/model.h"

#include <string.h>

#include "input/component.h"
#include "input/demand.h"
#include "input/network.h"
#include "input/plan.h"
#include "input/scenarios.h"
#include "input/table.h"
#include "model/slots.h"

static const vocabulary MODEL_KEYS = {
    "a model",
    (const char *const[]){"format", "name", "units", "parameters", "variables", "definitions",
                          "components", "networks", "system", "demand", "scenarios", "plan", NULL}};

static const vocabulary UNITS_KEYS = {"\"units\"",
                                      (const char *const[]){"time", "performance", NULL}};

/* A file of another format may have other keys, so its format is judged before them. */
static fmss_status check_format_and_keys(const reader *in, const document_node *root)
{
    const char *format = NULL;
    TRY(read_text(in, root, "format", &format));
    if (format != NULL && strcmp(format, "1") != 0)
        return REFUSE(in->error, node_place(in, find_entry(root, "format")->value),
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

    const entry *units = find_entry(root, "units");
    if (units == NULL)
        return FMSS_OK;
    const char *time = NULL;
    const char *performance = NULL;
    TRY(check_keys(in, units->value, &UNITS_KEYS));
    TRY(read_text(in, units->value, "time", &time));
    TRY(read_text(in, units->value, "performance", &performance));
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
    source given;
    TRY(read_value(in, named.value, &given));
    return build_named_value(in->model, kind, named.key->text, named.key->at, &given, in->error);
}

static fmss_status read_symbols(const reader *in, const document_node *root, const char *key,
                                symbol_kind kind)
{
    const entry *section = find_entry(root, key);
    if (section == NULL)
        return FMSS_OK;
    TRY(need_map(in, section->value, key));
    for (size_t i = 0; i < section->value->entries.count; i++)
        TRY(read_symbol(in, section->value->entries.items[i], kind));
    return FMSS_OK;
}

/* Binding refuses a model that lacks one. */
static fmss_status read_expression(const reader *in, const document_node *root, const char *key,
                                   role held)
{
    const entry *found = find_entry(root, key);
    if (found == NULL)
        return FMSS_OK;
    if (held == ROLE_DEMAND && found->value->kind == NODE_MAP)
        return read_demand_table(in, found->value);
    source given;
    TRY(read_value(in, found->value, &given));
    return model_add_value(in->model, (target){.role = held}, found->key->at, &given, in->error);
}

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
    TRY(read_expression(in, root, "system", ROLE_SYSTEM));
    TRY(read_expression(in, root, "demand", ROLE_DEMAND));
    TRY(read_plan(in, root));
    const entry *scenarios = find_entry(root, "scenarios");
    return scenarios == NULL ? FMSS_OK : read_scenarios(in, scenarios->value);
}
