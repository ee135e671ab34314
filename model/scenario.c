#include "model/scenario.h"

#include <stdlib.h>

#include "base/host.h"
#include "base/suggest.h"
#include "model/builder/set.h"
#include "model/compile.h"
#include "model/copy.h"
#include "model/limits.h"
#include "model/slots.h"

/* ---- Adding and finding ---------------------------------------------------------------------- */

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

/* As resolve, but only `set` may name a value that the model does not have. */
static fmss_status resolve_change(resolver *names, fmss_change kind, const char *name, place where,
                                  target_list *out)
{
    TRY(resolve(names, name, where, out));
    if (kind != FMSS_CHANGE_SET && is_in_words(out->items[0].role))
        return REFUSE(names->error, where, "\"%s\" is no number, so it can only be set", name);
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
    names->found = targets;
    if (!LIST_RESERVE(study->changes, 1, &model->memory))
        return OUT_OF_MEMORY(names->error);
    TRY(formula_for(targets.items[0].role, given, name, model->file, names->scratch, &added.value,
                    names->error));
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
fmss_status scenarios_named(const fmss_model *model, size_t count, const char *const *names,
                            arena *memory, scenario_list *out, fmss_error *error)
{
    bool *taken = NULL;
    ALLOCATE(taken, model->scenarios.count + 1, memory, error);
    *out = (scenario_list){0};
    if (count == 0)
        APPEND(*out, NULL, memory, error);
    for (size_t n = 0; n < count; n++) {
        const bool all = strcmp(names[n], "all") == 0;
        const size_t first =
            all || strcmp(names[n], "base") == 0 ? 0 : 1 + find_scenario(model, names[n]);
        const size_t last = all ? model->scenarios.count : first;
        if (last > model->scenarios.count)
            return refuse_scenario(model, names[n], error);
        for (size_t i = first; i <= last; taken[i++] = true)
            if (!taken[i])
                APPEND(*out, i == 0 ? NULL : &model->scenarios.items[i - 1], memory, error);
    }
    return FMSS_OK;
}

/* ---- Making the changes ---------------------------------------------------------------------- */

/* The first `count` changes of a scenario, being made in `copy`. */
typedef struct revision {
    const scenario *study;
    size_t count;
    fmss_model *copy;
    arena *scratch;
    monitor *watch;
    fmss_error *error;
} revision;

/* A name may mean a rate that is written as a mean time, or the reverse. */
static fmss_status scale_value(const revision *now, target named, double factor)
{
    const slot *held = model_slot(now->copy, named);
    if (held->target.mean_time == named.mean_time) {
        held->value->scale *= factor;
        return FMSS_OK;
    }
    if (factor != 0) {
        held->value->scale /= factor;
        return FMSS_OK;
    }

    /* The reciprocal of 0 cannot be written, so the value changes to the form that was named. */
    return model_set_value(now->copy, named, &(source){.value = fmss_number(0)}, now->error);
}

/* A group that is named for a whole model or table passes over components that have no rates. */
static fmss_status remark_on_group(const revision *now, change made, const target_list *targets)
{
    fmss_model *copy = now->copy;
    const char *name = formula_name(made.value);
    const char *dot = strrchr(name, '.');
    const size_t prefix = dot == NULL ? 0 : (size_t)(dot + 1 - name);
    if (targets->items[0].role != ROLE_RATE || !is_group(name + prefix))
        return FMSS_OK;
    for (size_t i = 0; i < copy->symbols.count; i++) {
        const symbol *part = &copy->symbols.items[i];
        if (part->kind == SYMBOL_COMPONENT && part->law != BY_RATES &&
            strncmp(part->name, name, prefix) == 0)
            return warn(&copy->remarks, now->error, model_place(copy, made.value->at),
                        "\"%s\" in scenario \"%s\" does not change components that have no rates, "
                        "such as \"%s\"",
                        name, now->study->name, part->name);
    }
    return FMSS_OK;
}

static fmss_status apply_factor(const revision *now, change made, const target_list *targets)
{
    const double factor = made.value->tokens[0].number;
    for (size_t i = 0; i < targets->count; i++) {
        if (made.kind == FMSS_CHANGE_SCALE)
            TRY(scale_value(now, targets->items[i], factor));
        else
            model_slot(now->copy, targets->items[i])->value->widening *= factor;
    }
    return remark_on_group(now, made, targets);
}

/* Every name is resolved before the first factor is applied, since a scale might else turn a
 * failure into a repair. */
static fmss_status revise(const revision *now)
{
    const change *changes = now->study->changes.items;
    resolver names = {.model = now->copy, .scratch = now->scratch, .error = now->error};
    target_list *targets = NULL;
    ALLOCATE(targets, now->count, now->scratch, now->error);
    for (size_t i = 0; i < now->count; i++)
        if (changes[i].kind == FMSS_CHANGE_SET)
            TRY(set_values(now->copy, formula_name(changes[i].value),
                           &(source){.parsed = changes[i].value}, now->scratch, now->error));
    for (size_t i = 0; i < now->count; i++)
        if (changes[i].kind != FMSS_CHANGE_SET)
            TRY(resolve_change(&names, changes[i].kind, formula_name(changes[i].value), NOWHERE,
                               &targets[i]));
    for (size_t i = 0; i < now->count; i++)
        if (changes[i].kind != FMSS_CHANGE_SET)
            TRY(apply_factor(now, changes[i], &targets[i]));
    return FMSS_OK;
}

static fmss_status bind_revision(const fmss_model *model, revision now, warnings *notes,
                                 variant *out)
{
    TRY(model_copy(model, &out->owned, now.error));
    out->model = now.copy = out->owned;
    for (size_t i = 0; i < model->slots.count; i++)
        now.copy->slots.items[i].value->original = model->slots.items[i].value;
    TRY(revise(&now));
    return model_system(out->model, notes, now.watch, &out->bound, now.error);
}

static bool is_refused_alike(const fmss_model *model, const scenario *study, size_t count,
                             const fmss_error *refusal)
{
    arena scratch = {0};
    variant trial = {0};
    fmss_error error;
    const revision now = {.study = study, .count = count, .scratch = &scratch, .error = &error};
    const fmss_status status = bind_revision(model, now, NULL, &trial);
    fmss_model_free(trial.owned);
    arena_free(&scratch);
    return status == FMSS_BAD_INPUT && strcmp(error.message, refusal->message) == 0;
}

/* The value that is refused may only depend on one that was changed. So this bisects for a change
 * that brings the refusal about, when it joins those before it. */
static fmss_status blame_change(const fmss_model *model, const scenario *study, fmss_error *error)
{
    size_t clear = 0;
    size_t refused = study->changes.count;
    if (refused == 0 || is_refused_alike(model, study, clear, error))
        return FMSS_BAD_INPUT;
    while (refused - clear > 1) {
        const size_t middle = clear + (refused - clear) / 2;
        *(is_refused_alike(model, study, middle, error) ? &refused : &clear) = middle;
    }
    const place where = model_place(model, study->changes.items[clear].value->at);
    return scenario_blame(study, where, FMSS_BAD_INPUT, error);
}

fmss_status scenario_bind(const fmss_model *model, const scenario *study, arena *memory,
                          warnings *notes, monitor *watch, variant *out, fmss_error *error)
{
    *out = (variant){.model = model};
    if (study == NULL)
        return model_system(model, notes, watch, &out->bound, error);
    const revision whole = {.study = study,
                            .count = study->changes.count,
                            .scratch = memory,
                            .watch = watch,
                            .error = error};
    const fmss_status status = bind_revision(model, whole, notes, out);
    return status == FMSS_BAD_INPUT && error != NULL ? blame_change(model, study, error) : status;
}

fmss_status scenario_blame(const scenario *study, place where, fmss_status status,
                           fmss_error *error)
{
    if (error == NULL || status == FMSS_CANCELLED)
        return status;
    const fmss_error cause = *error;
    if (where.line > 0 && where.line != cause.line) {
        error_set(error, status, where, "in scenario \"%s\": %s", study->name, cause.message);
        return status;
    }
    error_set(error, status, NOWHERE, "%s (in scenario \"%s\")", cause.message, study->name);
    error->line = cause.line;
    error->column = cause.column;
    return status;
}
