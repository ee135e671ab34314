/* What is left of a box once each unknown whose direction is proved is pinned at its end. */
#ifndef FMSS_ANALYSIS_BOUND_FACE_H
#define FMSS_ANALYSIS_BOUND_FACE_H

#include "measure/measure.h"

/* A part that the measure reads, or whose unit sum binds unknowns that it depends on. */
typedef struct face_part {
    const system_part *source;
    size_t unit_count;   /* 0 if only its unit sum matters. */
    const interval *box; /* Of its law's inputs. */
    process_proof proof;
    bool free, sum_is_free; /* Some input is not pinned; one that is under its unit sum. */
} face_part;

typedef struct face {
    evaluator *f;
    struct face_room
        *room;     /* Borrowed from the workspace, with the point, the box and the places. */
    double *point; /* It has the pinned values. */
    interval *box; /* So has this, and for the axes whatever part of theirs is in hand. */
    LIST(face_part) parts;
    LIST(size_t) unknowns;  /* All that the measure depends on through those. */
    LIST(size_t) axes;      /* The free ones, */
    const uint32_t *places; /* and for each unknown, its place among them plus one, or 0. */
    double work;            /* Of one evaluation, in products, where the processes remember some; */
    double fresh_work;      /* and at a point that they have not seen. */
} face;

/* For the evaluator's box and end, in its memory. Close each, also one that failed to open or is
 * all zero. */
fmss_status face_open(evaluator *f, face *out);
void face_close(const face *free);

/* Between the face's point and a value for each axis. */
void face_go_to(const face *free, const double *x);
void face_read_point(const face *free, double *x);

/* Begins one of about `expected` evaluations. Telling that would slow the cheapest ones. */
static inline void face_tell_progress(const face *free, double expected)
{
    if (free->work > 1000)
        monitor_piece(free->f->over.w->watch, expected);
}

static inline bool is_free_input(const face *free, const face_part *part, size_t input)
{
    return free->places[part->source->process.law.unknowns[input]] > 0;
}

/* Whether the laws want an unknown at another value than in `witness`, which may be NULL. */
bool face_conflicts(const face *free, const double *witness);

#endif
