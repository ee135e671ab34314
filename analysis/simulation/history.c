#include "analysis/simulation/history.h"

#include <string.h>

#include "analysis/sampling/sampler.h"
#include "base/number.h"

enum {
    WORK_BETWEEN_POLLS = 1 << 16,
    WORK_OF_A_START = 10,
    WORK_OF_A_WAIT = 6,
    WORK_OF_AN_EVENT = 4
};

/* Of a history's streams. Those of the variables follow. */
enum {
    SOURCE_OF_DICE,
    SOURCE_OF_CLOCKS,
    SOURCE_OF_VARIABLES
};

static fmss_status place_variable(const history *h, const unknown *variable, arena *memory,
                                  distribution *out)
{
    double *scratch = NULL;
    *out = *variable->random;
    if (variable->arguments == NULL)
        return FMSS_OK;
    ALLOCATE(scratch, variable->arguments->scratch_size, memory, h->w->error);
    *out = variable_at_point(variable, h->terms.point, scratch);
    return FMSS_OK;
}

/* A value in a variable's arguments is one constant, also where a performance reads it. */
static fmss_status hold_arguments(history *h, arena *memory)
{
    const net_program *p = h->terms.program;
    if (p->earned.variables.count == 0)
        return FMSS_OK;
    interval *box = arena_copy(memory, h->terms.box, p->system->unknowns.count, sizeof *box);
    if (box == NULL)
        return OUT_OF_MEMORY(h->w->error);
    for (size_t i = 0; i < p->earned.variables.count; i++) {
        const tape *read = p->system->unknowns.items[p->earned.variables.items[i].index].arguments;
        for (size_t k = 0; read != NULL && k < read->input_count; k++)
            box[read->unknowns[k]] = interval_point(h->terms.point[read->unknowns[k]]);
    }
    h->terms.box = box;
    return FMSS_OK;
}

fmss_status history_open(const history_terms *terms, workspace *w, arena *memory, history *out)
{
    const net_program *p = terms->program;
    *out = (history){.terms = *terms, .w = w};
    ALLOCATE(out->earned, p->earned.threshold_count + 1, memory, w->error);
    ALLOCATE(out->spans, p->maintained.count, memory, w->error);
    ALLOCATE(out->saved, p->net->stocks.count, memory, w->error);
    ALLOCATE(out->variables, p->earned.variables.count, memory, w->error);
    for (size_t i = 0; i < p->earned.variables.count; i++)
        TRY(place_variable(out, &p->system->unknowns.items[p->earned.variables.items[i].index],
                           memory, &out->variables[i]));
    TRY(race_open(program_first_maintenance(p) + p->maintained.count, memory, &out->alarms,
                  w->error));
    TRY(marking_open(p, terms->point, &out->alarms, memory, &out->marking, w->error));
    TRY(thinning_open(p, &out->marking.values, memory, &out->timed, w->error));
    TRY(hold_arguments(out, memory));
    return net_reward_cut(&p->earned, out->terms.box, false, w, &out->marking.values);
}

/* ---- Coming to a marking --------------------------------------------------------------------- */

/* In a paired history, what chance decides next comes from the stream of an event or a member. */
static void turn_dice(const history *h, size_t stream_number, dice *turned)
{
    if (h->marking.clocks.own_numbers != NULL)
        *turned = dice_of(&h->marking.clocks.own_numbers[stream_number]);
}

static fmss_status set_alarm(history *h, uint32_t alarm)
{
    const net_program *p = h->terms.program;
    live_marking *m = &h->marking;
    double time = NEVER;
    if (alarm < p->lanes.count) {
        clocks_set_pace(&m->clocks, alarm, m->values.of[p->lanes.items[alarm].pace], m->now);
        return FMSS_OK;
    }
    turn_dice(h, p->timed.items[alarm - p->lanes.count].event, &h->waits);
    TRY(thinning_plan(&h->timed, alarm - p->lanes.count, m->now, &h->waits, &time));
    race_set(&h->alarms, alarm, time);
    return FMSS_OK;
}

static fmss_status read_reward(history *h, earning *out)
{
    graph_update(&h->marking.values);
    return net_reward_read(&h->terms.program->earned, h->terms.box, h->w, &h->marking.values, out);
}

/* Nothing moves with the load, so any draw of it gives the right mean. Many give a better one. */
static void draw_load(history *h)
{
    const table_load *load = &h->terms.program->earned.load;
    if (load->is_drawn)
        graph_set(
            &h->marking.values, load->step,
            load->values[state_picked(load->count, load->sums, dice_uniform(&h->marking.picks))]);
}

static fmss_status work_out_marking(history *h, earning *earns, double *mean_stay)
{
    graph_values *v = &h->marking.values;
    double total = 0;
    draw_load(h);
    TRY(read_reward(h, earns));
    if (h->terms.ends_at_failure && earns->value == 0)
        return FMSS_OK;
    TRY(marking_total(&h->marking, &total));
    *mean_stay = h->terms.program->seeds == NULL ? 1 / total : NEVER;
    for (size_t i = 0; i < v->woken_count; i++)
        TRY(set_alarm(h, v->woken[i]));
    graph_clear_woken(v);
    return h->terms.learning != NULL ? known_note(h->terms.learning, &h->marking, *earns) : FMSS_OK;
}

static fmss_status arrive(history *h)
{
    const double before = h->earns.value;
    double mean_stay = NEVER;
    TRY(marking_settle(&h->marking));
    h->known = known_find(h->terms.known, h->marking.hash);
    if (h->known != UNKNOWN_MARKING) {
        h->earns = h->terms.known->markings.items[h->known].earns;
        mean_stay = h->terms.known->markings.items[h->known].mean_stay;
    } else {
        TRY(work_out_marking(h, &h->earns, &mean_stay));
    }
    h->failure_count += h->earns.value < before;
    h->has_ended = h->terms.ends_at_failure && h->earns.value == 0;
    h->jump =
        mean_stay < NEVER
            ? h->marking.now + mean_stay * dice_exponential(&h->waits, &h->terms.program->layers)
            : NEVER;
    return FMSS_OK;
}

/* It comes a little early, so that a time within rounding of it is after it. */
static void plan_maintenance(history *h, size_t k, double last)
{
    const net_program *p = h->terms.program;
    const process *chain = p->net->members.items[p->maintained.items[k]].chain;
    h->spans[k] = (interval){last, calendar_next(&chain->calendar, last)};
    race_set(&h->alarms, program_first_maintenance(p) + k, h->spans[k].high * (1 - TIME_ROUNDING));
}

static void draw_variables(history *h, uint64_t number)
{
    const net_program *p = h->terms.program;
    for (size_t i = 0; i < p->earned.variables.count; i++) {
        const graph_input input = p->earned.variables.items[i];
        stream numbers = stream_of(h->terms.seed, number, SOURCE_OF_VARIABLES + input.index);
        graph_set(&h->marking.values, input.step, distribution_draw(&h->variables[i], &numbers));
        h->marking.values.work += WORK_OF_AN_EVENT;
    }
}

fmss_status history_start(history *h, uint64_t number)
{
    const net_program *p = h->terms.program;
    stream numbers = stream_of(h->terms.seed, number, SOURCE_OF_DICE);
    h->waits = dice_of(&numbers);
    h->marking.picks = dice_of(&numbers);
    h->work_at_start = history_work(h);
    h->marking.values.work +=
        WORK_OF_A_START + (p->seeds != NULL ? WORK_OF_A_WAIT * p->lanes.count : 0);
    memset(h->earned, 0, (p->earned.threshold_count + 1) * sizeof *h->earned);
    h->demanded = 0;
    race_clear(&h->alarms);
    thinning_restart(&h->timed);
    draw_variables(h, number);
    for (size_t k = 0; k < p->maintained.count; k++) {
        graph_set(&h->marking.values, p->members[p->maintained.items[k]].began, 0);
        plan_maintenance(h, k, 0);
    }
    TRY(marking_start(&h->marking, stream_of(h->terms.seed, number, SOURCE_OF_CLOCKS)));
    graph_wake_all(&h->marking.values);
    TRY(arrive(h));
    h->failure_count = 0;

    /* A system that cannot fail would be watched for ever. */
    if (h->terms.ends_at_failure && p->earned.is_constant && !h->has_ended) {
        race_clear(&h->alarms);
        h->jump = NEVER;
    }
    return FMSS_OK;
}

/* ---- Going on -------------------------------------------------------------------------------- */

static void pass_time(history *h, double time)
{
    h->earned[h->earns.bin] += h->earns.value * (time - h->marking.now);
    h->demanded += h->earns.demand * (time - h->marking.now);
    h->marking.now = time;
}

/* Goes from one known marking to the next, for as long as it can. */
static void coast(history *h, double until)
{
    const known_markings known = *h->terms.known;
    const known_marking *at = &known.markings.items[h->known];
    const ziggurat *layers = &h->terms.program->layers;
    dice picks = h->marking.picks;
    dice waits = h->waits;
    double now = h->marking.now;
    double jump = h->jump;
    double demanded = h->demanded;
    uint64_t count = 0;
    for (; jump < until && count < WORK_BETWEEN_POLLS; count++) {
        dice rolled = picks;
        const size_t outcome = known_outcome(&known, at, &rolled);
        const uint32_t next = known.slots.items[outcome / 2].next[outcome % 2];
        if (next == UNKNOWN_MARKING)
            break;
        const earning earns = at->earns;
        at = &known.markings.items[next];
        picks = rolled;
        h->earned[earns.bin] += earns.value * (jump - now);
        demanded += earns.demand * (jump - now);
        h->failure_count += at->earns.value < earns.value;
        now = jump;
        jump += at->mean_stay * dice_exponential(&waits, layers);
    }
    h->known = (uint32_t)(at - known.markings.items);
    h->earns = at->earns;
    h->marking.picks = picks;
    h->waits = waits;
    h->marking.now = now;
    h->jump = jump;
    h->demanded = demanded;
    h->marking.values.work += count;
}

static void catch_up(history *h)
{
    if (h->known != UNKNOWN_MARKING)
        marking_load(&h->marking,
                     h->terms.known->tokens.items + h->known * h->terms.program->net->stocks.count);
}

static fmss_status make_jump(history *h)
{
    const known_markings *known = h->terms.known;
    live_marking *m = &h->marking;
    catch_up(h);
    marking_fire(m,
                 h->known == UNKNOWN_MARKING
                     ? graph_pick(&m->values, m->program->total, dice_uniform(&m->picks))
                     : known->events.items[known_outcome(known, &known->markings.items[h->known],
                                                         &m->picks)],
                 ANY_UNIT);
    return arrive(h);
}

/* The system is judged only after all the maintenances of one instant. */
static void maintain_all_due(history *h)
{
    const net_program *p = h->terms.program;
    const double now = h->marking.now;
    catch_up(h);
    while (race_earliest(&h->alarms) <= now * (1 + TIME_ROUNDING / 2) &&
           race_winner(&h->alarms) >= program_first_maintenance(p)) {
        const size_t k = race_winner(&h->alarms) - program_first_maintenance(p);
        turn_dice(h, p->net->events.count + p->maintained.items[k], &h->marking.picks);
        marking_maintain(&h->marking, p->maintained.items[k], h->spans[k]);
        plan_maintenance(h, k, h->spans[k].high);
    }
}

static fmss_status ring_alarm(history *h)
{
    const net_program *p = h->terms.program;
    const uint32_t alarm = (uint32_t)race_winner(&h->alarms);
    if (alarm < p->lanes.count) {
        uint32_t unit = 0;
        const uint32_t event = clocks_due(&h->marking.clocks, alarm, &unit);
        if (p->events[event].timing == AT_CONSTANT_RATE) {
            clocks_draw_wait(&h->marking.clocks, event, h->marking.now);
            h->marking.values.work += WORK_OF_A_WAIT;
            unit = ANY_UNIT;
        }
        turn_dice(h, event, &h->marking.picks);
        marking_fire(&h->marking, event, unit);
    } else if (alarm < program_first_maintenance(p)) {
        const uint32_t event = p->timed.items[alarm - p->lanes.count].event;
        bool happens = false;
        turn_dice(h, event, &h->marking.picks);
        TRY(thinning_ring(&h->timed, alarm - p->lanes.count, &h->marking.picks, &happens));
        if (!happens)
            return set_alarm(h, alarm);
        marking_fire(&h->marking, event, ANY_UNIT);
        graph_wake(&h->marking.values, alarm);
    } else {
        maintain_all_due(h);
    }
    return arrive(h);
}

static fmss_status check_work(history *h)
{
    h->next_poll = history_work(h) + WORK_BETWEEN_POLLS;
    if ((double)(history_work(h) - h->work_at_start) > h->terms.most_work)
        return REFUSE(h->w->error, h->terms.program->system->where, "%s", h->terms.too_long);
    return monitor_poll(h->w->watch, h->w->error);
}

/* No marking in which the history ends is known, so it never coasts through one. */
fmss_status history_advance(history *h, double until)
{
    while (!h->has_ended) {
        const double alarm = race_earliest(&h->alarms);
        if (h->known != UNKNOWN_MARKING)
            coast(h, lesser(until, alarm));
        if (history_work(h) >= h->next_poll)
            TRY(check_work(h));
        const double next = lesser(h->jump, alarm);
        pass_time(h, lesser(next, until));
        if (next >= until)
            break;
        h->marking.values.work += WORK_OF_AN_EVENT;
        TRY(h->jump < alarm ? make_jump(h) : ring_alarm(h));
    }
    return FMSS_OK;
}

/* ---- The rate of failure --------------------------------------------------------------------- */

/* Adds an event's rate to the sum if it would be a failure. */
static fmss_status try_event(history *h, uint32_t event, double rate, double *sum)
{
    earning after;
    if (rate == 0)
        return FMSS_OK;
    marking_fire(&h->marking, event, ANY_UNIT);
    TRY(marking_settle(&h->marking));
    TRY(read_reward(h, &after));
    *sum += after.value < h->earns.value ? rate : 0;
    marking_load(&h->marking, h->saved);
    graph_update(&h->marking.values);
    return FMSS_OK;
}

static double rate_of_clocks(const history *h, uint32_t event)
{
    const net_program *p = h->terms.program;
    const unit_clocks *c = &h->marking.clocks;
    const stock_roster *roster = &c->rosters[p->net->events.items[event].transfers[0].from];
    const double pace = c->lanes[p->events[event].lane].pace;
    double sum = 0;
    for (size_t i = 0; pace > 0 && i < roster->count; i++)
        sum += clocks_hazard(c, event, roster->units[i], h->marking.now);
    return pace * sum;
}

static fmss_status try_events(history *h, double *sum)
{
    const net_program *p = h->terms.program;
    for (uint32_t e = 0; e < p->net->events.count; e++)
        TRY(try_event(h, e,
                      p->events[e].timing == BY_CLOCK ? rate_of_clocks(h, e)
                                                      : marking_rate(&h->marking, e),
                      sum));
    for (size_t k = 0; k < p->timed.count; k++) {
        const uint32_t event = p->timed.items[k].event;
        const double count = h->marking.values.of[p->events[event].weight];
        double rate = 0;
        if (count > 0)
            TRY(thinning_rate(&h->timed, k, h->marking.now, &rate));
        TRY(try_event(h, event, count * rate, sum));
    }
    return FMSS_OK;
}

fmss_status history_failure_rate(history *h, double *out)
{
    live_marking *m = &h->marking;
    const dice picks = m->picks;
    *out = 0;
    if (h->earns.value == 0)
        return FMSS_OK;
    catch_up(h);
    graph_update(&m->values);
    memcpy(h->saved, m->tokens, m->program->net->stocks.count * sizeof *h->saved);
    m->is_trial = true;
    const fmss_status status = try_events(h, out);
    m->is_trial = false;
    m->picks = picks;
    graph_clear_woken(&m->values);
    if (status != FMSS_OK || isfinite(*out))
        return status;
    return REFUSE(h->w->error, m->program->system->where,
                  "frequency has no value at t = %s: a hazard is not finite at age 0, as with a "
                  "Weibull shape below 1; ask for other times",
                  number_text(m->now).text);
}
