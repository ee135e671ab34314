/* A tally is the number of draws, and then either their sum and their sum of squares about the
 * mean, or how many reached none of the thresholds, the first alone, and so on. */
#include "analysis/sampling/tally.h"

enum {
    COUNT,
    SUM,
    SQUARES,
    FIRST_BIN = SUM,
    STRANDS = 8 /* Partial sums. Their number is fixed, so every processor rounds alike. */
};

fmss_status tally_form_make(reward measured, arena *memory, tally_form *out, fmss_error *error)
{
    const size_t count = measured.threshold_count;
    *out = (tally_form){count == 0 ? SQUARES + 1 : FIRST_BIN + count + 1, count, NULL};
    return sort_numbers(count, measured.thresholds, memory, &out->thresholds, error);
}

/* The sum and the sum of squares, of the values less the first: equal ones leave exact zeros. */
static void shifted_sums(size_t count, const double *values, double *sum, double *squares)
{
    double sums[2][STRANDS] = {{0}, {0}};
    const double first = values[0];
    size_t i = 0;
    for (; i + STRANDS <= count; i += STRANDS)
#pragma omp simd
        for (size_t k = 0; k < STRANDS; k++) {
            sums[0][k] += values[i + k] - first;
            sums[1][k] += (values[i + k] - first) * (values[i + k] - first);
        }
    for (*sum = *squares = 0; i < count; i++) {
        *sum += values[i] - first;
        *squares += (values[i] - first) * (values[i] - first);
    }
    for (size_t k = 0; k < STRANDS; k++) {
        *sum += sums[0][k];
        *squares += sums[1][k];
    }
}

static void merge_moments(const double *from, double *into)
{
    if (from[COUNT] > 0 && into[COUNT] > 0) {
        const double mean = into[SUM] / into[COUNT];
        const double gap = without_residue(from[SUM] / from[COUNT] - mean, 100 * fabs(mean));
        into[SQUARES] += gap * gap * from[COUNT] * into[COUNT] / (from[COUNT] + into[COUNT]);
    }
    for (size_t i = COUNT; i <= SQUARES; i++)
        into[i] += from[i];
}

bool tally_add(const tally_form *form, size_t count, const double *values, double *tally)
{
    const double n = (double)count;
    double sum = 0;
    double squares = 0;
    shifted_sums(count, values, &sum, &squares);
    if (form->threshold_count == 0) {
        const double block[] = {n, sum + n * values[0], greater(0, squares - sum * sum / n)};
        merge_moments(block, tally);
    } else {
        tally[COUNT] += n;
        for (size_t i = 0; i < count; i++)
            tally[FIRST_BIN + count_up_to(form->threshold_count, form->thresholds, values[i])]++;
    }
    return isfinite(form->threshold_count == 0 ? squares : sum);
}

void tally_merge(const tally_form *form, const double *from, double *into)
{
    if (form->threshold_count == 0)
        merge_moments(from, into);
    else
        for (size_t i = 0; i < form->size; i++)
            into[i] += from[i];
}

static estimate estimate_from(double count, double sum, double squares)
{
    return (estimate){sum / count, count > 1 ? sqrt(squares / (count - 1) / count) : 0};
}

void tally_read(const tally_form *form, const double *tally, estimate *out)
{
    const double n = tally[COUNT];
    double reached = 0;
    if (form->threshold_count == 0)
        *out = estimate_from(n, tally[SUM], tally[SQUARES]);
    for (size_t k = form->threshold_count; k-- > 0;) {
        reached += tally[FIRST_BIN + k + 1];
        out[form->thresholds[k].position] = estimate_from(n, reached, reached * (n - reached) / n);
    }
}
