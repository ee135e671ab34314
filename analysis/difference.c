#include "analysis/difference.h"

#include "analysis/assignments.h"
#include "analysis/bound/sweep.h"
#include "measure/compound/formula.h"
#include "model/comparison.h"

/* Checks the base case, and joins its groups, as was done for the scenario. The next measure and
 * the levels of a mean start from there. */
static fmss_status prepare_base(study *s, assignment wanted, study **out)
{
    fmss_query *query = NULL;
    assignment_list list;
    ALLOCATE(*out, 1, s->memory, s->error);
    ALLOCATE(query, 1, s->memory, s->error);
    *query = query_narrowed(s->query, wanted.quantity, wanted.way);
    **out = (study){s->system.base, query, s->notes, s->memory, .error = s->error};
    TRY(study_open(*out, s->threads.watch));
    s->system.base = &(*out)->system;
    return assignments_make(*out, &list);
}

static fmss_status make_difference(study *s, assignment wanted, const measure **out)
{
    study *cases[2] = {s, NULL};
    compiled_system *both = NULL;
    const measure *terms[2];
    TRY(prepare_base(s, wanted, &cases[1]));
    ALLOCATE(both, 1, s->memory, s->error);
    TRY(cases_unite((compiled_system *const[]){&s->system, &cases[1]->system}, s->memory, both,
                    s->error));
    for (size_t u = 0; u < both->unknowns.count; u++)
        if (both->unknowns.items[u].in_performance || both->unknowns.items[u].in_unit_sum)
            return REFUSE(s->error, s->source->where, "a difference needs crisp performances");
    for (size_t c = 0; c < 2; c++) {
        const measure_request own = study_request(cases[c]);
        TRY(measure_make(kind_of(wanted.quantity), &own, &terms[c]));
    }
    measure_request request = study_request(s);
    request.system = both;
    return difference_make(&request, terms[0], terms[1], out);
}

fmss_status difference_answer(study *s, assignment wanted, answer *out)
{
    const measure *f = NULL;
    box_table cuts = s->cuts;
    grid bounds;
    TRY(make_difference(s, wanted, &f));
    if (s->system.is_like_base) {
        out->has_mean = true;
        TRY(study_grid(s, 1, s->query->levels.count, &bounds));
        return answer_for_system(s, &bounds, out);
    }
    cuts.system = f->system;
    const sweep job = {.cuts = &cuts,
                       .level_count = s->query->levels.count,
                       .measure_count = 1,
                       .measures = &f,
                       .depth = s->query->attained_only ? ATTAINED_END : SAFE_END,
                       .with_witnesses = s->query->explain,
                       .share = 1};
    TRY(sweep_into_grid(job, &s->threads, s->memory, &bounds));
    return answer_for_system(s, &bounds, out);
}
