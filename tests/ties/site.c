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
    return k;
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

site draw_site(uint64_t seed)
{
    site plant = {.trains = one_in(&seed, 2) ? 2 : 0};
    size_t left = 4 + random_below(&seed, 2);
    while (left > 0 && plant.kind_count < MOST_KINDS) {
        const bool in_train = plant.trains > 0 && left >= 2 && plant.kind_count < 2 &&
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
    plant.sums = !one_in(&seed, 3);
    plant.demand = 1 + (double)random_below(&seed, 3);
    if (one_in(&seed, 4))
        keep_only_crews(&plant);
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

static void put_kind(page out, const site *plant, size_t kind)
{
    const site_kind *k = &plant->kinds[kind];
    put(out, "  c%zu:\n    count: %zu\n", kind, k->count);
    (k->by_modes ? put_modes : put_states)(out, plant, k);
    if (k->beta > 0)
        put(out, "    beta: %.17g\n", k->beta);
    if (kind != plant->standby)
        return;
    put(out, "    standby: {start_failure: %.17g * x, dormant: %.17g, running: \"%zu",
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
    size_t kind = 1;
    if (plant->trains > 0) {
        const bool has_two = plant->kind_count > 1 && plant->kinds[1].in_train;
        put(out, "trains: {line: {count: %zu, of: \"series(parallel(c0)%s)\"}}\n", plant->trains,
            has_two ? ", parallel(c1)" : "");
        kind += has_two;
    }
    put(out, "system: series(parallel(%s)", plant->trains > 0 ? "line" : "c0");
    if (kind < plant->kind_count)
        put(out, ", %s(", plant->sums ? "parallel" : "max");
    for (; kind < plant->kind_count; kind++)
        put(out, "c%zu%s", kind, kind + 1 < plant->kind_count ? ", " : ")");
    put(out, ")\ndemand: %g\n", plant->demand);
}

void write_site(const site *plant, char *text, size_t size)
{
    const page out = {text, size};
    size_t struck = 0;
    text[0] = '\0';
    put(out, "format: 1\nparameters: {x: [%g, %g, %g]}\n", X_LOW, X_PEAK, X_HIGH);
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
