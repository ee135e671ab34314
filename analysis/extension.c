#include "analysis/extension.h"

#include "analysis/bound/sweep.h"
#include "analysis/level_mean.h"
#include "analysis/state_measures.h"
#include "markov/joint_process.h"

static fmss_status warn_of_options(study *s, measure_id quantity)
{
    const fmss_query *query = s->query;
    if ((quantity == RELIABILITY || quantity == MTTF) && query->integrator == FMSS_INTEGRATOR_CVODE)
        TRY(warn(s->notes, s->error, NOWHERE,
                 "--integrator cvode has no effect on %s: the joint chain has its own solver",
                 measure_name(quantity)));
    else if (query->integrator == FMSS_INTEGRATOR_CVODE && has_large_chain(&s->system))
        TRY(warn(s->notes, s->error, NOWHERE,
                 "--integrator cvode has no effect on a group of over %d joint states, which has "
                 "its own solver",
                 MOST_INTEGRATED_STATES));
    if (quantity == RELIABILITY && query->times.count == 1 && query->times.values[0] == FMSS_STEADY)
        TRY(warn(s->notes, s->error, NOWHERE,
                 "the steady reliability is the chance that the system never fails; give the "
                 "length of a mission with --time"));
    return FMSS_OK;
}

fmss_status extension_answer(study *s, assignment wanted, answer *out)
{
    const measure_kind *kind = kind_of(wanted.quantity);
    const measure_request request = study_request(s);
    system_reward earnings = {0};
    const measure *f = NULL;
    grid bounds;
    if (kind->subject == OF_STATES)
        return states_answer(s, wanted, out);
    TRY(warn_of_options(s, wanted.quantity));
    if (kind->reward != NULL)
        TRY(kind->reward(&request, &earnings));
    TRY(kind->reward != NULL ? measure_of_reward(kind, &request, &earnings, &f)
                             : kind->make(&request, &f));

    const bool crosses =
        is_expectation(kind) && earnings.by_thresholds.threshold_count > 0 && crossings_suit(s);
    const sweep job = {.cuts = &s->cuts,
                       .level_count = crosses ? s->cuts.levels.count : s->query->levels.count,
                       .measure_count = 1,
                       .measures = &f,
                       .depth = s->query->attained_only ? ATTAINED_END : SAFE_END,
                       .with_witnesses = s->query->explain,
                       .share = crosses ? 0.5 : 1};
    TRY(sweep_into_grid(job, &s->threads, s->memory, &bounds));
    if (crosses)
        TRY(mean_by_crossings(s, &earnings, &bounds, &out->has_mean));
    return answer_add(s, "system", &bounds, 0, earnings.at, out);
}
