#include "model/builder/scenario.h"

#include <stdlib.h>
#include <string.h>

#include "base/host.h"
#include "base/suggest.h"
#include "model/limits.h"
#include "model/slots.h"

const char *const CHANGE_NAMES[] = {
    [FMSS_CHANGE_SCALE] = "scale", [FMSS_CHANGE_WIDEN] = "widen", [FMSS_CHANGE_SET] = "set", NULL};

/* The number of scenarios, if there is none of this name. */
static size_t find_scenario(const fmss_model *model, const char *name)
{
    size_t i = 0;
    while (i < model->scenarios.count && strcmp(model->scenarios.items[i].name, name) != 0)
        i++;
    return i;
}

/* A list of scenarios is written with commas, and two names have a meaning in it. */
fmss_status build_scenario(fmss_model *model, const char *name, place where, fmss_error *error)
{
    if (name[0] == '\0' || strchr(name, ',') != NULL || strcmp(name, "base") == 0 ||
        strcmp(name, "all") == 0)
        return REFUSE(error, where,
                      "a scenario cannot be named \"%s\"; choose a name with no comma, other than "
                      "base and all",
                      name);
    if (model->scenarios.count == MOST_SCENARIOS)
        return REFUSE(error, where, "the model is past the limit of %d scenarios", MOST_SCENARIOS);
    scenario added = {0};
    TRY(model_keep_text(model, name, &added.name, error));
    APPEND(model->scenarios, added, &model->memory, error);
    return FMSS_OK;
}

fmss_status resolve_change(resolver *names, fmss_change kind, const char *name, place where,
                           target_list *out)
{
    TRY(resolve(names, name, where, out));
    for (size_t i = 0; kind != FMSS_CHANGE_SET && i < out->count; i++)
        if (model_value(names->model, out->items[i]) == NULL)
            return REFUSE(names->error, where, "the model has no value \"%s\" to %s", name,
                          CHANGE_NAMES[kind]);
    return FMSS_OK;
}

static fmss_status check_change(const fmss_model *model, change checked, target first,
                                fmss_error *error)
{
    if (checked.kind == FMSS_CHANGE_SET)
        return model_check_formula(model, first, checked.value, error);
    const token *factor = &checked.value->tokens[0];
    const place where = formula_place(checked.value, model->file, checked.value->at);
    if (checked.value->count != 1 || factor->kind != TOKEN_NUMBER)
        return REFUSE(error, where, "\"%s\" takes one number for each name, such as 1.1",
                      CHANGE_NAMES[checked.kind]);
    if (checked.kind == FMSS_CHANGE_WIDEN && factor->number < 0)
        return REFUSE(error, where, "a value cannot be widened by a negative factor");
    return FMSS_OK;
}

fmss_status build_change(fmss_model *model, scenario *study, resolver *names, fmss_change kind,
                         const char *name, place where, const source *given)
{
    target_list targets;
    change added = {.kind = kind};
    TRY(resolve_change(names, kind, name, where, &targets));
    names->spare = targets;
    if (!LIST_RESERVE(study->changes, 1, &model->memory))
        return OUT_OF_MEMORY(names->error);
    TRY(formula_new(given, name, model->file, names->scratch, &added.value, names->error));
    const fmss_status status = check_change(model, added, targets.items[0], names->error);
    if (status == FMSS_OK)
        study->changes.items[study->changes.count++] = added;
    else
        free(added.value);
    return status;
}

static fmss_status add_change(fmss_model *model, const char *scenario_name, resolver *names,
                              fmss_change kind, const char *name, fmss_value value)
{
    const size_t found = find_scenario(model, scenario_name);
    if (found == model->scenarios.count)
        TRY(build_scenario(model, scenario_name, NOWHERE, names->error));
    scenario *study = &model->scenarios.items[found];
    for (size_t i = 0; i < study->changes.count; i++)
        if (study->changes.items[i].kind == kind &&
            strcmp(formula_name(study->changes.items[i].value), name) == 0)
            return REFUSE(names->error, NOWHERE,
                          "duplicate change: scenario \"%s\" already has \"%s\" under %s",
                          study->name, name, CHANGE_NAMES[kind]);
    return build_change(model, study, names, kind, name, NOWHERE, &(source){.value = value});
}

fmss_status fmss_model_add_change(fmss_model *model, const char *scenario_name, fmss_change kind,
                                  const char *name, fmss_value value, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(scenario_name, error);
    REQUIRE(name, error);
    if ((size_t)kind > FMSS_CHANGE_SET)
        return REFUSE(error, NOWHERE, "there is no kind of change number %d", (int)kind);
    const size_t count = model->scenarios.count;
    arena scratch = {0};
    resolver names = {.model = model, .scratch = &scratch, .error = error};
    const fmss_status status = add_change(model, scenario_name, &names, kind, name, value);
    arena_free(&scratch);
    if (status != FMSS_OK)
        model->scenarios.count = count;
    return status;
}

static fmss_status refuse_scenario(const fmss_model *model, const char *name, fmss_error *error)
{
    suggestion nearest = {.typed = name};
    char all[256] = "; choose from all, base";
    suggestion_offer(&nearest, "base");
    suggestion_offer(&nearest, "all");
    for (size_t i = 0; i < model->scenarios.count; i++) {
        const char *known = model->scenarios.items[i].name;
        const size_t used = strlen(all);
        suggestion_offer(&nearest, known);
        if (snprintf(all + used, sizeof all - used, ", %s", known) >= (int)(sizeof all - used))
            memcpy(all + sizeof all - sizeof "...", "...", sizeof "...");
    }
    return REFUSE(error, place_in(model->file, NO_POSITION), "there is no scenario \"%s\"%s", name,
                  nearest.hint[0] != '\0' ? nearest.hint : all);
}

/* The base case has the number 0 here, and the scenarios follow it. */
static fmss_status find_span(const fmss_model *model, const char *name, size_t *first, size_t *last,
                             fmss_error *error)
{
    *first = *last = 0;
    if (strcmp(name, "all") == 0)
        *last = model->scenarios.count;
    else if (strcmp(name, "base") != 0)
        *first = *last = 1 + find_scenario(model, name);
    return *last > model->scenarios.count ? refuse_scenario(model, name, error) : FMSS_OK;
}

fmss_status scenarios_named(const fmss_model *model, size_t count, const char *const *names,
                            arena *memory, scenario_list *out, fmss_error *error)
{
    bool *taken = NULL;
    ALLOCATE(taken, model->scenarios.count + 1, memory, error);
    *out = (scenario_list){0};
    if (count == 0)
        APPEND(*out, NULL, memory, error);
    for (size_t n = 0; n < count; n++) {
        size_t first = 0;
        size_t last = 0;
        TRY(find_span(model, names[n], &first, &last, error));
        for (size_t i = first; i <= last; taken[i++] = true)
            if (!taken[i])
                APPEND(*out, i == 0 ? NULL : &model->scenarios.items[i - 1], memory, error);
    }
    return FMSS_OK;
}
