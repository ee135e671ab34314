/* A series of counted units can be sound, as the lengths of a pipe are. So it takes one more sign:
 * it is all that some parallel adds up; or it stands in a parallel, and all its components have one
 * count; or the demand is past both one unit and the system at its best. */
#include "model/bind/false_trains.h"

#include "model/slots.h"
#include "model/symbols.h"
#include "model/syntax/parser.h"

/* A series that has a counted name, and something beside it. */
typedef struct suspect {
    const formula *value;
    const token *series;
    size_t counted; /* A symbol. */
    bool alike, told;
} suspect;

typedef struct subformula {
    size_t symbol;  /* Whose units it stands for; or NOT_FOUND. */
    bool reads;     /* It hangs on some unit. */
    suspect *holds; /* The first within it; or NULL. */
    bool in_series; /* That one stands in no parallel yet. */
    bool is_all;    /* And nothing else in the subformula hangs on a unit. */
} subformula;

typedef struct inspection {
    binder *in;
    subformula *definitions; /* By symbol. */
    LIST(subformula) stack;
} inspection;

static fmss_status tell(const binder *in, suspect *found)
{
    if (found->told)
        return FMSS_OK;
    found->told = true;
    const char *name = in->model->symbols.items[found->counted].name;
    const char *called = function_name(found->series->kind);
    const size_t count = in->bindings[found->counted].count;
    return warn(in->notes, in->error,
                formula_place(found->value, in->model->file, found->series->at),
                "this %s needs all %zu units of \"%s\" at once; for %zu like trains, put it under "
                "\"trains\" with that count, or if all are meant, write %s(%s) within it",
                called, count, name, count, called, name);
}

static size_t units_of(const binder *in, const subformula *given)
{
    return given->symbol == NOT_FOUND ? 1 : in->bindings[given->symbol].count;
}

static subformula subformula_of_name(const inspection *look, size_t named)
{
    const symbol_kind kind = look->in->model->symbols.items[named].kind;
    if (kind == SYMBOL_DEFINITION)
        return look->definitions[named];
    return (subformula){.symbol = named, .reads = kind >= SYMBOL_COMPONENT};
}

static subformula subformula_of_operands(size_t count, const subformula *operands)
{
    subformula whole = {.symbol = NOT_FOUND};
    size_t reader_count = 0;
    for (size_t i = 0; i < count; i++) {
        reader_count += operands[i].reads;
        if (whole.holds == NULL || (!whole.in_series && operands[i].in_series))
            whole = operands[i];
    }
    whole.symbol = NOT_FOUND;
    whole.reads = reader_count > 0;
    whole.is_all = whole.is_all && reader_count == 1;
    return whole;
}

static fmss_status inspect_series(const binder *in, suspect found, const subformula *operands,
                                  subformula *out)
{
    size_t reader_count = 0;
    size_t alike = 0;
    for (size_t i = 0; i < found.series->count; i++) {
        const size_t count = units_of(in, &operands[i]);
        if (count > 1 && alike == 0)
            found.counted = operands[i].symbol;
        alike += count > 1 && count == in->bindings[found.counted].count;
        reader_count += operands[i].reads;
    }
    if (alike == 0 || found.series->count == 1)
        return FMSS_OK;
    found.alike = alike > 1 && alike == reader_count;
    ALLOCATE(out->holds, 1, in->scratch, in->error);
    *out->holds = found;
    out->in_series = out->is_all = true;
    return FMSS_OK;
}

static fmss_status inspect_parallel(const binder *in, size_t count, const subformula *operands,
                                    subformula *out)
{
    out->in_series = false;
    for (const subformula *branch = operands; branch < operands + count; branch++)
        if (branch->in_series && (count == 1 || (branch->is_all && branch->holds->alike)))
            TRY(tell(in, branch->holds));
    return FMSS_OK;
}

static fmss_status inspect_token(const inspection *look, const formula *value, const token *word,
                                 const subformula *operands, subformula *out)
{
    const binder *in = look->in;
    *out = subformula_of_operands(word->count, operands);
    switch (word->kind) {
    case TOKEN_NAME:
        *out = subformula_of_name(look, model_find_symbol(in->model, token_name(value, word)));
        return FMSS_OK;
    case TOKEN_SERIES:
    case TOKEN_STAGES:
        return inspect_series(in, (suspect){.value = value, .series = word}, operands, out);
    case TOKEN_PARALLEL:
        return inspect_parallel(in, word->count, operands, out);
    case TOKEN_K_OF_N:
        return inspect_parallel(in, word->count - 1, operands + 1, out);
    case TOKEN_MAX: /* max(x, 0) is a guard, and no redundancy. */
        return word->count > 1 && out->is_all ? FMSS_OK
                                              : inspect_parallel(in, word->count, operands, out);
    default:
        return FMSS_OK;
    }
}

static fmss_status inspect(inspection *look, const formula *value, subformula *out)
{
    if (!LIST_RESERVE(look->stack, value->count, look->in->scratch))
        return OUT_OF_MEMORY(look->in->error);
    subformula *top = look->stack.items;
    for (size_t i = 0; i < value->count; i++) {
        top -= value->tokens[i].count;
        TRY(inspect_token(look, value, &value->tokens[i], top, out));
        *top++ = *out;
    }
    return FMSS_OK;
}

static bool falls_short(const binder *in, expr performance)
{
    const double least = expression_at(in->pool, in->bound->demand).range.low;
    return expression_at(in->pool, performance).range.high < least * (1 - 1e-9);
}

fmss_status warn_of_false_trains(binder *in)
{
    const fmss_model *model = in->model;
    inspection look = {.in = in};
    subformula system = {0};
    ALLOCATE(look.definitions, model->symbols.count, in->scratch, in->error);
    for (size_t turn = 0; turn < in->order.used_count; turn++) {
        const size_t owner = in->order.symbols.items[turn];
        const symbol_kind kind = model->symbols.items[owner].kind;
        if (kind == SYMBOL_DEFINITION || kind == SYMBOL_TRAIN)
            TRY(inspect(&look, model_meaning(model, owner), &look.definitions[owner]));
    }
    TRY(inspect(&look, model_value(model, (target){.role = ROLE_SYSTEM}), &system));
    if (system.holds != NULL && falls_short(in, in->bound->performance) &&
        falls_short(in, in->bindings[system.holds->counted].values[0]))
        return tell(in, system.holds);
    return FMSS_OK;
}
