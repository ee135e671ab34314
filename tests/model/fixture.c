#include "tests/model/fixture.h"

#include <string.h>

fmss_status fixture_bind(fixture *made)
{
    arena_reset(&made->memory);
    made->notes = (warnings){.memory = &made->memory};
    return system_compile(made->model, &made->memory, &made->notes, NULL, &made->bound,
                          &made->error);
}

void fixture_parse(fixture *made, const char *text)
{
    *made = (fixture){0};
    assert_ok(fmss_model_parse(text, strlen(text), "m.yaml", &made->model, &made->error),
              made->error);
    assert_ok(fixture_bind(made), made->error);
}

void fixture_load(fixture *made, const char *path)
{
    *made = (fixture){0};
    assert_ok(fmss_model_load(path, &made->model, &made->error), made->error);
    assert_ok(fixture_bind(made), made->error);
}

void fixture_free(fixture *made)
{
    arena_free(&made->memory);
    fmss_model_free(made->model);
}

void assert_unknown(const compiled_system *bound, const char *name, double low, double high)
{
    for (size_t i = 0; i < bound->unknowns.count; i++) {
        const unknown *found = &bound->unknowns.items[i];
        if (strcmp(found->name, name) != 0)
            continue;
        assert_relative(bound->numbers[i].support.low, low, 1e-15);
        assert_relative(bound->numbers[i].support.high, high, 1e-15);
        return;
    }
    fail_msg("no unknown is named %s", name);
}

static size_t state_named(const system_part *part, const char *name)
{
    for (size_t s = 0; s < part->process.state_count; s++)
        if (strcmp(part->state_names[s], name) == 0)
            return s;
    fail_msg("no state is named %s", name);
    return 0;
}

static double law_at_peak(const compiled_system *bound, const tape *law, size_t output)
{
    double inputs[16] = {0};
    double outputs[16] = {0};
    double scratch[512] = {0};
    assert_true(law->input_count <= COUNT_OF(inputs) && law->output_count <= COUNT_OF(outputs) &&
                law->scratch_size <= COUNT_OF(scratch));
    for (size_t i = 0; i < law->input_count; i++)
        inputs[i] = fuzzy_peak(&bound->numbers[law->unknowns[i]]);
    tape_evaluate(law, inputs, scratch, outputs);
    return outputs[output];
}

double rate_at_peak(const compiled_system *bound, size_t part, const char *from, const char *to)
{
    const system_part *owner = &bound->parts.items[part];
    for (size_t i = 0; i < owner->process.transition_count; i++)
        if (owner->process.transitions[i].from == state_named(owner, from) &&
            owner->process.transitions[i].to == state_named(owner, to))
            return law_at_peak(bound, &owner->process.law, i);
    return (double)NAN;
}

double initial_at_peak(const compiled_system *bound, size_t part, const char *state)
{
    const system_part *owner = &bound->parts.items[part];
    return law_at_peak(bound, &owner->process.law,
                       owner->process.transition_count + state_named(owner, state));
}

static bool is_refused(const refusal *bad)
{
    fmss_model *model = NULL;
    fmss_error error = {0};
    const fmss_status status =
        fmss_model_parse(bad->text, strlen(bad->text), "m.yaml", &model, &error);
    const bool refused = status == FMSS_BAD_INPUT && model == NULL && error.line == bad->line &&
                         error.column == bad->column && strncmp(error.message, "m.yaml:", 7) == 0 &&
                         strstr(error.message, bad->cause) != NULL;
    if (!refused)
        print_error("wanted %zu:%zu: %s\n   got %s\n   for %.200s\n", bad->line, bad->column,
                    bad->cause, error.message, bad->text);
    fmss_model_free(model);
    return refused;
}

void check_refusals(size_t count, const refusal *table)
{
    size_t refused = 0;
    for (size_t i = 0; i < count; i++)
        refused += is_refused(&table[i]);
    assert_int_equal(refused, count);
}

void append(long_text *text, arena *memory, const char *format, ...)
{
    const size_t room = 256;
    assert_true(LIST_RESERVE(*text, room, memory));
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text->items + text->count, room, format, arguments);
    va_end(arguments);
    assert_in_range(length, 0, room - 1);
    text->count += (size_t)length;
}
