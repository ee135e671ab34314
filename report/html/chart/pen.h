/* Paths on a canvas, which is stretched over the field of a plot. */
#ifndef FMSS_REPORT_HTML_CHART_PEN_H
#define FMSS_REPORT_HTML_CHART_PEN_H

#include "report/writer.h"

/* From (0, 0) at the bottom left of the field to (1, 1) at its top right. */
typedef struct spot {
    double x, y;
} spot;

typedef struct pen {
    writer *out;
    bool down, moved;
    long x, y;
} pen;

/* Opens an <svg> for paths. */
void canvas_begin(writer *out);

/* Starts a <path> of the class `look`, with the pen lifted. */
pen pen_begin(writer *out, const char *look);

/* Draws a line to `target`, or puts a lifted pen down there. */
void pen_to(pen *tip, spot target);

/* A pen that has not moved since it was put down leaves a dot. */
void pen_lift(pen *tip);

/* A line on its own. */
void pen_line(pen *tip, spot from, spot to);

void pen_end(pen *tip);

/* A whole <path> of a rectangle, by opposite corners. */
void draw_box(writer *out, const char *look, spot from, spot to);

#endif
