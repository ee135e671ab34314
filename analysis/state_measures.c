#include "analysis/state_measures.h"

#include "analysis/bound/sweep.h"
#include "analysis/share.h"
#include "analysis/state_bounds.h"
#include "measure/compound/rewards.h"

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
    TRY(states_bound(s, &s->states->states, &system));
    TRY(part_states_bound(s, &parts));
    for (size_t i = 0; i < grid_size(system); i++)
        system->cells[i].caveats = caveat_join(system->cells[i].caveats, s->states->caveats);
    return answer_for_states(s, system, parts, out);
}

typedef struct performances {
    const study *s;
    const expr *values;
    grid table;
} performances;

/* A performance that depends on the states of other parts is cut over all of those. */
static fmss_status end_over_states(workspace *w, const study *s, expr value, size_t level, side end,
                                   extreme *out)
{
    box_cut cut;
    TRY(boxes_cut(&s->cuts, 0, level, &w->task, &cut, w->error));
    const expectation_request request =
        reward_request(&s->system, (reward){.root = value}, cut.box, end, w->watch);
    return ugf_extreme(&request, &w->task, out, w->error);
}

static fmss_status end_of_formula(workspace *w, const study *s, expr value, size_t level, side end,
                                  extreme *out, extremum *witnessed)
{
    profile shape;
    interval *box = NULL;
    double *point = NULL;
    setting *settings = NULL;
    TRY(profile_compile(&s->system.pool, value, s->system.numbers, &w->task, &shape, w->error));
    TRY(profile_box(&shape, s->cuts.levels.items[level], &w->task, &box, w->error));
    ALLOCATE(point, shape.program.input_count, &w->task, w->error);
    ALLOCATE(settings, shape.program.input_count, &w->task, w->error);
    TRY(tape_extreme(&shape.program, box, end, TO_PROVE, &w->task, out, point, w->error));
    for (size_t i = 0; s->query->explain && i < shape.program.input_count; i++)
        if (!isnan(point[i]))
            settings[witnessed->setting_count++] = (setting){shape.program.unknowns[i], point[i]};
    witnessed->witness = settings;
    return FMSS_OK;
}

static fmss_status cut_one(workspace *w, void *context, size_t index)
{
    const performances *list = context;
    const size_t subject = index / list->table.level_count;
    const size_t level = index % list->table.level_count;
    const expr value = list->values[subject];
    extremum ends[2] = {0};
    cell cut;
    for (side end = LOWER; end <= UPPER; end++) {
        extreme found;
        TRY(expression_at(&list->s->system.pool, value).depends & ON_UNITS
                ? end_over_states(w, list->s, value, level, end, &found)
                : end_of_formula(w, list->s, value, level, end, &found, &ends[end]));
        ends[end].attained = found.value;
        ends[end].safe = found.proved ? found.value : interval_end(WHOLE_LINE, end);
        ends[end].caveats = found.proved ? PROVED : SEARCHED;
    }
    TRY(cell_between(&ends[LOWER], &ends[UPPER], &w->kept, &cut, w->error));
    repeat_over_time(&list->table, subject, level, cut);
    return FMSS_OK;
}

static fmss_status cut_all(study *s, size_t count, performances *list)
{
    TRY(study_grid(s, count, s->query->levels.count, &list->table));
    return team_run(&s->threads, count * list->table.level_count, 0.5, cut_one, list);
}

static fmss_status state_performances(study *s, answer *out)
{
    LIST(expr) values = {0};
    for (size_t c = 0; c < s->system.parts.count; c++)
        for (size_t state = 0; state < s->system.parts.items[c].process.state_count; state++)
            APPEND(values, s->system.parts.items[c].performance[state], s->memory, s->error);
    performances system = {.s = s, .values = s->states->states.values};
    performances parts = {.s = s, .values = values.items};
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
