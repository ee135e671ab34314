#include "analysis/simulation/earnings.h"

#include "analysis/sampling/sampler.h"
#include "model/net.h"
#include "solver/range.h"

enum {
    WIDE_RANKING = 32,
    WORK_OF_A_SEARCH = 300
};

typedef struct reward_builder {
    const reward_terms *terms;
    step_graph *g;
    net_reward *out;
    expression_pool *pool;
    arena *memory;
    walk path;
    fmss_status status;
    fmss_error *error;
} reward_builder;

/* ---- The k-th highest of many units ---------------------------------------------------------- */

/* Lists none unless all the arguments are units of crisp performance. */
static fmss_status list_values(reward_builder *b, expression_node ranking, size_t *count,
                               double **out)
{
    LIST(double) values = {0};
    *count = 0;
    for (size_t i = 0; i < ranking.count; i++) {
        const expression_node unit = expression_at(b->pool, ranking.arguments[i]);
        if (unit.op != OP_UNIT || part_of_unit(b->terms->system, unit) != unit.index)
            return FMSS_OK;
        for (size_t s = 0; s < unit.count; s++) {
            const expression_node worth = expression_at(b->pool, unit.arguments[s]);
            if (worth.op != OP_CONSTANT)
                return FMSS_OK;
            APPEND(values, worth.range.low, b->memory, b->error);
        }
    }
    *count = values.count;
    *out = values.items;
    return sort_distinct(count, *out, b->memory, b->error);
}

static fmss_status count_reaching(reward_builder *b, expression_node ranking, double value,
                                  expr *out)
{
    expr *terms = NULL;
    LIST(expr) reaches = {0};
    ALLOCATE(terms, ranking.count, b->memory, b->error);
    for (size_t i = 0; i < ranking.count; i++) {
        const expression_node unit = expression_at(b->pool, ranking.arguments[i]);
        reaches.count = 0;
        for (size_t s = 0; s < unit.count; s++) {
            const bool does = expression_at(b->pool, unit.arguments[s]).range.low >= value;
            APPEND(reaches, expression_constant(b->pool, does), b->memory, b->error);
        }
        terms[i] = expression_like(b->pool, unit, reaches.items);
    }
    *out = expression_apply(b->pool, OP_SUM, 0, ranking.count, terms);
    return FMSS_OK;
}

/* It is the highest value that k units reach. Those counts are sums, and so cheap to keep. */
static fmss_status rank_by_counts(reward_builder *b, expression_node ranking, expr *out)
{
    size_t count = 0;
    double *values = NULL;
    TRY(list_values(b, ranking, &count, &values));
    if (values == NULL || count > WIDE_RANKING)
        return FMSS_OK;
    *out = expression_constant(b->pool, values[0]);
    for (size_t i = 1; i < count; i++) {
        expr choice[] = {0, expression_constant(b->pool, values[i]), *out};
        TRY(count_reaching(b, ranking, values[i], &choice[0]));
        choice[0] =
            expression_at_least(b->pool, choice[0], expression_constant(b->pool, ranking.index));
        *out = expression_apply(b->pool, OP_IF, 0, COUNT_OF(choice), choice);
    }
    return FMSS_OK;
}

/* ---- The reward ------------------------------------------------------------------------------ */

/* Variables become givens, numbered on from the unknowns. The load follows, and then the ends. */
static size_t load_index(const compiled_system *system)
{
    return 2 * system->unknowns.count;
}

static fmss_status take_variable(reward_builder *b, expression_node variable, expr *given)
{
    *given = expression_given(b->pool, b->terms->system->unknowns.count + variable.index,
                              variable.range);
    APPEND(b->out->variables, ((graph_input){variable.index, graph_take(b->g, *given)}), b->memory,
           b->error);
    return FMSS_OK;
}

static fmss_status take_load(reward_builder *b, expression_node unit, expr *given)
{
    const tape *law = &b->terms->system->parts.items[unit.index].process.law;
    double *values = NULL;
    double *sums = NULL;
    ALLOCATE(values, unit.count, b->memory, b->error);
    double *moments = NULL;
    ALLOCATE(sums, unit.count, b->memory, b->error);
    ALLOCATE(moments, unit.count, b->memory, b->error);
    for (size_t s = 0; s < unit.count; s++) {
        const double chance = law->steps[law->outputs[s]].constant;
        values[s] = expression_at(b->pool, unit.arguments[s]).range.low;
        sums[s] = (s > 0 ? sums[s - 1] : 0) + chance;
        moments[s] = (s > 0 ? moments[s - 1] : 0) + chance * values[s];
    }
    *given = b->terms->over_rows
                 ? expression_constant(b->pool, 1)
                 : expression_given(b->pool, load_index(b->terms->system), unit.range);
    b->out->load = (table_load){
        unit.count, values, sums, moments, graph_take(b->g, *given), !b->terms->over_rows};
    return FMSS_OK;
}

static bool prepare_node(void *context, expr e, expression_node node, expr *image)
{
    reward_builder *b = context;
    const compiled_system *system = b->terms->system;
    *image = e;
    if (b->status != FMSS_OK)
        return true;
    if (node.op == OP_UNKNOWN && system->unknowns.items[node.index].random != NULL)
        b->status = take_variable(b, node, image);
    else if (node.op == OP_UNIT && system->parts.items[part_of_unit(system, node)].is_demand)
        b->status = take_load(b, node, image);
    else if (node.op == OP_KTH && node.count > WIDE_RANKING)
        b->status = rank_by_counts(b, node, image);
    return *image != e;
}

static fmss_status add_end(reward_builder *b, range_end edge, size_t index)
{
    step_graph *g = b->g;
    net_reward *out = b->out;
    const expr given = expression_given(b->pool, index, expression_at(b->pool, edge.part).range);
    performance_end added = {.end = edge.end, .step = graph_take(g, given)};
    uint32_t *givens = NULL;
    TRY(tape_compile(b->pool, 1, &edge.part, b->memory, &added.part, b->error));
    ALLOCATE(givens, added.part.input_count, b->memory, b->error);
    TRY(walk_from(&b->path, b->pool, edge.part, b->error));
    for (size_t i = 0; i < b->path.nodes.count; i++) {
        const expression_node node = expression_at(b->pool, b->path.nodes.items[i]);
        if (node.op != OP_UNKNOWN)
            continue;
        const bool is_given = node.depends == ON_GIVENS;
        givens[tape_input(&added.part, node.index)] =
            is_given ? graph_take(g, b->path.nodes.items[i]) : NO_TAG;
        added.moves = added.moves || is_given;
    }
    added.givens = givens;
    out->ends_move = out->ends_move || added.moves;
    APPEND(out->ends, added, b->memory, b->error);
    return FMSS_OK;
}

static fmss_status read_from_net(reward_builder *b, const event_net *net, expr *e)
{
    TRY(walk_from(&b->path, b->pool, *e, b->error));
    TRY(walk_rewrite(&b->path, b->pool, b->pool, prepare_node, b, e, b->error));
    TRY(b->status);
    return net_read(b->terms->system, net, *e, b->memory, e, b->error);
}

fmss_status net_reward_make(const reward_terms *terms, const event_net *net, step_graph *g,
                            net_reward *out, fmss_error *error)
{
    arena *memory = g->path.memory;
    const compiled_system *system = terms->system;
    reward_builder b = {terms, g, out, net->pool, memory, {.memory = memory}, .error = error};
    envelope shell = {.pool = b.pool, .first_range_end = load_index(system) + 1};
    expr root = terms->earned.root;
    expr demand = terms->demand;
    *out = (net_reward){.threshold_count = terms->earned.threshold_count, .where = system->where};
    if (out->threshold_count > 0)
        TRY(sort_numbers(out->threshold_count, terms->earned.thresholds, memory, &out->thresholds,
                         error));
    TRY(read_from_net(&b, net, &root));
    TRY(read_from_net(&b, net, &demand));
    if (!terms->at_point)
        TRY(envelope_end(&shell, root, terms->end, &root, error));
    for (size_t i = 0; i < shell.range_ends.count; i++)
        TRY(add_end(&b, shell.range_ends.items[i], shell.first_range_end + i));
    out->is_constant = expression_at(b.pool, root).op == OP_CONSTANT;
    out->root = graph_take(g, root);
    out->demand = graph_take(g, demand);
    return expression_status(b.pool, system->where, error);
}

/* ---- Reading it ------------------------------------------------------------------------------ */

/* A part has no value in a marking whose `if` does not take it. The work must not depend on what
 * the thread remembers. */
static fmss_status search_end(const performance_end *edge, const interval *box, workspace *w,
                              graph_values *v)
{
    const tape *part = &edge->part;
    interval *own = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(own, part->input_count, &w->scratch, w->error);
    for (size_t i = 0; i < part->input_count; i++)
        own[i] = edge->givens[i] == NO_TAG ? box[part->unknowns[i]]
                                           : interval_point(v->of[edge->givens[i]]);
    const memo_key key = {edge, &own->low, 2 * part->input_count, 0};
    const double *known = memo_find(&w->results, key);
    extreme found = {.value = known != NULL ? *known : (double)NAN};
    v->work += WORK_OF_A_SEARCH;
    if (known == NULL) {
        const fmss_status status =
            tape_extreme(part, own, edge->end, edge->moves ? TO_SEARCH : TO_PROVE, &w->scratch,
                         &found, NULL, w->error);
        TRY(status == FMSS_BAD_INPUT ? FMSS_OK : status);
        memo_store(&w->results, key, 1, &found.value);
    }
    graph_set(v, edge->step, found.value);
    return FMSS_OK;
}

fmss_status net_reward_cut(const net_reward *r, const interval *box, bool moving, workspace *w,
                           graph_values *v)
{
    for (const performance_end *edge = r->ends.items; edge < r->ends.items + r->ends.count; edge++)
        if (edge->moves == moving && edge->part.step_count == 1)
            graph_set(v, edge->step, interval_end(box[edge->part.unknowns[0]], edge->end));
        else if (edge->moves == moving)
            TRY(search_end(edge, box, w, v));
    return FMSS_OK;
}

/* The mean over the rows of the lesser of the load and a supply. */
static double load_served(const table_load *load, double supply)
{
    const size_t k = state_picked(load->count, load->values, supply);
    const double rest = load->sums[load->count - 1] - (k > 0 ? load->sums[k - 1] : 0);
    return (k > 0 ? load->moments[k - 1] : 0) + rest * lesser(supply, load->values[k]);
}

static earning earning_over_rows(const table_load *load, double performance, double scale)
{
    const double demand = scale * load_served(load, INFINITY);
    return (earning){scale > 0 ? scale * load_served(load, performance / scale)
                               : lesser(performance, demand),
                     demand, 0};
}

fmss_status net_reward_read(const net_reward *r, const interval *box, workspace *w, graph_values *v,
                            earning *out)
{
    if (r->ends_move) {
        TRY(net_reward_cut(r, box, true, w, v));
        graph_update(v);
    }
    const double value = v->of[r->root];
    const double demand = v->of[r->demand];
    if (!(fabs(value) + fabs(demand) < 1e150))
        return REFUSE(w->error, r->where,
                      "in some history, the system or the demand has no value or one that is too "
                      "large; bound it with clamp(...)");
    if (r->threshold_count > 0)
        *out = (earning){1, 1, (uint32_t)count_up_to(r->threshold_count, r->thresholds, value)};
    else if (r->load.count > 0 && !r->load.is_drawn)
        *out = earning_over_rows(&r->load, value, demand);
    else
        *out = (earning){value, demand, 0};
    return FMSS_OK;
}
