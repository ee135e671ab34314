/* A toy model as the text of a model file. */
#include "tests/property/toy.h"
#include "tests/support/check.h"

typedef struct writer {
    const toy_model *model;
    char *text;
    size_t length;
} writer;

__attribute__((format(printf, 2, 3))) static void put(writer *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length =
        vsnprintf(out->text + out->length, TEXT_SIZE - out->length, format, arguments);
    va_end(arguments);
    assert_in_range(length, 0, TEXT_SIZE - out->length - 1);
    out->length += (size_t)length;
}

static void put_fuzzy(writer *out, const double *points)
{
    if (points[0] == points[3])
        put(out, "%g", points[0]);
    else if (points[1] == points[2])
        put(out, "[%g, %g, %g]", points[0], points[1], points[3]);
    else if (points[0] == points[1] && points[2] == points[3])
        put(out, "[%g, %g]", points[0], points[3]);
    else
        put(out, "[%g, %g, %g, %g]", points[0], points[1], points[2], points[3]);
}

static void put_value(writer *out, toy_value value)
{
    const toy_unknown *unknown = &out->model->unknowns[value.unknown];
    if (value.form == OWN)
        put_fuzzy(out, unknown->points);
    else
        put(out, "%g", value.number);
    if (value.form == RISING || value.form == HUMP)
        put(out, " * %s", unknown->name);
    if (value.form == FALLING || value.form == HUMP)
        put(out, " * (%g - %s)", PARAMETER_CEILING, unknown->name);
}

static void put_key(writer *out, const char *key, toy_value value)
{
    put(out, "    %s: ", key);
    put_value(out, value);
    put(out, "\n");
}

static void put_by_state(writer *out, const toy_component *component, const char *key,
                         const toy_value *values)
{
    put(out, "    %s: %s", key, component->listed ? "[" : "{");
    for (size_t state = 0; state < component->state_count; state++) {
        put(out, "%s", state > 0 ? ", " : "");
        if (!component->listed)
            put(out, "%s: ", component->state_names[state]);
        put_value(out, values[state]);
    }
    put(out, "%s\n", component->listed ? "]" : "}");
}

static void put_initial(writer *out, const toy_component *component)
{
    for (size_t state = 0; state < component->state_count; state++) {
        if (component->weight[state].number == 1) {
            put(out, "    initial: %s\n", component->state_names[state]);
            return;
        }
    }
    put_by_state(out, component, "initial", component->weight);
}

static void put_rates(writer *out, const toy_component *component)
{
    put(out, "    rates:\n");
    for (size_t from = 0; from < component->state_count; from++) {
        for (size_t to = 0; to < component->state_count; to++) {
            const toy_value rate = component->rate[from][to];
            if (rate.form == CONSTANT && rate.number == 0)
                continue;
            put(out, "      %s -> %s: ", component->state_names[from], component->state_names[to]);
            put_value(out, rate);
            put(out, "\n");
        }
    }
}

static void put_component(writer *out, const toy_component *component)
{
    put(out, "  %s:\n", component->name);
    if (component->copies > 1)
        put(out, "    count: %zu\n", component->copies);
    if (component->form >= UNIT_BY_RATES)
        put_key(out, "capacity", component->performance[UP]);
    else
        put_by_state(out, component, "states", component->performance);

    switch (component->form) {
    case BY_RATES:
        if (!component->starts_by_default)
            put_initial(out, component);
        put_rates(out, component);
        break;
    case BY_PROBABILITIES:
        put_by_state(out, component, "probabilities", component->weight);
        break;
    case UNIT_BY_RATES:
        put_key(out, "failure_rate", component->rate[UP][DOWN]);
        put_key(out, "repair_rate", component->rate[DOWN][UP]);
        break;
    case UNIT_BY_MEAN_TIMES:
        put_key(out, "mttf", component->rate[UP][DOWN]);
        put_key(out, "mttr", component->rate[DOWN][UP]);
        break;
    case UNIT_BY_UNAVAILABILITY:
        put_key(out, "unavailability", component->weight[DOWN]);
        break;
    }
}

static void put_node(writer *out, size_t index);

static void put_operation(writer *out, const toy_node *node)
{
    static const char *const functions[] = {
        [SERIES] = "series", [PARALLEL] = "parallel", [BEST] = "max",    [STAGES] = "stages",
        [K_OF_N] = "k_of_n", [DIFFERENCE] = "",       [DISTANCE] = "abs"};
    put(out, "%s(", functions[node->kind]);
    if (node->kind == K_OF_N)
        put(out, "%zu, ", node->k);
    for (size_t i = 0; i < node->argument_count; i++) {
        if (i > 0)
            put(out, "%s", node->kind >= DIFFERENCE ? " - " : ", ");
        put_node(out, node->arguments[i]);
    }
    put(out, ")");
}

static void put_node(writer *out, size_t index)
{
    const toy_node *node = &out->model->nodes[index];
    if (node->kind == COMPONENT)
        put(out, "%s", out->model->components[node->component].name);
    else if (node->kind == VALUE)
        put_value(out, node->value);
    else if (node->defined)
        put(out, "part%zu", index);
    else
        put_operation(out, node);
}

static void put_parameters(writer *out)
{
    for (size_t i = 0; i < out->model->parameter_count; i++) {
        put(out, "%s  %s: ", i == 0 ? "parameters:\n" : "", out->model->unknowns[i].name);
        put_fuzzy(out, out->model->unknowns[i].points);
        put(out, "\n");
    }
}

static void put_definitions(writer *out)
{
    const char *heading = "definitions:\n";
    for (size_t i = 0; i < out->model->node_count; i++) {
        if (!out->model->nodes[i].defined)
            continue;
        put(out, "%s  part%zu: ", heading, i);
        put_operation(out, &out->model->nodes[i]);
        put(out, "\n");
        heading = "";
    }
}

void toy_write(const toy_model *model, char *text)
{
    text[0] = '\0';
    writer out = {model, text, 0};
    put(&out, "format: 1\n");
    put_parameters(&out);
    put(&out, "components:\n");
    for (size_t i = 0; i < model->component_count; i++)
        put_component(&out, &model->components[i]);
    put_definitions(&out);
    put(&out, "system: ");
    put_node(&out, model->system);
    put(&out, "\ndemand: ");
    put_node(&out, model->demand);
    put(&out, "\n");
}
