#include "analysis/planner/stage_costs.h"

#include "analysis/planner/cost.h"
#include "expr/trends.h"

typedef struct cost_reader {
    const design_problem *planning;
    compiled_system *terms;
    walk path;
    double *prices; /* By unknown. */
    arena *memory;
    fmss_error *error;
} cost_reader;

/* A sum that is divided by a number is a sum too. */
static bool put_price(void *context, expr e, expression_node node, expr *image)
{
    const cost_reader *r = context;
    expression_pool *pool = &r->terms->pool;
    (void)e;
    if (node.op == OP_UNKNOWN && node.index >= price_input_count(&r->planning->cost)) {
        *image = expression_constant(pool, r->prices[node.index]);
        return true;
    }
    if (node.op != OP_DIVIDE)
        return false;
    const expression_node by = expression_at(pool, walk_image(&r->path, node.arguments[1]));
    if (by.op != OP_CONSTANT || by.range.low == 0)
        return false;
    *image = expression_scale(pool, 1 / by.range.low, walk_image(&r->path, node.arguments[0]));
    return true;
}

static fmss_status pin_prices(cost_reader *r, pin_set *pins, expr *total)
{
    expression_pool *pool = &r->terms->pool;
    trend *trends = NULL;
    ALLOCATE(r->prices, r->terms->unknowns.count, r->memory, r->error);
    TRY(walk_from(&r->path, pool, *total, r->error));
    TRY(walk_trends(&r->path, pool, r->memory, &trends, r->error));
    for (size_t at = 0; at < r->path.nodes.count; at++) {
        const expression_node node = expression_at(pool, r->path.nodes.items[at]);
        if (node.op != OP_UNKNOWN || node.index < price_input_count(&r->planning->cost))
            continue;
        const interval cut = fuzzy_cut(&r->terms->numbers[node.index], pins->alpha);
        r->prices[node.index] = interval_end(cut, trend_side(trends[at], UPPER));
        TRY(pins_add(pins, r->terms, node.index, r->prices[node.index], true, r->error));
    }
    return walk_rewrite(&r->path, pool, pool, put_price, r, total, r->error);
}

static fmss_status add_term(cost_reader *r, expr term, summed_cost *out)
{
    const expression_pool *pool = &r->terms->pool;
    const size_t n = r->planning->decision_count;
    const expression_node whole = expression_at(pool, term);
    const bool is_scaled =
        whole.op == OP_PRODUCT && expression_at(pool, whole.arguments[0]).op == OP_CONSTANT;
    choice_set moved = {0};
    TRY(walk_from(&r->path, pool, term, r->error));
    for (size_t at = 0; at < r->path.nodes.count; at++) {
        const expr e = r->path.nodes.items[at];
        const expression_node node = expression_at(pool, e);
        if (node.op == OP_UNKNOWN && node.index < n) {
            APPEND(moved.decisions, node.index, r->memory, r->error);
        } else if (node.op == OP_UNKNOWN) {
            out->exists = out->exists && e == (is_scaled ? whole.arguments[1] : term);
            out->rates[node.index - n] +=
                is_scaled ? expression_at(pool, whole.arguments[0]).range.low : 1;
        }
    }
    APPEND(out->terms, moved, r->memory, r->error);
    return FMSS_OK;
}

fmss_status sum_up_cost(const design_problem *planning, pin_set *pins, arena *memory,
                        summed_cost *out, fmss_error *error)
{
    interval *box = NULL;
    price whole = {0};
    *out = (summed_cost){.exists = planning->cost_encloses};
    if (!out->exists)
        return FMSS_OK;
    TRY(cost_inputs(planning, memory, &box, error));
    TRY(price_over(&planning->cost, box, memory, &whole, error));
    cost_reader r = {planning, whole.terms, {.memory = memory}, .memory = memory, .error = error};
    expr total =
        planning->cost.value != NULL ? whole.total : expression_constant(&r.terms->pool, 0);
    TRY(pin_prices(&r, pins, &total));
    ALLOCATE(out->rates, planning->cost.measures.count, memory, error);
    const expression_node sum = expression_at(&r.terms->pool, total);
    for (size_t i = 0; i < (sum.op == OP_SUM ? sum.count : 1); i++)
        TRY(add_term(&r, sum.op == OP_SUM ? sum.arguments[i] : total, out));
    TRY(tape_compile(&r.terms->pool, 1, &total, memory, &out->whole, error));
    ALLOCATE(out->inputs, out->whole.input_count, memory, error);
    ALLOCATE(out->scratch, out->whole.scratch_size, memory, error);
    return FMSS_OK;
}

double summed_cost_at(const design_problem *planning, const summed_cost *cost,
                      const value_span *spans)
{
    interval total;
    for (size_t at = 0; at < cost->whole.input_count; at++) {
        const size_t i = cost->whole.unknowns[at];
        cost->inputs[at] = i < planning->decision_count
                               ? span_range(&planning->decisions[i], spans[i])
                               : interval_point(0);
    }
    tape_enclose(&cost->whole, cost->inputs, cost->scratch, &total);
    return total.low;
}
