#include "tests/ties/site.h"

#include <string.h>

static bool one_in(uint64_t *seed, size_t count)
{
    return random_below(seed, count) == 0;
}

/* In 64ths, which print exactly. */
static double draw_number(uint64_t *seed, double low, double high)
{
    return round(64 * random_between(seed, low, high)) / 64;
}

static site_kind draw_kind(uint64_t *seed, size_t count, bool in_train)
{
    site_kind k = {count, 2 + random_below(seed, 2), in_train, .watches = NOBODY};
    k.by_modes = k.state_count == 2 || one_in(seed, 2);
    k.performance[0] = 2 + (double)random_below(seed, 2);
    k.performance[1 + random_below(seed, 2)] = k.state_count == 3;
    k.failure_by_x = one_in(seed, 2);
    k.repair_by_x = one_in(seed, 3);
    k.beta = one_in(seed, 4) ? draw_number(seed, 0.1, 0.5) : 0;
    k.struck = one_in(seed, 3);
    for (size_t s = 1; s < k.state_count; s++) {
        const bool own = s == 1 || k.by_modes;
        k.rates[0][s] = draw_number(seed, 0.1, 0.5);
        k.rates[s][0] = draw_number(seed, 0.8, 2);
        k.rates[s][3 - s] = k.by_modes ? 0 : draw_number(seed, 0.2, 1);
        k.crew[s] = own ? !one_in(seed, 3) : k.crew[1];
        k.spare[s] = own ? one_in(seed, 4) : k.spare[1];
    }
    k.starts_by_chance = !k.spare[1] && !k.spare[2] && one_in(seed, 6);
    return k;
}

static site_task draw_task(uint64_t *seed, size_t state_count)
{
    site_task task = {.every = SHIFTS_A_PERIOD / (1 + random_below(seed, 2))};
    task.first = one_in(seed, 2) ? task.every : 1 + random_below(seed, task.every + 1);
    task.duration = one_in(seed, 3) ? 1 + random_below(seed, task.every / 2) : 0;
    for (size_t s = 0; s < state_count; s++) {
        task.targets[s] = s == 0 ? 1 : s == 1 && state_count == 3 && one_in(seed, 4) ? 2 : 0;
        task.shares[s] = s > 0 && one_in(seed, 3) ? 1 : draw_number(seed, 0.1, 0.6);
        task.shares[s] *= s == 0 ? one_in(seed, 5) : !one_in(seed, 4);
    }
    task.shares[1] = task.shares[1] > 0 || task.duration > 0 ? task.shares[1] : 1;
    return task;
}

/* Some of its units then fail unseen, and have no repair. */
static void draw_maintenance(uint64_t *seed, site *plant)
{
    const size_t surely = random_below(seed, plant->kind_count);
    for (size_t i = 0; i < plant->kind_count; i++) {
        site_kind *k = &plant->kinds[i];
        k->task_count = i == surely || one_in(seed, 2) ? 1 + one_in(seed, 3) : 0;
        for (size_t t = 0; t < k->task_count; t++)
            k->tasks[t] = draw_task(seed, k->state_count);
        if (k->task_count > 0 && k->tasks[0].shares[1] > 0 && k->tasks[0].targets[1] == 0 &&
            !k->crew[1] && !k->spare[1])
            k->rates[1][0] = 0;
    }
}

/* Most have a product form then. */
static void keep_only_crews(site *plant)
{
    plant->by_priority = false;
    plant->standby = NOBODY;
    for (site_kind *k = plant->kinds; k < plant->kinds + plant->kind_count; k++) {
        k->by_modes = true;
        k->watches = NOBODY;
        k->struck = k->spare[1] = k->spare[2] = false;
        k->beta = k->rates[1][2] = k->rates[2][1] = 0;
    }
}

site draw_site(uint64_t seed, size_t most, bool maintained)
{
    site plant = {.trains = one_in(&seed, 2) ? (one_in(&seed, 4) && most > 3 ? 3 : 2) : 0,
                  .maintained = maintained};
    size_t left = most - random_below(&seed, 2);
    while (left > 0 && plant.kind_count < MOST_KINDS) {
        const bool in_train = plant.trains > 0 && left >= plant.trains && plant.kind_count < 2 &&
                              (plant.kind_count == 0 || one_in(&seed, 2));
        const size_t copies = in_train ? plant.trains : 1;
        const size_t count = 1 + random_below(&seed, left / copies < 3 ? left / copies : 3);
        plant.kinds[plant.kind_count++] = draw_kind(&seed, count, in_train);
        left -= count * copies;
    }
    for (size_t i = 0; i < plant.kind_count; i++)
        plant.kinds[i].watches = one_in(&seed, 4) ? random_below(&seed, plant.kind_count) : NOBODY;
    plant.crews = 1 + random_below(&seed, 2);
    plant.by_priority = one_in(&seed, 3);
    plant.stock = random_below(&seed, 3);
    plant.lead_time = draw_number(&seed, 0.5, 2);
    plant.cause_rate = draw_number(&seed, 0.05, 0.2);
    plant.standby = one_in(&seed, 3) ? NOBODY : random_below(&seed, plant.kind_count);
    plant.backs_up = random_below(&seed, plant.kind_count);
    plant.backs_up = plant.backs_up == plant.standby || one_in(&seed, 2) ? NOBODY : plant.backs_up;
    plant.running = plant.backs_up == NOBODY ? 1 + random_below(&seed, 2) : random_below(&seed, 2);
    plant.start_failure = draw_number(&seed, 0, 0.3);
    plant.dormant = one_in(&seed, 2) ? 0 : draw_number(&seed, 0.1, 0.6);
    plant.trains_in_series = one_in(&seed, 5);
    plant.shape = one_in(&seed, 3) ? FIRST_AND_SUM : (site_shape)random_below(&seed, SITE_SHAPES);
    plant.demand = 1 + (double)random_below(&seed, 3);
    if (one_in(&seed, 4))
        keep_only_crews(&plant);
    if (maintained)
        draw_maintenance(&seed, &plant);
    return plant;
}

/* ---- As a model file ------------------------------------------------------------------------- */

typedef struct page {
    char *text;
    size_t size;
} page;

__attribute__((format(printf, 2, 3))) static void put(page out, const char *format, ...)
{
    const size_t used = strlen(out.text);
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(out.text + used, out.size - used, format, arguments);
    va_end(arguments);
    assert_true(length >= 0 && used + (size_t)length < out.size);
}

static const char *const STATES[] = {"up", "s1", "s2"};

static void put_unsound(page out, const site *plant, size_t kind)
{
    put(out, "units_in(c%zu, s1%s)", kind, plant->kinds[kind].state_count == 3 ? ", s2" : "");
}

static void put_rate(page out, const site *plant, const site_kind *k, size_t from, size_t to)
{
    const bool by_x = from == 0 ? k->failure_by_x : to == 0 && k->repair_by_x;
    put(out, "\"%.17g%s", k->rates[from][to], by_x ? " * x" : "");
    if (from == 0 && k->watches != NOBODY) {
        put(out, " * (1 + ");
        put_unsound(out, plant, k->watches);
        put(out, ")");
    }
    put(out, "\"");
}

static void put_modes(page out, const site *plant, const site_kind *k)
{
    put(out, "    capacity: %g\n    modes:\n", k->performance[0]);
    for (size_t s = 1; s < k->state_count && s < KIND_STATES; s++) {
        put(out, "      %s: {capacity: %g, failure_rate: ", STATES[s], k->performance[s]);
        put_rate(out, plant, k, 0, s);
        put(out, ", repair_rate: ");
        put_rate(out, plant, k, s, 0);
        put(out, "%s%s}\n", k->crew[s] ? ", crew: fitters" : "",
            k->spare[s] ? ", spare: parts" : "");
    }
}

static void put_states(page out, const site *plant, const site_kind *k)
{
    put(out, "    states: {up: %g, s1: %g, s2: %g}\n    rates:\n", k->performance[0],
        k->performance[1], k->performance[2]);
    for (size_t from = 0; from < KIND_STATES; from++)
        for (size_t to = 0; to < KIND_STATES; to++)
            if (from != to) {
                put(out, "      %s -> %s: ", STATES[from], STATES[to]);
                put_rate(out, plant, k, from, to);
                put(out, "\n");
            }
    put(out, "%s%s", k->crew[1] ? "    crew: fitters\n" : "",
        k->spare[1] ? "    spare: parts\n" : "");
}

static void put_task(page out, const site_task *task)
{
    const char *lead = ", moves: {";
    put(out, "      - {every: %g, first: %g", SHIFT * (double)task->every,
        SHIFT * (double)task->first);
    if (task->duration > 0)
        put(out, ", duration: %g", SHIFT * (double)task->duration);
    for (size_t s = 0; s < KIND_STATES; s++)
        if (task->shares[s] > 0) {
            put(out, "%s%s: {%s: %.17g%s}", lead, STATES[s], STATES[task->targets[s] % KIND_STATES],
                task->shares[s], task->shares[s] < 1 ? " * y" : "");
            lead = ", ";
        }
    put(out, strlen(lead) == 2 ? "}}\n" : "}\n");
}

static void put_kind(page out, const site *plant, size_t kind)
{
    const site_kind *k = &plant->kinds[kind];
    put(out, "  c%zu:\n    count: %zu\n", kind, k->count);
    (k->by_modes ? put_modes : put_states)(out, plant, k);
    if (k->beta > 0)
        put(out, "    beta: %.17g\n", k->beta);
    put(out, "%s%s", k->starts_by_chance ? "    initial: {up: 0.75, s1: 0.25}\n" : "",
        k->task_count > 0 ? "    maintenance:\n" : "");
    for (size_t t = 0; t < k->task_count; t++)
        put_task(out, &k->tasks[t]);
    if (kind != plant->standby)
        return;
    put(out, "    standby: {start_failure: %.17g * y, dormant: %.17g, running: \"%zu",
        plant->start_failure, plant->dormant, plant->running);
    if (plant->backs_up != NOBODY) {
        put(out, " + (");
        put_unsound(out, plant, plant->backs_up);
        put(out, " > 0)");
    }
    put(out, "\"}\n");
}

static void put_structure(page out, const site *plant)
{
    static const char *const OPENINGS[] = {"series(", "series(", "series(", "k_of_n(2, 1, ",
                                           "abs("};
    const bool nests = plant->shape <= FIRST_AND_BEST;
    size_t kind = 1;
    if (plant->trains > 0) {
        const bool has_two = plant->kind_count > 1 && plant->kinds[1].in_train;
        put(out, "trains: {line: {count: %zu, of: \"series(parallel(c0)%s)\"}}\n", plant->trains,
            has_two ? ", parallel(c1)" : "");
        kind += has_two;
    }
    put(out, "system: %s%s", OPENINGS[plant->shape],
        plant->trains == 0        ? "parallel(c0)"
        : plant->trains_in_series ? "series(line)"
                                  : "parallel(line)");
    if (nests && kind < plant->kind_count)
        put(out, ", %s(", plant->shape == FIRST_AND_SUM ? "parallel" : "max");
    for (size_t block = 1; kind < plant->kind_count; kind++, block++)
        if (nests)
            put(out, "c%zu%s", kind, kind + 1 < plant->kind_count ? ", " : ")");
        else
            put(out, "%s parallel(c%zu)",
                plant->shape != UNBALANCED ? ","
                : block % 2 == 1           ? " -"
                                           : " +",
                kind);
    put(out, ")\ndemand: %g\n", plant->demand);
}

void write_site(const site *plant, char *text, size_t size)
{
    const page out = {text, size};
    size_t struck = 0;
    text[0] = '\0';
    put(out, "format: 1\nparameters: {x: &both [%g, %g, %g], y: *both}\n", X_LOW, X_PEAK, X_HIGH);
    put(out, "crews: {fitters: {count: %zu, order: %s}}\n", plant->crews,
        plant->by_priority ? "priority" : "shared");
    put(out, "stores: {parts: {stock: %zu, lead_time: %.17g / x}}\ncomponents:\n", plant->stock,
        plant->lead_time);
    for (size_t kind = 0; kind < plant->kind_count; kind++)
        put_kind(out, plant, kind);
    for (size_t kind = 0; kind < plant->kind_count; kind++)
        if (plant->kinds[kind].struck)
            put(out, "%sc%zu", struck++ == 0 ? "common_causes: {flood: {members: [" : ", ", kind);
    if (struck > 0)
        put(out, "], rate: %.17g}}\n", plant->cause_rate);
    put_structure(out, plant);
}
