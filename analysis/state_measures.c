#include "analysis/state_measures.h"

#include "analysis/bound/sweep.h"
#include "analysis/share.h"
#include "analysis/state_bounds.h"
#include "measure/compound/rewards.h"
#include "model/unit_sum.h"
#include "solver/range.h"

fmss_status answer_for_states(study *s, const grid *system, const grid *parts, answer *out)
{
    for (size_t i = 0; i < system->subject_count; i++)
        TRY(answer_add(s, arena_print(s->memory, "system/%zu", i + 1), system, i, (axis){0}, out));
    for (size_t c = 0, index = 0; parts != NULL && c < s->system.parts.count; c++) {
        const system_part *part = &s->system.parts.items[c];
        const bool listed = lists_states(s, part);
        for (size_t state = 0; listed && state < part->process.state_count; state++)
            TRY(answer_add(s, arena_print(s->memory, "%s/%s", part->name, part->state_names[state]),
                           parts, index + state, (axis){0}, out));
        index += part->process.state_count;
    }
    return FMSS_OK;
}

static void repeat_over_time(const grid *table, size_t subject, size_t level, cell value)
{
    for (size_t time = 0; time < table->time_count; time++)
        *grid_at(table, subject, time, level) = value;
}

static fmss_status state_probabilities(study *s, answer *out)
{
    const grid *system = NULL;
    const grid *parts = NULL;
    TRY(states_bound(s, &s->states->states, false, &system));
    TRY(part_states_bound(s, true, &parts));
    for (size_t i = 0; i < grid_size(system); i++)
        cell_inherit(&system->cells[i], s->states->caveats);
    return answer_for_states(s, system, parts, out);
}

typedef struct performances {
    const study *s;
    const expr *values[2]; /* For each end. */
    bool held_in;          /* By a unit sum, some of them may be. */
    grid table;
} performances;

static fmss_status note_settings(workspace *w, const study *s, const double *witness, extremum *out)
{
    setting *settings = NULL;
    ALLOCATE(settings, s->system.unknowns.count, &w->task, w->error);
    for (size_t u = 0; u < s->system.unknowns.count; u++)
        if (!isnan(witness[u]))
            settings[out->setting_count++] = (setting){u, witness[u]};
    out->witness = settings;
    return FMSS_OK;
}

/* For a performance that depends on the states of other parts, or that a unit sum may hold in. */
static fmss_status end_by_composing(workspace *w, const performances *list, expr value,
                                    size_t level, side end, extremum *out)
{
    const study *s = list->s;
    box_cut cut;
    furthest_state found;
    TRY(boxes_cut(&s->cuts, 0, level, &w->task, &cut, w->error));
    expectation_request request =
        reward_request(&s->system, (reward){.root = value}, cut.box, end, w->watch);
    TRY(unit_sums_remainders(&s->system, &w->task, &request.remainders, w->error));
    TRY(ugf_extreme(&request, &w->task, &found, w->error));
    bool missed = !found.attained || (list->held_in && found.witness == NULL);
    TRY(unit_sums_check(&s->system, cut.box, found.witness, &w->task, &missed, w->error));
    *out = (extremum){
        .attained = found.value, .safe = found.value, .caveats = missed ? ENCLOSED : PROVED};
    if (!s->query->explain || missed || expression_at(&s->system.pool, value).depends & ON_UNITS)
        return FMSS_OK;
    return found.witness == NULL ? FMSS_OK : note_settings(w, s, found.witness, out);
}

static fmss_status end_of_formula(workspace *w, const study *s, expr value, size_t level, side end,
                                  extremum *out)
{
    extreme found;
    profile shape;
    interval *box = NULL;
    double *point = NULL;
    setting *settings = NULL;
    TRY(profile_compile(&s->system.pool, value, s->system.numbers, &w->task, &shape, w->error));
    TRY(profile_box(&shape, s->cuts.levels.items[level], &w->task, &box, w->error));
    ALLOCATE(point, shape.program.input_count, &w->task, w->error);
    ALLOCATE(settings, shape.program.input_count, &w->task, w->error);
    TRY(tape_extreme(&shape.program, box, end, TO_PROVE, &w->task, &found, point, w->error));
    *out = (extremum){
        .attained = found.value, .safe = found.safe, .caveats = found.proved ? PROVED : SEARCHED};
    for (size_t i = 0; s->query->explain && i < shape.program.input_count; i++)
        if (!isnan(point[i]))
            settings[out->setting_count++] = (setting){shape.program.unknowns[i], point[i]};
    out->witness = settings;
    return FMSS_OK;
}

static fmss_status cut_one(workspace *w, void *context, size_t index)
{
    const performances *list = context;
    const size_t subject = index / list->table.level_count;
    const size_t level = index % list->table.level_count;
    extremum ends[2] = {0};
    cell cut;
    for (side end = LOWER; end <= UPPER; end++) {
        const expr value = list->values[end][subject];
        TRY(list->held_in || expression_at(&list->s->system.pool, value).depends & ON_UNITS
                ? end_by_composing(w, list, value, level, end, &ends[end])
                : end_of_formula(w, list->s, value, level, end, &ends[end]));
    }
    TRY(cell_between(&ends[LOWER], &ends[UPPER], &w->kept, &cut, w->error));
    repeat_over_time(&list->table, subject, level, cut);
    return FMSS_OK;
}

static fmss_status cut_all(study *s, size_t count, performances *list)
{
    list->held_in = unit_sums_hold_performances(&s->system);
    TRY(study_grid(s, count, s->query->levels.count, &list->table));
    return team_run(&s->threads, count * list->table.level_count, 0.5, cut_one, list);
}

static fmss_status state_performances(study *s, answer *out)
{
    LIST(expr) values = {0};
    for (size_t c = 0; c < s->system.parts.count; c++)
        for (size_t state = 0; state < s->system.parts.items[c].process.state_count; state++)
            APPEND(values, s->system.parts.items[c].performance[state], s->memory, s->error);
    performances system = {.s = s, .values = {s->states->spans[LOWER], s->states->spans[UPPER]}};
    performances parts = {.s = s, .values = {values.items, values.items}};
    TRY(cut_all(s, s->states->states.count, &system));
    TRY(cut_all(s, values.count, &parts));
    return answer_for_states(s, &system.table, &parts.table, out);
}

static fmss_status state_shares(study *s, answer *out)
{
    const size_t count = s->states->states.count;
    if (s->states->cases.count != count)
        return REFUSE(
            s->error, s->system.where,
            "a state of this system faces different demands, so it has no one state_share; "
            "write system as performance minus demand, with demand: 0");
    const share *shares = NULL;
    grid table;
    TRY(shares_find(s, &shares));
    TRY(study_grid(s, count, s->query->levels.count, &table));
    for (size_t i = 0; i < count; i++)
        for (size_t level = 0; level < table.level_count; level++) {
            const share *one = &shares[i * s->cuts.levels.count + level];
            repeat_over_time(&table, i, level,
                             (cell){.range = interval_point(one->by_area.parts[AVAILABILITY]),
                                    .caveats = one->caveats});
        }
    return answer_for_states(s, &table, NULL, out);
}

fmss_status states_answer(study *s, assignment wanted, answer *out)
{
    return wanted.quantity == STATE_PROBABILITY   ? state_probabilities(s, out)
           : wanted.quantity == STATE_PERFORMANCE ? state_performances(s, out)
                                                  : state_shares(s, out);
}
