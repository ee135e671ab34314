#include "measure/compound/life_readings.h"

#include "markov/unproved.h"

/* The measure's own cost has it. */
static double no_work(const process *source)
{
    (void)source;
    return 0;
}

/* The modules answer for it. */
static const process_kind STAND_IN = {.prove = unproved_prove, .work = no_work};

/* Marks those that the laws of explored modules have. */
static void mark_explored(const series_modules *modules, bool *marks)
{
    for (size_t m = 0; modules != NULL && m < modules->count; m++) {
        const joint_space *space = &modules->spaces[m];
        const tape *law = space_is_explored(space) ? &space->groups.items->chain->law : NULL;
        for (size_t i = 0; law != NULL && i < law->input_count; i++)
            marks[law->unknowns[i]] = true;
    }
}

/* The unknowns of explored modules that have other users than the readings so far. */
static fmss_status add_stand_in(const compiled_system *system, const series_modules *modules,
                                arena *memory, reading_list *out, fmss_error *error)
{
    const size_t count = system->unknowns.count;
    expression_pool pool = {.memory = memory};
    LIST(expr) inputs = {0};
    system_part *part = NULL;
    uint32_t *readers = NULL;
    bool *explored = NULL;
    ALLOCATE(readers, count, memory, error);
    ALLOCATE(explored, count, memory, error);
    mark_explored(modules, explored);
    mark_explored(modules->joined, explored);
    for (size_t r = 0; r < out->count; r++)
        for (size_t i = 0; i < out->items[r].part->process.law.input_count; i++)
            readers[out->items[r].part->process.law.unknowns[i]]++;
    for (size_t u = 0; u < count; u++)
        if (explored[u] && (readers[u] == 0 || readers[u] < system->unknowns.items[u].users))
            APPEND(inputs, expression_unknown(&pool, u, system->numbers[u].support), memory, error);
    TRY(expression_status(&pool, NOWHERE, error));

    ALLOCATE(part, 1, memory, error);
    *part = (system_part){"groups", system->where, 1, .has_rates = true};
    part->process = (process){&STAND_IN, part->name, .state_count = 1};
    TRY(process_set_law(&pool, inputs.count, inputs.items, memory, &part->process, error));
    APPEND(*out, ((part_reading){part, 1, NULL, NULL}), memory, error);
    return FMSS_OK;
}

fmss_status life_readings(const compiled_system *system, const objective *availability,
                          const series_modules *modules, arena *memory, reading_list *out,
                          fmss_error *error)
{
    const circuit *polynomial = availability->polynomial;
    *out = (reading_list){0};
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        const circuit_input input = polynomial->inputs.items[i];
        if (input.component >= system->parts.count ||
            system->parts.items[input.component].ties != NULL)
            continue;
        const part_reading own = {&system->parts.items[input.component], input.unit_count,
                                  availability->ranks == NULL ? NULL : availability->ranks[i],
                                  NULL};
        APPEND(*out, own, memory, error);
    }
    return system->ties.groups.count == 0 && system->ties.trains.count == 0
               ? FMSS_OK
               : add_stand_in(system, modules, memory, out, error);
}
