/* A part with ranks does its worst where its probability leans furthest toward its low ranks. Any
 * other is given one law within its enclosure: the chance that a unit would be in another state
 * under another law, times the range of the objective, covers the rest. */
#include "measure/compound/enclosure.h"

#include "base/sort.h"
#include "markov/law.h"
#include "solver/range.h"

/* What is left of a sum of one is known only to this. */
static const double ROUNDING = 1e-15;

static fmss_status enclose_part(const circuit_pass *pass, const process *moves, const interval *box,
                                interval **out)
{
    workspace *w = pass->w;
    const tape *law = &moves->law;
    interval *inputs = NULL;
    interval *outputs = NULL;
    TRY(tape_box(law, box, &w->scratch, &inputs, w->error));
    ALLOCATE(outputs, law->output_count + law->scratch_size, &w->scratch, w->error);
    ALLOCATE(*out, moves->state_count, &w->scratch, w->error);
    chain_enclose_law(moves, inputs, outputs + law->output_count, outputs);
    process_enclose((process_box){moves, pass->time, outputs}, *out);
    return FMSS_OK;
}

/* Puts such a law in the nudged slots, and adds that chance to `*strays` if it has no ranks. */
static fmss_status lean(const circuit_pass *pass, const circuit_input *input, const double *ranks,
                        scope over, double *strays)
{
    workspace *w = pass->w;
    const size_t count = input->states.count;
    double *leaning = pass->nudged + input->states.first;
    interval *range = NULL;
    keyed *order = NULL;
    double spare = 1 + ROUNDING;
    arena_reset(&w->scratch);
    TRY(enclose_part(pass, &pass_part(pass, input)->process, over.box, &range));
    TRY(sort_numbers(count, ranks != NULL ? ranks : leaning, &w->scratch, &order, w->error));
    for (size_t s = 0; s < count; s++)
        spare -= range[s].low;
    *strays += ranks != NULL ? 0 : (double)input->unit_count * greater(spare, 0);
    for (size_t i = 0; i < count; i++) {
        const size_t s = order[over.end == LOWER ? i : count - 1 - i].position;
        leaning[s] = lesser(range[s].high, range[s].low + greater(spare, 0));
        spare -= leaning[s] - range[s].low;
    }
    return FMSS_OK;
}

fmss_status objective_enclose(circuit_pass *pass, const objective *goal, scope over, interval worth,
                              double *out)
{
    double strays = 0;
    TRY(pass_nudge(pass));
    for (size_t i = 0; i < pass->polynomial->inputs.count; i++) {
        const circuit_input *input = &pass->polynomial->inputs.items[i];
        if (pass_part(pass, input)->process.law.input_count > 0)
            TRY(lean(pass, input, goal->ranks == NULL ? NULL : goal->ranks[i], over, &strays));
    }
    circuit_forward(pass->polynomial, pass->nudged, pass->w->watch);
    const double slack = strays > 0 ? strays * (worth.high - worth.low) : 0;
    *out = interval_clamp(worth, objective_value(goal, pass->nudged) +
                                     (over.end == LOWER ? -slack : slack));
    return FMSS_OK;
}
