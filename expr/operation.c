#include "expr/operation.h"

#include <string.h>

#include "expr/network.h"

static double sum(size_t count, const double *x)
{
    double total = 0;
    double size = 0;
    for (size_t i = 0; i < count; i++) {
        total += x[i];
        size = greater(size, fabs(x[i]));
    }
    return without_residue(total, size);
}

static double stages(size_t count, const double *x)
{
    double duration = 0;
    for (size_t i = 0; i < count; i++)
        duration += x[i] < 0 ? (double)NAN : 1 / fabs(x[i]);
    return 1 / duration;
}

/* Steps down through the distinct values, which are few even where the arguments are many. */
double kth_highest(size_t k, size_t count, const double *x, size_t stride)
{
    double ceiling = NAN;
    for (size_t passed = 0; passed < k && passed < count;) {
        double highest = WHOLE_LINE.low;
        size_t ties = 0;
        for (size_t i = 0; i < count; i++) {
            const double value = x[i * stride];
            if (isnan(value))
                return value;
            if (value >= ceiling || value < highest)
                continue;
            ties = value == highest ? ties + 1 : 1;
            highest = value;
        }
        ceiling = highest;
        passed += ties;
    }
    return ceiling;
}

static double extreme_of(side end, size_t count, const double *x)
{
    double best = x[0];
    for (size_t i = 1; i < count; i++)
        if (isnan(x[i]) || (end == LOWER ? x[i] < best : x[i] > best))
            best = x[i];
    return best;
}

double operation_value(application f, const double *x)
{
    switch (f.op) {
    case OP_SUM:
        return sum(f.count, x);
    case OP_MIN:
        return extreme_of(LOWER, f.count, x);
    case OP_MAX:
        return extreme_of(UPPER, f.count, x);
    case OP_STAGES:
        return stages(f.count, x);
    case OP_KTH:
        return kth_highest(f.k, f.count, x, 1);
    case OP_PRODUCT:
        return x[0] * x[1];
    case OP_DIVIDE:
        return finite_or_nan(x[0] / x[1]);
    case OP_POWER:
        return finite_or_nan(pow(x[0], x[1]));
    case OP_MARGIN:
        return margin(x[0], x[1]);
    case OP_ABS:
        return fabs(x[0]);
    case OP_SQRT:
        return sqrt(x[0]);
    case OP_EXP:
        return finite_or_nan(exp(x[0]));
    case OP_LOG:
        return finite_or_nan(log(x[0]));
    case OP_STEP:
        return step_up(x[0]);
    case OP_FLOW:
        return network_flow(f.net, x, 1, NULL);
    case OP_IF:
        return branch(x[0], x[1], x[2]);
    default:
        return NAN;
    }
}

/* The value is one of the arguments, and moves with the first that equals it. */
static void follow_one(size_t count, const double *x, double value, double *slope)
{
    for (size_t i = 0; i < count; i++)
        if (x[i] == value) {
            slope[i] = 1;
            return;
        }
}

void operation_gradient(application f, const double *x, double value, double *slope)
{
    memset(slope, 0, f.count * sizeof *slope);
    switch (f.op) {
    case OP_SUM:
        for (size_t i = 0; i < f.count; i++)
            slope[i] = 1;
        break;
    case OP_MIN:
    case OP_MAX:
    case OP_KTH:
        follow_one(f.count, x, value, slope);
        break;
    case OP_STAGES:
        for (size_t i = 0; i < f.count; i++)
            slope[i] = x[i] == 0 ? 1 : value / x[i] * (value / x[i]);
        break;
    case OP_PRODUCT:
        slope[0] = x[1];
        slope[1] = x[0];
        break;
    case OP_DIVIDE:
        slope[0] = 1 / x[1];
        slope[1] = -value / x[1];
        break;
    case OP_POWER:
        slope[0] = x[1] == 0 ? 0 : x[1] * pow(x[0], x[1] - 1);
        slope[1] = x[0] > 0 ? value * log(x[0]) : 0;
        break;
    case OP_MARGIN:
        slope[0] = 1;
        slope[1] = -1;
        break;
    case OP_ABS:
        slope[0] = x[0] < 0 ? -1 : 1;
        break;
    case OP_SQRT:
        slope[0] = 0.5 / value;
        break;
    case OP_EXP:
        slope[0] = value;
        break;
    case OP_LOG:
        slope[0] = 1 / x[0];
        break;
    case OP_FLOW:
        (void)network_flow(f.net, x, 1, slope);
        break;
    case OP_IF:
        slope[x[0] != 0 ? 1 : 2] = 1;
        break;
    default:
        break;
    }
}
