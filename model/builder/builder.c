#include "model/builder/builder.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/sort.h"
#include "expr/network.h"
#include "model/builder/resolve.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

fmss_status keep_symbol_if(fmss_status status, fmss_model *model)
{
    if (status == FMSS_OK)
        return status;
    for (size_t i = model->symbols.items[--model->symbols.count].slots.count; i > 0; i--)
        free(model->slots.items[--model->slots.count].value);
    return status;
}

fmss_status build_named_value(fmss_model *model, symbol_kind kind, const char *name, position at,
                              const source *given, fmss_error *error)
{
    const target which = {.role = ROLE_MEANING, .owner = model->symbols.count};
    TRY(model_declare(model, kind, name, at, error));
    return keep_symbol_if(model_add_value(model, which, at, given, error), model);
}

fmss_status build_state(fmss_model *model, size_t owner, const char *name, position at,
                        const source *performance, fmss_error *error)
{
    symbol *part = &model->symbols.items[owner];
    const target which = {.role = ROLE_PERFORMANCE, .owner = owner, .state = part->states.count};
    if (part->by_modes)
        return REFUSE(error, model_place(model, at),
                      "component \"%s\" has modes, so its states are up and those", part->name);
    TRY(model_declare_state(model, owner, name, at, error));
    const fmss_status status = model_add_value(model, which, at, performance, error);
    if (status != FMSS_OK)
        part->states.count--;
    return status;
}

fmss_status build_probability(fmss_model *model, size_t owner, role held, const char *state,
                              position at, const source *given, fmss_error *error)
{
    target which = {.role = held, .owner = owner};
    TRY(model_need_state(model, owner, state, model_place(model, at), &which.state, error));
    return model_add_value(model, which, at, given, error);
}

fmss_status build_transition(fmss_model *model, target which, route way, position at,
                             const source *given, fmss_error *error)
{
    TRY(model_need_route(model, way, model_place(model, at), &which, error));
    return model_add_value(model, which, at, given, error);
}

static fmss_status build_capacity(fmss_model *model, size_t owner, position at,
                                  const source *capacity, fmss_error *error)
{
    model_give_unit_states(model, owner);
    const target which = {.role = ROLE_PERFORMANCE, .owner = owner, .state = STATE_UP};
    return model_add_value(model, which, at, capacity, error);
}

fmss_status build_unit(fmss_model *model, const char *name, position at, const source *capacity,
                       fmss_error *error)
{
    const size_t owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_COMPONENT, name, at, error));
    return keep_symbol_if(build_capacity(model, owner, at, capacity, error), model);
}

fmss_status read_index_name(const char *name, place where, subsystem_index *out, fmss_error *error)
{
    if (name == NULL)
        *out = INDEX_BY_METHOD;
    else if (strcmp(name, "triangular") == 0)
        *out = INDEX_TRIANGULAR;
    else if (strcmp(name, "extension") == 0)
        *out = INDEX_EXTENSION;
    else
        return REFUSE(error, where, "unknown index \"%s\"; write triangular or extension", name);
    return FMSS_OK;
}

fmss_status check_subsystem_depth(size_t depth, place where, fmss_error *error)
{
    if (depth > DEEPEST_SUBSYSTEM)
        return REFUSE(error, where, "subsystems are nested past the limit of %d levels",
                      DEEPEST_SUBSYSTEM);
    return FMSS_OK;
}

static fmss_status check_room(const fmss_model *model, const fmss_model *submodel, place where,
                              fmss_error *error)
{
    TRY(check_subsystem_depth(submodel->subsystem_depth + 1, where, error));
    if (model->subsystem_count + submodel->subsystem_count >= MOST_SUBSYSTEMS)
        return REFUSE(error, where, "the model is past the limit of %d subsystems in all",
                      MOST_SUBSYSTEMS);
    return FMSS_OK;
}

fmss_status build_subsystem(fmss_model *model, const char *name, position at,
                            const source *capacity, fmss_model *submodel, subsystem_index index,
                            fmss_error *error)
{
    const size_t file_count = model->files.count;
    fmss_status status = check_room(model, submodel, model_place(model, at), error);
    if (status == FMSS_OK)
        status = model_note_files(model, submodel->files.count, submodel->files.items, error);
    if (status == FMSS_OK)
        status = build_unit(model, name, at, capacity, error);
    if (status != FMSS_OK) {
        model->files.count = file_count;
        fmss_model_free(submodel);
        return status;
    }
    symbol *part = &model->symbols.items[model->symbols.count - 1];
    part->law = BY_SUBSYSTEM;
    part->submodel = submodel;
    part->index = index;
    model->subsystem_count += submodel->subsystem_count + 1;
    if (model->subsystem_depth <= submodel->subsystem_depth)
        model->subsystem_depth = submodel->subsystem_depth + 1;
    return FMSS_OK;
}

/* ---- Networks -------------------------------------------------------------------------------- */

static fmss_status find_or_add_node(fmss_model *model, size_t owner, const char *name, position at,
                                    size_t *found, fmss_error *error)
{
    const symbol *net = &model->symbols.items[owner];
    *found = model_find_state(model, owner, name);
    if (*found != NOT_FOUND)
        return FMSS_OK;
    if (net->states.count == MOST_NODES)
        return REFUSE(error, model_place(model, at), "network \"%s\" is past the limit of %d nodes",
                      net->name, MOST_NODES);
    *found = net->states.count;
    return model_declare_state(model, owner, name, at, error);
}

fmss_status build_terminal(fmss_model *model, size_t owner, const char *name, position at,
                           fmss_error *error)
{
    symbol *net = &model->symbols.items[owner];
    size_t node = 0;
    if (!LIST_RESERVE(net->terminals, 1, &model->memory))
        return OUT_OF_MEMORY(error);
    TRY(find_or_add_node(model, owner, name, at, &node, error));
    if (node < net->terminals.count)
        return REFUSE(error, model_place(model, at), "\"%s\" is %s of network \"%s\"", name,
                      node == NODE_SINK ? "both a source and the sink" : "twice a source",
                      net->name);
    net->terminals.items[net->terminals.count++] = at;
    return FMSS_OK;
}

static fmss_status add_link(fmss_model *model, size_t owner, route way, position at,
                            const source *capacity, fmss_error *error)
{
    const symbol *net = &model->symbols.items[owner];
    const place where = model_place(model, at);
    target which = {.role = way.two_way ? ROLE_TWO_WAY_LINK : ROLE_LINK, .owner = owner};
    if (net->slots.count == MOST_LINKS)
        return REFUSE(error, where, "network \"%s\" is past the limit of %d links", net->name,
                      MOST_LINKS);
    TRY(find_or_add_node(model, owner, way.from, at, &which.state, error));
    TRY(find_or_add_node(model, owner, way.to, at, &which.to, error));
    if (which.state == which.to)
        return REFUSE(error, where,
                      "network \"%s\" has a link from \"%s\" to itself; a link leads to another "
                      "node",
                      net->name, way.from);
    const formula *twin = model_value(model, model_link_as_written(model, which));
    if (twin != NULL)
        return REFUSE(error, where,
                      "duplicate link: %s is already given; write links side by side as one, with "
                      "the capacity parallel(a, b)",
                      formula_name(twin));
    return model_add_value(model, which, at, capacity, error);
}

fmss_status build_link(fmss_model *model, size_t owner, route way, position at,
                       const source *capacity, fmss_error *error)
{
    const size_t node_count = model->symbols.items[owner].states.count;
    const fmss_status status = add_link(model, owner, way, at, capacity, error);
    if (status != FMSS_OK)
        model->symbols.items[owner].states.count = node_count;
    return status;
}

/* ---- Tables ---------------------------------------------------------------------------------- */

fmss_status build_row(fmss_model *model, size_t table, const char *name, position at,
                      const source *capacity, fmss_error *error)
{
    const size_t owner = model->symbols.count;
    if (!LIST_RESERVE(model->symbols.items[table].rows, 1, &model->memory))
        return OUT_OF_MEMORY(error);
    TRY(model_declare_row(model, table, name, at, error));
    TRY(keep_symbol_if(build_capacity(model, owner, at, capacity, error), model));
    symbol *whole = &model->symbols.items[table];
    whole->rows.items[whole->rows.count++] = owner;
    return FMSS_OK;
}

static fmss_status sort_loads(size_t count, const double *loads, double *sorted, fmss_error *error)
{
    arena scratch = {0};
    keyed *order = NULL;
    const fmss_status status = sort_numbers(count, loads, &scratch, &order, error);
    for (size_t i = 0; status == FMSS_OK && i < count; i++)
        sorted[i] = order[i].key;
    arena_free(&scratch);
    return status;
}

/* A step that is stored alone means nothing, so the model is as it was unless both are. */
static fmss_status store_scale_and_step(fmss_model *model, const demand_table *given,
                                        fmss_error *error)
{
    const target scale = {.role = ROLE_DEMAND, .scales_table = true};
    const target step = {.role = ROLE_STEP};
    formula *factor = NULL;
    formula *length = NULL;
    fmss_status status = model_prepare(model, scale, &given->scale, &factor, error);
    if (status == FMSS_OK)
        status = model_prepare(model, step, &given->step, &length, error);
    if (status == FMSS_OK)
        status = model_store(model, step, length, error);
    if (status == FMSS_OK)
        return model_store(model, scale, factor, error);
    free(factor);
    return status;
}

fmss_status build_demand_table(fmss_model *model, const demand_table *given, place where,
                               fmss_error *error)
{
    if (given->count == 0 || given->count > MOST_PERIODS)
        return REFUSE(error, where, "a demand table has from 1 to the limit of %d periods, not %zu",
                      MOST_PERIODS, given->count);
    for (size_t i = 0; i < given->count; i++)
        if (!isfinite(given->loads[i]))
            return REFUSE(error, where, "the demand of period %zu is %s, which is not finite",
                          i + 1, number_text(given->loads[i]).text);
    double *sorted = malloc(given->count * sizeof *sorted);
    if (sorted == NULL)
        return OUT_OF_MEMORY(error);
    fmss_status status = sort_loads(given->count, given->loads, sorted, error);
    if (status == FMSS_OK)
        status = store_scale_and_step(model, given, error);
    if (status != FMSS_OK) {
        free(sorted);
        return status;
    }
    free(model->loads);
    model->loads = sorted;
    model->period_count = given->count;
    return FMSS_OK;
}

/* ---- The plan -------------------------------------------------------------------------------- */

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
    if (is_in_words(first.role))
        return REFUSE(error, where,
                      "\"%s\" is no number, so it cannot be chosen; compare scenarios that set it",
                      name);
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
