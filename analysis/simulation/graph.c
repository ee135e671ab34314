#include "analysis/simulation/graph.h"

#include "base/count.h"
#include "markov/net.h"

enum {
    WIDEST_TOTAL = 8,
    WIDEST_OPERATION = 16
};

/* ---- Building -------------------------------------------------------------------------------- */

static uint32_t add_step(step_graph *g, graph_step step)
{
    arena *memory = g->path.memory;
    if (step.f.count > 0)
        step.arguments = arena_copy(memory, step.arguments, step.f.count, sizeof *step.arguments);
    g->out_of_memory = g->out_of_memory || (step.f.count > 0 && step.arguments == NULL) ||
                       !LIST_RESERVE(g->steps, 1, memory);
    if (g->out_of_memory)
        return 0;
    g->widest = greater_size(g->widest, step.f.count);
    g->steps.items[g->steps.count] = step;
    return (uint32_t)g->steps.count++;
}

/* For an associative step. */
static uint32_t add_tree(step_graph *g, graph_step step, size_t widest)
{
    uint32_t branches[WIDEST_OPERATION];
    const size_t count = step.f.count;
    if (count == 1)
        return step.arguments[0];
    if (count <= widest)
        return add_step(g, step);
    const size_t width = lesser_size(widest, (count + widest - 1) / widest);
    for (size_t i = 0; i < width; i++) {
        graph_step branch = step;
        branch.arguments += count * i / width;
        branch.f.count = count * (i + 1) / width - count * i / width;
        branches[i] = add_tree(g, branch, widest);
    }
    step.arguments = branches;
    step.f.count = width;
    return add_step(g, step);
}

uint32_t graph_new_input(step_graph *g, double first_value)
{
    return add_step(g, (graph_step){STEP_INPUT, .constant = first_value});
}

void graph_begin(const expression_pool *pool, size_t stock_count, arena *memory, step_graph *out)
{
    *out = (step_graph){.pool = pool, .path.memory = memory};
    for (size_t s = 0; s < stock_count; s++)
        (void)graph_new_input(out, 0);
}

uint32_t graph_operation(step_graph *g, application f, const uint32_t *arguments)
{
    const graph_step step = {STEP_OPERATION, NO_TAG, f, arguments, 0};
    return operation_is_symmetric(f.op) && f.op != OP_KTH ? add_tree(g, step, WIDEST_OPERATION)
                                                          : add_step(g, step);
}

uint32_t graph_total(step_graph *g, size_t count, const uint32_t *weights)
{
    return add_tree(g, (graph_step){STEP_TOTAL, NO_TAG, {.count = count}, weights, 0},
                    WIDEST_TOTAL);
}

uint32_t graph_weight(step_graph *g, uint32_t how_many, uint32_t each, uint32_t tag)
{
    const uint32_t factors[] = {how_many, each};
    return add_step(g, (graph_step){STEP_WEIGHT, tag, {.count = 2}, factors, 0});
}

void graph_watch(step_graph *g, size_t count, const uint32_t *steps, uint32_t tag)
{
    (void)add_step(g, (graph_step){STEP_WATCH, tag, {.count = count}, steps, 0});
    g->watch_count++;
}

static uint32_t take_unknown(step_graph *g, uint32_t index)
{
    if (index >= FIRST_STOCK)
        return index - FIRST_STOCK;
    const graph_input added = {index, graph_new_input(g, 0)};
    g->out_of_memory = g->out_of_memory || !LIST_RESERVE(g->inputs, 1, g->path.memory);
    if (!g->out_of_memory)
        g->inputs.items[g->inputs.count++] = added;
    return added.step;
}

static uint32_t take_node(step_graph *g, expression_node node)
{
    if (node.op == OP_CONSTANT)
        return graph_new_input(g, node.range.low);
    if (node.op == OP_UNKNOWN)
        return take_unknown(g, node.index);
    uint32_t *arguments = arena_allocate(g->path.memory, node.count, sizeof *arguments);
    g->out_of_memory = g->out_of_memory || arguments == NULL;
    if (g->out_of_memory)
        return 0;
    for (size_t i = 0; i < node.count; i++)
        arguments[i] = g->taken.items[walk_position(&g->path, node.arguments[i])];
    return graph_operation(g, node_application(node), arguments);
}

uint32_t graph_take(step_graph *g, expr e)
{
    g->out_of_memory =
        g->out_of_memory || walk_add(&g->path, g->pool, e, NULL) != FMSS_OK ||
        !LIST_RESERVE(g->taken, g->path.nodes.count - g->taken.count, g->path.memory);
    if (g->out_of_memory)
        return 0;
    for (; g->taken.count < g->path.nodes.count; g->taken.count++)
        g->taken.items[g->taken.count] =
            take_node(g, expression_at(g->pool, g->path.nodes.items[g->taken.count]));
    return g->taken.items[walk_position(&g->path, e)];
}

fmss_status graph_finish(step_graph *g, fmss_error *error)
{
    const graph_step *steps = g->steps.items;
    const size_t count = g->steps.count;
    if (g->out_of_memory)
        return OUT_OF_MEMORY(error);
    ALLOCATE(g->first_user, count + 2, g->path.memory, error);
    for (size_t at = 0; at < count; at++)
        for (size_t i = 0; i < steps[at].f.count; i++)
            g->first_user[steps[at].arguments[i] + 2]++;
    for (size_t at = 0; at < count; at++)
        g->first_user[at + 2] += g->first_user[at + 1];
    ALLOCATE(g->users, g->first_user[count + 1], g->path.memory, error);
    for (uint32_t at = 0; at < count; at++)
        for (size_t i = 0; i < steps[at].f.count; i++)
            g->users[g->first_user[steps[at].arguments[i] + 1]++] = at;
    return FMSS_OK;
}

/* ---- Values ---------------------------------------------------------------------------------- */

fmss_status graph_open(const step_graph *g, arena *memory, graph_values *out, fmss_error *error)
{
    *out = (graph_values){.graph = g};
    ALLOCATE(out->of, g->steps.count, memory, error);
    ALLOCATE(out->stale, g->steps.count / 64 + 1, memory, error);
    ALLOCATE(out->stale_words, g->steps.count / 4096 + 1, memory, error);
    ALLOCATE(out->arguments, g->widest, memory, error);
    ALLOCATE(out->woken, g->watch_count, memory, error);
    ALLOCATE(out->is_woken, g->watch_count, memory, error);
    for (uint32_t at = 0; at < g->steps.count; at++) {
        out->of[at] = g->steps.items[at].constant;
        if (g->steps.items[at].role != STEP_INPUT)
            graph_touch(out, at);
    }
    return FMSS_OK;
}

void graph_wake(graph_values *v, uint32_t tag)
{
    if (!v->is_woken[tag])
        v->woken[v->woken_count++] = tag;
    v->is_woken[tag] = true;
}

void graph_wake_all(graph_values *v)
{
    graph_clear_woken(v);
    for (uint32_t tag = 0; tag < v->graph->watch_count; tag++)
        graph_wake(v, tag);
}

static double value_of(graph_values *v, const graph_step *step)
{
    const uint32_t *arguments = step->arguments;
    double sum = 0;
    switch (step->role) {
    case STEP_WEIGHT:
        sum = v->of[arguments[0]] * v->of[arguments[1]];
        return v->of[arguments[0]] == 0 ? 0 : sum >= 0 ? sum : (double)NAN;
    case STEP_TOTAL:
        for (size_t i = 0; i < step->f.count; i++)
            sum += v->of[arguments[i]];
        return sum;
    case STEP_WATCH:
        graph_wake(v, step->tag);
        return 0;
    default:
        for (size_t i = 0; i < step->f.count; i++)
            v->arguments[i] = v->of[arguments[i]];
        v->work += step->f.op == OP_FLOW ? 4 * step->f.count : step->f.count / 8;
        return operation_value(step->f, v->arguments);
    }
}

/* A step's users come after it, so one pass in rising order meets each stale step once. */
void graph_update(graph_values *v)
{
    const graph_step *steps = v->graph->steps.items;
    for (size_t block = 0; block <= v->graph->steps.count / 4096; block++)
        for (; v->stale_words[block] != 0; v->stale_words[block] &= v->stale_words[block] - 1) {
            const size_t word = 64 * block + (size_t)__builtin_ctzll(v->stale_words[block]);
            while (v->stale[word] != 0) {
                const uint32_t at =
                    (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(v->stale[word]);
                v->stale[word] &= v->stale[word] - 1;
                graph_set(v, at, value_of(v, &steps[at]));
                v->work++;
            }
        }
}

void graph_clear_woken(graph_values *v)
{
    while (v->woken_count > 0)
        v->is_woken[v->woken[--v->woken_count]] = false;
}

/* Rounding may leave `*left` past the last weight above 0, which is then the one. */
static uint32_t branch_at(const graph_values *v, const graph_step *total, double *left)
{
    uint32_t last = 0;
    for (size_t i = 0; i < total->f.count; i++) {
        const double weight = v->of[total->arguments[i]];
        if (*left < weight)
            return total->arguments[i];
        *left -= weight;
        last = weight > 0 ? total->arguments[i] : last;
    }
    return last;
}

uint32_t graph_pick(const graph_values *v, uint32_t total, double share)
{
    const graph_step *steps = v->graph->steps.items;
    const graph_step *step = &steps[total];
    double left = share * v->of[total];
    while (step->tag == NO_TAG) {
        if (step->role == STEP_WEIGHT)
            left /= v->of[step->arguments[0]];
        step = &steps[step->role == STEP_WEIGHT ? step->arguments[1] : branch_at(v, step, &left)];
    }
    return step->tag;
}
