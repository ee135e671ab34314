#include "analysis/importance/loosen.h"

#include <string.h>

#include "analysis/importance/importance_study.h"

/* Room for the steps of a difference. */
static const double SPREAD = 0.01;

fmss_status bind_if_sound(const fmss_model *model, arena *memory, monitor *watch,
                          compiled_system **out, fmss_error *error)
{
    warnings unheard = {.memory = memory};
    const fmss_status status = system_compile(model, memory, &unheard, watch, out, error);
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

static bool is_parameter(const fmss_model *model, target which)
{
    return which.role == ROLE_MEANING && model->symbols.items[which.owner].kind == SYMBOL_PARAMETER;
}

static bool can_loosen(const fmss_model *model, const slot *held)
{
    return (held->target.role == ROLE_RATE || held->target.role == ROLE_UNAVAILABILITY ||
            is_parameter(model, held->target)) &&
           held->value->count == 1 && held->value->tokens[0].kind == TOKEN_NUMBER &&
           isnormal(held->value->tokens[0].number * SPREAD) &&
           isfinite(held->value->tokens[0].number * (1 + SPREAD));
}

static fmss_status store(fmss_model *copy, target which, fmss_value value, fmss_error *error)
{
    formula *prepared = NULL;
    TRY(model_prepare(copy, which, &(source){.value = value}, &prepared, error));
    return model_store(copy, which, prepared, error);
}

static fmss_status loosen_slot(const slot *held, fmss_model *copy, fmss_error *error)
{
    const double peak = held->value->tokens[0].number;
    const double high = peak + SPREAD * fabs(peak);
    const bool is_probability = held->target.role == ROLE_UNAVAILABILITY;
    return store(copy, held->target,
                 fmss_triangle(peak - SPREAD * fabs(peak), peak,
                               is_probability ? greater(peak, lesser(high, 1)) : high),
                 error);
}

/* Whether the model binds, with the unknown `name` in no performance and under no unit sum. */
static fmss_status moves_laws_alone(const fmss_model *copy, const char *name, arena *memory,
                                    monitor *watch, bool *alone, fmss_error *error)
{
    compiled_system *bound = NULL;
    const bool *in_performance = NULL;
    const bool *summed = NULL;
    *alone = false;
    TRY(bind_if_sound(copy, memory, watch, &bound, error));
    if (bound == NULL)
        return FMSS_OK;
    TRY(find_performance_unknowns(bound, memory, &in_performance, error));
    TRY(find_summed_unknowns(bound, memory, &summed, error));
    for (size_t u = 0; u < bound->unknowns.count; u++)
        if (strcmp(bound->unknowns.items[u].name, name) == 0)
            *alone = !in_performance[u] && !summed[u];
    return FMSS_OK;
}

static fmss_status keep_or_restore(const slot *held, fmss_model *copy, monitor *watch,
                                   fmss_error *error)
{
    arena memory = {0};
    bool alone = false;
    const fmss_status status =
        moves_laws_alone(copy, formula_name(held->value), &memory, watch, &alone, error);
    arena_free(&memory);
    TRY(status);
    return alone ? FMSS_OK
                 : store(copy, held->target, fmss_number(held->value->tokens[0].number), error);
}

fmss_status loosen_model(const fmss_model *model, monitor *watch, fmss_model **copy,
                         fmss_error *error)
{
    *copy = NULL;
    for (size_t i = 0; i < model->slots.count; i++) {
        const slot *held = &model->slots.items[i];
        if (!can_loosen(model, held))
            continue;
        if (*copy == NULL)
            TRY(model_copy(model, copy, error));
        TRY(loosen_slot(held, *copy, error));
        if (is_parameter(model, held->target))
            TRY(keep_or_restore(held, *copy, watch, error));
    }
    return FMSS_OK;
}

/* The parameter is bound as if it were the system. */
static fmss_status evaluate(fmss_model *copy, const char *name, arena *memory, monitor *watch,
                            double *peak, fmss_error *error)
{
    compiled_system *bound = NULL;
    tape program;
    double *peaks = NULL;
    double *scratch = NULL;
    TRY(fmss_model_set(copy, "system", fmss_expression(name), error));
    TRY(bind_if_sound(copy, memory, watch, &bound, error));
    if (bound == NULL || expression_at(&bound->pool, bound->performance).depends & ~ON_UNKNOWNS)
        return FMSS_OK;
    TRY(tape_compile(&bound->pool, 1, &bound->performance, memory, &program, error));
    ALLOCATE(peaks, program.input_count, memory, error);
    ALLOCATE(scratch, program.scratch_size, memory, error);
    for (size_t i = 0; i < program.input_count; i++)
        peaks[i] = fuzzy_peak(&bound->numbers[program.unknowns[i]]);
    tape_evaluate(&program, peaks, scratch, peak);
    return FMSS_OK;
}

fmss_status parameter_peak(const fmss_model *model, const char *name, monitor *watch, double *peak,
                           fmss_error *error)
{
    fmss_model *copy = NULL;
    arena memory = {0};
    *peak = NAN;
    TRY(model_copy(model, &copy, error));
    const fmss_status status = evaluate(copy, name, &memory, watch, peak, error);
    arena_free(&memory);
    fmss_model_free(copy);
    return status;
}
