/* Scratch holds each step's value, then each step's adjoint, then one step's arguments and their
 * slopes. */
#include "expr/tape.h"

#include <stdlib.h>
#include <string.h>

#include "base/count.h"
#include "expr/walk.h"

static int by_size(const void *left, const void *right)
{
    const size_t a = *(const size_t *)left;
    const size_t b = *(const size_t *)right;
    return (a > b) - (a < b);
}

static fmss_status list_inputs(const expression_pool *pool, const walk *path, arena *memory,
                               tape *out, fmss_error *error)
{
    size_t *unknowns = NULL;
    ALLOCATE(unknowns, path->nodes.count, memory, error);
    for (size_t i = 0; i < path->nodes.count; i++) {
        const expression_node node = expression_at(pool, path->nodes.items[i]);
        if (node.op == OP_UNKNOWN)
            unknowns[out->input_count++] = node.index;
    }
    qsort(unknowns, out->input_count, sizeof *unknowns, by_size);
    out->unknowns = unknowns;
    return FMSS_OK;
}

size_t tape_input(const tape *program, size_t unknown)
{
    const size_t *found =
        bsearch(&unknown, program->unknowns, program->input_count, sizeof unknown, by_size);
    return found == NULL ? program->input_count : (size_t)(found - program->unknowns);
}

/* At a tie the gradient follows the first argument, which so is one that can move. */
static void put_constant_last(const expression_pool *pool, expression_node node, uint32_t *steps)
{
    for (size_t i = 0; i + 1 < node.count; i++)
        if (expression_at(pool, node.arguments[i]).op == OP_CONSTANT) {
            const uint32_t constant = steps[i];
            memmove(steps + i, steps + i + 1, (node.count - 1 - i) * sizeof *steps);
            steps[node.count - 1] = constant;
            return;
        }
}

/* Fills `step_of` with the step that each node of the walk becomes. */
static fmss_status list_steps(const expression_pool *pool, const walk *path, uint32_t *step_of,
                              arena *memory, tape *out, fmss_error *error)
{
    tape_step *steps = NULL;
    ALLOCATE(steps, path->nodes.count, memory, error);
    size_t widest = 0;
    out->step_count = out->input_count;
    for (size_t at = 0; at < path->nodes.count; at++) {
        const expression_node node = expression_at(pool, path->nodes.items[at]);
        uint32_t *arguments = NULL;
        if (node.count > 0)
            ALLOCATE(arguments, node.count, memory, error);
        for (size_t i = 0; i < node.count; i++)
            arguments[i] = step_of[walk_position(path, node.arguments[i])];
        if (node.op == OP_MIN || node.op == OP_MAX)
            put_constant_last(pool, node, arguments);
        step_of[at] =
            (uint32_t)(node.op == OP_UNKNOWN ? tape_input(out, node.index) : out->step_count++);
        steps[step_of[at]] = (tape_step){node_application(node), arguments, node.range.low};
        widest = greater_size(widest, node.count);
    }
    out->steps = steps;
    out->scratch_size = 2 * (out->step_count + widest);
    return FMSS_OK;
}

static fmss_status lay_out(const expression_pool *pool, const expr *roots, walk *path,
                           arena *memory, tape *out, fmss_error *error)
{
    for (size_t k = 0; k < out->output_count; k++)
        TRY(walk_add(path, pool, roots[k], error));
    uint32_t *step_of = NULL;
    uint32_t *outputs = NULL;
    ALLOCATE(step_of, path->nodes.count, path->memory, error);
    ALLOCATE(outputs, out->output_count, memory, error);
    TRY(list_inputs(pool, path, memory, out, error));
    TRY(list_steps(pool, path, step_of, memory, out, error));
    for (size_t k = 0; k < out->output_count; k++)
        outputs[k] = step_of[walk_position(path, roots[k])];
    out->outputs = outputs;
    return FMSS_OK;
}

fmss_status tape_compile(const expression_pool *pool, size_t root_count, const expr *roots,
                         arena *memory, tape *out, fmss_error *error)
{
    arena scratch = {0};
    walk path = {.memory = &scratch};
    *out = (tape){.output_count = root_count};
    const fmss_status status = lay_out(pool, roots, &path, memory, out, error);
    arena_free(&scratch);
    return status;
}

fmss_status tape_sum(const tape *program, size_t first, arena *memory, tape *out, fmss_error *error)
{
    const size_t count = program->output_count - first;
    tape_step *steps = NULL;
    uint32_t *last = NULL;
    ALLOCATE(steps, program->step_count + 1, memory, error);
    ALLOCATE(last, 1, memory, error);
    memcpy(steps, program->steps, program->step_count * sizeof *steps);
    *last = (uint32_t)program->step_count;
    steps[*last] = (tape_step){{.op = OP_SUM, .count = count}, program->outputs + first, 0};
    *out = (tape){program->input_count,
                  program->step_count + 1,
                  1,
                  program->unknowns,
                  steps,
                  last,
                  program->scratch_size + 2 * (1 + count)};
    return FMSS_OK;
}

void tape_evaluate(const tape *program, const double *inputs, double *scratch, double *outputs)
{
    double *arguments = scratch + 2 * program->step_count;
    for (size_t i = 0; i < program->input_count; i++)
        scratch[i] = inputs[i];
    for (size_t at = program->input_count; at < program->step_count; at++) {
        const tape_step *step = &program->steps[at];
        for (size_t i = 0; i < step->f.count; i++)
            arguments[i] = scratch[step->arguments[i]];
        scratch[at] =
            step->f.op == OP_CONSTANT ? step->constant : operation_value(step->f, arguments);
    }
    for (size_t k = 0; k < program->output_count; k++)
        outputs[k] = scratch[program->outputs[k]];
}

/* Those of one step by its arguments. A vertical tangent, as of a root at zero, keeps its sign and
 * stays finite for a search. Whoever needs the true slope asks tape_mark_bends. */
static const double *local_slopes(const tape *program, size_t at, double *scratch)
{
    const tape_step *step = &program->steps[at];
    double *arguments = scratch + 2 * program->step_count;
    double *slopes = arguments + step->f.count;
    for (size_t i = 0; i < step->f.count; i++)
        arguments[i] = scratch[step->arguments[i]];
    operation_gradient(step->f, arguments, scratch[at], slopes);
    for (size_t i = 0; i < step->f.count; i++)
        if (!isfinite(slopes[i]))
            slopes[i] = isnan(slopes[i]) ? 0 : copysign(1e8, slopes[i]);
    return slopes;
}

void tape_gradient(const tape *program, const double *weights, double *scratch, double *gradient)
{
    double *adjoints = scratch + program->step_count;
    memset(adjoints, 0, program->step_count * sizeof *adjoints);
    for (size_t k = 0; k < program->output_count; k++)
        adjoints[program->outputs[k]] += weights[k];

    for (size_t at = program->step_count; at-- > program->input_count;) {
        const tape_step *step = &program->steps[at];
        if (adjoints[at] == 0 || step->f.count == 0)
            continue;
        const double *slopes = local_slopes(program, at, scratch);
        for (size_t i = 0; i < step->f.count; i++)
            if (slopes[i] != 0)
                adjoints[step->arguments[i]] += adjoints[at] * slopes[i];
    }
    for (size_t i = 0; i < program->input_count; i++)
        gradient[i] = adjoints[i];
}

void tape_jacobian(const tape *program, double *scratch, double *rows)
{
    const size_t width = program->input_count;
    memset(rows, 0, program->step_count * width * sizeof *rows);
    for (size_t i = 0; i < width; i++)
        rows[i * width + i] = 1;
    for (size_t at = width; at < program->step_count; at++) {
        const tape_step *step = &program->steps[at];
        const double *slopes = step->f.count > 0 ? local_slopes(program, at, scratch) : NULL;
        for (size_t k = 0; k < step->f.count; k++)
            for (size_t i = 0; slopes[k] != 0 && i < width; i++)
                rows[at * width + i] += slopes[k] * rows[step->arguments[k] * width + i];
    }
}

/* A comparison that is not tied stays as it is, so no mark passes through it. */
void tape_mark_bends(const tape *program, double *scratch, bool *marks)
{
    double *arguments = scratch + 2 * program->step_count;
    for (size_t at = program->step_count; at-- > program->input_count;) {
        const tape_step *step = &program->steps[at];
        for (size_t i = 0; i < step->f.count; i++)
            arguments[i] = scratch[step->arguments[i]];
        for (size_t i = 0; i < step->f.count; i++)
            marks[step->arguments[i]] |= (marks[at] && step->f.op != OP_STEP) ||
                                         operation_bends(step->f, arguments, scratch[at], i);
    }
}

void tape_enclose(const tape *program, const interval *box, interval *scratch, interval *outputs)
{
    interval *arguments = scratch + 2 * program->step_count;
    for (size_t i = 0; i < program->input_count; i++)
        scratch[i] = box[i];
    for (size_t at = program->input_count; at < program->step_count; at++) {
        const tape_step *step = &program->steps[at];
        for (size_t i = 0; i < step->f.count; i++)
            arguments[i] = scratch[step->arguments[i]];
        scratch[at] = step->f.op == OP_CONSTANT ? interval_point(step->constant)
                                                : operation_range(step->f, arguments);
    }
    for (size_t k = 0; k < program->output_count; k++)
        outputs[k] = scratch[program->outputs[k]];
}

void tape_slopes(const tape *program, size_t output, interval *scratch, interval *slopes)
{
    interval *adjoints = scratch + program->step_count;
    interval *arguments = adjoints + program->step_count;
    memset(adjoints, 0, program->step_count * sizeof *adjoints);
    adjoints[program->outputs[output]] = interval_point(1);

    for (size_t at = program->outputs[output] + 1; at-- > program->input_count;) {
        const tape_step *step = &program->steps[at];
        if (trend_of_slope(adjoints[at]) == FLAT)
            continue;
        interval *local = arguments + step->f.count;
        for (size_t i = 0; i < step->f.count; i++)
            arguments[i] = scratch[step->arguments[i]];
        operation_slopes(step->f, arguments, scratch[at], local);
        for (size_t i = 0; i < step->f.count; i++) {
            interval *below = &adjoints[step->arguments[i]];
            *below = interval_add(*below, interval_multiply(adjoints[at], local[i]));
        }
    }
    for (size_t i = 0; i < program->input_count; i++)
        slopes[i] = adjoints[i];
}
