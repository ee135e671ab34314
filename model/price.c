/* Binds only the symbols that the value needs, with the inputs as the first unknowns. */
#include "model/price.h"

#include "expr/trends.h"
#include "expr/walk.h"
#include "model/bind/formula.h"
#include "model/bind/unknown.h"
#include "model/keys.h"
#include "model/slots.h"
#include "model/symbols.h"
#include "solver/range.h"

static fmss_status add_measures(price_function *function, const formula *value, arena *memory,
                                fmss_error *error)
{
    for (size_t at = 0; at < value->count; at++) {
        const size_t word = model_find_measure(function->model, value, &value->tokens[at]);
        bool is_new = word != NOT_FOUND;
        for (size_t i = 0; i < function->measures.count; i++)
            is_new = is_new && function->measures.items[i] != word;
        if (is_new)
            APPEND(function->measures, word, memory, error);
    }
    return FMSS_OK;
}

static fmss_status mark_names(price_function *function, const formula *value, bool *needed,
                              arena *memory, fmss_error *error)
{
    const fmss_model *model = function->model;
    for (size_t at = 0, named = 0; model_next_name(model, value, &at, &named);) {
        const symbol *meant = &model->symbols.items[named];
        if (meant->kind != SYMBOL_PARAMETER && meant->kind != SYMBOL_DEFINITION)
            return REFUSE(error, formula_place(value, model->file, value->tokens[at - 1].at),
                          "%s cannot depend on the %s \"%s\"; write it in terms of parameters",
                          formula_name(function->value), symbol_kind_name(meant->kind),
                          meant->name);
        needed[named] = true;
    }
    return add_measures(function, value, memory, error);
}

/* Going back through the order meets each symbol after all that name it. */
static fmss_status find_needed(price_function *function, const bool *is_chosen, bool *needed,
                               arena *memory, fmss_error *error)
{
    symbol_order order;
    TRY(order_symbols(function->model, memory, &order, error));
    TRY(mark_names(function, function->value, needed, memory, error));
    for (size_t turn = order.symbols.count; turn-- > 0;) {
        const size_t owner = order.symbols.items[turn];
        if (needed[owner] && !is_chosen[owner])
            TRY(mark_names(function, model_meaning(function->model, owner), needed, memory, error));
    }
    for (size_t turn = 0; turn < order.symbols.count; turn++) {
        const size_t owner = order.symbols.items[turn];
        if (needed[owner] && !is_chosen[owner])
            APPEND(function->needed, owner, memory, error);
    }
    return FMSS_OK;
}

fmss_status price_function_make(const fmss_model *model, role held, size_t choice_count,
                                const size_t *symbols, arena *memory, price_function *out,
                                fmss_error *error)
{
    bool *is_chosen = NULL;
    bool *needed = NULL;
    size_t *chosen = NULL;
    ALLOCATE(is_chosen, model->symbols.count, memory, error);
    ALLOCATE(needed, model->symbols.count, memory, error);
    ALLOCATE(chosen, choice_count, memory, error);
    *out = (price_function){.model = model,
                            .value = model_value(model, (target){.role = held}),
                            .choice_count = choice_count,
                            .chosen = chosen};
    for (size_t i = 0; i < choice_count; i++)
        if (symbols[i] != NOT_FOUND)
            is_chosen[symbols[i]] = true;
    if (out->value != NULL)
        TRY(find_needed(out, is_chosen, needed, memory, error));
    for (size_t i = 0; i < choice_count; i++)
        chosen[i] = symbols[i] != NOT_FOUND && needed[symbols[i]] ? symbols[i] : NOT_FOUND;
    return FMSS_OK;
}

/* Sets `open` if the value needs a choice that is not one number. */
static fmss_status bind_choices(binder *in, const price_function *function, const interval *box,
                                bool *open)
{
    for (size_t i = 0; i < function->choice_count; i++) {
        const fuzzy_number number = {.support = box[i], .core = box[i]};
        expr chosen = 0;
        TRY(bind_unknown(in, (unknown){.name = "a choice"}, number, &chosen));
        if (function->chosen[i] == NOT_FOUND)
            continue;
        const bool varies = box[i].low < box[i].high;
        *open = *open || varies;
        TRY(bind_as(in, function->chosen[i],
                    varies ? chosen : expression_constant(in->pool, box[i].low), NO_RISK));
    }
    return FMSS_OK;
}

static fmss_status bind_measures(binder *in, const price_function *function, const interval *box)
{
    expr *measures = NULL;
    ALLOCATE(measures, MEASURE_WORD_COUNT, in->memory, in->error);
    in->measures = measures;
    for (size_t i = 0; i < function->measures.count; i++) {
        const interval range = box[function->choice_count + i];
        expr *bound = &measures[function->measures.items[i]];
        TRY(bind_unknown(in, (unknown){.name = "a measure"},
                         (fuzzy_number){.support = range, .core = range}, bound));
    }
    return FMSS_OK;
}

/* Binds the value too, to learn whether it can be bound, whatever it comes to. */
static fmss_status bind_needed(binder *in, const price_function *function)
{
    expr value = 0;
    risk danger = NO_RISK;
    for (size_t i = 0; i < function->needed.count; i++)
        TRY(bind_named_value(in, function->needed.items[i]));
    return bind_formula(in, function->value, &value, &danger);
}

static fmss_status find_trends(const binder *in, expr total, size_t count, trend *trends)
{
    walk path = {.memory = in->memory};
    trend *by_node = NULL;
    TRY(walk_from(&path, in->pool, total, in->error));
    TRY(walk_trends(&path, in->pool, in->memory, &by_node, in->error));
    for (size_t at = 0; at < path.nodes.count; at++) {
        const expression_node node = expression_at(in->pool, path.nodes.items[at]);
        if (node.op == OP_UNKNOWN && node.index < count)
            trends[node.index] = by_node[at];
    }
    return FMSS_OK;
}

static fmss_status find_range(binder *in, double alpha, price *out)
{
    for (size_t u = 0; alpha > 0 && u < in->numbers.count; u++)
        in->supports.items[u] = fuzzy_cut(&in->numbers.items[u], alpha);
    return expression_range(in->pool, out->total, in->supports.items, &out->range, in->error);
}

static fmss_status bind_price(binder *in, const price_function *function, const interval *box,
                              price *out)
{
    bool open = false;
    ALLOCATE(in->bindings, in->model->symbols.count, in->memory, in->error);
    TRY(bind_choices(in, function, box, &open));
    TRY(bind_measures(in, function, box));
    const fmss_status status = bind_needed(in, function);
    out->known = status == FMSS_OK;
    for (size_t i = 0; !out->known && out->trends != NULL && i < price_input_count(function); i++)
        out->trends[i] = MIXED;
    if (status != FMSS_OK)
        return status == FMSS_BAD_INPUT && open ? FMSS_OK : status;

    TRY(bind_finite(in, function->value, &out->total));
    in->bound->numbers = in->numbers.items;
    out->range = expression_at(in->pool, out->total).range;
    if (!open && out->range.low < out->range.high)
        TRY(find_range(in, function->alpha, out));
    return out->trends == NULL
               ? FMSS_OK
               : find_trends(in, out->total, price_input_count(function), out->trends);
}

fmss_status price_over(const price_function *function, const interval *box, arena *scratch,
                       price *out, fmss_error *error)
{
    spending spent = {0};
    warnings unheard = {.memory = scratch};
    compiled_system *bound = NULL;
    ALLOCATE(bound, 1, scratch, error);
    bound->pool.memory = scratch;
    binder in = {.model = function->model,
                 .memory = scratch,
                 .scratch = scratch,
                 .notes = &unheard,
                 .spent = &spent,
                 .error = error,
                 .bound = bound,
                 .pool = &bound->pool};
    *out = (price){.known = true, .trends = out->trends, .terms = bound};
    for (size_t i = 0; out->trends != NULL && i < price_input_count(function); i++)
        out->trends[i] = FLAT;
    return function->value == NULL ? FMSS_OK : bind_price(&in, function, box, out);
}
