#include "report/html/chart/pen.h"

#include "report/html/markup.h"

/* Whole numbers on a canvas of this size are finer than a printer's dots. */
static const double canvas_size = 4000;

void canvas_begin(writer *out)
{
    put(out, "<svg viewBox=\"0 0 4000 4000\" preserveAspectRatio=\"none\">");
}

pen pen_begin(writer *out, const char *look)
{
    put_html(out, "<path class=\"%s\" d=\"", look);
    return (pen){.out = out};
}

void pen_to(pen *tip, spot target)
{
    long x = lround(target.x * canvas_size);
    long y = lround((1 - target.y) * canvas_size);
    char command[48] = "";
    if (!tip->down)
        (void)snprintf(command, sizeof command, "M%ld %ld", x, y);
    else if (x != tip->x && y != tip->y)
        (void)snprintf(command, sizeof command, "l%ld% ld", x - tip->x, y - tip->y);
    else if (x != tip->x)
        (void)snprintf(command, sizeof command, "h%ld", x - tip->x);
    else if (y != tip->y)
        (void)snprintf(command, sizeof command, "v%ld", y - tip->y);
    put(tip->out, command);
    tip->moved = tip->down && (tip->moved || command[0] != '\0');
    tip->down = true;
    tip->x = x;
    tip->y = y;
}

void pen_lift(pen *tip)
{
    if (tip->down && !tip->moved)
        put(tip->out, "h0");
    tip->down = false;
}

void pen_line(pen *tip, spot from, spot to)
{
    pen_to(tip, from);
    pen_to(tip, to);
    pen_lift(tip);
}

void pen_end(pen *tip)
{
    pen_lift(tip);
    put(tip->out, "\"/>");
}

void draw_box(writer *out, const char *look, spot from, spot to)
{
    pen tip = pen_begin(out, look);
    pen_to(&tip, from);
    pen_to(&tip, (spot){to.x, from.y});
    pen_to(&tip, to);
    pen_line(&tip, (spot){from.x, to.y}, from);
    pen_end(&tip);
}
