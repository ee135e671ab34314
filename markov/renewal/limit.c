#include "markov/renewal/limit.h"

#include "markov/chain.h"
#include "markov/renewal/sojourn.h"

fmss_status numbers_at(const process *source, const double *point, arena *memory, double **numbers,
                       double **steps, fmss_error *error)
{
    const tape whole = numbers_tape(source);
    ALLOCATE(*steps, whole.scratch_size, memory, error);
    ALLOCATE(*numbers, whole.output_count, memory, error);
    tape_evaluate(&whole, point, *steps, *numbers);
    for (size_t i = 0; i < source->law.output_count; i++)
        (*numbers)[i] = greater(0, (*numbers)[i]);
    return FMSS_OK;
}

fmss_status limit_rates(semi_markov unit, arena *scratch, double *rates, fmss_error *error)
{
    const process *source = unit.source;
    double *chances = NULL;
    double *means = NULL;
    ALLOCATE(chances, source->transition_count, scratch, error);
    ALLOCATE(means, source->state_count, scratch, error);
    for (size_t k = 0; k < source->transition_count; k++) {
        const size_t from = source->transitions[k].from;
        if (!move_races(source, k))
            continue;
        if (means[from] == 0)
            TRY(sojourn_totals(unit, from, scratch, chances, &means[from], error));
        rates[k] = chances[k] / means[from];
    }
    return FMSS_OK;
}

static uint32_t moved_step(const tape *law, size_t added, uint32_t step)
{
    return step < law->input_count ? step : step + (uint32_t)added;
}

/* The new inputs stand after the old ones, and so push the other steps on. */
static fmss_status add_inputs(const tape *law, size_t added, arena *memory, tape *out,
                              fmss_error *error)
{
    size_t *unknowns = NULL;
    tape_step *steps = NULL;
    ALLOCATE(unknowns, law->input_count + added, memory, error);
    ALLOCATE(steps, law->step_count + added, memory, error);
    for (size_t i = 0; i < law->input_count + added; i++) {
        unknowns[i] = i;
        steps[i].f.op = OP_UNKNOWN;
    }
    for (size_t at = law->input_count; at < law->step_count; at++) {
        uint32_t *arguments = NULL;
        ALLOCATE(arguments, law->steps[at].f.count, memory, error);
        for (size_t i = 0; i < law->steps[at].f.count; i++)
            arguments[i] = moved_step(law, added, law->steps[at].arguments[i]);
        steps[at + added] = (tape_step){law->steps[at].f, arguments, law->steps[at].constant};
    }
    *out = (tape){law->input_count + added,
                  law->step_count + added,
                  law->output_count,
                  unknowns,
                  steps,
                  NULL,
                  law->scratch_size + 2 * added};
    return FMSS_OK;
}

fmss_status limit_process(const process *source, arena *memory, process *out, fmss_error *error)
{
    const tape *law = &source->law;
    uint32_t *outputs = NULL;
    size_t races = 0;
    for (size_t k = 0; k < source->transition_count; k++)
        races += move_races(source, k);
    *out = (process){.name = source->name,
                     .state_count = source->state_count,
                     .transition_count = source->transition_count,
                     .transitions = source->transitions};
    TRY(add_inputs(law, races, memory, &out->law, error));
    ALLOCATE(outputs, law->output_count, memory, error);
    for (uint32_t i = 0, next = (uint32_t)law->input_count; i < law->output_count; i++)
        outputs[i] = i < source->transition_count && move_races(source, i)
                         ? next++
                         : moved_step(law, races, law->outputs[i]);
    out->law.outputs = outputs;
    return process_from_law(memory, out, error);
}
