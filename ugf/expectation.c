/* An unknown that moves every joint state the same way is pinned at its end before anything is
 * composed. Most models are then crisp, and their terms are plain numbers. */
#include "ugf/expectation.h"

#include "base/count.h"
#include "base/sort.h"
#include "expr/trends.h"
#include "ugf/compose.h"
#include "ugf/weights.h"

enum {
    USUAL_BUDGET = 1 << 15,
    MOST_TERMS = 1 << 22,
    MOST_WORK = 1 << 26,
    USUAL_GROWTH = 512,  /* The nodes that composing adds to a pool. */
    PRODUCTS_A_TERM = 50 /* That take as long as making and merging one. */
};

/* Puts the unknowns where they stand for one bound, and for one draw of those that are random. */
typedef struct placing {
    composer *c;
    const bool *drawn;
    const double *draw; /* NULL for any. */
    remainder_list remainders;
} placing;

static expr unknown_in_box(composer *c, size_t u)
{
    const interval cut = isnan(c->witness[u]) ? c->box[u] : interval_point(c->witness[u]);
    return cut.low == cut.high ? expression_constant(c->pool, cut.low)
                               : expression_unknown(c->pool, u, cut);
}

/* It is kept within its own cut, so that no term gets a value that the box would not give it. */
static expr remainder_in_box(composer *c, const remainder_rule *rule)
{
    const interval cut = c->box[rule->unknown];
    expr left = expression_constant(c->pool, rule->total);
    for (size_t i = 0; i < rule->others.count; i++)
        left = expression_subtract(c->pool, left, unknown_in_box(c, rule->others.items[i]));
    const interval range = expression_at(c->pool, left).range;
    if (margin(range.low, cut.low) < 0)
        left = expression_binary(c->pool, OP_MAX, left, expression_constant(c->pool, cut.low));
    if (margin(range.high, cut.high) > 0)
        left = expression_binary(c->pool, OP_MIN, left, expression_constant(c->pool, cut.high));
    return left;
}

static bool put_in_box(void *context, expr e, expression_node node, expr *image)
{
    const placing *at = context;
    composer *c = at->c;
    (void)e;
    if (node.op != OP_UNKNOWN)
        return false;
    if (at->drawn != NULL && at->drawn[node.index]) {
        *image = at->draw != NULL ? expression_constant(c->pool, at->draw[node.index])
                                  : expression_given(c->pool, node.index, node.range);
        return true;
    }
    *image = unknown_in_box(c, node.index);
    for (size_t i = 0; i < at->remainders.count; i++)
        if (at->remainders.items[i].unknown == node.index &&
            c->box[node.index].low < c->box[node.index].high)
            *image = remainder_in_box(c, &at->remainders.items[i]);
    return true;
}

/* Pinning one unknown narrows the ranges above it, which may settle another. Leaves the root's
 * walk in `path`, and its trends in `out`. */
static fmss_status pin_unknowns(placing *at, expr *root, trend **out)
{
    composer *c = at->c;
    for (;;) {
        bool pinned = false;
        TRY(walk_from(&c->path, c->pool, *root, c->error));
        TRY(walk_trends(&c->path, c->pool, c->memory, out, c->error));
        for (size_t i = 0; i < c->path.nodes.count; i++) {
            const expression_node node = expression_at(c->pool, c->path.nodes.items[i]);
            if (node.op == OP_UNKNOWN && node.depends == ON_UNKNOWNS && (*out)[i] != MIXED) {
                c->witness[node.index] = interval_end(node.range, trend_side((*out)[i], c->end));
                pinned = true;
            }
        }
        if (!pinned)
            return FMSS_OK;
        TRY(walk_rewrite(&c->path, c->pool, c->pool, put_in_box, at, root, c->error));
    }
}

/* Whether performance `a` is no worse than `b`, at any point of the box. */
static bool is_no_worse(composer *c, expr a, expr b)
{
    return a == b || expression_at(c->pool, a).range.low >= expression_at(c->pool, b).range.high ||
           expression_at(c->pool, expression_subtract(c->pool, a, b)).range.low >= 0;
}

static fmss_status rank_states(composer *c, expression_node unit, trend effect, const double **out)
{
    double *ranks = NULL;
    ALLOCATE(ranks, unit.count, c->memory, c->error);
    *out = effect == MIXED ? NULL : ranks;
    if (effect == MIXED || effect == FLAT)
        return FMSS_OK;
    for (size_t s = 0; s < unit.count; s++)
        ranks[s] = interval_middle(expression_at(c->pool, unit.arguments[s]).range);
    keyed *order = NULL;
    arena_reset(&c->scratch);
    TRY(sort_numbers(unit.count, ranks, &c->scratch, &order, c->error));
    for (size_t i = 1; i < unit.count && *out != NULL; i++) {
        const expr lower = unit.arguments[order[i - 1].position];
        const expr higher = unit.arguments[order[i].position];
        if (!is_no_worse(c, higher, lower) ||
            (order[i - 1].key == order[i].key && !is_no_worse(c, lower, higher)))
            *out = NULL;
    }
    for (size_t s = 0; s < unit.count && effect == FALLING; s++)
        ranks[s] = -ranks[s];
    return expression_status(c->pool, NOWHERE, c->error);
}

/* Opens an input for each component in the walk, and ranks its states. */
static fmss_status rank_inputs(composer *c, const trend *trends, const double *const **out)
{
    LIST(expr) units = {0};
    LIST(trend) effects = {0};
    for (size_t i = 0; i < c->path.nodes.count; i++) {
        const expression_node node = expression_at(c->pool, c->path.nodes.items[i]);
        bundle states;
        if (node.op != OP_UNIT)
            continue;
        TRY(composer_input(c, node, &states));
        if (units.count < c->polynomial->inputs.count) {
            APPEND(units, c->path.nodes.items[i], c->memory, c->error);
            APPEND(effects, FLAT, c->memory, c->error);
        }
        trend *effect = &effects.items[c->input_of.items[node.index] - 1];
        *effect = trend_join(*effect, trends[i]);
    }
    const double **ranks = NULL;
    ALLOCATE(ranks, units.count, c->memory, c->error);
    for (size_t i = 0; i < units.count; i++)
        TRY(rank_states(c, expression_at(c->pool, units.items[i]), effects.items[i], &ranks[i]));
    *out = ranks;
    return FMSS_OK;
}

/* The sum over the draws. It is not divided by their number, as only its extreme points are of use.
 */
static fmss_status weigh_draws(composer *c, const expectation_request *request, expr root,
                               weighing *sum)
{
    const draws *pilot = request->pilot;
    for (size_t i = 0; i < pilot->count; i++) {
        placing at = {c, pilot->drawn, .draw = pilot->values + i * request->unknown_count};
        expr drawn = 0;
        TRY(walk_from(&c->path, c->pool, root, c->error));
        TRY(walk_rewrite(&c->path, c->pool, c->pool, put_in_box, &at, &drawn, c->error));
        TRY(weigh_expression(c, drawn, request->measured, sum));
    }
    return FMSS_OK;
}

/* Readies the composer, and copies the root into its pool with the unknowns pinned. */
static fmss_status begin(composer *c, const expectation_request *request, expr *root,
                         trend **trends)
{
    placing at = {c, request->pilot == NULL ? NULL : request->pilot->drawn, NULL,
                  request->remainders};
    TRY(composer_open(c, request->unknown_count));
    ALLOCATE(c->witness, request->unknown_count, c->memory, c->error);
    for (size_t u = 0; u < request->unknown_count; u++) {
        const bool known = request->trends != NULL && request->trends[u] != MIXED &&
                           c->box[u].low < c->box[u].high;
        c->witness[u] =
            known ? interval_end(c->box[u], trend_side(request->trends[u], c->end)) : (double)NAN;
    }
    TRY(walk_from(&c->path, request->pool, request->measured.root, c->error));
    if (!expression_reserve(c->pool, c->path.nodes.count +
                                         lesser_size(3 * c->path.nodes.count, USUAL_GROWTH)))
        return OUT_OF_MEMORY(c->error);
    TRY(walk_rewrite(&c->path, request->pool, c->pool, put_in_box, &at, root, c->error));
    at.remainders.count = 0;
    return pin_unknowns(&at, root, trends);
}

static fmss_status build_expectation(composer *c, const expectation_request *request,
                                     expectation *out)
{
    expr root = 0;
    trend *trends = NULL;
    const double *const *ranks = NULL;
    weighing sum = {0};
    TRY(begin(c, request, &root, &trends));
    TRY(rank_inputs(c, trends, &ranks));
    TRY(request->pilot != NULL ? weigh_draws(c, request, root, &sum)
                               : weigh_expression(c, root, request->measured, &sum));
    *out = (expectation){.witness = c->witness, .conflict = c->conflict, .rounded = c->rounded};
    TRY(weighing_close(c, &sum, request->measured, &out->goal, &out->lengths));
    out->goal.ranks = ranks;
    out->cost = (double)c->polynomial->cost + PRODUCTS_A_TERM * (double)(MOST_WORK - c->work_left);
    return FMSS_OK;
}

static fmss_status find_extreme(composer *c, const expectation_request *request,
                                furthest_state *out)
{
    expr root = 0;
    trend *trends = NULL;
    ugf function;
    TRY(begin(c, request, &root, &trends));
    TRY(compose(c, root, (term_role){WHOLE_LINE, RISING}, &function));
    const term last = function.terms[request->end == LOWER ? 0 : function.slots.count - 1];
    *out = (furthest_state){last.range.low, c->unproved == 0 && !c->rounded,
                            c->conflict ? NULL : c->witness};
    return FMSS_OK;
}

static composer composer_for(const expectation_request *request, expression_pool *pool,
                             fmss_error *error)
{
    return (composer){.pool = pool,
                      .box = request->box,
                      .end = request->end,
                      .as_found = request->as_found,
                      .budget = request->budget > 0 ? request->budget : USUAL_BUDGET,
                      .most_terms = MOST_TERMS,
                      .work_left = MOST_WORK,
                      .watch = request->watch,
                      .error = error};
}

fmss_status ugf_expectation(const expectation_request *request, arena *memory, expectation *out,
                            fmss_error *error)
{
    expression_pool pool = {.memory = memory};
    composer c = composer_for(request, &pool, error);
    const fmss_status status = build_expectation(&c, request, out);
    composer_close(&c);
    return status;
}

fmss_status ugf_extreme(const expectation_request *request, arena *memory, furthest_state *out,
                        fmss_error *error)
{
    expression_pool pool = {.memory = memory};
    composer c = composer_for(request, &pool, error);
    const fmss_status status = find_extreme(&c, request, out);
    composer_close(&c);
    return status;
}
