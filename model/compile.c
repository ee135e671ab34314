#include "model/compile.h"

#include <stdlib.h>

#include "base/sort.h"
#include "model/bind/law.h"
#include "model/bind/model.h"
#include "model/kept.h"
#include "model/slots.h"
#include "model/symbols.h"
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

/* ---- Revising: binding again only what hangs on the changed symbols -------------------------- */

/* The symbols are bound in their old order, into a system of their own. Its unknowns are counted
 * from 0, so that the work is the same in a model of any size. */

static const fmss_status NEEDS_COMPILE = FMSS_BAD_INPUT;

/* The slots whose formulas name a symbol. */
struct symbol_uses {
    LIST(size_t) slots;
};

typedef struct reviser {
    binder *in;
    kept_system *kept;
    LIST(keyed) pending;       /* Symbols, by their turns. */
    LIST(size_t) kept_unknown; /* Which of the kept system's each of the binder's is. */
} reviser;

static fmss_status list_uses(const fmss_model *model, kept_system *kept, fmss_error *error)
{
    ALLOCATE(kept->uses, model->symbols.count, &kept->memory, error);
    for (size_t user = 0; user < model->slots.count; user++) {
        const formula *value = model->slots.items[user].value;
        for (size_t at = 0, named = 0; model_next_name(model, value, &at, &named);)
            if (model->symbols.items[named].kind != SYMBOL_COMPONENT)
                APPEND(kept->uses[named].slots, user, &kept->memory, error);
    }
    return FMSS_OK;
}

static fmss_status add_pending(reviser *now, size_t owner)
{
    compiled_symbol *compiled = &now->kept->symbols[owner];
    if (!compiled->pending)
        APPEND(now->pending, ((keyed){(double)compiled->turn, owner}), now->in->scratch,
               now->in->error);
    compiled->pending = true;
    return FMSS_OK;
}

/* A plan's cost and budget are no part of the system. */
static fmss_status add_users(reviser *now, size_t owner)
{
    const fmss_model *model = now->in->model;
    if (model->symbols.items[owner].kind == SYMBOL_COMPONENT)
        return FMSS_OK;
    if (model->symbols.items[owner].kind == SYMBOL_VARIABLE)
        return NEEDS_COMPILE;
    if (now->kept->uses == NULL)
        TRY(list_uses(model, now->kept, now->in->error));
    const struct symbol_uses *uses = &now->kept->uses[owner];
    for (size_t i = 0; i < uses->slots.count; i++) {
        const target user = model->slots.items[uses->slots.items[i]].target;
        if (may_be_of_law(user.role))
            TRY(add_pending(now, user.owner));
        else if (!is_of_plan(user.role))
            return NEEDS_COMPILE;
    }
    return FMSS_OK;
}

static fmss_status add_names(reviser *now, size_t owner)
{
    const fmss_model *model = now->in->model;
    const symbol *written = &model->symbols.items[owner];
    for (size_t i = 0; i < written->slots.count; i++) {
        const slot *held = slot_of(model, written, i);
        if (!may_be_of_law(held->target.role))
            continue;
        for (size_t at = 0, named = 0; model_next_name(model, held->value, &at, &named);) {
            const symbol_kind kind = model->symbols.items[named].kind;
            if (kind != SYMBOL_PARAMETER && kind != SYMBOL_DEFINITION)
                return NEEDS_COMPILE;
            TRY(add_pending(now, named));
        }
    }
    return FMSS_OK;
}

/* What has changed, all that hangs on that, and all that those name. Each loop grows the list. */
static fmss_status find_pending(reviser *now)
{
    for (size_t i = 0; i < now->kept->changed.count; i++)
        TRY(add_pending(now, now->kept->changed.items[i]));
    for (size_t i = 0; i < now->pending.count; i++)
        TRY(add_users(now, now->pending.items[i].position));
    for (size_t i = 0; i < now->pending.count; i++)
        TRY(add_names(now, now->pending.items[i].position));
    return sort_keyed(now->pending.count, &now->pending.items, now->in->scratch, now->in->error);
}

/* Hands the unknowns that the binder has just made for a symbol to the kept system. */
static fmss_status keep_unknowns(reviser *now, const compiled_symbol *compiled)
{
    const binder *in = now->in;
    const size_t first = now->kept_unknown.count;
    if (in->bound->unknowns.count - first != compiled->unknown_count)
        return NEEDS_COMPILE;
    for (size_t i = 0; i < compiled->unknown_count; i++) {
        const size_t u = compiled->first_unknown + i;
        now->kept->system->unknowns.items[u].name = in->bound->unknowns.items[first + i].name;
        now->kept->numbers[u] = in->numbers.items[first + i];
        APPEND(now->kept_unknown, u, in->scratch, in->error);
    }
    return FMSS_OK;
}

/* Whether a new law has the inputs of the old one. If so, it gets the old numbers for them. */
static bool takes_inputs_of(const reviser *now, tape *law, const tape *old)
{
    if (law->input_count != old->input_count)
        return false;
    for (size_t i = 0; i < law->input_count; i++) {
        const size_t input = law->unknowns[i];
        if (old->unknowns[i] != (input < CLOCK_TIME ? now->kept_unknown.items[input] : input))
            return false;
    }
    law->unknowns = old->unknowns;
    return true;
}

static fmss_status revise_law(reviser *now, size_t owner)
{
    const compiled_symbol *compiled = &now->kept->symbols[owner];
    system_part *part = &now->kept->system->parts.items[compiled->part];
    const system_part old = *part;
    TRY(bind_law(now->in, owner));
    TRY(keep_unknowns(now, compiled));
    now->kept->allowance -=
        (ptrdiff_t)(part->process.law.step_count + part->process.law.output_count);
    const bool fits = !compiled->warns && now->in->notes->lines.count == 0 &&
                      part->unit_sum == old.unit_sum &&
                      takes_inputs_of(now, &part->process.law, &old.process.law) &&
                      takes_inputs_of(now, &part->process.clocked_law, &old.process.clocked_law);
    part->process.clock_arguments.unknowns = part->process.law.unknowns;
    return fits ? FMSS_OK : NEEDS_COMPILE;
}

static fmss_status revise_symbol(reviser *now, size_t owner)
{
    /* Else these lists would grow in the kept system's memory. */
    binder *in = now->in;
    const size_t room = now->kept->symbols[owner].unknown_count;
    if (!LIST_RESERVE(in->bound->unknowns, room, in->scratch) ||
        !LIST_RESERVE(in->numbers, room, in->scratch))
        return OUT_OF_MEMORY(in->error);
    now->kept->symbols[owner].pending = false;
    now->kept->allowance--;
    if (in->model->symbols.items[owner].kind == SYMBOL_COMPONENT)
        return revise_law(now, owner);
    TRY(bind_meaning(in, owner));
    return keep_unknowns(now, &now->kept->symbols[owner]);
}

static fmss_status revise(binder *in, void *context)
{
    kept_system *kept = context;
    reviser now = {.in = in, .kept = kept};
    compiled_system own = {.pool = {.memory = in->scratch},
                           .parts.items = kept->system->parts.items,
                           .uncertain = kept->system->uncertain};
    in->bound = &own;
    in->first_unknown.what = "an unknown";
    in->pool = &own.pool;
    TRY(find_pending(&now));
    for (size_t i = 0; i < now.pending.count; i++) {
        TRY(monitor_poll_seldom(in->watch, i, in->error));
        TRY(revise_symbol(&now, now.pending.items[i].position));
    }
    kept->changed.count = 0;
    kept->stale_peaks = false;
    return FMSS_OK;
}

/* On success the system is what compiling the model would give. Gives FMSS_BAD_INPUT, with no
 * message for a user, where that takes a whole compile: a value is refused or warned of, the
 * structure hangs on it, or the unknowns are no longer the same. Any failure spoils the system. */
static fmss_status revise_system(const fmss_model *model, kept_system *kept, monitor *watch,
                                 fmss_error *error)
{
    const binder in = {.model = model,
                       .memory = &kept->memory,
                       .watch = watch,
                       .error = error,
                       .bindings = kept->bindings,
                       .symbols = kept->symbols,
                       .symbol_peaks = kept->peaks};
    return with_binder(in, revise, kept);
}

/* ---- The system that a model keeps ----------------------------------------------------------- */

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
