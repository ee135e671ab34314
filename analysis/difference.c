#include "analysis/difference.h"

#include "analysis/assignments.h"
#include "analysis/bound/sweep.h"
#include "measure/compound/change.h"
#include "model/comparison.h"

/* The scenario, and then the base case. */
typedef struct study_pair {
    study *cases[2];
    compiled_system both;
    case_pair terms;
} study_pair;

/* Checks the base case, and joins its groups, as was done for the scenario. The next measure and
 * the levels of a mean start from there. */
static fmss_status prepare_base(study *s, assignment wanted, study **out)
{
    fmss_query *query = NULL;
    assignment_list list;
    ALLOCATE(*out, 1, s->memory, s->error);
    ALLOCATE(query, 1, s->memory, s->error);
    *query = query_narrowed(s->query, wanted.quantity, wanted.way);
    query->window = kind_of(wanted.quantity)->over_time ? query->window : 0;
    **out = (study){s->system.base, query, s->notes, s->memory, .error = s->error};
    TRY(study_open(*out, s->threads.watch));
    s->system.base = &(*out)->system;
    return assignments_make(*out, &list);
}

/* A gain in availability is a fall in unavailability, which keeps its digits. */
static fmss_status make_terms(study_pair *pair, measure_id quantity)
{
    const measure_kind *kind = kind_of(quantity);
    const measure_kind *made = kind->complement != NULL ? kind->complement : kind;
    pair->terms = (case_pair){made, .is_fall = made != kind};
    for (size_t c = 0; c < 2; c++) {
        const measure_request request = study_request(pair->cases[c]);
        TRY(measure_make(made, &request, c == 0 ? &pair->terms.to : &pair->terms.from));
    }
    return FMSS_OK;
}

static fmss_status make_difference(study_pair *pair, const measure **out)
{
    measure_request request = study_request(pair->cases[0]);
    request.system = &pair->both;
    return change_make(&request, pair->terms, WHOLE_LINE, "the difference", out);
}

static fmss_status bound_all(const study_pair *pair, const measure *f, grid *out)
{
    study *s = pair->cases[0];
    box_table cuts = s->cuts;
    cuts.system = &pair->both;
    const sweep job = {.cuts = &cuts,
                       .level_count = s->query->levels.count,
                       .measure_count = 1,
                       .measures = &f,
                       .depth = s->query->attained_only ? ATTAINED_END : SAFE_END,
                       .with_witnesses = s->query->explain,
                       .share = 1,
                       .cancel = true};
    return sweep_into_grid(job, &s->threads, s->memory, out);
}

fmss_status difference_answer(study *s, assignment wanted, answer *out)
{
    study_pair *pair = NULL;
    const measure *f = NULL;
    grid bounds;
    ALLOCATE(pair, 1, s->memory, s->error);
    pair->cases[0] = s;
    TRY(prepare_base(s, wanted, &pair->cases[1]));
    TRY(cases_unite((compiled_system *const[]){&s->system, &pair->cases[1]->system}, s->memory,
                    &pair->both, s->error));
    TRY(make_terms(pair, wanted.quantity));
    if (s->system.is_like_base) {
        out->has_mean = true;
        TRY(study_grid(s, 1, s->query->levels.count, &bounds));
        return answer_for_system(s, &bounds, out);
    }
    TRY(make_difference(pair, &f));
    TRY(bound_all(pair, f, &bounds));
    return answer_for_system(s, &bounds, out);
}
