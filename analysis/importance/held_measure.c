#include "analysis/importance/held_measure.h"

#include "measure/compound/change.h"
#include "model/hold.h"

/* A product form may have taken in a part that is in no group. */
bool hold_changes_groups(const importance_study *asked, size_t part)
{
    return asked->system->unjoined != NULL &&
           (!asked->system->parts.items[part].used || hold_reaches_group(asked->s->source, part));
}

/* The measures of failures read the unjoined system. */
static fmss_status make_one(const importance_study *asked, failure_source subject, holding held,
                            size_t uses, const measure **out)
{
    study *s = asked->s;
    const bool anew = asked->kind->reward == NULL || hold_changes_groups(asked, subject.part);
    measure_request request = importance_request(asked);
    *out = asked->f;
    if (held == AS_IT_IS)
        return FMSS_OK;
    request.uses = uses;
    ALLOCATE(request.system, 1, s->memory, s->error);
    TRY(system_copy(anew ? s->source : asked->system, s->memory, request.system, s->error));
    TRY(held == NEVER_FAILING
            ? system_perfect(request.system, subject, s->memory, s->error)
            : system_hold(request.system, subject.part, held == HELD_WORST ? LOWER : UPPER,
                          s->memory, s->error));
    if (asked->system->unjoined != NULL || asked->kind->reward != NULL)
        TRY(study_join(s, request.system));
    return measure_make(asked->kind, &request, out);
}

static fmss_status make_change(const subject_choice *list, size_t subject, held_pair *pair)
{
    const measure_request request = importance_request(list->asked);
    const side changed = list->how.of[UPPER] == NEVER_FAILING ? UPPER : LOWER;
    const case_pair cases = {list->asked->kind, pair->in[opposite(changed)], pair->in[changed],
                             changed == LOWER};
    return change_make(&request, cases, list->limits[subject], list->how.name, &pair->change);
}

fmss_status held_measures_make(const subject_choice *list, size_t uses, const held_pair **out)
{
    const study *s = list->asked->s;
    held_pair *pairs = NULL;
    ALLOCATE(pairs, list->total, s->memory, s->error);
    *out = pairs;
    for (size_t c = 0; c < list->total; c++) {
        for (side end = LOWER; list->wanted[c] && end <= UPPER; end++)
            TRY(make_one(list->asked, list->subjects[c], list->how.of[end], uses,
                         &pairs[c].in[end]));
        if (list->wanted[c] && is_with_never_failing(list->how))
            TRY(make_change(list, c, &pairs[c]));
    }
    return FMSS_OK;
}
