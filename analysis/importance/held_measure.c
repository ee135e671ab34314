#include "analysis/importance/held_measure.h"

#include "model/hold.h"

/* A product form may have taken in a part that is in no group. */
bool hold_changes_groups(const importance_study *asked, size_t part)
{
    return asked->system->unjoined != NULL &&
           (!asked->system->parts.items[part].used || hold_reaches_group(asked->s->source, part));
}

/* The measures of failures read the unjoined system. */
static fmss_status make_one(const importance_study *asked, size_t part, side state, size_t uses,
                            const measure **out)
{
    study *s = asked->s;
    const bool anew = asked->kind->reward == NULL || hold_changes_groups(asked, part);
    measure_request request = importance_request(asked);
    request.uses = uses;
    ALLOCATE(request.system, 1, s->memory, s->error);
    TRY(system_copy(anew ? s->source : asked->system, s->memory, request.system, s->error));
    TRY(system_hold(request.system, part, state, s->memory, s->error));
    if (asked->system->unjoined != NULL)
        TRY(study_join(s, request.system));
    return measure_make(asked->kind, &request, out);
}

fmss_status held_measures_make(const importance_study *asked, const bool *wanted, size_t uses,
                               const held_pair **out)
{
    const study *s = asked->s;
    held_pair *pairs = NULL;
    ALLOCATE(pairs, s->source->parts.count, s->memory, s->error);
    *out = pairs;
    for (size_t c = 0; c < s->source->parts.count; c++)
        for (side state = LOWER; wanted[c] && state <= UPPER; state++)
            TRY(make_one(asked, c, state, uses, &pairs[c].in[state]));
    return FMSS_OK;
}
