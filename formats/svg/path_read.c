#include "base/decimal.h"
#include "svg/path_data.h"
#include "svg/text.h"

/* What adding numbers too long for exact decimal sums may leave over, as a part of the largest of them. */
#define SUM_NOISE 4e-15

enum { MOST_ARGUMENTS = 7 };

typedef struct {
    const char *at, *end;
    pare_path *path;
    pare_point pen, start, last_handle;
    pare_verb last_verb;
    bool relative, packs_arcs;
    double magnitude; /* of the contour so far */
} reader;

static int argument_count(int command)
{
    switch (command) {
    case 'z':
        return 0;
    case 'h':
    case 'v':
        return 1;
    case 'm':
    case 'l':
    case 't':
        return 2;
    case 's':
    case 'q':
        return 4;
    case 'c':
        return 6;
    case 'a':
        return 7;
    default:
        return -1;
    }
}

static bool read_arguments(reader *r, int count, double *values)
{
    for (int i = 0; i < count; i++) {
        const char *at = i ? pare_svg_skip_separator(r->at) : r->at;
        bool is_flag = count == MOST_ARGUMENTS && (i == 3 || i == 4);
        if (is_flag) {
            values[i] = *at == '1';
            at = *at == '0' || *at == '1' ? at + 1 : NULL;
            r->packs_arcs |= at && (pare_svg_is_digit(*at) || *at == '.');
        } else {
            at = pare_decimal_parse(at, r->end, &values[i]);
        }
        if (!at || !isfinite(values[i]))
            return false;
        r->at = at;
    }
    return true;
}

static double coordinate(const reader *r, double pen, double value)
{
    return r->relative ? pare_decimal_add(pen, value) : value;
}

static pare_point point_at(const reader *r, const double *values)
{
    return (pare_point){ coordinate(r, r->pen.x, values[0]), coordinate(r, r->pen.y, values[1]) };
}

static pare_point end_point(reader *r, int command, const double *last)
{
    pare_point to = r->pen;
    if (command == 'h')
        to.x = coordinate(r, to.x, *last);
    else if (command == 'v')
        to.y = coordinate(r, to.y, *last);
    else
        to = point_at(r, last - 1);
    r->magnitude = pare_max(command == 'm' ? 0 : r->magnitude, pare_max(fabs(to.x), fabs(to.y)));
    double gap = pare_max(fabs(to.x - r->start.x), fabs(to.y - r->start.y));
    bool returns = r->relative && command != 'm' && gap < SUM_NOISE * r->magnitude && !pare_same(r->pen, r->start);
    return returns ? r->start : to;
}

static pare_point implied_handle(const reader *r, pare_verb verb)
{
    if (r->last_verb != verb)
        return r->pen;
    return (pare_point){ pare_decimal_add(r->pen.x, pare_decimal_add(r->pen.x, -r->last_handle.x)),
                         pare_decimal_add(r->pen.y, pare_decimal_add(r->pen.y, -r->last_handle.y)) };
}

static pare_status draw(reader *r, int command, const double *values, pare_point to)
{
    if (command == 'c' || command == 's') {
        pare_point first = command == 'c' ? point_at(r, values) : implied_handle(r, PARE_CUBIC);
        r->last_handle = point_at(r, command == 'c' ? values + 2 : values);
        r->last_verb = PARE_CUBIC;
        return pare_path_cubic_to(r->path, first, r->last_handle, to);
    }
    if (command == 'q' || command == 't') {
        r->last_handle = command == 'q' ? point_at(r, values) : implied_handle(r, PARE_QUADRATIC);
        r->last_verb = PARE_QUADRATIC;
        return pare_path_quadratic_to(r->path, r->last_handle, to);
    }
    r->last_verb = PARE_LINE;
    switch (command) {
    case 'a':
        return pare_path_arc_to(r->path, (pare_arc){ values[0], values[1], values[2], values[3] != 0, values[4] != 0 },
                                to);
    case 'm':
        r->start = to;
        return pare_path_move_to(r->path, to);
    case 'z':
        return pare_path_close(r->path);
    default:
        return pare_path_line_to(r->path, to);
    }
}

/* Reads and draws every set of arguments that follows one command letter. */
static pare_status read_run(reader *r, int command)
{
    int count = argument_count(command);
    if (count < 0)
        return PARE_BAD_INPUT;
    for (;;) {
        double values[MOST_ARGUMENTS] = { 0 };
        if (!read_arguments(r, count, values))
            return PARE_BAD_INPUT;
        pare_point to = count ? end_point(r, command, &values[count - 1]) : r->start;
        pare_status status = draw(r, command, values, to);
        if (status != PARE_OK)
            return status == PARE_NO_MEMORY ? status : PARE_BAD_INPUT;
        r->pen = to;
        r->at = pare_svg_skip_space(r->at);
        if (!count || !*r->at || *r->at >= 'A')
            return PARE_OK;
        r->at = pare_svg_skip_separator(r->at);
        command = command == 'm' ? 'l' : command;
    }
}

pare_status pare_svg_read_path(const char *text, pare_path *path, bool *packs_arcs)
{
    reader r = { .at = pare_svg_skip_space(text), .end = text + strlen(text), .path = path };
    pare_status status = PARE_OK;
    if (pare_svg_is(text, "none"))
        return status;
    while (status == PARE_OK && *r.at) {
        char letter = *r.at;
        r.relative = letter >= 'a';
        r.at = pare_svg_skip_space(r.at + 1);
        status = read_run(&r, pare_svg_lower(letter));
    }
    *packs_arcs |= r.packs_arcs && status == PARE_OK;
    return status;
}

pare_status pare_svg_read_points(const char *text, bool closed, pare_path *path)
{
    reader r = { .at = pare_svg_skip_space(text), .end = text + strlen(text), .path = path };
    pare_status status = *r.at ? read_run(&r, 'm') : PARE_OK;
    if (status == PARE_OK && *r.at)
        status = PARE_BAD_INPUT;
    if (closed && path->contours.count && pare_path_close(path) != PARE_OK)
        return PARE_NO_MEMORY;
    return status;
}
