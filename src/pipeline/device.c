/* A device halves a curve, all parts alike, until a bound from its second differences is under the flatness. The count
 * here is that of Ghostscript at a flatness of one pixel, its default. */
#include "pipeline/device.h"

static const double DEFAULT_DPI = 2400;
static const double SHORT_CHORD = 16;            /* in pixels: a curve whose ends lie nearer gets half the flatness */
static const double ROUNDING = 8.0 / 256;        /* in pixels: what fixed-point coordinates can add to a difference */
static const double QUARTER_TURN_ERROR = 0.0003; /* of the radius: an arc is drawn as a cubic for each quarter turn */

enum {
    TANGENT_POINTS = 2, /* a short line at each end of a curve keeps its direction */
    MOST_CHORDS = 1 << 24
};

pare_device pare_device_for(const pare_options *options, const pare_format *format, const pare_document *document)
{
    double inch = document->units_per_px > 0 ? 96 * document->units_per_px : document->percent_base;
    return (pare_device){ .pixel = inch / (options->dpi > 0 ? options->dpi : DEFAULT_DPI),
                          .limit = options->max_points ? options->max_points : format->max_points };
}

static pare_point second_difference(pare_point a, pare_point b, pare_point c)
{
    return pare_sub(pare_sub(c, b), pare_sub(b, a));
}

static size_t curve_points(const pare_device *device, const pare_shape *shape, const pare_cubic *c)
{
    pare_point first = second_difference(c->p0, c->p1, c->p2), second = second_difference(c->p1, c->p2, c->p3);
    double scale = shape->constraints.magnification / device->pixel, bend, chord = 0;
    if (shape->paint.is_turned) {
        double a = pare_length(first), b = pare_length(second);
        bend = scale * pare_max(a + b, sqrt(2) * pare_max(a, b));
    } else {
        scale /= pare_matrix_stretch(shape->placement);
        first = pare_matrix_apply_to_vector(shape->placement, first);
        second = pare_matrix_apply_to_vector(shape->placement, second);
        pare_point across = pare_matrix_apply_to_vector(shape->placement, pare_sub(c->p3, c->p0));
        bend = scale * (pare_max(fabs(first.x), fabs(second.x)) + pare_max(fabs(first.y), fabs(second.y)));
        chord = pare_max(fabs(across.x), fabs(across.y)) / device->pixel;
    }
    double excess = 0.75 * (bend + ROUNDING) * (chord < SHORT_CHORD + ROUNDING ? 2 : 1);
    size_t chords = 1;
    for (; excess > 1 && chords < MOST_CHORDS; excess /= 4)
        chords *= 2;
    return chords + TANGENT_POINTS;
}

size_t pare_device_segment_points(const pare_device *device, const pare_shape *shape, const pare_segment *segment)
{
    if (segment->kind != PARE_ARC)
        return segment->kind == PARE_LINE ? 1 : curve_points(device, shape, &segment->curve);
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double accuracy = QUARTER_TURN_ERROR * pare_max(segment->arc.radius_x, segment->arc.radius_y);
    size_t points = 0;
    for (int i = pare_segment_to_cubics(segment, accuracy, cubics, &(double){ 0 }); i--;)
        points += curve_points(device, shape, &cubics[i]);
    return points;
}

static size_t saturated_sum(size_t a, size_t b)
{
    return a < INT32_MAX - b ? a + b : INT32_MAX;
}

size_t pare_device_contour_points(const pare_device *device, const pare_shape *shape, const pare_path *path,
                                  size_t contour)
{
    const pare_contour *own = &path->contours.items[contour];
    size_t points = 1;
    for (size_t i = own->first; i < own->first + own->count; i++)
        points = saturated_sum(points, pare_device_segment_points(device, shape, &path->segments.items[i]));
    return points;
}

static size_t points_between(const pare_device *device, const pare_shape *shape, const pare_path *path, size_t first,
                             size_t count)
{
    size_t points = 0;
    for (size_t i = first; i < first + count; i++)
        points = saturated_sum(points, pare_device_contour_points(device, shape, path, i));
    return points;
}

size_t pare_device_points(const pare_device *device, const pare_shape *shape, const pare_path *path)
{
    return points_between(device, shape, path, 0, path->contours.count);
}

size_t pare_device_points_after(const pare_device *device, const pare_shape *shape)
{
    const pare_shape_result *result = &shape->result;
    if (!shape->changed || !result->pieces.count)
        return pare_device_points(device, shape, pare_shape_outline(shape));
    size_t most = 0;
    for (size_t i = 0, first = 0; i < result->pieces.count; first += result->pieces.items[i++].contours) {
        size_t points = points_between(device, shape, &result->path, first, result->pieces.items[i].contours);
        most = points > most ? points : most;
    }
    return most;
}
