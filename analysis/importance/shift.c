#include "analysis/importance/shift.h"

#include "analysis/importance/bends.h"
#include "expr/walk.h"
#include "measure/compound/held.h"
#include "measure/compound/rewards.h"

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
static fmss_status sort_addends(const importance_study *asked, expression_node sum, walk *rest,
                                shifts *out)
{
    const study *s = asked->s;
    const expression_pool *pool = &asked->system->pool;
    TRY(walk_add(rest, pool, asked->system->demand, s->error));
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

static fmss_status move_system(const importance_study *asked, double offset, const measure **out)
{
    measure_request request = importance_request(asked);
    TRY(request_own_system(&request));
    expression_pool *pool = &request.system->pool;
    request.system->performance = expression_binary(pool, OP_SUM, request.system->performance,
                                                    expression_constant(pool, offset));
    return measure_make(asked->kind, &request, out);
}

fmss_status shifts_open(const importance_study *asked, bool *bent, shifts *out)
{
    const study *s = asked->s;
    const expression_node sum = expression_at(&asked->system->pool, asked->system->performance);
    walk rest = {.memory = s->memory};
    *out = (shifts){.step = FINEST_STEP * interval_magnitude(sum.range)};
    ALLOCATE(out->serves, asked->system->unknowns.count, s->memory, s->error);
    if (!is_expectation(asked->kind) || sum.op != OP_SUM || sum.count < SHORTEST_SUM ||
        !(sum.depends & ON_UNKNOWNS))
        return FMSS_OK;
    if (!asked->kind->continuous && asked->system->period_count > 0)
        out->step = STAIRS_STEP * interval_magnitude(sum.range) / (double)sum.count;
    TRY(sort_addends(asked, sum, &rest, out));
    for (size_t i = 0; i < out->parts.count; i++)
        TRY(bends_of_tape(asked, &out->parts.items[i].performance, bent));
    for (size_t u = 0; u < asked->system->unknowns.count; u++)
        out->serves[u] = asked->system->unknowns.items[u].in_performance && !bent[u];
    for (size_t i = 0; i < rest.nodes.count; i++) {
        const expression_node node = expression_at(&asked->system->pool, rest.nodes.items[i]);
        if (node.op == OP_UNKNOWN)
            out->serves[node.index] = false;
    }
    for (size_t k = 0; k < STENCIL; k++)
        TRY(move_system(asked, ((double)k - CENTRE) * out->step, &out->moved[k]));
    return FMSS_OK;
}

/* Adds what one component's units give to the samples, from the pass for shift number `k`. */
static fmss_status add_component(const measure_call *call, const circuit_input *input,
                                 const tape *program, size_t k, const double *point,
                                 interval (*samples)[STENCIL])
{
    workspace *w = call->w;
    const double *probabilities =
        as_expectation(call->ends[LOWER])->pass.slots + input->states.first;
    double *inputs = NULL;
    double *weights = NULL;
    interval *held = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(inputs, program->input_count + program->scratch_size, &w->scratch, w->error);
    ALLOCATE(weights, program->output_count, &w->scratch, w->error);
    ALLOCATE(held, program->output_count, &w->scratch, w->error);
    double *scratch = inputs + program->input_count;
    (void)tape_gather(program, point, inputs);
    tape_evaluate(program, inputs, scratch, weights);
    held_values(call, input, held);
    for (size_t state = 0; state < program->output_count; state++) {
        const double units = (double)input->unit_count * probabilities[state];
        for (size_t other = 0; other < program->output_count; other++)
            weights[other] = other == state;
        tape_gradient(program, weights, scratch, inputs);
        for (size_t i = 0; i < program->input_count; i++) {
            interval *sum = &samples[program->unknowns[i]][inputs[i] < 0 ? STENCIL - 1 - k : k];
            *sum = interval_add(
                *sum, interval_multiply(interval_point(units * fabs(inputs[i])), held[state]));
        }
    }
    return FMSS_OK;
}

fmss_status shifts_sample(const shifts *all, workspace *w, const double *point,
                          interval (*samples)[STENCIL])
{
    for (size_t k = 0; k < STENCIL && all->parts.count > 0; k++) {
        measure_call call;
        const circuit_input **inputs = NULL;
        arena_reset(&w->opened);
        TRY(call_begin(all->moved[k], w, &w->opened, &call));
        TRY(call_at(&call, point, 0));
        TRY(held_prepare(&call));
        TRY(held_inputs(&call, &w->opened, &inputs));
        for (size_t i = 0; i < all->parts.count; i++) {
            const shifted_component *part = &all->parts.items[i];
            if (inputs[part->index] != NULL)
                TRY(add_component(&call, inputs[part->index], &part->performance, k, point,
                                  samples));
        }
    }
    return FMSS_OK;
}
