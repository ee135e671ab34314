/* The simplex method with Bland's rule, for the most that the rows can all gain on the least of
 * them at the origin. The bound comes from the dual weights alone. */
#include "solver/maximin.h"

#include "fuzzy/interval.h"

static const double NEGLIGIBLE = 1e-13;

enum {
    PIVOTS_A_ROW = 8
};

/* Each row's variable is its last entry, less the others times their columns' variables. The last
 * row is the gain. Variables are numbered: the axes, the gain, then the slack of each row. */
typedef struct tableau {
    size_t height, width; /* Without the last row and the last column. */
    double *entries;
    size_t *of_row, *of_column;
} tableau;

static double *row_of(const tableau *t, size_t i)
{
    return t->entries + i * (t->width + 1);
}

static void fill(const tableau *t, size_t count, const double *rows)
{
    const size_t dimension = t->width - 1;
    double least = INFINITY;
    for (size_t i = 0; i < count; i++)
        least = lesser(least, rows[i * t->width + dimension]);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < dimension; k++)
            row_of(t, i)[k] = -rows[i * t->width + k];
        row_of(t, i)[dimension] = 1;
        row_of(t, i)[t->width] = rows[i * t->width + dimension] - least;
    }
    for (size_t k = 0; k < dimension; k++)
        row_of(t, count + k)[k] = row_of(t, count + k)[t->width] = 1;
    row_of(t, t->height)[dimension] = -1;
    for (size_t k = 0; k < t->width; k++)
        t->of_column[k] = k;
    for (size_t i = 0; i < t->height; i++)
        t->of_row[i] = t->width + i;
}

/* Each of these two gives the count of what it picks from, if there is none to pick. */
static size_t entering_column(const tableau *t)
{
    size_t best = t->width;
    for (size_t k = 0; k < t->width; k++)
        if (row_of(t, t->height)[k] < -NEGLIGIBLE &&
            (best == t->width || t->of_column[k] < t->of_column[best]))
            best = k;
    return best;
}

static size_t leaving_row(const tableau *t, size_t column)
{
    size_t best = t->height;
    double least = INFINITY;
    for (size_t i = 0; i < t->height; i++) {
        if (row_of(t, i)[column] <= NEGLIGIBLE)
            continue;
        const double ratio = greater(row_of(t, i)[t->width], 0) / row_of(t, i)[column];
        if (best == t->height || ratio < least ||
            (ratio == least && t->of_row[i] < t->of_row[best])) {
            least = ratio;
            best = i;
        }
    }
    return best;
}

static void pivot(const tableau *t, size_t row, size_t column)
{
    double *own = row_of(t, row);
    const double scale = 1 / own[column];
    const size_t leaving = t->of_row[row];
    own[column] = 1;
    for (size_t k = 0; k <= t->width; k++)
        own[k] *= scale;
    for (size_t i = 0; i <= t->height; i++) {
        double *other = row_of(t, i);
        const double factor = other[column];
        if (i == row || factor == 0)
            continue;
        other[column] = 0;
        for (size_t k = 0; k <= t->width; k++)
            other[k] -= factor * own[k];
    }
    t->of_row[row] = t->of_column[column];
    t->of_column[column] = leaving;
}

/* No least row is above a weighted mean of the rows. `mean` is zeroed room for one. */
static double dual_bound(const tableau *t, size_t count, const double *rows, double *mean)
{
    double total = 0;
    for (size_t column = 0; column < t->width; column++) {
        const size_t i = t->of_column[column] - t->width;
        const double weight = greater(row_of(t, t->height)[column], 0);
        if (t->of_column[column] < t->width || i >= count)
            continue;
        total += weight;
        for (size_t k = 0; k < t->width; k++)
            mean[k] += weight * rows[i * t->width + k];
    }
    double most = mean[t->width - 1];
    for (size_t k = 0; k + 1 < t->width; k++)
        most += greater(mean[k], 0);
    return total > 0 ? most / total : (double)INFINITY;
}

fmss_status maximin(size_t count, size_t dimension, const double *rows, arena *scratch,
                    double *point, double *most, fmss_error *error)
{
    tableau t = {.height = count + dimension, .width = dimension + 1};
    ALLOCATE(t.entries, (t.height + 2) * (t.width + 1), scratch, error);
    ALLOCATE(t.of_row, t.height + t.width, scratch, error);
    t.of_column = t.of_row + t.height;
    fill(&t, count, rows);
    for (size_t pivots = 0; pivots < PIVOTS_A_ROW * t.height; pivots++) {
        const size_t column = entering_column(&t);
        const size_t row = column < t.width ? leaving_row(&t, column) : t.height;
        if (row == t.height)
            break;
        pivot(&t, row, column);
    }
    for (size_t k = 0; k < dimension; k++)
        point[k] = 0;
    for (size_t i = 0; i < t.height; i++)
        if (t.of_row[i] < dimension)
            point[t.of_row[i]] = interval_clamp((interval){0, 1}, row_of(&t, i)[t.width]);
    *most = dual_bound(&t, count, rows, row_of(&t, t.height + 1));
    return FMSS_OK;
}
