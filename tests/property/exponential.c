/* The matrix exponential of the textbook: a Taylor series for a short step, squared many times. */
#include "tests/property/exponential.h"

#include <math.h>

static matrix multiply(const matrix *left, const matrix *right)
{
    matrix product = {.size = left->size};
    for (size_t i = 0; i < left->size; i++)
        for (size_t j = 0; j < left->size; j++)
            for (size_t k = 0; k < left->size; k++)
                product.at[i][j] += left->at[i][k] * right->at[k][j];
    return product;
}

static double row_sum(const matrix *square, size_t row)
{
    double sum = 0;
    for (size_t j = 0; j < square->size; j++)
        sum += square->at[row][j];
    return sum;
}

static matrix short_step(const matrix *rates, double step)
{
    matrix generator = *rates;
    matrix sum = {.size = rates->size};
    for (size_t i = 0; i < rates->size; i++) {
        generator.at[i][i] = -row_sum(rates, i);
        sum.at[i][i] = 1;
    }
    matrix term = sum;
    for (int order = 1; order <= 12; order++) {
        term = multiply(&term, &generator);
        for (size_t i = 0; i < rates->size; i++) {
            for (size_t j = 0; j < rates->size; j++) {
                term.at[i][j] *= step / order;
                sum.at[i][j] += term.at[i][j];
            }
        }
    }
    return sum;
}

/* Without the rescaling, each squaring would double the error in the rows' sums. */
static matrix double_step(const matrix *step)
{
    matrix square = multiply(step, step);
    for (size_t i = 0; i < square.size; i++) {
        const double sum = row_sum(&square, i);
        for (size_t j = 0; j < square.size; j++)
            square.at[i][j] /= sum;
    }
    return square;
}

matrix transition_matrix(const matrix *rates, double time)
{
    double total = 1;
    double slowest = 1;
    for (size_t i = 0; i < rates->size; i++) {
        total += row_sum(rates, i);
        for (size_t j = 0; j < rates->size; j++)
            if (rates->at[i][j] > 0)
                slowest = fmin(slowest, rates->at[i][j]);
    }
    /* The limit is near once even a run of the slowest transitions has had time to happen. */
    if (isinf(time))
        time = fmin(1e4 * pow(total / slowest, (double)rates->size - 1), 1e300);

    const int squarings = (int)ceil(log2(fmax(8 * total * time, 1)));
    matrix result = short_step(rates, ldexp(time, -squarings));
    for (int i = 0; i < squarings; i++)
        result = double_step(&result);
    return result;
}
