/* Draws the components, then joins them into a random structure, from the leaves up. */
#include "tests/property/brute_force.h"
#include "tests/property/draw.h"
#include "tests/support/check.h"

/* The nodes that are not yet an argument of another. */
typedef struct loose_nodes {
    size_t count, nodes[MAX_NODES];
} loose_nodes;

static size_t add_node(toy_model *model, toy_node node)
{
    assert_true(model->node_count < MAX_NODES);
    model->nodes[model->node_count] = node;
    return model->node_count++;
}

static size_t add_leaf(toy_model *model, size_t component)
{
    return add_node(model, (toy_node){.kind = COMPONENT, .component = component});
}

/* How many arguments a node stands for. */
static size_t width_of(const toy_model *model, size_t index)
{
    const toy_node *node = &model->nodes[index];
    return node->kind == COMPONENT ? model->components[node->component].copies : 1;
}

static bool may_be_negative(const toy_model *model, const toy_node *node)
{
    for (size_t i = 0; i < node->argument_count; i++) {
        const toy_node *argument = &model->nodes[node->arguments[i]];
        if (argument->kind == DIFFERENCE || may_be_negative(model, argument))
            return true;
    }
    return false;
}

static size_t take_loose(drawing *draw, loose_nodes *loose)
{
    const size_t place = random_below(&draw->seed, loose->count);
    const size_t node = loose->nodes[place];
    loose->nodes[place] = loose->nodes[--loose->count];
    return node;
}

static size_t join(drawing *draw, loose_nodes *loose, bool repeats)
{
    static const node_kind monotone[] = {SERIES, SERIES, PARALLEL, PARALLEL, BEST, STAGES, K_OF_N};
    toy_node node = {.kind = monotone[random_below(&draw->seed, 7)]};
    const size_t wanted = 2 + random_below(&draw->seed, MAX_ARGUMENTS - 1);
    size_t width = 0;
    while (node.argument_count < wanted && loose->count > 0) {
        const size_t argument = take_loose(draw, loose);
        node.arguments[node.argument_count++] = argument;
        width += width_of(draw->model, argument);
    }
    node.k = 1 + random_below(&draw->seed, width);
    node.defined = draw_chance(draw, 0.15);

    const bool simple = draw->kind == SIMPLE_MODEL;
    if (node.argument_count == 2 && width == 2 && !(simple && repeats) && draw_chance(draw, 0.3))
        node.kind = simple || draw_chance(draw, 0.7) ? DIFFERENCE : DISTANCE;
    if (node.kind == STAGES && may_be_negative(draw->model, &node))
        node.kind = SERIES;
    return add_node(draw->model, node);
}

/* Only a parameter has a name that a witness could give inside the structure. */
static size_t draw_value_leaf(drawing *draw)
{
    toy_value value = {.number = draw_step(draw, 0.5, 2, 0.5)};
    if (draw->kind != SIMPLE_MODEL && draw->model->parameter_count > 0)
        value.form = draw_chance(draw, 0.5) ? RISING : FALLING;
    return add_node(draw->model, (toy_node){.kind = VALUE, .value = value});
}

static size_t draw_structure(drawing *draw)
{
    toy_model *model = draw->model;
    loose_nodes loose = {0};
    for (size_t component = 0; component < model->component_count; component++)
        loose.nodes[loose.count++] = add_leaf(model, component);
    const size_t repeats = draw_chance(draw, 0.4) ? 1 + random_below(&draw->seed, 2) : 0;
    for (size_t i = 0; i < repeats; i++)
        loose.nodes[loose.count++] =
            add_leaf(model, random_below(&draw->seed, model->component_count));
    if (draw_chance(draw, 0.15))
        loose.nodes[loose.count++] = draw_value_leaf(draw);

    while (loose.count > 1 || width_of(model, loose.nodes[0]) > 1) {
        const size_t joined = join(draw, &loose, repeats > 0);
        loose.nodes[loose.count++] = joined;
    }
    return loose.nodes[0];
}

/* A demand near some joint state's performance, so that the system is seldom always up or down. */
static size_t draw_demand(drawing *draw)
{
    const toy_point peak = corner_of(draw->model, 1, LOWER);
    double centre = 0;
    for (size_t tries = 0; tries < 5 && centre < 0.3; tries++) {
        const size_t joint = random_below(&draw->seed, joint_state_count(draw->model));
        centre = node_value(draw->model, draw->model->system, joint, &peak, &peak);
    }
    const toy_value value = draw_performance(draw, "demand", fmax(round(centre * 10) / 10, 0.3));
    return add_node(draw->model, (toy_node){.kind = VALUE, .value = value});
}

static size_t room_left(const toy_model *model)
{
    return MAX_JOINT_STATES / joint_state_count(model);
}

void toy_generate(uint64_t seed, toy_kind kind, toy_model *model)
{
    *model = (toy_model){0};
    drawing draw = {seed, kind, model};
    for (size_t left = random_below(&draw.seed, 3); left > 0; left--)
        draw_parameter(&draw);
    const size_t wanted = 1 + random_below(&draw.seed, MAX_COMPONENTS - 1);
    while (model->component_count < wanted && room_left(model) >= 2)
        draw_component(&draw, room_left(model), MAX_COPIES, 0);
    model->system = draw_structure(&draw);

    if (kind != SIMPLE_MODEL && room_left(model) >= 2 && draw_chance(&draw, 0.2)) {
        draw_component(&draw, room_left(model), 1, 0.4);
        model->demand = add_leaf(model, model->component_count - 1);
    } else {
        model->demand = draw_demand(&draw);
    }
}
