#include "model/builder/table.h"

#include <stdlib.h>

#include "base/host.h"
#include "base/number.h"
#include "base/sort.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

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

fmss_status fmss_model_set_demand_table(fmss_model *model, size_t count, const double *loads,
                                        fmss_error *error)
{
    ENTER_LIBRARY();
    REQUIRE(model, error);
    REQUIRE(loads, error);
    const source one = {.value = fmss_number(1)};
    return build_demand_table(model, &(demand_table){count, loads, one, one}, NOWHERE, error);
}
