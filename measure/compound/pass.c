#include "measure/compound/pass.h"

#include <string.h>

#include "base/count.h"

enum {
    POLL_EVERY = 1 << 14 /* Products, roughly. */
};

fmss_status pass_open(workspace *w, const compiled_system *system, const circuit *polynomial,
                      arena *memory, circuit_pass *out)
{
    size_t input_count = 0;
    size_t room = 0;
    *out = (circuit_pass){
        .w = w, .system = system, .polynomial = polynomial, .memory = memory, .time = NAN};
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const process *moves = &pass_part(out, &polynomial->inputs.items[i])->process;
        input_count += moves->law.input_count;
        room = greater_size(room, greater_size(moves->law.input_count, moves->state_count));
    }
    ALLOCATE(out->inputs, input_count + 2 * room, memory, w->error);
    out->gains = out->inputs + input_count;
    out->slopes = out->gains + room;
    out->slots = circuit_slots(polynomial, memory);
    return out->slots == NULL ? OUT_OF_MEMORY(w->error) : FMSS_OK;
}

fmss_status pass_move(circuit_pass *pass, const double *point, size_t when)
{
    workspace *w = pass->w;
    const bool first = isnan(pass->time);
    const bool later = pass->time != w->times.values[when];
    double *inputs = pass->inputs;
    bool changed = first;
    pass->when = when;
    pass->time = NAN;
    for (size_t i = 0; i < pass->polynomial->inputs.count; i++) {
        const circuit_input *input = &pass->polynomial->inputs.items[i];
        const system_part *part = pass_part(pass, input);
        const process *moves = &part->process;
        if (tape_gather(&moves->law, point, inputs) || first ||
            (later && part->has_rates && !process_is_at_limit(moves))) {
            TRY(process_probabilities(w->processes, moves, inputs, when,
                                      pass->slots + input->states.first, w->error));
            pass->unpolled += 8 * moves->state_count * moves->state_count;
            changed = true;
        }
        inputs += moves->law.input_count;
    }
    pass->time = w->times.values[when];
    if (!changed)
        return FMSS_OK;
    circuit_forward(pass->polynomial, pass->slots, w->watch);
    pass->unpolled += pass->polynomial->cost;
    if (pass->unpolled < POLL_EVERY)
        return FMSS_OK;
    pass->unpolled = 0;
    return monitor_poll(w->watch, w->error);
}

fmss_status pass_differentiate(circuit_pass *pass, const objective *goal)
{
    if (pass->adjoints == NULL &&
        (pass->adjoints = circuit_adjoints(pass->polynomial, pass->memory)) == NULL)
        return OUT_OF_MEMORY(pass->w->error);
    objective_gradient(goal, pass->slots, pass->adjoints, pass->w->watch);
    return FMSS_OK;
}

/* The units of a part are alike, so each has an equal share of its gradient. */
double pass_contrast(const double *adjoints, const circuit_input *input, size_t state, size_t other)
{
    const double *own = adjoints + input->states.first;
    const double size = greater(fabs(own[state]), fabs(own[other]));
    return without_residue(own[state] - own[other], size) / (double)input->unit_count;
}

size_t pass_likeliest(const circuit_pass *pass, const circuit_input *input)
{
    const double *probabilities = pass->slots + input->states.first;
    size_t likeliest = 0;
    for (size_t s = 1; s < input->states.count; s++)
        likeliest = probabilities[s] > probabilities[likeliest] ? s : likeliest;
    return likeliest;
}

/* Each state is set against the likeliest, so that a small gain keeps its digits. */
static const double *contrasts(const circuit_pass *pass, const double *adjoints,
                               const circuit_input *input)
{
    const size_t likeliest = pass_likeliest(pass, input);
    for (size_t s = 0; s < input->states.count; s++)
        pass->gains[s] = pass_contrast(adjoints, input, s, likeliest);
    return pass->gains;
}

const double *pass_gains(const circuit_pass *pass, const double *adjoints,
                         const circuit_input *input)
{
    const double *worth = contrasts(pass, adjoints, input);
    double mean = 0;
    for (size_t s = 0; s < input->states.count; s++)
        mean += pass->slots[input->states.first + s] * worth[s];
    for (size_t s = 0; s < input->states.count; s++)
        pass->gains[s] -= mean;
    return pass->gains;
}

/* With gains for weights, probabilities that leave their unit sum count as rescaled. Other
 * laws are spared the rounding of the mean, which a search would chase. */
fmss_status pass_pull_back(const circuit_pass *pass, const double *adjoints, slope_list by)
{
    const double *inputs = pass->inputs;
    for (size_t i = 0; i < pass->polynomial->inputs.count; i++) {
        const circuit_input *input = &pass->polynomial->inputs.items[i];
        const process *moves = &pass_part(pass, input)->process;
        if (slopes_need(by, &moves->law)) {
            const double *weights = pass_part(pass, input)->unit_sum
                                        ? pass_gains(pass, adjoints, input)
                                        : contrasts(pass, adjoints, input);
            TRY(process_gradient(pass->w->processes, moves, inputs, pass->when, weights,
                                 pass->slopes, pass->w->error));
            for (size_t k = 0; k < moves->law.input_count; k++)
                pass->slopes[k] *= (double)input->unit_count;
            slopes_add(by, &moves->law, pass->slopes);
        }
        inputs += moves->law.input_count;
    }
    return FMSS_OK;
}

fmss_status pass_nudge(circuit_pass *pass)
{
    if (pass->bend == NULL &&
        ((pass->nudged = circuit_slots(pass->polynomial, pass->memory)) == NULL ||
         (pass->bend = circuit_adjoints(pass->polynomial, pass->memory)) == NULL))
        return OUT_OF_MEMORY(pass->w->error);
    memcpy(pass->nudged, pass->slots, pass->polynomial->slot_count * sizeof *pass->slots);
    return FMSS_OK;
}

/* Adjoints are known but for a constant, so those of each input are set against its first. */
void pass_bend(const circuit_pass *pass, const objective *goal, double step)
{
    circuit_forward(pass->polynomial, pass->nudged, pass->w->watch);
    objective_gradient(goal, pass->nudged, pass->bend, pass->w->watch);
    for (size_t i = 0; i < pass->polynomial->inputs.count; i++) {
        const bundle states = pass->polynomial->inputs.items[i].states;
        const double *before = pass->adjoints + states.first;
        double *bend = pass->bend + states.first;
        for (size_t s = states.count; s-- > 0;)
            bend[s] = step == 0 ? 0 : ((bend[s] - bend[0]) - (before[s] - before[0])) / step;
    }
}
