/* An associative operation on many functions, two at a time. */
#include "ugf/composer.h"

/* Addends come in one at a time, and the window narrows as fewer are left to come. */
static fmss_status fold_sum(composer *c, operands *parts, role purpose, ugf *out)
{
    const application add = {OP_SUM, 0, 2};
    interval *rest = NULL;
    ALLOCATE(rest, parts->count, c->memory, c->error);
    for (size_t i = parts->count - 1; i > 0; i--)
        rest[i - 1] = interval_add(rest[i], expression_at(c->pool, parts->nodes[i]).range);

    *out = parts->functions[0];
    for (size_t i = 1; i + 1 < parts->count; i++) {
        const role partial = {window_before_adding(purpose.window, rest[i]), purpose.effect};
        TRY(ugf_combine(c, add, *out, parts->functions[i], partial, out));
    }
    operands_release(c, parts);
    return ugf_combine(c, add, *out, parts->functions[parts->count - 1], purpose, out);
}

fmss_status ugf_fold(composer *c, operation op, operands *parts, role inner, role purpose, ugf *out)
{
    if (op == OP_SUM)
        return fold_sum(c, parts, purpose, out);

    /* In rounds, as in a tournament, so that a term is handled a few times and not once a part. */
    const application f = {op, 0, 2};
    const role partial = {inner.window, purpose.effect};
    ugf *field = parts->functions;
    for (size_t count = parts->count; count > 2; count = (count + 1) / 2) {
        for (size_t i = 0; i + 1 < count; i += 2)
            TRY(ugf_combine(c, f, field[i], field[i + 1], partial, &field[i / 2]));
        if (count % 2 == 1)
            field[count / 2] = field[count - 1];
    }
    operands_release(c, parts);
    return ugf_combine(c, f, field[0], field[1], purpose, out);
}
