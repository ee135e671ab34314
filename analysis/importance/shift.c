#include "analysis/importance/shift.h"

#include "analysis/importance/held_measure.h"
#include "expr/walk.h"

enum {
    SHORTEST_SUM = 12
};

static bool is_plain_unit(const expression_pool *pool, expression_node node)
{
    for (size_t i = 0; node.op == OP_UNIT && i < node.count; i++)
        if (expression_at(pool, node.arguments[i]).depends & ON_UNITS)
            return false;
    return node.op == OP_UNIT;
}

/* Lists the components that the system adds up, and walks through all else. */
static fmss_status sort_addends(const study *s, expression_node sum, walk *rest, shifts *out)
{
    const expression_pool *pool = &s->system->pool;
    TRY(walk_add(rest, pool, s->system->demand, s->error));
    for (size_t i = 0; i < sum.count; i++) {
        const expression_node node = expression_at(pool, sum.arguments[i]);
        shifted_component part = {.index = node.index};
        if (!is_plain_unit(pool, node)) {
            TRY(walk_add(rest, pool, sum.arguments[i], s->error));
        } else if (node.copy == 0 && node.depends & ON_UNKNOWNS) {
            TRY(tape_compile(pool, node.count, node.arguments, s->memory, &part.performance,
                             s->error));
            APPEND(out->parts, part, s->memory, s->error);
        }
    }
    return FMSS_OK;
}

static fmss_status move_system(const importance_study *asked, double offset, importance_study *out)
{
    compiled_system *source = asked->s->system;
    const expr system = source->performance;
    *out = *asked;
    source->performance = expression_binary(&source->pool, OP_SUM, system,
                                            expression_constant(&source->pool, offset));
    const fmss_status status = system_measure_make(asked->s, asked->solved, &out->what);
    source->performance = system;
    return status;
}

fmss_status shifts_open(const importance_study *asked, shifts *out)
{
    const study *s = asked->s;
    const expression_node sum = expression_at(&s->system->pool, s->system->performance);
    walk rest = {.memory = s->memory};
    *out = (shifts){.step = FINEST_STEP * interval_magnitude(sum.range)};
    ALLOCATE(out->serves, s->system->unknowns.count, s->memory, s->error);
    if (!asked->by_circuit || sum.op != OP_SUM || sum.count < SHORTEST_SUM ||
        !(sum.depends & ON_UNKNOWNS))
        return FMSS_OK;
    if (importance_has_stairs(asked))
        out->step = STAIRS_STEP * interval_magnitude(sum.range) / (double)sum.count;
    TRY(sort_addends(s, sum, &rest, out));
    for (size_t u = 0; u < s->system->unknowns.count; u++)
        out->serves[u] = asked->in_performance[u];
    for (size_t i = 0; i < rest.nodes.count; i++) {
        const expression_node node = expression_at(&s->system->pool, rest.nodes.items[i]);
        if (node.op == OP_UNKNOWN)
            out->serves[node.index] = false;
    }
    for (size_t k = 0; k < STENCIL; k++)
        TRY(move_system(asked, ((double)k - CENTRE) * out->step, &out->moved[k]));
    return FMSS_OK;
}

/* Adds what one component's units give to the samples, from the pass for shift number `k`. */
static fmss_status add_component(const held_measure *view, const shifted_component *part, size_t k,
                                 const double *point, interval (*samples)[STENCIL])
{
    worker *w = view->w;
    const tape *program = &part->performance;
    const circuit_input *input = held_input(view, part->index);
    const double count = (double)w->study->system->parts.items[part->index].count;
    double *inputs = NULL;
    double *weights = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(inputs, program->input_count + program->scratch_size, &w->scratch, &w->error);
    ALLOCATE(weights, program->output_count, &w->scratch, &w->error);
    double *scratch = inputs + program->input_count;
    for (size_t i = 0; i < program->input_count; i++)
        inputs[i] = point[program->unknowns[i]];
    tape_evaluate(program, inputs, scratch, weights);

    for (size_t state = 0; input != NULL && state < program->output_count; state++) {
        const double units = count * view->passes[LOWER].slots[input->states.first + state];
        for (size_t other = 0; other < program->output_count; other++)
            weights[other] = other == state;
        tape_gradient(program, weights, scratch, inputs);
        for (size_t i = 0; i < program->input_count; i++) {
            interval *sum = &samples[program->unknowns[i]][inputs[i] < 0 ? STENCIL - 1 - k : k];
            *sum = interval_add(*sum, interval_multiply(interval_point(units * fabs(inputs[i])),
                                                        held_value(view, input, state)));
        }
    }
    return FMSS_OK;
}

fmss_status shifts_sample(const shifts *all, worker *w, const double *point,
                          interval (*samples)[STENCIL])
{
    for (size_t k = 0; k < STENCIL && all->parts.count > 0; k++) {
        held_measure view = {.asked = &all->moved[k], .w = w};
        fmss_status status = held_run_at(&view, point);
        for (size_t i = 0; i < all->parts.count && status == FMSS_OK; i++)
            status = add_component(&view, &all->parts.items[i], k, point, samples);
        held_close(&view);
        TRY(status);
    }
    return FMSS_OK;
}
