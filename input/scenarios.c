#include "input/scenarios.h"

#include "model/builder/scenario.h"
#include "model/symbols.h"

static const vocabulary SCENARIO_KEYS = {"a scenario", CHANGE_NAMES};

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

static fmss_status read_change(const reader *in, resolver *names, fmss_change kind, entry item,
                               scenario *study)
{
    source given;
    TRY(read_value(in, item.value, &given));
    TRY(build_change(in->model, study, names, kind, item.key->text, node_place(in, item.key),
                     &given));
    return check_names(in, study->changes.items[study->changes.count - 1].value);
}

static fmss_status read_changes(const reader *in, resolver *names, const document_node *body,
                                scenario *study)
{
    TRY(check_keys(in, body, &SCENARIO_KEYS));
    for (fmss_change kind = FMSS_CHANGE_SCALE; kind <= FMSS_CHANGE_SET; kind++) {
        const entry *section = find_entry(body, CHANGE_NAMES[kind]);
        if (section == NULL)
            continue;
        TRY(need_map(in, section->value, CHANGE_NAMES[kind]));
        for (size_t i = 0; i < section->value->entries.count; i++)
            TRY(read_change(in, names, kind, section->value->entries.items[i], study));
    }
    return FMSS_OK;
}

fmss_status read_scenarios(const reader *in, const document_node *map)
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
