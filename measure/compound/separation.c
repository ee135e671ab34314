/* Where the objective has ranks for a module's parts, the module's event moves it the same way
 * whatever the rest does. Else some unit's rise would lower it somewhere. */
#include "measure/compound/separation.h"

#include "base/count.h"
#include "ugf/modules.h"

typedef struct separator {
    circuit_pass *pass;
    const objective *goal;
    arena *memory;

    uint32_t *users; /* Of each free unknown, among the parts of the module in hand. */
} separator;

static const tape *law_of(const separator *s, const circuit_input *input)
{
    return &pass_part(s->pass, input)->process.law;
}

static bool owns_its_unknowns(const separator *s, const circuit *own)
{
    const circuit_input *end = own->inputs.items + own->inputs.count;
    bool owns = true;
    for (const circuit_input *input = own->inputs.items; input < end; input++)
        for (size_t i = 0; i < law_of(s, input)->input_count; i++)
            s->users[law_of(s, input)->unknowns[i]]++;
    for (const circuit_input *input = own->inputs.items; input < end; input++)
        for (size_t i = 0; i < law_of(s, input)->input_count; i++) {
            const size_t u = law_of(s, input)->unknowns[i];
            const unknown *value = &s->pass->system->unknowns.items[u];
            owns =
                owns && !value->in_performance && (s->users[u] == 0 || s->users[u] == value->users);
            s->users[u] = 0;
        }
    return owns;
}

/* Those of the whole, reversed if the event lowers it. NULL if some part has none. */
static fmss_status rank_event(const separator *s, const circuit_module *module, separate_event *out)
{
    circuit_pass *pass = s->pass;
    const double **all = NULL;
    ALLOCATE(all, module->inputs.count, s->memory, pass->w->error);
    for (size_t i = 0; i < module->inputs.count; i++) {
        const circuit_input *input = &module->polynomial.inputs.items[i];
        const double *ranks = s->goal->ranks[module->inputs.items[i]];
        double *own = NULL;
        if (ranks == NULL)
            return FMSS_OK;
        ALLOCATE(own, input->states.count, s->memory, pass->w->error);
        for (size_t state = 0; state < input->states.count; state++)
            own[state] = out->effect == RISING ? ranks[state] : -ranks[state];
        all[i] = own;
        out->degree = greater_size(out->degree, input->unit_count);
    }
    out->chance.ranks = all;
    return FMSS_OK;
}

static fmss_status add_event(const separator *s, const circuit_module *module, event_list *out)
{
    static const double ONE = 1;
    circuit_pass *pass = s->pass;
    const double *chances = pass->slots + module->event;
    const size_t rarer = chances[1] < chances[0];
    const circuit_input both = {.unit_count = 1, .states = {module->event, 2}};
    const double gain = pass_contrast(pass->adjoints, &both, rarer, 1 - rarer);
    uint32_t *slot = NULL;
    if (fabs(gain) <= 1e-12 * fabs(pass->adjoints[module->event]) ||
        !owns_its_unknowns(s, &module->polynomial))
        return FMSS_OK;
    ALLOCATE(slot, 1, s->memory, pass->w->error);
    *slot = module->event + (uint32_t)rarer;
    separate_event event = {
        {&module->polynomial, 1, slot, &ONE, NULL}, gain > 0 ? RISING : FALLING, 1};
    TRY(rank_event(s, module, &event));
    if (event.chance.ranks != NULL)
        APPEND(*out, event, s->memory, pass->w->error);
    return FMSS_OK;
}

fmss_status objective_separate(circuit_pass *pass, const objective *goal, const uint32_t *places,
                               arena *memory, event_list *out)
{
    const circuit *whole = goal->polynomial;
    separator s = {pass, goal, memory, NULL};
    module_list modules = {0};
    bool *free = NULL;
    size_t free_count = 0;
    ALLOCATE(free, whole->inputs.count, memory, pass->w->error);
    for (size_t i = 0; i < whole->inputs.count; i++)
        free_count += free[i] =
            slopes_need((slope_list){.places = places}, law_of(&s, &whole->inputs.items[i]));
    if (goal->ranks == NULL || free_count < 2)
        return FMSS_OK;
    TRY(objective_modules(goal, free, memory, &modules, pass->w->error));
    for (size_t i = 0; modules.count == 1 && i < modules.items->inputs.count; i++)
        free_count -= free[modules.items->inputs.items[i]];
    if (modules.count == 0 || free_count == 0)
        return FMSS_OK;
    ALLOCATE(s.users, pass->system->unknowns.count, memory, pass->w->error);
    TRY(pass_differentiate(pass, goal));
    for (size_t m = 0; m < modules.count; m++)
        TRY(add_event(&s, &modules.items[m], out));
    return FMSS_OK;
}
