/* The terms of both sides stand in one rising line. Each gap in it counts with the probability that
 * the supply is below it and the demand above. */
#include "ugf/shortfall.h"

#include "ugf/compose.h"
#include "ugf/role.h"

enum {
    DEMAND,
    SUPPLY
};

static fmss_status add_gate(composer *c, const ugf sides[2], uint32_t *slot)
{
    const size_t length = (size_t)sides[DEMAND].slots.count + sides[SUPPLY].slots.count;
    struct line_stop *line = NULL;
    uint32_t passed[2] = {0, 0};
    double last = 0;
    ALLOCATE(line, length, c->memory, c->error);
    for (size_t at = 0; at < length; at++) {
        double next[2];
        for (size_t s = 0; s < 2; s++)
            next[s] = passed[s] < sides[s].slots.count ? sides[s].terms[passed[s]].range.low
                                                       : WHOLE_LINE.high;
        const size_t own = next[DEMAND] <= next[SUPPLY] ? (size_t)DEMAND : SUPPLY;
        line[at] = (struct line_stop){sides[own].slots.first + passed[own]++, own == DEMAND,
                                      at == 0 ? 0 : margin(next[own], last)};
        last = next[own];
    }
    const gate added = {GATE_SHORTFALL,       0,
                        sides[DEMAND].slots,  sides[SUPPLY].slots,
                        composer_slots(c, 1), {.line = line}};
    *slot = added.out.first;
    TRY(composer_spend(c, length, 0));
    return composer_gate(c, added, length);
}

/* The place of the margin in max(0, margin), or 2 if the node is no such thing. */
static size_t find_margin(const composer *c, expression_node node)
{
    for (size_t i = 0; node.op == OP_MAX && node.count == 2 && i < 2; i++) {
        const expression_node other = expression_at(c->pool, node.arguments[1 - i]);
        if (expression_at(c->pool, node.arguments[i]).op == OP_MARGIN && other.op == OP_CONSTANT &&
            other.range.low == 0)
            return i;
    }
    return 2;
}

fmss_status ugf_shortfall(composer *c, expr e, uint32_t *slot)
{
    expression_node node = expression_at(c->pool, e);
    term_role purpose = {WHOLE_LINE, RISING};
    term_role *roles = NULL;
    const size_t inner = find_margin(c, node);
    *slot = 0;
    if (inner < 2) {
        TRY(argument_roles(c, node, purpose, &roles));
        purpose = roles[inner];
        node = expression_at(c->pool, node.arguments[inner]);
    } else if (node.op != OP_MARGIN || node.range.low < 0) {
        return FMSS_OK;
    }

    ugf sides[2];
    bool apart = false;
    TRY(compose_apart(c, node, purpose, sides, &apart));
    return apart ? add_gate(c, sides, slot) : FMSS_OK;
}
