/* The public builder: each function checks its arguments, and takes one of the builder's steps. */
#include "base/host.h"
#include "model/builder/builder.h"
#include "model/builder/plant.h"
#include "model/copy.h"
#include "model/slots.h"
#include "model/symbols.h"

/* The position and the source of a value that a program gives. */
#define FROM_PROGRAM(given) NO_POSITION, (&(source){.value = (given)})

fmss_status fmss_model_add_parameter(fmss_model *model, const char *name, fmss_value value,
                                     fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    return build_named_value(model, SYMBOL_PARAMETER, name, FROM_PROGRAM(value), error);
}

fmss_status fmss_model_add_definition(fmss_model *model, const char *name, fmss_value value,
                                      fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    return build_named_value(model, SYMBOL_DEFINITION, name, FROM_PROGRAM(value), error);
}

fmss_status fmss_model_add_variable(fmss_model *model, const char *name, fmss_value distribution,
                                    fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    return build_named_value(model, SYMBOL_VARIABLE, name, FROM_PROGRAM(distribution), error);
}

fmss_status fmss_model_add_state(fmss_model *model, const char *component, const char *state,
                                 fmss_value performance, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(state, error);
    size_t owner = model_find_symbol(model, component);
    if (owner != NOT_FOUND && model->symbols.items[owner].kind == SYMBOL_COMPONENT)
        return build_state(model, owner, state, FROM_PROGRAM(performance), error);
    owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_COMPONENT, component, NO_POSITION, error));
    return keep_symbol_if(build_state(model, owner, state, FROM_PROGRAM(performance), error),
                          model);
}

fmss_status fmss_model_add_rate(fmss_model *model, const char *component, const char *from,
                                const char *to, fmss_value rate, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(from, error);
    REQUIRE(to, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_COMPONENT, component, NOWHERE, &owner, error));
    return build_transition(model, (target){.role = ROLE_RATE, .owner = owner},
                            (route){from, to, false}, FROM_PROGRAM(rate), error);
}

fmss_status fmss_model_add_probability(fmss_model *model, const char *component, const char *state,
                                       fmss_value probability, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(state, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_COMPONENT, component, NOWHERE, &owner, error));
    return build_probability(model, owner, ROLE_PROBABILITY, state, FROM_PROGRAM(probability),
                             error);
}

fmss_status fmss_model_add_initial(fmss_model *model, const char *component, const char *state,
                                   fmss_value probability, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(state, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_COMPONENT, component, NOWHERE, &owner, error));
    return build_probability(model, owner, ROLE_INITIAL, state, FROM_PROGRAM(probability), error);
}

fmss_status fmss_model_add_unit(fmss_model *model, const char *component, fmss_value capacity,
                                fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    return build_unit(model, component, FROM_PROGRAM(capacity), error);
}

fmss_status fmss_model_add_mode(fmss_model *model, const char *component, const char *mode,
                                fmss_value capacity, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(mode, error);
    target which = {.role = ROLE_PERFORMANCE};
    TRY(model_need_kind(model, SYMBOL_COMPONENT, component, NOWHERE, &which.owner, error));
    symbol *unit = &model->symbols.items[which.owner];
    const symbol before = *unit;
    TRY(build_mode(model, which.owner, mode, NO_POSITION, error));
    which.state = unit->states.count - 1;
    const fmss_status status = model_add_value(model, which, FROM_PROGRAM(capacity), error);
    if (status != FMSS_OK)
        *unit = before;
    return status;
}

/* Gives the last symbol one more value, or else takes it back. */
static fmss_status add_to_last(fmss_model *model, role held, fmss_value value, fmss_error *error)
{
    const target which = {.role = held, .owner = model->symbols.count - 1};
    return keep_symbol_if(model_add_value(model, which, FROM_PROGRAM(value), error), model);
}

fmss_status fmss_model_add_train(fmss_model *model, const char *name, fmss_value count,
                                 fmss_value of, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    TRY(model_declare(model, SYMBOL_TRAIN, name, NO_POSITION, error));
    TRY(add_to_last(model, ROLE_COUNT, count, error));
    return add_to_last(model, ROLE_MEANING, of, error);
}

fmss_status fmss_model_add_crew(fmss_model *model, const char *name, fmss_value count,
                                fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    TRY(model_declare(model, SYMBOL_CREW, name, NO_POSITION, error));
    return add_to_last(model, ROLE_COUNT, count, error);
}

fmss_status fmss_model_add_store(fmss_model *model, const char *name, fmss_value stock,
                                 fmss_value lead_time, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    TRY(model_declare(model, SYMBOL_STORE, name, NO_POSITION, error));
    TRY(add_to_last(model, ROLE_STOCK, stock, error));
    return add_to_last(model, ROLE_LEAD_TIME, lead_time, error);
}

fmss_status fmss_model_add_common_cause(fmss_model *model, const char *name, size_t member_count,
                                        const char *const *members, fmss_value rate,
                                        fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    REQUIRE(members, error);
    if (member_count == 0)
        return REFUSE(error, NOWHERE, "common cause \"%s\" needs at least one member", name);
    for (size_t i = 0; i < member_count; i++)
        REQUIRE(members[i], error);

    const size_t owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_CAUSE, name, NO_POSITION, error));
    for (size_t i = 0; i < member_count; i++)
        TRY(keep_symbol_if(
            build_member(model, owner, (name_mention){members[i], NO_POSITION}, error), model));
    return add_to_last(model, ROLE_CAUSE_RATE, rate, error);
}

fmss_status fmss_model_add_subsystem(fmss_model *model, const char *component, fmss_value capacity,
                                     const fmss_model *subsystem, const char *index,
                                     fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(component, error);
    REQUIRE(subsystem, error);
    subsystem_index chosen = INDEX_BY_METHOD;
    fmss_model *copy = NULL;
    TRY(read_index_name(index, NOWHERE, &chosen, error));
    TRY(model_copy(subsystem, &copy, error));
    return build_subsystem(model, component, FROM_PROGRAM(capacity), copy, chosen, error);
}

fmss_status fmss_model_add_network(fmss_model *model, const char *name, size_t source_count,
                                   const char *const *sources, const char *sink, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    REQUIRE(sources, error);
    REQUIRE(sink, error);
    if (source_count == 0)
        return REFUSE(error, NOWHERE, "network \"%s\" needs at least one source", name);
    for (size_t i = 0; i < source_count; i++)
        REQUIRE(sources[i], error);

    const size_t owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_NETWORK, name, NO_POSITION, error));
    fmss_status status = build_terminal(model, owner, sink, NO_POSITION, error);
    for (size_t i = 0; i < source_count && status == FMSS_OK; i++)
        status = build_terminal(model, owner, sources[i], NO_POSITION, error);
    return keep_symbol_if(status, model);
}

fmss_status fmss_model_add_link(fmss_model *model, const char *network_name, const char *from,
                                const char *to, bool two_way, fmss_value capacity,
                                fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(network_name, error);
    REQUIRE(from, error);
    REQUIRE(to, error);
    size_t owner = 0;
    TRY(model_need_kind(model, SYMBOL_NETWORK, network_name, NOWHERE, &owner, error));
    return build_link(model, owner, (route){from, to, two_way}, FROM_PROGRAM(capacity), error);
}

fmss_status fmss_model_add_row(fmss_model *model, const char *table, const char *row,
                               fmss_value capacity, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(table, error);
    REQUIRE(row, error);
    size_t owner = model_find_symbol(model, table);
    if (owner != NOT_FOUND && model->symbols.items[owner].kind == SYMBOL_TABLE)
        return build_row(model, owner, row, FROM_PROGRAM(capacity), error);
    owner = model->symbols.count;
    TRY(model_declare(model, SYMBOL_TABLE, table, NO_POSITION, error));
    return keep_symbol_if(build_row(model, owner, row, FROM_PROGRAM(capacity), error), model);
}

fmss_status fmss_model_set_demand_table(fmss_model *model, size_t count, const double *loads,
                                        fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(loads, error);
    const source one = {.value = fmss_number(1)};
    return build_demand_table(model, &(demand_table){count, loads, one, one}, NOWHERE, error);
}

fmss_status fmss_model_add_choice(fmss_model *model, const char *name, size_t count,
                                  const double *values, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    REQUIRE(values, error);
    if (count == 0)
        return REFUSE(error, NOWHERE, "the choice of \"%s\" needs at least one value", name);
    return build_choice(model, (choice){.name = name, .count = count, .values = values}, error);
}

fmss_status fmss_model_add_range(fmss_model *model, const char *name, double low, double high,
                                 fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(name, error);
    return build_choice(model, (choice){.name = name, .range = {low, high}}, error);
}

fmss_status fmss_model_add_aim(fmss_model *model, const char *measure, fmss_aim kind, double limit,
                               double alpha, double time, const char *method, fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(measure, error);
    if (!is_requirement(kind) && kind != FMSS_MAXIMIZE && kind != FMSS_MINIMIZE)
        return REFUSE(error, NOWHERE, "there is no aim number %d", (int)kind);
    const aim added = {.kind = kind,
                       .measure = measure,
                       .method = method,
                       .limit = limit,
                       .alpha = alpha,
                       .time = time};
    return build_aim(model, added, error);
}
