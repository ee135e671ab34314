#include <stdio.h>
#include <string.h>

#include "tests/failures/tied_plant.h"

const plant_point LEAST_POINT = {0.5, 0.05};
const plant_point PEAK_POINT = {1, 0.1};
const plant_point GREATEST_POINT = {1.5, 0.25};

static const char *const NAMES[KINDS] = {"a", "b", "c"};

static bool one_in(uint64_t *seed, size_t count)
{
    return random_below(seed, count) == 0;
}

/* Each kind of tie but the crew comes once in `rarity` times. */
static unit_kind draw_kind(uint64_t *seed, size_t place, size_t rarity)
{
    unit_kind kind = {.count = 1 + (int)random_below(seed, 3)};
    kind.mode_count = 1 + one_in(seed, 3);
    kind.in_train = one_in(seed, 3);
    kind.needs_crew = !one_in(seed, 3);
    kind.needs_spare = one_in(seed, rarity);
    kind.is_struck = one_in(seed, rarity);
    kind.capacity = 2 * (double)(1 + random_below(seed, 2));
    for (size_t m = 0; m < MODES; m++) {
        kind.failure[m] = (double)(2 + random_below(seed, 4)) / 8;
        kind.repair[m] = (double)(2 + random_below(seed, 4)) / 2;
    }
    kind.beta = kind.count > 1 && one_in(seed, rarity) ? 0.25 : 0;
    kind.stress = one_in(seed, 2 * rarity) ? 0.5 : 0;
    if (kind.count > 1 && one_in(seed, rarity - 1)) {
        kind.running = 1 + (int)random_below(seed, (size_t)kind.count - 1);
        kind.covers = place > 0 && one_in(seed, 2);
        kind.dormant = one_in(seed, 2) ? 0.25 : 0;
    }
    kind.starts_by_chance = !kind.needs_spare && one_in(seed, 6);
    return kind;
}

tied_plant draw_plant(uint64_t *seed)
{
    const size_t rarity = one_in(seed, 3) ? 1000 : 4;
    for (;;) {
        tied_plant plant = {.train_count = 2 + one_in(seed, 4)};
        int units = 0;
        for (size_t k = 0; k < KINDS; k++) {
            plant.kinds[k] = draw_kind(seed, k, rarity);
            units += plant.kinds[k].count * (plant.kinds[k].in_train ? plant.train_count : 1);
        }
        plant.stock = (int)random_below(seed, 3);
        plant.by_priority = one_in(seed, 3);
        plant.trains_in_series = one_in(seed, 4);
        plant.shape = (plant_shape)random_below(seed, PLANT_SHAPES);
        plant.flood = 0.125;
        plant.demand = (double)(1 + random_below(seed, plant.shape == IN_PARALLEL ? 6 : 2));
        if (units <= MOST_PLANT_UNITS)
            return plant;
    }
}

typedef struct page {
    char *text;
    size_t size;
} page;

__attribute__((format(printf, 2, 3))) static void add(page p, const char *format, ...)
{
    const size_t length = strlen(p.text);
    va_list arguments;
    va_start(arguments, format);
    assert_true((size_t)vsnprintf(p.text + length, p.size - length, format, arguments) <
                p.size - length);
    va_end(arguments);
}

static void write_kind(page p, const unit_kind *kind, size_t place)
{
    add(p, "  %s:\n    count: %d\n    states: {up: %g, m0: 0%s}\n    rates:\n", NAMES[place],
        kind->count, kind->capacity, kind->mode_count > 1 ? ", m1: 1" : "");
    for (int m = 0; m < kind->mode_count; m++) {
        add(p, "      up -> m%d: %g%s", m, kind->failure[m], place == 0 ? " * wear" : "");
        if (kind->stress > 0)
            add(p, " * (1 + %g * units_in(a, m0))", kind->stress);
        add(p, "\n      m%d -> up: %g\n", m, kind->repair[m]);
    }
    add(p, "%s%s%s", kind->needs_crew ? "    crew: fitters\n" : "",
        kind->needs_spare ? "    spare: parts\n" : "",
        kind->starts_by_chance ? "    initial: {up: 0.75, m0: 0.25}\n" : "");
    if (kind->beta > 0)
        add(p, "    beta: %g\n", kind->beta);
    if (kind->running > 0)
        add(p, "    standby: {running: \"%d%s\", start_failure: no_start, dormant: %g}\n",
            kind->running, kind->covers ? " + units_in(a, m0)" : "", kind->dormant);
}

/* Each kind outside the trains is one argument, and the trains together are one more. */
static void write_structure(page p, const tied_plant *plant)
{
    static const char *const OPENINGS[] = {"series(", "parallel(", "k_of_n(2, 1, ", "abs(0"};
    const char *signs[] = {", ", ", "};
    const char *sign = plant->shape == UNBALANCED ? " + " : "";
    size_t in_train = 0;
    size_t count = 0;
    for (size_t k = 0; k < KINDS; k++)
        if (plant->kinds[k].in_train && in_train++ == 0)
            add(p, "trains:\n  line:\n    count: %d\n    of: series(parallel(%s)",
                plant->train_count, NAMES[k]);
        else if (plant->kinds[k].in_train)
            add(p, ", parallel(%s)", NAMES[k]);
    add(p, "%ssystem: %s", in_train > 0 ? ")\n" : "", OPENINGS[plant->shape]);
    if (plant->shape == UNBALANCED) {
        signs[0] = " + ";
        signs[1] = " - ";
    }
    for (size_t k = 0; k < KINDS; k++)
        if (!plant->kinds[k].in_train) {
            add(p, "%sparallel(%s)", sign, NAMES[k]);
            sign = signs[++count % 2];
        }
    if (in_train > 0)
        add(p, "%s%s(line)", sign, plant->trains_in_series ? "series" : "parallel");
    add(p, ")\ndemand: %g\n", plant->demand);
}

void write_plant(const tied_plant *plant, size_t size, char *text)
{
    const page p = {text, size};
    const char *lead = "common_causes:\n  flood: {members: [";
    text[0] = 0;
    add(p, "format: 1\nparameters: {wear: [%g, %g, %g], no_start: [%g, %g, %g]}\n",
        LEAST_POINT.wear, PEAK_POINT.wear, GREATEST_POINT.wear, LEAST_POINT.no_start,
        PEAK_POINT.no_start, GREATEST_POINT.no_start);
    add(p, "crews: {fitters: {count: 1, order: %s}}\n", plant->by_priority ? "priority" : "shared");
    add(p, "stores: {parts: {stock: %d, lead_time: 0.5}}\ncomponents:\n", plant->stock);
    for (size_t k = 0; k < KINDS; k++)
        write_kind(p, &plant->kinds[k], k);
    for (size_t k = 0; k < KINDS; k++)
        if (plant->kinds[k].is_struck) {
            add(p, "%s%s", lead, NAMES[k]);
            lead = ", ";
        }
    if (lead[0] == ',')
        add(p, "], rate: %g}\n", plant->flood);
    write_structure(p, plant);
}
