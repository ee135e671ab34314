#include "expr/lanes.h"

#include "base/processor.h"

typedef enum lane_use {
    VARYING,
    UNIFORM,       /* The first lane stands for all. */
    UNIFORM_SPREAD /* And the others have a copy. */
} lane_use;

struct lane_note {
    lane_use held;
    bool changed;
};

#define EACH_LANE(i) _Pragma("omp simd") for (size_t i = 0; (i) < LANE_COUNT; (i)++)

fmss_status lanes_open(const tape *program, arena *memory, lanes *out, fmss_error *error)
{
    enum {
        LINE = 64 / sizeof(double)
    };
    double *room = NULL;
    *out = (lanes){.program = program};
    ALLOCATE(room, (program->step_count + 1) * LANE_COUNT + LINE, memory, error);
    ALLOCATE(out->notes, program->step_count, memory, error);
    ALLOCATE(out->arguments, program->scratch_size, memory, error);
    out->rows = (double(*)[LANE_COUNT])(room + LINE - (uintptr_t)room / sizeof *room % LINE);
    for (size_t at = 0; at < program->step_count; at++)
        if (program->steps[at].f.op == OP_CONSTANT)
            lanes_set(out, at, program->steps[at].constant);
    return FMSS_OK;
}

double *lanes_input(const lanes *block, size_t input)
{
    block->notes[input] = (struct lane_note){VARYING, true};
    return block->rows[input];
}

void lanes_set(const lanes *block, size_t input, double value)
{
    if (block->notes[input].held != VARYING && block->rows[input][0] == value)
        return;
    block->notes[input] = (struct lane_note){UNIFORM, true};
    block->rows[input][0] = value;
}

KERNEL const double *row_of(const lanes *block, size_t step)
{
    double *row = block->rows[step];
    if (block->notes[step].held == UNIFORM) {
        const double value = row[0];
        EACH_LANE (i)
            row[i] = value;
        block->notes[step].held = UNIFORM_SPREAD;
    }
    return row;
}

const double *lanes_read(const lanes *block, size_t step)
{
    return row_of(block, step);
}

KERNEL void sum_lanes(const lanes *block, const tape_step *step, double *out)
{
    double *size = block->rows[block->program->step_count];
    const double *total = row_of(block, step->arguments[0]);
    const double *largest = total;
    for (size_t k = 1; k + 1 < step->f.count; k++, total = out, largest = size) {
        const double *x = row_of(block, step->arguments[k]);
        EACH_LANE (i) {
            size[i] = greater(fabs(largest[i]), fabs(x[i]));
            out[i] = total[i] + x[i];
        }
    }
    const double *x = row_of(block, step->arguments[step->f.count - 1]);
    EACH_LANE (i)
        out[i] = without_residue(total[i] + x[i], greater(fabs(largest[i]), fabs(x[i])));
}

/* NOLINTBEGIN(bugprone-branch-clone): to that check, all loops under a pragma look alike. */
KERNEL void extreme_lanes(const lanes *block, const tape_step *step, double *out)
{
    const double *best = row_of(block, step->arguments[0]);
    for (size_t k = 1; k < step->f.count; k++, best = out) {
        const double *x = row_of(block, step->arguments[k]);
        if (step->f.op == OP_MIN) {
            EACH_LANE (i)
                out[i] = isnan(x[i]) ? x[i] : lesser(best[i], x[i]);
        } else {
            EACH_LANE (i)
                out[i] = isnan(x[i]) ? x[i] : greater(best[i], x[i]);
        }
    }
}

static double value_in_lane(const lanes *block, const tape_step *step, size_t lane)
{
    for (size_t k = 0; k < step->f.count; k++) {
        const size_t from = step->arguments[k];
        block->arguments[k] = block->rows[from][block->notes[from].held == VARYING ? lane : 0];
    }
    return operation_value(step->f, block->arguments);
}

KERNEL void step_lanes(const lanes *block, const tape_step *step, double *out)
{
    const double *a = row_of(block, step->arguments[0]);
    const double *b = row_of(block, step->arguments[step->f.count > 1]);
    const double *c = row_of(block, step->arguments[step->f.count - 1]);
    switch (step->f.op) {
    case OP_SUM:
        sum_lanes(block, step, out);
        break;
    case OP_MIN:
    case OP_MAX:
        extreme_lanes(block, step, out);
        break;
    case OP_PRODUCT:
        EACH_LANE (i)
            out[i] = a[i] * b[i];
        break;
    case OP_DIVIDE:
        EACH_LANE (i)
            out[i] = finite_or_nan(a[i] / b[i]);
        break;
    case OP_MARGIN:
        EACH_LANE (i)
            out[i] = margin(a[i], b[i]);
        break;
    case OP_ABS:
        EACH_LANE (i)
            out[i] = fabs(a[i]);
        break;
    case OP_STEP:
        EACH_LANE (i)
            out[i] = step_up(a[i]);
        break;
    case OP_IF:
        EACH_LANE (i)
            out[i] = branch(a[i], b[i], c[i]);
        break;
    default:
        for (size_t i = 0; i < LANE_COUNT; i++)
            out[i] = value_in_lane(block, step, i);
    }
}

/* NOLINTEND(bugprone-branch-clone) */

KERNEL void evaluate(const lanes *block)
{
    const tape *program = block->program;
    for (size_t at = program->input_count; at < program->step_count; at++) {
        const tape_step *step = &program->steps[at];
        bool changed = false;
        bool varies = false;
        for (size_t k = 0; k < step->f.count; k++) {
            changed |= block->notes[step->arguments[k]].changed;
            varies |= block->notes[step->arguments[k]].held == VARYING;
        }
        if (changed && varies)
            step_lanes(block, step, lanes_input(block, at));
        else if (changed)
            lanes_set(block, at, value_in_lane(block, step, 0));
    }
    for (size_t at = 0; at < program->step_count; at++)
        block->notes[at].changed = false;
}

FOR_PROCESSOR("avx2") static void evaluate_with_avx2(const lanes *block)
{
    evaluate(block);
}

void lanes_evaluate(const lanes *block)
{
    if (PROCESSOR_HAS("avx2"))
        evaluate_with_avx2(block);
    else
        evaluate(block);
}
