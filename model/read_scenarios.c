/* Reads the scenarios of a model file, and checks that each names values of the model. */
#include <string.h>

#include "model/reader.h"
#include "model/resolve.h"

static const char *const CHANGE_KEYS[] = {
    [CHANGE_SCALE] = "scale", [CHANGE_WIDEN] = "widen", [CHANGE_SET] = "set", NULL};

static const vocabulary SCENARIO_KEYS = {"a scenario", CHANGE_KEYS, NULL};

static fmss_status check_names(const reader *in, const formula *value)
{
    for (size_t i = 0; i < value->count; i++) {
        const token *name = &value->tokens[i];
        size_t named = 0;
        if (name->kind == TOKEN_NAME)
            TRY(model_need_symbol(in->model, token_name(value, name), place_in(in->file, name->at),
                                  &named, in->error));
    }
    return FMSS_OK;
}

static fmss_status check_factor(const reader *in, change checked)
{
    const token *factor = &checked.value->tokens[0];
    const place where = place_in(in->file, checked.value->at);
    if (checked.value->count != 1 || factor->kind != TOKEN_NUMBER)
        return REFUSE(in->error, where, "\"%s\" takes one number for each name, such as 1.1",
                      CHANGE_KEYS[checked.kind]);
    if (checked.kind == CHANGE_WIDEN && factor->number < 0)
        return REFUSE(in->error, where, "a value cannot be widened by a negative factor");
    return FMSS_OK;
}

static fmss_status read_change(const reader *in, resolver *names, change_kind kind, entry item,
                               scenario *study)
{
    const place where = node_place(in, item.key);
    target_list targets;
    TRY(resolve(names, item.key->text, where, &targets));
    if (kind != CHANGE_SET && model_value(in->model, targets.items[0]) == NULL)
        return REFUSE(in->error, where, "the model has no value \"%s\" to %s", item.key->text,
                      CHANGE_KEYS[kind]);

    source given;
    change added = {.kind = kind};
    TRY(read_value(in, item.value, &given));
    if (!LIST_RESERVE(study->changes, 1, &in->model->memory))
        return OUT_OF_MEMORY(in->error);
    TRY(formula_new(&given, item.key->text, in->file, in->scratch, &added.value, in->error));
    study->changes.items[study->changes.count++] = added;
    if (kind != CHANGE_SET)
        return check_factor(in, added);
    TRY(model_check_formula(in->model, targets.items[0], added.value, in->error));
    return check_names(in, added.value);
}

static fmss_status read_changes(const reader *in, resolver *names, const node *body,
                                scenario *study)
{
    TRY(check_keys(in, body, &SCENARIO_KEYS));
    for (change_kind kind = CHANGE_SCALE; kind <= CHANGE_SET; kind++) {
        const entry *section = find_entry(body, CHANGE_KEYS[kind]);
        if (section == NULL)
            continue;
        TRY(need_map(in, section->value, CHANGE_KEYS[kind]));
        for (size_t i = 0; i < section->value->entries.count; i++)
            TRY(read_change(in, names, kind, section->value->entries.items[i], study));
    }
    return FMSS_OK;
}

/* A list of scenarios is written with commas, and two names have a meaning in it. */
static fmss_status check_scenario_name(const reader *in, const node *key)
{
    const char *name = key->text;
    if (name[0] == '\0' || strchr(name, ',') != NULL || strcmp(name, "base") == 0 ||
        strcmp(name, "all") == 0)
        return REFUSE(in->error, node_place(in, key),
                      "a scenario cannot be named \"%s\"; choose a name with no comma, other than "
                      "base and all",
                      name);
    return FMSS_OK;
}

fmss_status read_scenarios(const reader *in, const node *map)
{
    fmss_model *model = in->model;
    resolver names = {.model = model, .scratch = in->scratch, .error = in->error};
    TRY(need_map(in, map, "scenarios"));
    for (size_t i = 0; i < map->entries.count; i++) {
        const entry item = map->entries.items[i];
        scenario added = {0};
        TRY(check_scenario_name(in, item.key));
        TRY(model_keep_text(model, item.key->text, &added.name, in->error));
        APPEND(model->scenarios, added, &model->memory, in->error);
        TRY(read_changes(in, &names, item.value, &model->scenarios.items[i]));
    }
    return FMSS_OK;
}
