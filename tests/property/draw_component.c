#include "tests/property/draw.h"

#include "tests/support/check.h"

typedef struct value_name {
    char text[NAME_SIZE];
} value_name;

static value_name name_of(const toy_component *component, const char *key, const char *state)
{
    value_name name;
    (void)snprintf(name.text, sizeof name.text, "%s.%s%s", component->name, key, state);
    return name;
}

static value_name rate_name(const toy_component *component, size_t from, size_t to)
{
    value_name name;
    (void)snprintf(name.text, sizeof name.text, "%s.%s->%s", component->name,
                   component->state_names[from], component->state_names[to]);
    return name;
}

/* Returns the best state. It comes first or last, as nothing may hang on the order. */
static size_t draw_performances(drawing *draw, toy_component *component, double least)
{
    const bool falling = draw_chance(draw, 0.3);
    double centre = least + (draw_chance(draw, 0.8) ? 0 : 0.5);
    size_t state = 0;
    for (size_t rank = 0; rank < component->state_count; rank++) {
        state = falling ? component->state_count - 1 - rank : rank;
        const value_name name = name_of(component, "", component->state_names[state]);
        component->performance[state] = draw_performance(draw, name.text, centre);
        centre += draw_step(draw, 0.5, 1.1, 0.2);
    }
    return state;
}

/* Twentieths that sum to one, at least one for each state. */
static void draw_weights(drawing *draw, toy_component *component, const char *key)
{
    double left = 20;
    for (size_t state = 0; state < component->state_count; state++) {
        const double later = (double)(component->state_count - 1 - state);
        const double share = later == 0 ? left : draw_step(draw, 1, left - later, 1);
        const value_name name = name_of(component, key, component->state_names[state]);
        component->weight[state] = draw_probability(draw, name.text, share / 20);
        left -= share;
    }
}

static bool has_plain_performances(const toy_component *component)
{
    for (size_t state = 0; state < component->state_count; state++)
        if (component->performance[state].form > OWN)
            return false;
    return true;
}

static void draw_start(drawing *draw, toy_component *component, size_t best)
{
    if (has_plain_performances(component) && draw_chance(draw, 0.5)) {
        component->starts_by_default = true;
        component->weight[best].number = 1;
    } else if (draw_chance(draw, 0.5)) {
        component->weight[random_below(&draw->seed, component->state_count)].number = 1;
    } else {
        draw_weights(draw, component, "initial.");
    }
}

static double draw_speed(drawing *draw)
{
    return draw_chance(draw, 0.5) ? draw_step(draw, 0.1, 0.5, 0.1) : draw_step(draw, 0.5, 3, 0.5);
}

static void draw_transition(drawing *draw, toy_component *component, size_t from, size_t to)
{
    const value_name name = rate_name(component, from, to);
    component->rate[from][to] = draw_rate(draw, name.text, draw_speed(draw));
}

/* Either a birth-death chain, or any graph at all: not monotone, and often absorbing or reducible.
 */
static void draw_transitions(drawing *draw, toy_component *component)
{
    const bool birth_death = draw_chance(draw, 0.3);
    bool empty = true;
    for (size_t from = 0; from < component->state_count; from++) {
        for (size_t to = 0; to < component->state_count; to++) {
            const bool adjacent = from + 1 == to || to + 1 == from;
            if (birth_death ? adjacent : from != to && draw_chance(draw, 0.55)) {
                draw_transition(draw, component, from, to);
                empty = false;
            }
        }
    }
    if (empty)
        draw_transition(draw, component, 1, 0);
}

static void draw_multi_state(drawing *draw, toy_component *component, double least)
{
    static const char *const letters[] = {"p", "q", "r", "s"};
    static const char *const numbers[] = {"1", "2", "3", "4"};
    component->listed = component->form == BY_PROBABILITIES && draw_chance(draw, 0.3);
    component->state_names = component->listed ? numbers : letters;
    const size_t best = draw_performances(draw, component, least);
    if (component->form == BY_PROBABILITIES) {
        draw_weights(draw, component, "probabilities.");
    } else {
        draw_start(draw, component, best);
        draw_transitions(draw, component);
    }
}

static void draw_unit(drawing *draw, toy_component *unit)
{
    static const char *const names[] = {[DOWN] = "down", [UP] = "up"};
    unit->state_names = names;
    unit->performance[UP] =
        draw_performance(draw, name_of(unit, "capacity", "").text, draw_step(draw, 0.5, 2, 0.1));
    unit->weight[UP].number = 1;
    if (unit->form == UNIT_BY_UNAVAILABILITY) {
        unit->weight[DOWN] = draw_unavailability(draw, name_of(unit, "unavailability", "").text,
                                                 draw_step(draw, 0.05, 0.4, 0.05));
    } else if (unit->form == UNIT_BY_RATES) {
        unit->rate[UP][DOWN] =
            draw_rate(draw, name_of(unit, "failure_rate", "").text, draw_speed(draw));
        unit->rate[DOWN][UP] =
            draw_rate(draw, name_of(unit, "repair_rate", "").text, draw_speed(draw));
    } else {
        unit->rate[UP][DOWN] =
            draw_mean_time(draw, name_of(unit, "mttf", "").text, draw_speed(draw));
        unit->rate[DOWN][UP] =
            draw_mean_time(draw, name_of(unit, "mttr", "").text, draw_speed(draw));
    }
}

void draw_component(drawing *draw, size_t room, size_t most_copies, double least)
{
    static const component_form forms[] = {
        BY_RATES,         BY_RATES,      BY_RATES,           BY_PROBABILITIES,
        BY_PROBABILITIES, UNIT_BY_RATES, UNIT_BY_MEAN_TIMES, UNIT_BY_UNAVAILABILITY};
    toy_component *component = &draw->model->components[draw->model->component_count];
    component->name[0] = (char)('a' + draw->model->component_count++);
    /* A unit's performance is 0 when it is down. */
    component->form = forms[random_below(&draw->seed, least > 0 ? 5 : 8)];
    const bool is_unit = component->form >= UNIT_BY_RATES;

    const size_t states = is_unit ? 2 : 2 + random_below(&draw->seed, MAX_STATES - 1);
    component->state_count = states < room ? states : room;
    component->copies = draw_chance(draw, 0.3) ? 1 + random_below(&draw->seed, most_copies) : 1;
    while (pow((double)component->state_count, (double)component->copies) > (double)room)
        component->copies--;

    if (is_unit)
        draw_unit(draw, component);
    else
        draw_multi_state(draw, component, least);
}
