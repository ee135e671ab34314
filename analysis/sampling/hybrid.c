/* The inputs that depend on the level: the ends of cuts, and the ranges that need a search. */
#include <string.h>

#include "analysis/sampling/sampler.h"

enum {
    MEMO_SIZE = 256,
    FEW_CASES = 64
};

/* Draws of discrete units meet the same box again and again. */
struct search_memo {
    interval *boxes; /* One more than it keeps, for the present one. */
    double values[MEMO_SIZE];
    bool known[MEMO_SIZE];
};

struct known_end {
    const draw_input *input;
    const interval *box;
    double value;
};

static interval cut_in_lane(const sampler *draw, size_t u, size_t lane)
{
    return fuzzy_cut(&draw->trial->system->numbers[u],
                     draw->is_mean ? draw->alphas[lane]
                                   : draw->trial->cuts->levels.items[draw->level]);
}

static void box_in_lane(const sampler *draw, const tape *part, size_t lane, interval *box)
{
    const tape *whole = &draw->trial->layout.program;
    for (size_t i = 0; i < part->input_count; i++) {
        const size_t given = tape_input(whole, part->unknowns[i]);
        box[i] = given < whole->input_count ? interval_point(lanes_read(&draw->block, given)[lane])
                                            : cut_in_lane(draw, part->unknowns[i], lane);
    }
}

/* A part has no value in a draw whose `if` does not take it. */
static fmss_status search(const sampler *draw, const draw_input *input, const interval *box,
                          effort work, double *out)
{
    workspace *w = draw->w;
    extreme found = {NAN, true};
    arena_reset(&w->scratch);
    const fmss_status status =
        tape_extreme(&input->part, box, input->end, work, &w->scratch, &found, NULL, w->error);
    if (!found.proved)
        atomic_store(&draw->trial->searched, true);
    *out = found.value;
    return status == FMSS_OK || status == FMSS_BAD_INPUT ? monitor_poll(w->watch, w->error)
                                                         : status;
}

/* A part that meets only a few boxes is worth the effort of `extension`, once for each. */
static fmss_status prove(const sampler *draw, const draw_input *input, const interval *box,
                         double *out)
{
    workspace *w = draw->w;
    proof_memo *memo = &draw->trial->proofs[w->thread];
    const size_t width = input->part.input_count;
    const uint64_t hash = hash_bytes((uintptr_t)input, box, width * sizeof *box);
    hash_probe probe = hash_find(hash);
    for (size_t at = 0; hash_next(&memo->index, &probe, &at);) {
        const struct known_end *known = &memo->ends.items[at];
        *out = known->value;
        if (known->input == input && memcmp(known->box, box, width * sizeof *box) == 0)
            return FMSS_OK;
    }
    TRY(search(draw, input, box, TO_PROVE, out));
    const struct known_end found = {input, arena_copy(&w->kept, box, width, sizeof *box), *out};
    APPEND(memo->ends, found, &w->kept, w->error);
    return found.box != NULL && hash_add(&memo->index, hash, memo->ends.count - 1, &w->kept)
               ? FMSS_OK
               : OUT_OF_MEMORY(w->error);
}

static fmss_status search_lanes(sampler *draw, size_t index)
{
    workspace *w = draw->w;
    const draw_input *input = &draw->trial->layout.inputs[index];
    const size_t width = input->part.input_count;
    if (draw->memos[index] == NULL) {
        ALLOCATE(draw->memos[index], 1, &w->task, w->error);
        ALLOCATE(draw->memos[index]->boxes, (MEMO_SIZE + 1) * width, &w->task, w->error);
    }
    struct search_memo *memo = draw->memos[index];
    interval *box = memo->boxes + MEMO_SIZE * width;
    double *row = lanes_input(&draw->block, index);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        box_in_lane(draw, &input->part, lane, box);
        if (!draw->is_mean && input->case_count <= FEW_CASES) {
            TRY(prove(draw, input, box, &row[lane]));
            continue;
        }
        const size_t at = hash_bytes(0, box, width * sizeof *box) % MEMO_SIZE;
        interval *kept = memo->boxes + at * width;
        if (!memo->known[at] || memcmp(kept, box, width * sizeof *box) != 0) {
            TRY(search(draw, input, box, TO_SEARCH, &memo->values[at]));
            memcpy(kept, box, width * sizeof *box);
            memo->known[at] = true;
        }
        row[lane] = memo->values[at];
    }
    return FMSS_OK;
}

fmss_status fill_hybrid_input(sampler *draw, size_t input)
{
    const draw_input *edge = &draw->trial->layout.inputs[input];
    if (edge->kind == INPUT_SEARCH)
        return search_lanes(draw, input);
    if (!draw->is_mean) {
        lanes_set(&draw->block, input, interval_end(cut_in_lane(draw, edge->index, 0), edge->end));
        return FMSS_OK;
    }
    double *row = lanes_input(&draw->block, input);
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        row[lane] = interval_end(cut_in_lane(draw, edge->index, lane), edge->end);
    return FMSS_OK;
}
