#include "markov/renewal/chebyshev.h"

/* What becomes of the numbers along one variable. */
typedef struct line_map {
    double entries[MOST_TERMS_A_VARIABLE][MOST_TERMS_A_VARIABLE]; /* By source, then by target. */
} line_map;

double chebyshev_node(size_t i, size_t count)
{
    return sin(M_PI * ((double)count - 1 - 2 * (double)i) / (2 * (double)count));
}

static void apply(const chebyshev_grid *grid, size_t variable, const line_map *map, double *numbers)
{
    const size_t count = grid->counts[variable];
    size_t stride = 1;
    for (size_t v = 0; v < variable; v++)
        stride *= grid->counts[v];
    for (size_t line = 0; line < grid->size / count; line++) {
        double *first = numbers + line / stride * stride * count + line % stride;
        double image[MOST_TERMS_A_VARIABLE] = {0};
        for (size_t from = 0; from < count; from++)
#pragma omp simd
            for (size_t to = 0; to < count; to++)
                image[to] += first[from * stride] * map->entries[from][to];
        for (size_t to = 0; to < count; to++)
            first[to * stride] = image[to];
    }
}

void chebyshev_fit(const chebyshev_grid *grid, double *numbers)
{
    line_map map;
    for (size_t v = 0; v < grid->dimension; v++) {
        const size_t count = grid->counts[v];
        for (size_t node = 0; node < count; node++) {
            double *row = map.entries[node];
            const double x = chebyshev_node(node, count);
            for (size_t k = 0; k < count; k++)
                row[k] =
                    k < 2 ? (k == 0 ? 2 : 2 * x) / (double)count : 2 * x * row[k - 1] - row[k - 2];
            row[0] = 1 / (double)count;
        }
        apply(grid, v, &map, numbers);
    }
}

void chebyshev_differentiate(const chebyshev_grid *grid, size_t variable, double *terms)
{
    line_map map;
    for (size_t from = 0; from < grid->counts[variable]; from++)
        for (size_t to = 0; to < grid->counts[variable]; to++)
            map.entries[from][to] =
                to < from && (from - to) % 2 == 1 ? (double)from * (to == 0 ? 1 : 2) : 0;
    apply(grid, variable, &map, terms);
}

/* Each polynomial of middle + reach * y, as a sum of those of y, by their recurrence. */
static void narrow_to(interval part, size_t count, line_map *map)
{
    const double middle = interval_middle(part);
    const double reach = (part.high - part.low) / 2;
    for (size_t k = 0; k < count; k++)
        map->entries[0][k] = k == 0;
    for (size_t degree = 1; degree < count; degree++) {
        const double *last = map->entries[degree - 1];
        for (size_t k = 0; k < count; k++) {
            const double below = k == 0 ? 0 : last[k - 1] * (k == 1 ? 2 : 1);
            const double above = k + 1 < count ? last[k + 1] : 0;
            const double twice = 2 * middle * last[k] + reach * (below + above);
            map->entries[degree][k] = degree == 1 ? twice / 2 : twice - map->entries[degree - 2][k];
        }
    }
}

interval chebyshev_range(const chebyshev_grid *grid, const interval *box, double *terms)
{
    line_map map;
    double reach = 0;
    for (size_t v = 0; v < grid->dimension; v++) {
        narrow_to(box[v], grid->counts[v], &map);
        apply(grid, v, &map, terms);
    }
    for (size_t i = 1; i < grid->size; i++)
        reach += fabs(terms[i]);
    return (interval){terms[0] - reach, terms[0] + reach};
}
