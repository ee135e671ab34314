#include "model/bind/unknown.h"

#include "model/syntax/literal.h"

static fmss_status refuse_mixture(const binder *in, precedent added)
{
    const place first = in->first_unknown.where;
    const char *file = first.file == NULL ? "another place" : first.file;
    const char *at = first.line == 0
                         ? file
                         : arena_print(in->scratch, "%s:%zu:%zu", file, first.line, first.column);
    if (at == NULL)
        return OUT_OF_MEMORY(in->error);
    return REFUSE(in->error, added.where,
                  "this is %s, but the model has %s at %s; uncertain values (zigzag, linear) do "
                  "not mix with fuzzy values, variables or subsystems",
                  added.what, in->first_unknown.what, at);
}

static fmss_status keep_to_one_theory(binder *in, bool uncertain, precedent added)
{
    if (in->first_unknown.what == NULL) {
        in->first_unknown = added;
        in->bound->uncertain = uncertain;
    }
    return in->bound->uncertain == uncertain ? FMSS_OK : refuse_mixture(in, added);
}

fmss_status bind_unknown(binder *in, unknown added, fuzzy_number number, expr *out)
{
    *out = expression_unknown(in->pool, in->bound->unknowns.count, number.support);
    APPEND(in->bound->unknowns, added, in->memory, in->error);
    APPEND(in->numbers, number, in->memory, in->error);
    APPEND(in->supports, number.support, in->scratch, in->error);
    APPEND(in->cores, number.core, in->scratch, in->error);
    return FMSS_OK;
}

static fmss_status add_variable(binder *in, unknown added, distribution law, place where, expr *out)
{
    TRY(keep_to_one_theory(in, false, (precedent){"a variable", where}));
    if (in->needed) {
        added.random = arena_copy(in->memory, &law, 1, sizeof law);
        if (added.random == NULL)
            return OUT_OF_MEMORY(in->error);
        in->bound->variable_count++;
    }
    return bind_unknown(in, added, (fuzzy_number){.support = law.support, .core = law.support},
                        out);
}

fmss_status bind_literal(binder *in, const token *literal, const double *x, const char *name,
                         place where, expr *out)
{
    TRY(check_literal(literal, x, where, in->error));
    const unknown added = {.name = name};
    if (is_distribution(literal->kind))
        return add_variable(in, added, literal_distribution(literal, x), where, out);
    const fuzzy_number number = literal_number(literal, x);
    if (number.support.low == number.support.high) {
        *out = expression_constant(in->pool, number.support.low);
        return FMSS_OK;
    }
    const bool uncertain = literal->kind == TOKEN_ZIGZAG || literal->kind == TOKEN_LINEAR;
    TRY(keep_to_one_theory(in, uncertain,
                           (precedent){uncertain ? "an uncertain value" : "a fuzzy value", where}));
    return bind_unknown(in, added, number, out);
}

fmss_status bind_subsystem_unknown(binder *in, const system_part *part, expr *out)
{
    const unknown added = {.name = arena_print(in->memory, "%s.unavailability", part->name)};
    if (added.name == NULL)
        return OUT_OF_MEMORY(in->error);
    TRY(keep_to_one_theory(in, false, (precedent){"a subsystem", part->where}));
    return bind_unknown(in, added, (fuzzy_number){.support = {0, 1}, .core = {0, 1}}, out);
}
