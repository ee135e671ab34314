#include "model/comparison.h"

#include "markov/process.h"
#include "model/bind/model.h"
#include "model/bind/unknown.h"
#include "model/slots.h"

typedef struct case_draft {
    const fmss_model *base_model;
    const scenario *study;
    sharing table;
    compiled_system *made;
} case_draft;

/* ---- Whether anything has changed ------------------------------------------------------------ */

static bool is_as_it_was(const fmss_model *base, const slot *held)
{
    const slot *old = model_slot(base, held->target);
    if (held->value->scale != 1 || held->value->original != NULL)
        return held->value->scale == 1;
    return old != NULL && old->target.mean_time == held->target.mean_time &&
           old->target.scales_table == held->target.scales_table &&
           !formula_has_literal(held->value) && formulas_read_alike(old->value, held->value);
}

static fmss_status sets_words(const case_draft *draft, arena *scratch, bool *out, fmss_error *error)
{
    resolver names = {.model = draft->base_model, .scratch = scratch, .error = error};
    for (size_t i = 0; i < draft->study->changes.count && !*out; i++) {
        target_list targets;
        TRY(resolve(&names, formula_name(draft->study->changes.items[i].value), NOWHERE, &targets));
        *out = is_in_words(targets.items[0].role);
    }
    return FMSS_OK;
}

/* Whether a value is that of a parameter that no measure needs, such as a price. */
static bool is_idle(const binder *in, target which)
{
    return which.role == ROLE_MEANING &&
           in->model->symbols.items[which.owner].kind == SYMBOL_PARAMETER &&
           in->symbols[which.owner].turn >= in->order.tied_count;
}

static fmss_status note_likeness(const binder *in, const case_draft *draft)
{
    bool differs =
        draft->table.has_widened || in->model->slots.count != draft->base_model->slots.count;
    for (size_t i = 0; i < in->model->slots.count && !differs; i++) {
        const slot *held = &in->model->slots.items[i];
        differs = !is_as_it_was(draft->base_model, held) && !is_idle(in, held->target);
    }
    TRY(sets_words(draft, in->scratch, &differs, in->error));
    in->bound->is_like_base = !differs;
    return FMSS_OK;
}

/* ---- The two cases --------------------------------------------------------------------------- */

static fmss_status bind_base(binder *in, void *context)
{
    TRY(bind_model(in));
    ((case_draft *)context)->made = in->bound;
    return FMSS_OK;
}

static fmss_status bind_scenario(binder *in, void *context)
{
    case_draft *draft = context;
    TRY(bind_start(in));
    TRY(list_shared_unknowns(in));
    for (size_t turn = 0; turn < in->order.symbols.count; turn++)
        TRY(bind_symbol(in, turn));
    TRY(bind_finish(in));
    draft->made = in->bound;
    return note_likeness(in, draft);
}

/* The sum of a part's probabilities at a point of no special kind, and its slopes there. */
static fmss_status sum_anywhere(const compiled_system *system, const system_part *part,
                                arena *memory, double *sum, double **slopes, fmss_error *error)
{
    const double one = 1;
    tape program;
    TRY(tape_sum(&part->process.law, part->process.transition_count, memory, &program, error));
    ALLOCATE(*slopes, program.input_count + program.scratch_size, memory, error);
    double *point = *slopes;
    for (size_t i = 0; i < program.input_count; i++) {
        const interval all = system->numbers[program.unknowns[i]].support;
        point[i] = all.low + hash_fraction(program.unknowns[i], 0) * (all.high - all.low);
    }
    tape_evaluate(&program, point, point + program.input_count, sum);
    tape_gradient(&program, &one, point + program.input_count, *slopes);
    return FMSS_OK;
}

/* Two different sums over the same unknowns would leave few points that meet both, or none. So a
 * scenario that changes some of a part's probabilities shares none of them. */
static fmss_status part_unit_sums(sharing *table, const compiled_system *changed, bool *parted,
                                  fmss_error *error)
{
    *parted = false;
    for (size_t p = 0; p < changed->parts.count; p++) {
        const system_part *part = &changed->parts.items[p];
        double sums[2];
        double *slopes = NULL;
        if (!part->unit_sum)
            continue;
        TRY(sum_anywhere(table->base, &table->base->parts.items[p], table->memory, &sums[0],
                         &slopes, error));
        TRY(sum_anywhere(changed, part, table->memory, &sums[1], &slopes, error));
        for (size_t i = 0; margin(sums[0], sums[1]) != 0 && i < part->process.law.input_count; i++)
            if (slopes[i] != 0 && sharing_withdraw(table, part->process.law.unknowns[i]))
                *parted = true;
    }
    return FMSS_OK;
}

/* Names those that the scenario has for itself, and lists them in the base case too. */
static fmss_status add_new_unknowns(const case_draft *draft, compiled_system *base,
                                    fmss_error *error)
{
    arena *memory = draft->table.memory;
    const compiled_system *changed = draft->made;
    fuzzy_number *numbers = NULL;
    ALLOCATE(numbers, changed->unknowns.count, memory, error);
    for (size_t u = 0; u < changed->unknowns.count; u++) {
        const char **name = &changed->unknowns.items[u].name;
        numbers[u] = (u < base->unknowns.count ? base : changed)->numbers[u];
        if (u < base->unknowns.count)
            continue;
        if ((*name = arena_print(memory, "%s (%s)", *name, draft->study->name)) == NULL)
            return OUT_OF_MEMORY(error);
        APPEND(base->unknowns, ((unknown){.name = *name}), memory, error);
    }
    base->numbers = numbers;
    return FMSS_OK;
}

/* A formula of both cases then sees that it reads one process twice, and not two. */
static void share_processes(const compiled_system *base, const compiled_system *changed)
{
    for (size_t p = 0; p < changed->parts.count && p < base->parts.count; p++)
        if (processes_are_equal(&base->parts.items[p].process, &changed->parts.items[p].process))
            changed->parts.items[p].process = base->parts.items[p].process;
}

fmss_status comparison_compile(const fmss_model *base, const fmss_model *changed,
                               const scenario *study, arena *memory, monitor *watch,
                               const compiled_system **out, fmss_error *error)
{
    case_draft draft = {base, study, {.memory = memory}, NULL};
    binder in = {
        .model = base, .memory = memory, .watch = watch, .error = error, .shared = &draft.table};
    TRY(with_binder(in, bind_base, &draft));
    compiled_system *first = draft.made;
    draft.table.base = first;
    in.model = changed;
    for (bool parted = true; parted;) {
        TRY(with_binder(in, bind_scenario, &draft));
        TRY(part_unit_sums(&draft.table, draft.made, &parted, error));
    }
    share_processes(first, draft.made);
    draft.made->base = first;
    *out = draft.made;
    return add_new_unknowns(&draft, first, error);
}

fmss_status cases_unite(compiled_system *const cases[2], arena *memory, compiled_system *out,
                        fmss_error *error)
{
    TRY(system_copy(cases[0], memory, out, error));
    out->parts.count = 0;
    out->parts.capacity = cases[0]->parts.count + cases[1]->parts.count;
    ALLOCATE(out->parts.items, out->parts.capacity, memory, error);
    for (size_t c = 0; c < 2; c++) {
        system_part *own = out->parts.items + out->parts.count;
        for (size_t p = 0; p < cases[c]->parts.count; p++)
            out->parts.items[out->parts.count++] = cases[c]->parts.items[p];
        cases[c]->parts.items = own;
        cases[c]->parts.capacity = cases[c]->parts.count;
    }
    out->unknowns.capacity = out->unknowns.count;
    ALLOCATE(out->unknowns.items, out->unknowns.count, memory, error);
    for (size_t u = 0; u < out->unknowns.count; u++) {
        const unknown other = cases[1]->unknowns.items[u];
        unknown *both = &out->unknowns.items[u];
        *both = cases[0]->unknowns.items[u];
        both->users += other.users;
        both->in_performance = both->in_performance || other.in_performance;
        both->in_unit_sum = both->in_unit_sum || other.in_unit_sum;
    }
    for (size_t p = 0; p < cases[0]->parts.count && p < cases[1]->parts.count; p++) {
        const system_part *one = &cases[0]->parts.items[p];
        const system_part *other = &cases[1]->parts.items[p];
        const tape *law = &one->process.law;
        const bool is_one = one->used && other->used && law->steps == other->process.law.steps;
        for (size_t i = 0; is_one && i < law->input_count; i++)
            out->unknowns.items[law->unknowns[i]].users--;
    }
    return FMSS_OK;
}
