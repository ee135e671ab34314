#include "analysis/simulation/clocks.h"

#include "markov/rate_scan.h"

typedef struct member_clocks {
    uint32_t *places;   /* For each unit, in its stock's roster. */
    unit_clock *clocks; /* For each unit, one for each transition. */
    size_t transition_count;
} member_clocks;

static fmss_status open_member(const net_member *member, const unit_clocks *c, arena *memory,
                               member_clocks *out, fmss_error *error)
{
    if (member->chain->clocks == NULL)
        return FMSS_OK;
    out->transition_count = member->chain->transition_count;
    ALLOCATE(out->places, member->count, memory, error);
    ALLOCATE(out->clocks, member->count * out->transition_count, memory, error);
    for (size_t s = 0; s < member->stock_count; s++)
        ALLOCATE(c->rosters[member->first_stock + s].units, member->count, memory, error);
    return FMSS_OK;
}

fmss_status clocks_open(const net_program *p, const graph_values *v, const race *alarms,
                        arena *memory, unit_clocks *out, fmss_error *error)
{
    const event_net *net = p->net;
    *out = (unit_clocks){.program = p, .alarms = alarms};
    if (p->seeds != NULL)
        ALLOCATE(out->own_numbers, net->events.count + net->members.count, memory, error);
    if (p->lanes.count == 0)
        return FMSS_OK;
    ALLOCATE(out->lanes, p->lanes.count, memory, error);
    ALLOCATE(out->laws, net->events.count, memory, error);
    ALLOCATE(out->rosters, net->stocks.count, memory, error);
    ALLOCATE(out->members, net->members.count, memory, error);
    for (size_t i = 0; i < p->lanes.count; i++)
        TRY(race_open(p->lanes.items[i].events.count, memory, &out->lanes[i].due, error));
    for (size_t m = 0; m < net->members.count; m++)
        TRY(open_member(&net->members.items[m], out, memory, &out->members[m], error));
    for (size_t e = 0; e < net->events.count; e++)
        if (p->events[e].timing == BY_CLOCK)
            out->laws[e] =
                (random_time){net->events.items[e].clock, v->of[p->events[e].arguments[0]],
                              v->of[p->events[e].arguments[1]]};
    return FMSS_OK;
}

void clocks_restart(unit_clocks *c, stream numbers)
{
    c->numbers = numbers;
    for (size_t i = 0; i < c->program->lanes.count; i++) {
        c->lanes[i] = (lane_time){.due = c->lanes[i].due};
        race_clear(&c->lanes[i].due);
    }
    for (size_t s = 0; c->rosters != NULL && s < c->program->net->stocks.count; s++)
        c->rosters[s].count = 0;
    const event_net *net = c->program->net;
    for (uint32_t i = 0; c->own_numbers != NULL && i < net->events.count + net->members.count;
         i++) {
        c->own_numbers[i] =
            stream_of(numbers.seed ^ c->program->seeds[i], numbers.draw, numbers.source);
        if (i < net->events.count && c->program->events[i].timing == AT_CONSTANT_RATE)
            clocks_draw_wait(c, i, 0);
    }
}

static double own_time(const lane_time *lane, double now)
{
    return lane->passed + lane->pace * (now - lane->since);
}

static void set_alarm(const unit_clocks *c, uint32_t index, double now)
{
    const lane_time *lane = &c->lanes[index];
    const double left = greater(race_earliest(&lane->due) - own_time(lane, now), 0);
    race_set(c->alarms, index, lane->pace > 0 ? now + left / lane->pace : NEVER);
}

void clocks_set_pace(const unit_clocks *c, uint32_t lane, double pace, double now)
{
    lane_time *own = &c->lanes[lane];
    *own = (lane_time){own->due, own_time(own, now), now, pace};
    set_alarm(c, lane, now);
}

static unit_clock *clock_of(const unit_clocks *c, uint32_t e, uint32_t unit)
{
    const net_event *event = &c->program->net->events.items[e];
    const member_clocks *member = &c->members[event->member];
    return &member->clocks[unit * member->transition_count + event->transition];
}

static double time_left(const unit_clocks *c, uint32_t e, uint32_t unit, double now)
{
    const event_steps *steps = &c->program->events[e];
    const lane_time *lane = &c->lanes[steps->lane];
    return greater(race_time(&lane->due, steps->first_entrant + unit) - own_time(lane, now), 0);
}

static void set_time_left(const unit_clocks *c, uint32_t e, uint32_t unit, double left, double now)
{
    const event_steps *steps = &c->program->events[e];
    const lane_time *lane = &c->lanes[steps->lane];
    race_set(&lane->due, steps->first_entrant + unit, own_time(lane, now) + left);
    set_alarm(c, steps->lane, now);
}

void clocks_draw_wait(const unit_clocks *c, uint32_t event, double now)
{
    set_time_left(c, event, 0, -log(stream_uniform(&c->own_numbers[event])), now);
}

void clocks_enter(unit_clocks *c, uint32_t stock, uint32_t unit, bool is_new, double now)
{
    const net_program *p = c->program;
    const member_clocks *member = &c->members[p->net->stocks.items[stock].member];
    stock_roster *roster = &c->rosters[stock];
    member->places[unit] = roster->count;
    roster->units[roster->count++] = unit;
    for (size_t k = 0; is_new && k < member->transition_count; k++)
        member->clocks[unit * member->transition_count + k].drawn = NAN;
    for (uint32_t e = p->first_clock[stock]; e != NO_EVENT; e = p->events[e].next_clock) {
        unit_clock *own = clock_of(c, e, unit);
        if (isnan(own->drawn))
            own->left = own->drawn = duration_draw(
                c->laws[e], c->own_numbers != NULL ? &c->own_numbers[e] : &c->numbers);
        set_time_left(c, e, unit, own->left, now);
    }
}

void clocks_leave(const unit_clocks *c, uint32_t stock, uint32_t unit, double now)
{
    const net_program *p = c->program;
    uint32_t *places = c->members[p->net->stocks.items[stock].member].places;
    stock_roster *roster = &c->rosters[stock];
    const uint32_t last = roster->units[--roster->count];
    roster->units[places[unit]] = last;
    places[last] = places[unit];
    for (uint32_t e = p->first_clock[stock]; e != NO_EVENT; e = p->events[e].next_clock) {
        clock_of(c, e, unit)->left = time_left(c, e, unit, now);
        set_time_left(c, e, unit, NEVER, now);
    }
}

void clocks_renew(unit_clocks *c, uint32_t stock, double now)
{
    const event_net *net = c->program->net;
    const uint32_t member = net->stocks.items[stock].member;
    const process *chain = net->members.items[member].chain;
    for (uint32_t i = c->rosters[stock].count; i-- > 0;) {
        const uint32_t unit = c->rosters[stock].units[i];
        clocks_leave(c, stock, unit, now);
        for (size_t k = 0; k < chain->transition_count; k++)
            if (chain->transitions[k].to < chain->transitions[k].from)
                c->members[member].clocks[unit * chain->transition_count + k].drawn = NAN;
        clocks_enter(c, stock, unit, false, now);
    }
}

uint32_t clocks_due(const unit_clocks *c, uint32_t lane, uint32_t *unit)
{
    const uint32_t entrant = (uint32_t)race_winner(&c->lanes[lane].due);
    const uint32_t event = c->program->lanes.items[lane].events.items[entrant];
    *unit = entrant - c->program->events[event].first_entrant;
    return event;
}

static double hazard_of(random_time law, double age)
{
    return duration_density(law, age) / duration_tail(law, UPPER, age);
}

double clocks_hazard(const unit_clocks *c, uint32_t event, uint32_t unit, double now)
{
    const random_time law = c->laws[event];
    const double age = clock_of(c, event, unit)->drawn - time_left(c, event, unit, now);
    return age > TIME_ROUNDING * now
               ? hazard_of(law, age)
               : hazard_at_birth(hazard_of(law, LEAST_AGE), hazard_of(law, sqrt(LEAST_AGE)));
}
