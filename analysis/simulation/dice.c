#include "analysis/simulation/dice.h"

/* For 256 layers: where the tail begins, and the area of each. */
static const double TAIL = 7.69711747013104972;
static const double AREA = 0.0039496598225815571993;

void ziggurat_fill(ziggurat *out)
{
    out->widths[0] = AREA / exp(-TAIL);
    out->widths[1] = TAIL;
    for (size_t layer = 2; layer < LAYER_COUNT; layer++)
        out->widths[layer] = -log(exp(-out->widths[layer - 1]) + AREA / out->widths[layer - 1]);
    out->widths[LAYER_COUNT] = 0;
}

double ziggurat_edge(const ziggurat *layers, size_t layer, double x, uint64_t seed)
{
    dice own = {seed};
    if (layer == 0)
        return TAIL - log(dice_uniform(&own));
    const double low = exp(-layers->widths[layer]);
    const double height = low + dice_uniform(&own) * (exp(-layers->widths[layer + 1]) - low);
    return height < exp(-x) ? x : -log(dice_uniform(&own));
}
