#include "geometry/path.h"

#include <string.h>

#include "geometry/angle.h"
#include "geometry/grid.h"

enum { MOST_PASSED = 8 }; /* a longer run of tiny segments is a curve in its own right */

static pare_point flipped(pare_point p, pare_point signs, pare_point offset)
{
    return (pare_point){ p.x * signs.x + offset.x, p.y * signs.y + offset.y };
}

pare_segment pare_segment_flipped(const pare_segment *segment, pare_point signs, pare_point offset)
{
    pare_cubic c = pare_segment_points(segment);
    pare_segment made =
        pare_segment_with(segment, (pare_cubic){ flipped(c.p0, signs, offset), flipped(c.p1, signs, offset),
                                                 flipped(c.p2, signs, offset), flipped(c.p3, signs, offset) });
    if (made.kind == PARE_ARC && signs.x != signs.y) {
        made.arc.sweep = !made.arc.sweep;
        made.arc.rotation_degrees = 0 - made.arc.rotation_degrees;
    }
    return made;
}

/* The singular values of the map from a unit circle are the new radii. */
static pare_arc arc_under(pare_arc arc, pare_matrix matrix)
{
    if (matrix.a == 1 && matrix.b == 0 && matrix.c == 0 && matrix.d == 1)
        return arc;
    pare_point turn = pare_direction(arc.rotation_degrees * PARE_DEGREE);
    pare_point x = pare_matrix_apply_to_vector(matrix, pare_scale(turn, arc.radius_x)),
               y = pare_matrix_apply_to_vector(matrix, pare_scale(pare_perpendicular(turn), arc.radius_y));
    pare_point turning = { (x.x + y.y) / 2, (x.y - y.x) / 2 }, mirroring = { (x.x - y.y) / 2, (x.y + y.x) / 2 };
    double a = pare_length(turning), b = pare_length(mirroring);
    bool is_round = pare_min(a, b) <= 1e-12 * pare_max(a, b);
    return (pare_arc){ a + b, is_round ? a + b : fabs(a - b),
                       is_round ? 0 : (pare_angle_of(turning) + pare_angle_of(mirroring)) / 2 / PARE_DEGREE, arc.large,
                       arc.sweep != (b > a) };
}

pare_segment pare_segment_under(const pare_segment *segment, pare_matrix matrix)
{
    pare_cubic c = pare_segment_points(segment);
    pare_segment made =
        pare_segment_with(segment, (pare_cubic){ pare_matrix_apply(matrix, c.p0), pare_matrix_apply(matrix, c.p1),
                                                 pare_matrix_apply(matrix, c.p2), pare_matrix_apply(matrix, c.p3) });
    if (made.kind == PARE_ARC)
        made.arc = arc_under(made.arc, matrix);
    return made;
}

pare_segment pare_segment_rounded(const pare_segment *segment, int decimals)
{
    pare_cubic c = pare_segment_points(segment);
    return pare_segment_with(segment,
                             (pare_cubic){ pare_round_point(c.p0, decimals), pare_round_point(c.p1, decimals),
                                           pare_round_point(c.p2, decimals), pare_round_point(c.p3, decimals) });
}

pare_segment pare_segment_with_ends(const pare_segment *segment, pare_point from, pare_point to)
{
    pare_cubic c = pare_segment_points(segment);
    return pare_segment_with(
        segment, (pare_cubic){ from, pare_same(c.p1, c.p0) ? from : c.p1, pare_same(c.p2, c.p3) ? to : c.p2, to });
}

bool pare_segment_same(const pare_segment *a, const pare_segment *b)
{
    pare_cubic p = pare_segment_points(a), q = pare_segment_points(b);
    return a->kind == b->kind && pare_same(p.p0, q.p0) && pare_same(p.p1, q.p1) && pare_same(p.p2, q.p2) &&
           pare_same(p.p3, q.p3) &&
           (a->kind != PARE_ARC || (a->arc.radius_x == b->arc.radius_x && a->arc.radius_y == b->arc.radius_y &&
                                    a->arc.rotation_degrees == b->arc.rotation_degrees &&
                                    a->arc.large == b->arc.large && a->arc.sweep == b->arc.sweep));
}

void pare_segment_halve(const pare_segment *segment, pare_segment halves[2])
{
    const pare_cubic *c = &segment->curve;
    pare_cubic parts[2];
    pare_cubic_halve(*c, &parts[0], &parts[1]);
    if (segment->kind == PARE_QUADRATIC) {
        parts[0].p1 = pare_lerp(c->p0, segment->handle, 0.5);
        parts[1].p1 = pare_lerp(c->p3, segment->handle, 0.5);
        parts[0].p3 = pare_lerp(parts[0].p1, parts[1].p1, 0.5);
    } else if (segment->kind != PARE_CUBIC) {
        parts[0].p3 = segment->kind == PARE_ARC ? pare_segment_at(segment, 0.5) : pare_lerp(c->p0, c->p3, 0.5);
    }
    parts[1].p0 = parts[0].p3;
    pare_segment whole = *segment;
    if (whole.kind == PARE_ARC) {
        double growth =
            pare_arc_resolve(c->p0, whole.arc, c->p3).radius / pare_max(whole.arc.radius_x, whole.arc.radius_y);
        whole.arc = (pare_arc){ whole.arc.radius_x * growth, whole.arc.radius_y * growth, whole.arc.rotation_degrees,
                                false, whole.arc.sweep };
    }
    for (int i = 0; i < 2; i++)
        halves[i] = pare_segment_with(&whole, parts[i]);
    halves[1].flags &= PARE_SEGMENT_LOCKED;
}

double pare_segment_gap(const pare_segment *a, const pare_segment *b)
{
    if (a->kind != b->kind)
        return INFINITY;
    if (a->kind != PARE_ARC)
        return pare_cubic_control_distance(&a->curve, &b->curve);
    if (pare_same(a->curve.p0, a->curve.p3) || pare_same(b->curve.p0, b->curve.p3))
        return INFINITY;
    pare_ellipse_arc p = pare_arc_resolve(a->curve.p0, a->arc, a->curve.p3),
                     q = pare_arc_resolve(b->curve.p0, b->arc, b->curve.p3);
    return pare_distance(p.centre, q.centre) +
           sqrt(pare_squared_distance(p.axis_x, q.axis_x) + pare_squared_distance(p.axis_y, q.axis_y)) +
           fabs(p.span - q.span) * p.radius;
}

pare_point pare_segment_start_direction(const pare_segment *segment)
{
    const pare_cubic *curve = &segment->curve;
    if (segment->kind == PARE_ARC)
        return pare_arc_resolve(curve->p0, segment->arc, curve->p3).axis_y;
    if (segment->kind == PARE_CUBIC)
        return pare_cubic_start_direction(curve);
    bool has_handle = segment->kind == PARE_QUADRATIC && !pare_same(segment->handle, curve->p0);
    return pare_sub(has_handle ? segment->handle : curve->p3, curve->p0);
}

pare_point pare_segment_end_direction(const pare_segment *segment)
{
    pare_segment reversed = pare_segment_reversed(segment);
    return pare_scale(pare_segment_start_direction(&reversed), -1);
}

bool pare_segment_is_longer(const pare_segment *segment, double length)
{
    const pare_cubic *c = &segment->curve;
    return pare_squared_distance(c->p0, c->p3) > length * length || pare_cubic_rough_length(c) > length ||
           (segment->kind == PARE_ARC && segment->arc.large &&
            pare_length(pare_segment_start_direction(segment)) > length);
}

const pare_segment *pare_contour_neighbour(const pare_segment *segments, const pare_contour *contour, size_t index,
                                           bool after, double least)
{
    size_t count = contour->count, steps = contour->closed ? count : after ? count - index : index;
    for (size_t i = 0; i < steps && (least == 0 || i < MOST_PASSED); i++) {
        const pare_segment *segment = &segments[(after ? index + i : index + count - 1 - i) % count];
        if (pare_segment_is_longer(segment, least))
            return segment;
    }
    return NULL;
}

pare_point pare_contour_direction(const pare_segment *segments, const pare_contour *contour, size_t index, bool leaving,
                                  double least)
{
    const pare_segment *segment = pare_contour_neighbour(segments, contour, index, leaving, least);
    return !segment ? (pare_point){ 0, 0 }
                    : (leaving ? pare_segment_start_direction : pare_segment_end_direction)(segment);
}

int pare_segment_to_cubics(const pare_segment *segment, double wanted, pare_cubic *cubics, double *error)
{
    if (segment->kind == PARE_ARC) {
        pare_ellipse_arc arc = pare_arc_resolve(segment->curve.p0, segment->arc, segment->curve.p3);
        return pare_arc_to_cubics(&arc, wanted, cubics, error);
    }
    cubics[0] = segment->curve;
    *error = 0;
    return 1;
}

static pare_ellipse_arc resolved(const pare_segment *arc)
{
    return pare_arc_resolve(arc->curve.p0, arc->arc, arc->curve.p3);
}

pare_point pare_segment_at(const pare_segment *segment, double t)
{
    if (t == 0 || t == 1)
        return t == 0 ? segment->curve.p0 : segment->curve.p3;
    if (segment->kind != PARE_ARC)
        return pare_cubic_at(&segment->curve, t);
    pare_ellipse_arc arc = resolved(segment);
    return pare_arc_at(&arc, t * arc.span);
}

pare_point pare_segment_velocity(const pare_segment *segment, double t)
{
    if (segment->kind != PARE_ARC)
        return pare_cubic_velocity(&segment->curve, t);
    pare_ellipse_arc arc = resolved(segment);
    return pare_scale(pare_arc_velocity(&arc, t * arc.span), arc.span);
}

pare_cubic pare_segment_part(const pare_segment *segment, double from, double to, double *error)
{
    *error = 0;
    if (segment->kind != PARE_ARC)
        return from == 0 && to == 1 ? segment->curve : pare_cubic_part(&segment->curve, from, to);
    pare_ellipse_arc arc = resolved(segment), part = arc;
    part.from = from == 0 ? arc.from : pare_arc_at(&arc, from * arc.span);
    part.to = to == 1 ? arc.to : pare_arc_at(&arc, to * arc.span);
    part.axis_y = pare_arc_velocity(&arc, from * arc.span);
    part.axis_x = pare_arc_velocity(&arc, from * arc.span - PARE_PI / 2);
    part.span = (to - from) * arc.span;
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    if (pare_arc_to_cubics(&part, INFINITY, cubics, error) == 1)
        return cubics[0];
    *error = 2 * arc.radius;
    return pare_cubic_of_line(part.from, part.to);
}

double pare_segment_rendering_error(const pare_segment *segment)
{
    if (segment->kind != PARE_ARC)
        return 0;
    pare_ellipse_arc arc = resolved(segment);
    return pare_arc_rendering_error(arc.radius, arc.span);
}

pare_path *pare_path_new(void)
{
    return calloc(1, sizeof(pare_path));
}

static void *trimmed(void *items, size_t count, size_t *capacity, size_t item_size)
{
    void *smaller = count && count < *capacity ? realloc(items, count * item_size) : NULL;
    *capacity = smaller ? count : *capacity;
    return smaller ? smaller : items;
}

void pare_path_trim(pare_path *path)
{
    path->segments.items =
        trimmed(path->segments.items, path->segments.count, &path->segments.capacity, sizeof(pare_segment));
    path->contours.items =
        trimmed(path->contours.items, path->contours.count, &path->contours.capacity, sizeof(pare_contour));
}

void pare_path_clear(pare_path *path)
{
    free(path->segments.items);
    free(path->contours.items);
    *path = (pare_path){ 0 };
}

bool pare_path_copy(const pare_path *path, pare_path *out)
{
    if (!pare_array_reserve(&out->segments, path->segments.count) ||
        !pare_array_reserve(&out->contours, path->contours.count))
        return false;
    for (out->segments.count = 0; out->segments.count < path->segments.count; out->segments.count++)
        out->segments.items[out->segments.count] = path->segments.items[out->segments.count];
    for (out->contours.count = 0; out->contours.count < path->contours.count; out->contours.count++)
        out->contours.items[out->contours.count] = path->contours.items[out->contours.count];
    return true;
}

void pare_path_free(pare_path *path)
{
    if (path)
        pare_path_clear(path);
    free(path);
}

static pare_contour *last_contour(const pare_path *path)
{
    return &path->contours.items[path->contours.count - 1];
}

pare_point pare_path_current_point(const pare_path *path)
{
    const pare_contour *contour = last_contour(path);
    return contour->count ? path->segments.items[path->segments.count - 1].curve.p3 : contour->start;
}

pare_status pare_path_add_contour(pare_path *path, pare_point start, const pare_segment *segments, size_t count,
                                  bool closed)
{
    if (!pare_array_reserve(&path->segments, path->segments.count + count) ||
        !pare_array_push(&path->contours, (pare_contour){ path->segments.count, count, start, closed }))
        return PARE_NO_MEMORY;
    if (count)
        memcpy(path->segments.items + path->segments.count, segments, count * sizeof *segments);
    path->segments.count += count;
    return PARE_OK;
}

pare_status pare_path_move_to(pare_path *path, pare_point to)
{
    return pare_is_finite(to) ? pare_path_add_contour(path, to, NULL, 0, false) : PARE_BAD_ARGUMENT;
}

pare_status pare_path_append(pare_path *path, const pare_segment *segment)
{
    const pare_cubic *curve = &segment->curve;
    if (!path->contours.count || !pare_is_finite(curve->p1) || !pare_is_finite(curve->p2) || !pare_is_finite(curve->p3))
        return PARE_BAD_ARGUMENT;
    if (last_contour(path)->closed)
        return pare_path_add_contour(path, curve->p0, segment, 1, false);
    if (!pare_array_push(&path->segments, *segment))
        return PARE_NO_MEMORY;
    last_contour(path)->count++;
    return PARE_OK;
}

/* With no contour yet, the append that follows fails. */
static pare_point pen(const pare_path *path)
{
    return path->contours.count ? pare_path_current_point(path) : (pare_point){ 0, 0 };
}

pare_status pare_path_line_to(pare_path *path, pare_point to)
{
    pare_segment segment = pare_segment_line(pen(path), to);
    return pare_path_append(path, &segment);
}

pare_status pare_path_quadratic_to(pare_path *path, pare_point handle, pare_point to)
{
    pare_segment segment = pare_segment_quadratic(pen(path), handle, to);
    return pare_path_append(path, &segment);
}

pare_status pare_path_cubic_to(pare_path *path, pare_point first, pare_point second, pare_point to)
{
    pare_segment segment = pare_segment_cubic((pare_cubic){ pen(path), first, second, to });
    return pare_path_append(path, &segment);
}

pare_status pare_path_arc_to(pare_path *path, pare_arc arc, pare_point to)
{
    if (!path->contours.count || !isfinite(arc.radius_x) || !isfinite(arc.radius_y) || !isfinite(arc.rotation_degrees))
        return PARE_BAD_ARGUMENT;
    if (pare_same(pen(path), to))
        return PARE_OK;
    if (arc.radius_x == 0 || arc.radius_y == 0)
        return pare_path_line_to(path, to);
    arc.radius_x = fabs(arc.radius_x);
    arc.radius_y = fabs(arc.radius_y);
    pare_segment segment = pare_segment_arc(pen(path), arc, to);
    return pare_path_append(path, &segment);
}

pare_status pare_path_close(pare_path *path)
{
    if (!path->contours.count)
        return PARE_BAD_ARGUMENT;
    pare_point start = last_contour(path)->start;
    if (last_contour(path)->closed)
        return pare_path_add_contour(path, start, NULL, 0, true);
    pare_status status = pare_same(pen(path), start) ? PARE_OK : pare_path_line_to(path, start);
    last_contour(path)->closed = status == PARE_OK;
    return status;
}

size_t pare_path_segment_count(const pare_path *path)
{
    return path->segments.count;
}

static pare_command command_of(const pare_segment *segment)
{
    pare_command command = { .verb = segment->kind, .to = segment->curve.p3 };
    if (segment->kind == PARE_QUADRATIC) {
        command.handles[0] = segment->handle;
    } else if (segment->kind == PARE_CUBIC) {
        command.handles[0] = segment->curve.p1;
        command.handles[1] = segment->curve.p2;
    } else if (segment->kind == PARE_ARC) {
        command.arc = segment->arc;
    }
    return command;
}

void pare_path_walk(const pare_path *path, void (*visit)(const pare_command *command, void *context), void *context)
{
    for (size_t c = 0; c < path->contours.count; c++) {
        const pare_contour *contour = &path->contours.items[c];
        visit(&(pare_command){ .verb = PARE_MOVE, .to = contour->start }, context);
        for (size_t i = 0; i < contour->count; i++) {
            pare_command command = command_of(&path->segments.items[contour->first + i]);
            visit(&command, context);
        }
        if (contour->closed)
            visit(&(pare_command){ .verb = PARE_CLOSE, .to = contour->start }, context);
    }
}

pare_box pare_path_box(const pare_path *path)
{
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        pare_cubic cubics[PARE_ARC_MAX_PIECES];
        double error, wanted = segment->kind == PARE_ARC ? 1e-6 * segment->arc.radius_x : 0;
        int count = pare_segment_to_cubics(segment, wanted, cubics, &error);
        for (int k = 0; k < count; k++)
            box = pare_box_union(box, pare_cubic_box(&cubics[k]));
    }
    return box;
}

double pare_path_magnitude(const pare_path *path)
{
    const double spare_digits = 100; /* the allowances for rounding are this generous */
    double magnitude = 0;
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        double own = pare_box_magnitude(pare_cubic_control_box(&segment->curve));
        if (segment->kind == PARE_ARC && segment->arc.large) {
            double radius = pare_max(segment->arc.radius_x, segment->arc.radius_y);
            own = pare_max(
                own * pare_max(radius / pare_distance(segment->curve.p0, segment->curve.p3) / spare_digits, 1), radius);
        }
        magnitude = pare_max(magnitude, own);
    }
    return magnitude;
}
