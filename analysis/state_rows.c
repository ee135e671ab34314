/* The measures of single states, of the system and of its components. */
#include "analysis/bounds/witness.h"
#include "analysis/methods.h"
#include "analysis/share.h"
#include "analysis/states.h"
#include "solver/range.h"
#include "ugf/expectation.h"

fmss_status add_state_rows(study *s, measure_id quantity, method way, const grid *system,
                           const grid *parts)
{
    for (size_t i = 0; i < system->subject_count; i++)
        TRY(study_add_rows(s, (row_set){.quantity = quantity,
                                        .way = way,
                                        .subject = arena_print(s->memory, "system/%zu", i + 1),
                                        .table = system,
                                        .index = i}));
    for (size_t c = 0, index = 0; parts != NULL && c < s->system->parts.count; c++) {
        const system_part *part = &s->system->parts.items[c];
        const bool listed = study_lists_states(s, part);
        for (size_t state = 0; listed && state < part->process.state_count; state++)
            TRY(study_add_rows(s, (row_set){.quantity = quantity,
                                            .way = way,
                                            .subject = arena_print(s->memory, "%s/%s", part->name,
                                                                   part->state_names[state]),
                                            .table = parts,
                                            .index = index + state}));
        index += part->process.state_count;
    }
    return FMSS_OK;
}

static void repeat_over_time(const grid *table, size_t subject, size_t level, cell value)
{
    for (size_t time = 0; time < table->time_count; time++)
        *grid_at(table, subject, time, level) = value;
}

static fmss_status probability_rows(study *s)
{
    const grid *system = NULL;
    const grid *parts = NULL;
    TRY(states_bound(s, &s->states->states, &system));
    TRY(component_states_bound(s, &parts));
    for (size_t i = 0; i < system->subject_count * system->time_count * system->level_count; i++)
        system->cells[i].status = weaker(system->cells[i].status, s->states->status);
    return add_state_rows(s, STATE_PROBABILITY, EXTENSION, system, parts);
}

static cell cell_between(extreme low, extreme high)
{
    return (cell){.range = {low.value, high.value},
                  .status = low.proved && high.proved ? FMSS_EXACT : FMSS_SEARCHED};
}

/* The cut of a performance that depends on the states of other components: over all of those. */
static fmss_status cut_over_states(worker *w, expr value, double alpha, cell *out)
{
    const study *s = w->study;
    interval *box = NULL;
    ALLOCATE(box, s->system->unknowns.count, &w->task, &w->error);
    for (size_t u = 0; u < s->system->unknowns.count; u++)
        box[u] = fuzzy_cut(&s->numbers[u], alpha);
    expectation_request request = study_request(s, (reward){.root = value}, box, LOWER);
    extreme ends[2];
    for (request.end = LOWER; request.end <= UPPER; request.end++)
        TRY(ugf_extreme(&request, &w->task, &ends[request.end], &w->error));
    *out = cell_between(ends[LOWER], ends[UPPER]);
    return FMSS_OK;
}

static fmss_status cut_performance(worker *w, expr value, double alpha, cell *out)
{
    const study *s = w->study;
    if (expression_at(&s->system->pool, value).depends & ON_UNITS)
        return cut_over_states(w, value, alpha, out);
    profile shape;
    interval *box = NULL;
    double *point = NULL;
    extreme ends[2];
    partial_point points[2] = {{0}, {0}};
    TRY(profile_compile(&s->system->pool, value, s->numbers, &w->task, &shape, &w->error));
    TRY(profile_box(&shape, alpha, &w->task, &box, &w->error));
    ALLOCATE(point, shape.program.input_count, &w->task, &w->error);
    for (side end = LOWER; end <= UPPER; end++) {
        TRY(tape_extreme(&shape.program, box, end, TO_PROVE, &w->task, &ends[end], point,
                         &w->error));
        for (size_t i = 0; i < shape.program.input_count; i++)
            if (!isnan(point[i]))
                APPEND(points[end], ((setting){shape.program.unknowns[i], point[i]}), &w->task,
                       &w->error);
    }
    *out = cell_between(ends[LOWER], ends[UPPER]);
    return s->query->explain ? witness_cell(w, points, out) : FMSS_OK;
}

typedef struct performances {
    const expr *values;
    grid table;
} performances;

static fmss_status cut_one(worker *w, void *context, size_t index)
{
    const performances *list = context;
    const size_t subject = index / list->table.level_count;
    const size_t level = index % list->table.level_count;
    cell cut;
    TRY(cut_performance(w, list->values[subject], w->study->levels.items[level], &cut));
    repeat_over_time(&list->table, subject, level, cut);
    return FMSS_OK;
}

static fmss_status cut_all(study *s, size_t count, performances *list)
{
    TRY(study_grid(s, count, s->query->levels.count, &list->table));
    return study_run(s, count * list->table.level_count, 0.1, cut_one, list);
}

static fmss_status performance_rows(study *s)
{
    LIST(expr) values = {0};
    for (size_t c = 0; c < s->system->parts.count; c++)
        for (size_t state = 0; state < s->system->parts.items[c].process.state_count; state++)
            APPEND(values, s->system->parts.items[c].performance[state], s->memory, s->error);
    performances system = {.values = s->states->states.values};
    performances parts = {.values = values.items};
    TRY(cut_all(s, s->states->states.count, &system));
    TRY(cut_all(s, values.count, &parts));
    return add_state_rows(s, STATE_PERFORMANCE, EXTENSION, &system.table, &parts.table);
}

static fmss_status share_rows(study *s)
{
    const size_t count = s->states->states.count;
    if (s->states->cases.count != count)
        return REFUSE(
            s->error, s->system->where,
            "a state of this system faces different demands, so it has no one state_share; "
            "write system as performance minus demand, with demand: 0");
    const share *shares = NULL;
    grid table;
    TRY(shares_find(s, &shares));
    TRY(study_grid(s, count, s->query->levels.count, &table));
    for (size_t i = 0; i < count; i++)
        for (size_t level = 0; level < table.level_count; level++) {
            const share *one = &shares[i * s->levels.count + level];
            repeat_over_time(&table, i, level,
                             (cell){.range = interval_point(one->by_area.parts[AVAILABILITY]),
                                    .status = one->status});
        }
    return add_state_rows(s, STATE_SHARE, EXTENSION, &table, NULL);
}

fmss_status state_rows(study *s, measure_id quantity)
{
    return quantity == STATE_PROBABILITY   ? probability_rows(s)
           : quantity == STATE_PERFORMANCE ? performance_rows(s)
                                           : share_rows(s);
}
