/* A minimum, a maximum or `stages` of many functions, two at a time. */
#include "ugf/composer.h"

fmss_status ugf_fold(composer *c, operation op, operands *parts, role inner, role purpose, ugf *out)
{
    /* In rounds, as in a tournament, so that a term is handled a few times and not once a part. */
    const application f = {op, 0, 2, NULL};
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
