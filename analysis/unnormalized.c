/* The circuit drops a unit where it cannot matter, and so takes its probabilities to sum to one.
 * They go in rescaled, and one factor undoes that. */
#include "analysis/unnormalized.h"

#include <string.h>

fmss_status unnormalized_open(const compiled_system *system, const circuit *polynomial,
                              arena *memory, unnormalized_pass *out, fmss_error *error)
{
    const size_t count = system->parts.count;
    *out = (unnormalized_pass){.system = system, .polynomial = polynomial};
    ALLOCATE(out->first_state, count + 1, memory, error);
    for (size_t c = 0; c < count; c++)
        out->first_state[c + 1] = out->first_state[c] + system->parts.items[c].process.state_count;
    ALLOCATE(out->values, out->first_state[count], memory, error);
    out->slots = circuit_slots(polynomial, memory);
    return out->slots == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

static double total_of(const unnormalized_pass *m, size_t part)
{
    double total = 0;
    for (size_t i = m->first_state[part]; i < m->first_state[part + 1]; i++)
        total += m->values[i];
    return total;
}

static double units_in_use(const unnormalized_pass *m, size_t part)
{
    const system_part *source = &m->system->parts.items[part];
    return source->used ? (double)source->count : 0;
}

void unnormalized_run(unnormalized_pass *m)
{
    for (size_t i = 0; i < m->polynomial->inputs.count; i++) {
        const circuit_input input = m->polynomial->inputs.items[i];
        const double *own = m->values + m->first_state[input.component];
        const double total = total_of(m, input.component);
        for (size_t state = 0; state < input.states.count; state++)
            m->slots[input.states.first + state] = total > 0 ? own[state] / total : 0;
    }
    circuit_forward(m->polynomial, m->slots, NULL);
    m->factor = 1;
    for (size_t c = 0; c < m->system->parts.count; c++)
        m->factor *= pow(total_of(m, c), units_in_use(m, c));
}

double unnormalized_value(const unnormalized_pass *m, const objective *goal)
{
    return m->factor * objective_value(goal, m->slots);
}

/* The circuit's gradient lacks a constant. Euler's identity supplies it: a sum of products of n
 * values each, here `value`, is 1 / n of the sum of the values times its derivatives by them. */
static void complete_gradient(const unnormalized_pass *m, size_t part, double value,
                              double *gradient)
{
    const double total = total_of(m, part);
    const double whole = units_in_use(m, part) * value;
    double present = 0;
    for (size_t i = m->first_state[part]; total > 0 && i < m->first_state[part + 1]; i++)
        present += gradient[i] * m->values[i] / total;
    for (size_t i = m->first_state[part]; i < m->first_state[part + 1]; i++) {
        const double slope =
            without_residue(gradient[i] + (whole - present), greater(whole, fabs(present)));
        gradient[i] = total > 0 ? greater(0, slope) * m->factor / total : 0;
    }
}

void unnormalized_gradient(const unnormalized_pass *m, const objective *goal, double *adjoints,
                           double *gradient)
{
    const size_t count = m->system->parts.count;
    objective_gradient(goal, m->slots, adjoints, NULL);
    memset(gradient, 0, m->first_state[count] * sizeof *gradient);
    for (size_t i = 0; i < m->polynomial->inputs.count; i++) {
        const circuit_input input = m->polynomial->inputs.items[i];
        memcpy(gradient + m->first_state[input.component], adjoints + input.states.first,
               input.states.count * sizeof *gradient);
    }
    const double value = objective_value(goal, m->slots);
    for (size_t c = 0; c < count; c++)
        complete_gradient(m, c, value, gradient);
}
