/* A minimum, a maximum or a comparison of crisp functions, in time that grows with the sum of
 * their sizes and not with the product. The terms of both stand in one line, and what a pair
 * comes to is settled by the later of the two. */
#include "ugf/composer.h"

bool sweep_suits(application f, role purpose)
{
    return f.op == OP_MIN || f.op == OP_MAX ||
           (f.op == OP_MARGIN && purpose.window.low == 0 && purpose.window.high < 0);
}

/* Fills in whose term each place of the line is, and what it comes to with the last term before it
 * of the other side. Gives the first place that has one. */
static size_t line_up(application f, const ugf sides[2], uint8_t *owner, term *raw)
{
    const bool falling = f.op != OP_MAX;
    size_t passed[2] = {0, 0};
    double last[2] = {0, 0};
    size_t first_paired = 0;
    for (size_t at = 0; at < (size_t)sides[0].slots.count + sides[1].slots.count; at++) {
        double next[2];
        for (size_t s = 0; s < 2; s++) {
            const size_t left = sides[s].slots.count - passed[s];
            next[s] = left == 0 ? interval_end(WHOLE_LINE, falling ? LOWER : UPPER)
                                : sides[s].terms[falling ? left - 1 : passed[s]].range.low;
        }
        const double lead = f.op == OP_MARGIN ? margin(next[0], next[1]) : next[0] - next[1];
        const uint8_t own = falling ? lead < 0 : lead > 0;
        owner[at] = own;
        last[own] = next[own];
        passed[own]++;
        raw[at] = term_crisp(operation_value(f, last));
        if (passed[1 - own] == 0)
            first_paired = at + 1;
    }
    return first_paired;
}

fmss_status ugf_sweep(composer *c, application f, ugf a, ugf b, role purpose, ugf *out)
{
    const ugf sides[] = {a, b};
    const size_t length = (size_t)a.slots.count + b.slots.count;
    term *raw = NULL;
    uint8_t *owner = NULL;
    TRY(composer_spend(c, length, 0));
    ALLOCATE(raw, length, &c->raw, c->error);
    ALLOCATE(owner, length, &c->raw, c->error);

    /* Terms ahead of the whole other side settle no pair, and must add no term to the result. */
    const size_t first_paired = line_up(f, sides, owner, raw);
    for (size_t at = 0; at < first_paired; at++)
        raw[at] = raw[first_paired];

    merger merged;
    TRY(settle(c, length, raw, purpose, &merged));
    *out = ugf_fresh(c, &merged);
    if (merged.count == 1)
        return FMSS_OK;
    for (size_t at = 0; at < length; at++)
        merged.place[at] = 2 * merged.place[at] + owner[at];
    return composer_gate(
        c, (gate){GATE_SWEEP, f.op != OP_MAX, a.slots, b.slots, out->slots, {merged.place}},
        length);
}
