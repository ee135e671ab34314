/* Expressions over unknowns alone, laid out to be evaluated many times. */
#ifndef FMSS_EXPR_TAPE_H
#define FMSS_EXPR_TAPE_H

#include "expr/expression.h"
#include "fuzzy/trend.h"

typedef struct tape_step {
    application f;
    const uint32_t *arguments; /* Earlier steps. */
    double constant;           /* OP_CONSTANT. */
} tape_step;

/* The first steps are the inputs. A tape does not refer to its pool. */
typedef struct tape {
    size_t input_count, step_count, output_count;
    const size_t *unknowns; /* The unknown that each input is, in rising order. */
    const tape_step *steps;
    const uint32_t *outputs; /* The step that each root is. */
    size_t scratch_size;     /* The doubles, or intervals, of scratch that its functions need. */
} tape;

fmss_status tape_compile(const expression_pool *pool, size_t root_count, const expr *roots,
                         arena *memory, tape *out, fmss_error *error);

/* A tape with the same inputs, whose one output is the sum of the outputs from `first` on. */
fmss_status tape_sum(const tape *program, size_t first, arena *memory, tape *out,
                     fmss_error *error);

/* The input that an unknown is, or input_count if it is none. */
size_t tape_input(const tape *program, size_t unknown);

/* Takes the inputs from a point that has every unknown, and says whether any has changed. */
static inline bool tape_gather(const tape *program, const double *point, double *inputs)
{
    bool changed = false;
    for (size_t i = 0; i < program->input_count; i++) {
        changed |= inputs[i] != point[program->unknowns[i]];
        inputs[i] = point[program->unknowns[i]];
    }
    return changed;
}

/* The outputs at one point. */
void tape_evaluate(const tape *program, const double *inputs, double *scratch, double *outputs);

/* The gradient of sum(weights[k] * outputs[k]) by the inputs, at the point that tape_evaluate
 * last left in `scratch`. */
void tape_gradient(const tape *program, const double *weights, double *scratch, double *gradient);

/* The same for every step at once: `rows` gets each one's slopes by the inputs in turn. */
void tape_jacobian(const tape *program, double *scratch, double *rows);

/* Sets the mark of each input in which an output may not be smooth, at the point that tape_evaluate
 * last left in `scratch`. `marks` has one for each step, and starts clear. */
void tape_mark_bends(const tape *program, double *scratch, bool *marks);

/* Encloses the outputs over a box of inputs. */
void tape_enclose(const tape *program, const interval *box, interval *scratch, interval *outputs);

/* Encloses one output's slope by each input, over the box that tape_enclose last left in
 * `scratch`. */
void tape_slopes(const tape *program, size_t output, interval *scratch, interval *slopes);

#endif
