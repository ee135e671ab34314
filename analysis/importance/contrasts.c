/* In a small model each subject's contrast is bounded as any measure is. In a large one they all
 * share one search.
 *
 * Holding a unit of a group changes the law of the others. So no backward pass gives its contrast,
 * which takes two systems, each joined on its own. */
#include "analysis/importance/contrasts.h"

#include "analysis/bound/sweep.h"
#include "analysis/importance/held_bounds.h"
#include "analysis/importance/shared_search.h"
#include "measure/compound/birnbaum.h"
#include "measure/compound/formula.h"

/* The two sides of Birnbaum's difference share every unit. Composed as one, it has up to a term for
 * each joint state. */
static const double MOST_JOINT_STATES = 1024;

/* For one evaluation of every subject's own measure, in products. */
static const double MOST_WORK = 2e5;
static const double MOST_WORK_APART = 2e6;

/* Of a measure of failures, whose slopes are differences. */
static const double FEW_STATES = 64;

/* ---- Each on its own ------------------------------------------------------------------------- */

static fmss_status has_crisp_reward(const importance_study *asked, bool *crisp)
{
    const measure_request request = importance_request(asked);
    system_reward earnings;
    TRY(asked->kind->reward(&request, &earnings));
    *crisp = !(expression_at(&asked->system->pool, earnings.earned.root).depends & ON_UNKNOWNS);
    return FMSS_OK;
}

static fmss_status is_small(const subject_choice *list, bool *small)
{
    const importance_study *asked = list->asked;
    const compiled_system *system = asked->system;
    const double most = list->apart ? MOST_WORK_APART / (double)list->count
                                    : MOST_WORK / (double)system->parts.count;
    const double work = work_of_laws(system);
    const double states = count_joint_states(system);
    const bool has_groups = list->apart && system->unjoined != NULL;
    *small = asked->kind->reward != NULL ? !has_groups && states <= MOST_JOINT_STATES
                                         : !holds_both(list->how) && states <= FEW_STATES;
    if (*small || asked->kind->reward == NULL || work > most)
        return FMSS_OK;
    TRY(has_crisp_reward(asked, small));
    if (!*small) {
        *small = !holds_both(list->how) && states <= MOST_JOINT_STATES;
        return FMSS_OK;
    }
    workspace *w = team_own(&asked->s->threads);
    evaluator *f = NULL;
    box_cut cut;
    TRY(boxes_cut(&asked->s->cuts, 0, 0, &w->task, &cut, w->error));
    TRY(measure_open(asked->f, (scope){w, cut.box, LOWER, &w->task}, &f));
    *small = !f->rounded && work + f->cost <= most;
    return FMSS_OK;
}

/* One for each wanted subject in turn. */
static fmss_status make_measures(const subject_choice *list, const measure **out)
{
    const importance_study *asked = list->asked;
    const measure_request request = importance_request(asked);
    const bool whole = count_joint_states(asked->system) <= MOST_JOINT_STATES;
    const held_pair *pairs = NULL;
    if (list->apart || !holds_both(list->how))
        TRY(held_measures_make(list, request.uses, &pairs));
    for (size_t c = 0; c < list->total; out += list->wanted[c++]) {
        if (!list->wanted[c] || (pairs != NULL && (*out = pairs[c].change) != NULL))
            continue;
        TRY(pairs == NULL ? birnbaum_of_part(asked->kind, &request, c, whole, out)
                          : contrast_of_pair(&request, list->how, pairs[c], list->limits[c], out));
        TRY(pairs == NULL ? FMSS_OK : formula_with_steps(&request, *out, asked->kind, out));
    }
    return FMSS_OK;
}

static fmss_status bound_each(const subject_choice *list, const grid *out)
{
    study *s = list->asked->s;
    const measure **measures = NULL;
    grid found;
    ALLOCATE(measures, list->count, s->memory, s->error);
    TRY(make_measures(list, measures));
    const sweep job = {&s->cuts,
                       s->query->levels.count,
                       list->count,
                       measures,
                       SAFE_END,
                       list->explains,
                       .share = 0.5,
                       .are_many = true,
                       .share_effort = !holds_both(list->how)};
    TRY(sweep_into_grid(job, &s->threads, s->memory, &found));
    const cell *next = found.cells;
    for (size_t c = 0; c < list->total; c++)
        for (size_t i = 0; list->wanted[c] && i < out->time_count * out->level_count; i++)
            grid_at(out, c, 0, 0)[i] = *next++;
    return is_expectation(list->asked->kind) && !list->apart && !holds_both(list->how)
               ? contrast_narrow(list, NULL, true, out)
               : FMSS_OK;
}

/* ---- The whole list -------------------------------------------------------------------------- */

/* The measures of failures take two systems for any subject, so all go together. */
static bool goes_apart(const subject_choice *list, failure_source subject)
{
    const importance_study *asked = list->asked;
    const system_part *part = &asked->s->source->parts.items[subject.part];
    const bool is_as_held = subject.mode == ALL_MODES && part->count == 1 &&
                            part->sound + 1 == part->process.state_count &&
                            !calendar_has_stops(&part->process.calendar);
    return asked->kind->reward != NULL &&
           (asked->has_divisor || hold_changes_groups(asked, subject.part) ||
            (is_with_never_failing(list->how) && !is_as_held));
}

static fmss_status fill_subjects(subject_choice list, bool apart, const grid *out)
{
    const study *s = list.asked->s;
    bool small = false;
    list.apart = apart;
    ALLOCATE(list.wanted, list.total, s->memory, s->error);
    for (size_t c = 0; c < list.total; c++) {
        list.wanted[c] = part_matters(&s->source->parts.items[list.subjects[c].part]) &&
                         goes_apart(&list, list.subjects[c]) == apart;
        list.count += list.wanted[c];
    }
    if (list.count == 0)
        return FMSS_OK;
    TRY(is_small(&list, &small));
    return (small ? bound_each : search_together)(&list, out);
}

static fmss_status list_subjects(subject_choice *list)
{
    const study *s = list->asked->s;
    LIST(failure_source) all = {0};
    list->component_count = s->source->parts.count - (s->source->period_count > 0);
    for (size_t c = 0; c < list->component_count; c++)
        APPEND(all, ((failure_source){c, ALL_MODES}), s->memory, s->error);
    for (size_t c = 0; is_with_never_failing(list->how) && c < list->component_count; c++) {
        const system_part *part = &s->source->parts.items[c];
        const calendar *tasks = &part->process.calendar;
        for (size_t mode = 0; part->by_modes && mode < part->process.state_count; mode++)
            if (mode != part->sound && !(tasks->may_stop && mode == tasks->stopped_state))
                APPEND(all, ((failure_source){c, mode}), s->memory, s->error);
    }
    list->total = all.count;
    list->subjects = all.items;
    return FMSS_OK;
}

fmss_status contrast_table(const importance_study *asked, contrast how, bool explains,
                           subject_table *out)
{
    study *s = asked->s;
    subject_choice list = {.asked = asked, .how = how, .explains = explains};
    TRY(list_subjects(&list));
    TRY(contrast_limits(&list));
    TRY(study_grid(s, list.total, s->query->levels.count, &out->table));
    ALLOCATE(out->names, list.total, s->memory, s->error);
    for (size_t c = 0; c < list.total; c++) {
        const system_part *part = &s->source->parts.items[list.subjects[c].part];
        const size_t mode = list.subjects[c].mode;
        out->names[c] = mode == ALL_MODES
                            ? part->name
                            : arena_print(s->memory, "%s/%s", part->name, part->state_names[mode]);
    }
    for (size_t i = 0; i < grid_size(&out->table); i++)
        out->table.cells[i].range = interval_point(how.form == RATIO_OF);
    TRY(fill_subjects(list, false, &out->table));
    TRY(fill_subjects(list, true, &out->table));
    for (size_t i = 0; i < grid_size(&out->table); i++)
        out->table.cells[i] = importance_signed(asked, out->table.cells[i]);
    return FMSS_OK;
}
