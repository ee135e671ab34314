#include "analysis/importance/bends.h"

#include "markov/law.h"
#include "measure/compound/held.h"

/* A bend at one instant alone moves no probability, so the clocks read nothing round. */
static const instant ANY_INSTANT = {M_SQRT2, M_SQRT1_2};

/* `moves` is NULL, or the process whose law the tape is. */
static fmss_status mark_inputs(const importance_study *asked, const tape *program,
                               const process *moves, bool *marks)
{
    workspace *w = team_own(&asked->s->threads);
    fmss_error *error = asked->s->error;
    double *inputs = NULL;
    bool *steps = NULL;
    arena_reset(&w->scratch);
    ALLOCATE(inputs, program->input_count + program->output_count + program->scratch_size,
             &w->scratch, error);
    ALLOCATE(steps, program->step_count, &w->scratch, error);
    double *outputs = inputs + program->input_count;
    double *scratch = outputs + program->output_count;
    (void)tape_gather(program, asked->peaks, inputs);
    if (moves != NULL)
        chain_evaluate(moves, inputs, ANY_INSTANT, scratch, outputs);
    else
        tape_evaluate(program, inputs, scratch, outputs);
    tape_mark_bends(program, scratch, steps);
    for (size_t i = 0; i < program->input_count; i++)
        marks[program->unknowns[i]] |= steps[i];
    return FMSS_OK;
}

fmss_status bends_of_tape(const importance_study *asked, const tape *program, bool *marks)
{
    return mark_inputs(asked, program, NULL, marks);
}

fmss_status bends_of_laws(const importance_study *asked, bool *marks)
{
    for (size_t c = 0; c < asked->system->parts.count; c++) {
        const system_part *part = &asked->system->parts.items[c];
        if (part_matters(part))
            TRY(mark_inputs(asked, &part->process.law, &part->process, marks));
    }
    return FMSS_OK;
}

static fmss_status change_of_laws(const expectation_evaluator *f, size_t u, const double *moved,
                                  double *change)
{
    const circuit_pass *pass = &f->pass;
    *change = 0;
    for (size_t i = 0; i < pass->polynomial->inputs.count; i++) {
        const circuit_input *input = &pass->polynomial->inputs.items[i];
        const system_part *part = pass_part(pass, input);
        double *probabilities = NULL;
        if (tape_input(&part->process.law, u) == part->process.law.input_count)
            continue;
        ALLOCATE(probabilities, input->states.count, &pass->w->task, pass->w->error);
        TRY(part_probabilities(pass->w, part, moved, 0, probabilities));
        *change += (double)input->unit_count * held_change(f, input, probabilities);
    }
    return FMSS_OK;
}

fmss_status add_change_of_laws(const measure_call *call, size_t u, const double *moved,
                               interval *value)
{
    interval change;
    TRY(held_prepare(call));
    TRY(change_of_laws(as_expectation(call->ends[LOWER]), u, moved, &change.low));
    TRY(change_of_laws(as_expectation(call->ends[UPPER]), u, moved, &change.high));
    *value = (interval){value->low + change.low, value->high + change.high};
    return FMSS_OK;
}
