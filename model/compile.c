#include "model/compile.h"

#include <stdlib.h>

#include "model/bind/model.h"
#include "model/bind/revise.h"
#include "ugf/circuit_store.h"

enum {
    LEAST_ALLOWANCE = 4096,
    ALLOWANCE_A_VALUE = 4
};

static fmss_status compile_into(binder *in, void *context)
{
    kept_system *kept = context;
    TRY(bind_model(in));
    kept->system = in->bound;
    kept->numbers = in->numbers.items;
    kept->symbols = in->symbols;
    kept->bindings = in->bindings;
    kept->peaks = in->symbol_peaks;
    kept->allowance = (ptrdiff_t)(LEAST_ALLOWANCE + ALLOWANCE_A_VALUE * in->model->slots.count);
    return FMSS_OK;
}

fmss_status system_compile(const fmss_model *model, arena *memory, warnings *notes, monitor *watch,
                           compiled_system **out, fmss_error *error)
{
    kept_system made = {0};
    const binder in = {
        .model = model, .memory = memory, .notes = notes, .watch = watch, .error = error};
    const fmss_status status = with_binder(in, compile_into, &made);
    *out = made.system;
    return status;
}

static fmss_status open_store(compiled_system *system, arena *memory, fmss_error *error)
{
    LIST(size_t) in_performance = {0};
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (system->unknowns.items[u].in_performance)
            APPEND(in_performance, u, memory, error);
    system->circuits = circuit_store_new(in_performance.count, in_performance.items, memory);
    return system->circuits == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

/* Whatever a revision refuses is left to a whole compile, so that errors have one source. The
 * caller frees `*out`, also after a failure. */
static fmss_status revise_or_compile(const fmss_model *model, monitor *watch, kept_system **out,
                                     fmss_error *error)
{
    *out = atomic_exchange(&model->kept->outdated, NULL);
    if (*out != NULL) {
        const fmss_status status = revise_system(model, *out, watch, error);
        if (status != FMSS_BAD_INPUT)
            return status;
        kept_free(*out);
    }
    kept_system *kept = *out = calloc(1, sizeof *kept);
    if (kept == NULL)
        return OUT_OF_MEMORY(error);
    kept->notes.memory = &kept->memory;
    const binder in = {.model = model,
                       .memory = &kept->memory,
                       .notes = &kept->notes,
                       .watch = watch,
                       .error = error};
    TRY(with_binder(in, compile_into, kept));
    return open_store(kept->system, &kept->memory, error);
}

/* No thread waits for another: each that finds no system makes one, and the first to end wins. */
static fmss_status bring_up_to_date(const fmss_model *model, monitor *watch, fmss_error *error)
{
    kept_system *made = NULL;
    kept_system *none = NULL;
    const fmss_status status = revise_or_compile(model, watch, &made, error);
    if (status != FMSS_OK || !atomic_compare_exchange_strong(&model->kept->current, &none, made))
        kept_free(made);
    return status;
}

fmss_status model_system(const fmss_model *model, warnings *notes, monitor *watch,
                         const compiled_system **out, fmss_error *error)
{
    *out = NULL;
    TRY(monitor_poll(watch, error));
    if (model->kept->current == NULL)
        TRY(bring_up_to_date(model, watch, error));
    const kept_system *kept = model->kept->current;
    *out = kept->system;
    return notes == NULL ? FMSS_OK : warnings_repeat(&kept->notes, notes, error);
}

static fmss_status find_peaks(binder *in, void *context)
{
    const double *const **peaks = context;
    TRY(bind_start(in));
    for (size_t turn = 0; turn < in->order.symbols.count; turn++) {
        in->needed = turn < in->order.used_count;
        TRY(bind_meaning(in, in->order.symbols.items[turn]));
    }
    *peaks = in->symbol_peaks;
    return FMSS_OK;
}

fmss_status performance_peaks(const fmss_model *model, arena *memory, const double *const **peaks,
                              fmss_error *error)
{
    return with_binder((binder){.model = model, .memory = memory, .error = error}, find_peaks,
                       peaks);
}
