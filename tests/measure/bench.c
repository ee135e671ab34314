#include "tests/measure/bench.h"

#include <stdio.h>
#include <string.h>

#include "model/compile.h"
#include "model/join.h"

void open_bench(const char *pattern, double spread, axis times, uint64_t *seed, bench *b)
{
    const compiled_system *kept = NULL;
    *b = (bench){.w = {.tolerance = 1e-9, .effort = 1, .error = &b->error}};
    for (; *pattern != '\0'; pattern++) {
        char *end = b->text + strlen(b->text);
        const size_t room = sizeof b->text - strlen(b->text);
        const double low = random_between(seed, 0.5, 4);
        (void)(*pattern == '@' ? snprintf(end, room, "[%.6f, %.6f]", low, low * (1 + spread))
                               : snprintf(end, room, "%c", *pattern));
    }
    b->model = parse_model(b->text);
    assert_ok(model_system(b->model, NULL, NULL, &kept, &b->error), b->error);
    assert_ok(system_copy(kept, &b->memory, &b->system, &b->error), b->error);
    const join_options options = {times.count == 1 && times.values[0] == FMSS_STEADY,
                                  .watch = NULL};
    assert_ok(system_join(&b->system, options, &b->memory, &b->error), b->error);
    assert_ok(workspace_set_times(&b->w, times), b->error);
    assert_in_range(kept->unknowns.count, 1, MOST_UNKNOWNS);
    for (size_t u = 0; u < kept->unknowns.count; u++)
        b->box[u] = kept->numbers[u].support;
}

void close_bench(bench *b)
{
    workspace_close(&b->w);
    arena_free(&b->memory);
    fmss_model_free(b->model);
}

const measure *make_measure(bench *b, measure_id id)
{
    const measure_request request = {&b->system, .uses = 1, .memory = &b->memory,
                                     .error = &b->error};
    const measure *f = NULL;
    assert_ok(measure_make(kind_of(id), &request, &f), b->error);
    return f;
}

double value_at(bench *b, measure_call *call, const double *point, size_t when)
{
    interval value;
    assert_ok(call_at(call, point, when), b->error);
    assert_ok(call_value(call, 0, &value), b->error);
    return value.low;
}
