#include "measure/compound/circuit_box.h"

#include <string.h>

fmss_status circuit_box_load(const circuit_box *b)
{
    TRY(pass_nudge(b->pass));
    for (size_t i = 0; i < b->laws.count; i++) {
        const part_box *p = &b->laws.parts[i];
        if (p->free)
            memcpy(b->pass->nudged + b->pass->polynomial->inputs.items[i].states.first, p->law,
                   p->count * sizeof *p->law);
    }
    return FMSS_OK;
}

void circuit_box_note_gains(const circuit_box *b, size_t input, law_choice laws,
                            const double *adjoints)
{
    const part_box *p = &b->laws.parts[input];
    for (size_t s = 0; s < p->count; s++)
        p->held[laws].gains[s] = pass_contrast(adjoints, &b->pass->polynomial->inputs.items[input],
                                               s, p->order[p->likeliest]);
    part_box_level_gains(p, laws);
}

static fmss_status hold(law_box *base, law_choice laws, double *mean)
{
    const circuit_box *b = (const circuit_box *)base;
    circuit_pass *pass = b->pass;
    if (laws == CENTRE_LAWS) {
        TRY(pass_differentiate(pass, &b->goal));
    } else {
        TRY(circuit_box_load(b));
        circuit_forward(pass->polynomial, pass->nudged, pass->w->watch);
        if (laws != CERTAIN_LAWS)
            objective_gradient(&b->goal, pass->nudged, pass->bend, pass->w->watch);
    }
    *mean = objective_value(&b->goal, laws == CENTRE_LAWS ? pass->slots : pass->nudged);
    for (size_t i = 0; laws != CERTAIN_LAWS && i < base->count; i++)
        if (base->parts[i].free)
            circuit_box_note_gains(b, i, laws, laws == CENTRE_LAWS ? pass->adjoints : pass->bend);
    return FMSS_OK;
}

/* One each way. In a small circuit, most of it is the gates' setting up. */
static double work_of_passes(const circuit *polynomial)
{
    return 6 * (double)polynomial->cost + 10 * (double)polynomial->slot_count +
           100 * (double)polynomial->gates.count;
}

fmss_status circuit_box_open(circuit_pass *pass, objective goal, interval worth, scope over,
                             circuit_box *out)
{
    const circuit *polynomial = pass->polynomial;
    *out = (circuit_box){{polynomial->inputs.count, NULL, worth, false, hold,
                          work_of_passes(polynomial), arena_nest(over.memory), .free_units = 0},
                         pass,
                         goal};
    if (out->laws.scratch == NULL)
        return OUT_OF_MEMORY(over.w->error);
    ALLOCATE(out->laws.parts, polynomial->inputs.count, over.memory, over.w->error);
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input *input = &polynomial->inputs.items[i];
        part_box_open(&pass_part(pass, input)->process, input->unit_count,
                      goal.ranks == NULL ? NULL : goal.ranks[i], pass->slots + input->states.first,
                      over, &out->laws.parts[i]);
    }
    return FMSS_OK;
}
