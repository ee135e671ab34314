/* Zadeh's extension principle: each measure is the expected value of an expression, bounded over
 * the box. */
#include "analysis/bounds/bounds.h"
#include "analysis/methods.h"

static expr measure_expression(problem *source, measure quantity)
{
    expression_pool *pool = &source->pool;
    const expr meets = expression_at_least(pool, source->system, source->demand);
    switch (quantity) {
    case AVAILABILITY:
        return meets;
    case UNAVAILABILITY:
        /* The mean of a bare 1 - meets would be taken as a difference, and lose a small one. */
        return expression_unary(pool, OP_ABS,
                                expression_subtract(pool, expression_constant(pool, 1), meets));
    case DEFICIENCY:
        return expression_binary(
            pool, OP_MAX, expression_constant(pool, 0),
            expression_binary(pool, OP_MARGIN, source->demand, source->system));
    default:
        return source->system;
    }
}

fmss_status extension_rows(study *s, measure quantity)
{
    grid bounds;
    const expr root = measure_expression(s->problem, quantity);
    TRY(expression_status(&s->problem->pool, s->problem->where, s->error));
    TRY(bound_expectation(s, root, &bounds));
    return study_add_rows(
        s,
        (row_set){.quantity = quantity, .way = EXTENSION, .subject = "system", .table = &bounds});
}
