#include "model/scenario.h"

#include <string.h>

#include "model/builder/set.h"
#include "model/compile.h"
#include "model/copy.h"
#include "model/slots.h"

/* The first `count` changes of a scenario, being made in `copy`. */
typedef struct revision {
    const scenario *study;
    size_t count;
    fmss_model *copy;
    arena *scratch;
    monitor *watch;
    fmss_error *error;
} revision;

static place change_place(const fmss_model *model, change made)
{
    return model_place(model, made.value->at);
}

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
    formula *zero = NULL;
    TRY(model_prepare(now->copy, named, &(source){.value = fmss_number(0)}, &zero, now->error));
    return model_store(now->copy, named, zero, now->error);
}

static bool has_no_rates(const symbol *part)
{
    return part->kind == SYMBOL_COMPONENT && part->law != BY_RATES;
}

/* A group that is named for a whole model or table passes over such components. */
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
        if (has_no_rates(part) && strncmp(part->name, name, prefix) == 0)
            return warn(&copy->remarks, now->error, change_place(copy, made),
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
    return scenario_blame(study, change_place(model, study->changes.items[clear]), FMSS_BAD_INPUT,
                          error);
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
