#include "model/plan/build.h"

#include <string.h>

#include "base/number.h"
#include "model/builder/resolve.h"

static fmss_status keep_choice(fmss_model *model, choice added, fmss_error *error)
{
    TRY(model_keep_text(model, added.name, &added.name, error));
    if (added.count > 0 && (added.values = arena_copy(&model->memory, added.values, added.count,
                                                      sizeof *added.values)) == NULL)
        return OUT_OF_MEMORY(error);
    APPEND(model->plan.choices, added, &model->memory, error);
    return FMSS_OK;
}

static fmss_status keep_aim(fmss_model *model, aim added, fmss_error *error)
{
    TRY(model_keep_text(model, added.measure, &added.measure, error));
    TRY(model_keep_text(model, added.method, &added.method, error));
    APPEND(model->plan.aims, added, &model->memory, error);
    return FMSS_OK;
}

static fmss_status check_options(choice added, place where, fmss_error *error)
{
    bool finite = isfinite(added.range.high - added.range.low);
    for (size_t i = 0; i < added.count; i++)
        finite = finite && isfinite(added.values[i]);
    if (!finite)
        return REFUSE(error, where, "the choice of \"%s\" needs finite numbers", added.name);
    if (added.range.low > added.range.high)
        return REFUSE(
            error, where, "the range of \"%s\" is empty: %s is above %s; put the lower end first",
            added.name, number_text(added.range.low).text, number_text(added.range.high).text);
    return FMSS_OK;
}

static fmss_status check_name(const fmss_model *model, const char *name, place where,
                              arena *scratch, fmss_error *error)
{
    resolver names = {.model = model, .scratch = scratch, .error = error};
    target_list targets;
    TRY(resolve(&names, name, where, &targets));
    const target first = targets.items[0];
    if (first.role == ROLE_COST || first.role == ROLE_BUDGET ||
        (first.role == ROLE_MEANING && model->symbols.items[first.owner].kind == SYMBOL_VARIABLE))
        return REFUSE(error, where, "\"%s\" cannot be chosen; choose a parameter that it uses",
                      name);
    for (size_t i = 0; i < model->plan.choices.count; i++)
        if (strcmp(model->plan.choices.items[i].name, name) == 0)
            return REFUSE(error, where, "\"%s\" is chosen twice", name);
    return FMSS_OK;
}

fmss_status build_choice(fmss_model *model, choice added, fmss_error *error)
{
    const place where = model_place(model, added.at);
    arena scratch = {0};
    const fmss_status status = check_name(model, added.name, where, &scratch, error);
    arena_free(&scratch);
    TRY(status);
    TRY(check_options(added, where, error));
    return keep_choice(model, added, error);
}

fmss_status build_aim(fmss_model *model, aim added, fmss_error *error)
{
    const place where = model_place(model, added.at);
    if (is_requirement(added.kind) && !isfinite(added.limit))
        return REFUSE(error, where, "the limit of a requirement must be finite");
    if (!(added.alpha >= 0 && added.alpha <= 1) && added.alpha != FMSS_MEAN)
        return REFUSE(error, where, "a level alpha must lie from 0 to 1, and not at %s",
                      number_text(added.alpha).text);
    if (!(added.time >= 0))
        return REFUSE(error, where, "a time must be 0 or more, or steady, and not %s",
                      number_text(added.time).text);
    for (size_t i = 0; !is_requirement(added.kind) && i < model->plan.aims.count; i++)
        if (!is_requirement(model->plan.aims.items[i].kind))
            return REFUSE(error, where,
                          "a plan can maximize or minimize one measure only; make the other a "
                          "requirement");
    return keep_aim(model, added, error);
}

fmss_status plan_spec_copy(const fmss_model *model, fmss_model *copy, fmss_error *error)
{
    copy->plan.at = model->plan.at;
    for (size_t i = 0; i < model->plan.choices.count; i++)
        TRY(keep_choice(copy, model->plan.choices.items[i], error));
    for (size_t i = 0; i < model->plan.aims.count; i++)
        TRY(keep_aim(copy, model->plan.aims.items[i], error));
    return FMSS_OK;
}
