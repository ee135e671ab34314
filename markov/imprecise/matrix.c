/* Plain interval products would forget that a law sums to one and its slopes to zero, and so grow
 * without end. Both sums let any number be taken off a whole column first. */
#include "markov/imprecise/matrix.h"

#include <string.h>

/* What is left of a sum of one is known only to this. */
static const double ROUNDING = 1e-14;

enum {
    MOST_PICKED = 128
};

/* One interval of each entry of a row or a column; or of those that are `picked`. */
typedef struct strand {
    const interval *first;
    size_t stride;
    const uint32_t *picked;
} strand;

static inline interval strand_at(strand s, size_t i)
{
    return s.first[(s.picked == NULL ? i : s.picked[i]) * s.stride];
}

fmss_status sloped_allocate(sloped_matrix *m, arena *memory, fmss_error *error)
{
    ALLOCATE(m->entries, sloped_size(m), memory, error);
    return FMSS_OK;
}

void sloped_set(const sloped_matrix *m, size_t row, size_t column, double value)
{
    interval *entry = memset(sloped_at(m, row, column), 0, m->width * sizeof *m->entries);
    entry[OVER_BOX] = entry[AT_CENTRE] = interval_point(value);
}

void sloped_set_identity(const sloped_matrix *m)
{
    memset(m->entries, 0, sloped_size(m) * sizeof *m->entries);
    for (size_t s = 0; s < m->rows; s++)
        sloped_set(m, s, s, 1);
}

static inline double toward(interval x, side end)
{
    return end == LOWER ? x.low : -x.high;
}

/* The mean with all that may be put on the values below a level, and no more than must on the rest.
 * `next` is the neighbouring value that is a better level, or infinite. */
static inline double mean_at_level(size_t count, strand law, strand values, side end, double level,
                                   double *next)
{
    interval beside = WHOLE_LINE;
    interval mass = {0, 0};
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const interval chance = strand_at(law, i);
        const double value = toward(strand_at(values, i), end);
        const double taken = value < level ? chance.high : chance.low;
        sum += taken * (value - level);
        mass.low += taken;
        mass.high += value > level ? chance.low : chance.high;
        beside.low = value < level ? greater(beside.low, value) : beside.low;
        beside.high = value > level ? lesser(beside.high, value) : beside.high;
    }
    *next = mass.low > 1 + ROUNDING    ? beside.low
            : mass.high < 1 - ROUNDING ? beside.high
                                       : WHOLE_LINE.high;
    return level + sum;
}

/* Any level gives a safe end, and it walks to the best one. */
static inline double extreme_mean(size_t count, strand law, size_t likeliest, strand values,
                                  side end)
{
    double level = toward(strand_at(values, likeliest), end);
    double mean = level;
    for (size_t steps = 0; steps <= count && isfinite(level); steps++)
        mean = mean_at_level(count, law, values, end, level, &level);
    return end == LOWER ? mean : -mean;
}

static interval mean_of(size_t count, strand law, size_t likeliest, strand values)
{
    return (interval){extreme_mean(count, law, likeliest, values, LOWER),
                      extreme_mean(count, law, likeliest, values, UPPER)};
}

/* Of changes that sum to zero. The least certain of them then counts for nothing. */
static interval effect_of(size_t count, strand changes, size_t vaguest, strand values)
{
    const double level = interval_middle(strand_at(values, vaguest));
    interval sum = {0, 0};
    for (size_t i = 0; i < count; i++) {
        const interval value = strand_at(values, i);
        const interval term = finite_product(strand_at(changes, i),
                                             (interval){value.low - level, value.high - level});
        sum = (interval){sum.low + term.low, sum.high + term.high};
    }
    return sum;
}

/* The entry with the greatest high end, less this share of its low end. */
static size_t greatest(size_t count, strand s, double share)
{
    size_t best = 0;
    double most = WHOLE_LINE.low;
    for (size_t i = 0; i < count; i++) {
        const double size = strand_at(s, i).high - share * strand_at(s, i).low;
        best = size > most ? i : best;
        most = greater(most, size);
    }
    return best;
}

static strand of_row(const sloped_matrix *m, size_t row, size_t part)
{
    return (strand){sloped_at(m, row, 0) + part, m->width, NULL};
}

static strand of_column(const sloped_matrix *m, size_t column, size_t part)
{
    return (strand){sloped_at(m, 0, column) + part, m->columns * m->width, NULL};
}

static strand only(strand s, const uint32_t *picked)
{
    return (strand){s.first, s.stride, picked};
}

/* Lists the entries of a row that are not 0 all over the box, as far as there is room. */
static size_t pick_entries(const sloped_matrix *m, size_t row, uint32_t *picked)
{
    size_t count = 0;
    for (uint32_t s = 0; s < m->columns && count <= MOST_PICKED; s++)
        if (sloped_at(m, row, s)[OVER_BOX].high > 0)
            picked[count++] = s;
    return count;
}

static bool is_zero(size_t count, strand s)
{
    for (size_t i = 0; i < count; i++)
        if (strand_at(s, i).low != 0 || strand_at(s, i).high != 0)
            return false;
    return true;
}

/* L R - l r = L (R - r) + (L - l) r, where small letters are at the centre. */
static void multiply_row(const sloped_matrix *left, size_t row, size_t count,
                         const uint32_t *picked, const sloped_matrix *right,
                         const sloped_matrix *out)
{
    const size_t likeliest = greatest(count, only(of_row(left, row, OVER_BOX), picked), -1);
    for (size_t part = 0; part < right->width; part++) {
        const strand law =
            only(of_row(left, row, part == AT_CENTRE ? AT_CENTRE : OVER_BOX), picked);
        const strand changes = only(of_row(left, row, part), picked);
        const size_t vaguest = part >= FIRST_SLOPE ? greatest(count, changes, 1) : 0;
        for (size_t column = 0; column < right->columns; column++) {
            const strand values = only(of_column(right, column, part), picked);
            const strand centres = only(of_column(right, column, AT_CENTRE), picked);
            interval sum =
                is_zero(count, values) ? interval_point(0) : mean_of(count, law, likeliest, values);
            if (part >= FIRST_SLOPE && !is_zero(count, centres)) {
                const interval more = effect_of(count, changes, vaguest, centres);
                sum = (interval){sum.low + more.low, sum.high + more.high};
            }
            sloped_at(out, row, column)[part] = sum;
        }
    }
}

double sloped_multiply(const sloped_matrix *left, const sloped_matrix *right,
                       const sloped_matrix *out)
{
    const size_t row_size = right->columns * right->width;
    size_t terms = 0;
    for (size_t row = 0; row < left->rows; row++) {
        uint32_t picked[MOST_PICKED + 1];
        size_t count = pick_entries(left, row, picked);
        count = count == 0 || count > MOST_PICKED ? left->columns : count;
        terms += count;
        if (count == 1)
            memcpy(sloped_at(out, row, 0), sloped_at(right, left->columns > 1 ? *picked : 0, 0),
                   row_size * sizeof *out->entries);
        else if (count == left->columns)
            multiply_row(left, row, count, NULL, right, out);
        else
            multiply_row(left, row, count, picked, right, out);
    }
    return 12 * (double)terms * (double)row_size;
}

/* The narrowest, and of those the nearest to 0. */
static size_t surest(size_t count, strand s)
{
    size_t best = 0;
    double least = WHOLE_LINE.high;
    for (size_t i = 0; i < count; i++) {
        const double doubt = strand_at(s, i).high - strand_at(s, i).low +
                             ROUNDING * interval_magnitude(strand_at(s, i));
        best = doubt < least ? i : best;
        least = lesser(least, doubt);
    }
    return best;
}

interval sloped_level(const sloped_matrix *left, const sloped_matrix *right,
                      const sloped_matrix *product)
{
    const size_t row = surest(product->rows, of_column(product, 0, AT_CENTRE));
    const interval level = sloped_at(product, row, 0)[AT_CENTRE];
    const strand base = of_row(left, row, AT_CENTRE);
    const strand values = of_column(right, 0, AT_CENTRE);
    for (size_t i = 0; i < left->rows; i++) {
        interval *own = &sloped_at(product, i, 0)[AT_CENTRE];
        interval apart = {0, 0};
        for (size_t s = 0; i != row && s < left->columns; s++) {
            const interval more =
                interval_subtract(strand_at(of_row(left, i, AT_CENTRE), s), strand_at(base, s));
            apart = interval_add(apart, finite_product(more, strand_at(values, s)));
        }
        *own = interval_meet(apart, interval_subtract(*own, level));
    }
    return level;
}
