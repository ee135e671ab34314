#include "model/net/crisp.h"

#include "expr/walk.h"

enum {
    MOST_CASES = 1 << 14
};

typedef struct case_splitter {
    expression_pool *pool;
    walk path;
    expr stock, value;
    size_t cases;
    fmss_error *error;
} case_splitter;

static bool fix_stock(void *context, expr e, expression_node node, expr *image)
{
    const case_splitter *s = context;
    (void)node;
    *image = s->value;
    return e == s->stock;
}

/* One under the first node in which stocks and unknowns meet. */
static bool find_stock(const case_splitter *s, expr *out)
{
    size_t at = 0;
    while (at < s->path.nodes.count &&
           expression_at(s->pool, s->path.nodes.items[at]).depends != (ON_UNKNOWNS | ON_GIVENS))
        at++;
    if (at == s->path.nodes.count)
        return false;
    *out = s->path.nodes.items[at];
    for (expression_node node = expression_at(s->pool, *out); node.count > 0;
         node = expression_at(s->pool, *out)) {
        const expr *argument = node.arguments;
        while (!(expression_at(s->pool, *argument).depends & ON_GIVENS))
            argument++;
        *out = *argument;
    }
    return true;
}

static fmss_status split_cases(case_splitter *s, expr e, expr *out)
{
    expr stock = 0;
    *out = e;
    TRY(walk_from(&s->path, s->pool, e, s->error));
    if (!find_stock(s, &stock))
        return FMSS_OK;
    const size_t most = (size_t)expression_at(s->pool, stock).range.high;
    for (size_t tokens = 0; tokens <= most && s->cases++ < MOST_CASES; tokens++) {
        s->stock = stock;
        s->value = expression_constant(s->pool, (double)tokens);
        expr choice[] = {expression_at_least(s->pool, stock, s->value), 0, *out};
        TRY(walk_from(&s->path, s->pool, e, s->error));
        TRY(walk_rewrite(&s->path, s->pool, s->pool, fix_stock, s, &choice[1], s->error));
        TRY(split_cases(s, choice[1], &choice[1]));
        *out = expression_apply(s->pool, OP_IF, 0, COUNT_OF(choice), choice);
    }
    return FMSS_OK;
}

fmss_status make_crisp(const event_net *net, place where, expr *e, fmss_error *error)
{
    arena scratch = {0};
    case_splitter s = {net->pool, {.memory = &scratch}, .error = error};
    const fmss_status status = split_cases(&s, *e, e);
    arena_free(&scratch);
    if (status != FMSS_OK ||
        (s.cases <= MOST_CASES && !(expression_at(net->pool, *e).depends & ON_UNKNOWNS)))
        return status;
    return REFUSE(error, where,
                  "the number that run must be crisp in every state, but this depends on a fuzzy "
                  "value; count states with units_in");
}
