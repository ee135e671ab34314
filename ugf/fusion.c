#include "ugf/fusion.h"

#include "base/count.h"

/* No tap weighs less, so that its product with what a band keeps is still a normal number. */
static const double LIGHTEST_TAP = 1e-50;

bool fuse(taps a, taps b, size_t furthest, fusion *out)
{
    const size_t most = lesser_size(MOST_TAPS, a.count + b.count);
    if (a.count > MOST_TAPS)
        return false;
    out->count = 0;
    for (size_t i = 0; i < a.count; i++)
        for (size_t j = 0; j < b.count; j++) {
            const size_t offset = a.offsets[i] + b.offsets[j];
            const double weight = a.weights[i] * b.weights[j];
            const size_t at = fusion_find(out, offset);
            if (at == most || offset > furthest || (weight > 0 && weight < LIGHTEST_TAP))
                return false;
            out->weights[at] = (at < out->count ? out->weights[at] : 0) + weight;
            out->offsets[at] = offset;
            out->count += at == out->count;
        }
    return true;
}
