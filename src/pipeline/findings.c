#include "pipeline/findings.h"

#include "analyse/junk.h"
#include "geometry/angle.h"
#include "pipeline/selection.h"

/* In thousandths of the em. */
static const double MISSING_EXTREME = 1, TINY_SEGMENT = 2, LONG_LINE = 40;

static const double ASKEW_TURN = 0.5 * PARE_DEGREE; /* nobody slants a line by less on purpose */
static const double KINK_TURN = 8 * PARE_DEGREE;    /* a sharper join is meant as a corner */
static const double LEAST_KINK = 1 * PARE_DEGREE;
static const double ROUNDING = 1; /* in units: how far rounding may put a handle beside its node's tangent */

typedef struct {
    pare_owned_result *result;
    const pare_shape *shape;
    const pare_detail *detail;
    double unit; /* a thousandth of the em, in the glyph's own units */
    bool out_of_memory;
} inspection;

static void report(inspection *in, pare_finding_code code, const char *message, pare_point at)
{
    pare_finding finding = { .code = code,
                             .message = message,
                             .detail = in->detail,
                             .has_place = true,
                             .at = pare_matrix_apply(in->shape->placement, at) };
    finding.shape = in->detail ? in->detail->shape : pare_result_label(in->result, in->shape);
    in->out_of_memory |= !finding.shape || !pare_result_finding(in->result, finding);
}

static void check_extremes(inspection *in, const pare_cubic *curve)
{
    for (int y = 0; y < 2; y++) {
        pare_point axis = { 1 - y, y };
        double parameters[2], start = pare_dot(curve->p0, axis), end = pare_dot(curve->p3, axis);
        for (int i = pare_cubic_turning_points(curve, axis, parameters); i--;) {
            pare_point at = pare_cubic_at(curve, parameters[i]);
            if (pare_max(pare_dot(at, axis) - pare_max(start, end), pare_min(start, end) - pare_dot(at, axis)) >
                MISSING_EXTREME * in->unit)
                report(in, PARE_FINDING_MISSING_EXTREME, "a curve has no node on its extreme", at);
        }
    }
}

static void check_segment(inspection *in, const pare_segment *segment)
{
    const pare_cubic *curve = &segment->curve;
    pare_point chord = pare_sub(curve->p3, curve->p0), middle = pare_lerp(curve->p0, curve->p3, 0.5);
    double along = pare_max(fabs(chord.x), fabs(chord.y)), aside = pare_min(fabs(chord.x), fabs(chord.y));
    if (pare_cubic_rough_length(curve) < TINY_SEGMENT * in->unit)
        report(in, PARE_FINDING_TINY_SEGMENT, "a segment is too short to see", middle);
    else if (segment->kind != PARE_LINE)
        check_extremes(in, curve);
    else if (along > LONG_LINE * in->unit && aside > 0 && aside < ASKEW_TURN * along)
        report(in, PARE_FINDING_ASKEW_LINE,
               along == fabs(chord.x) ? "a line is almost level" : "a line is almost upright", middle);
}

static void check_join(inspection *in, const pare_segment *before, const pare_segment *after)
{
    pare_point arriving = pare_segment_end_direction(before), leaving = pare_segment_start_direction(after);
    if (pare_is_zero(arriving) || pare_is_zero(leaving))
        return;
    double turn = fabs(pare_turn(arriving, leaving));
    if (pare_lines_run_on(before, after))
        report(in, PARE_FINDING_COLLINEAR_LINES, "two lines run on as one", after->curve.p0);
    else if ((before->kind != PARE_LINE || after->kind != PARE_LINE) && turn < KINK_TURN &&
             turn > LEAST_KINK + ROUNDING / pare_length(arriving) + ROUNDING / pare_length(leaving))
        report(in, PARE_FINDING_KINK, "a join is almost smooth", after->curve.p0);
}

static void check_outline(inspection *in, const pare_path *path)
{
    for (size_t c = 0; c < path->contours.count; c++) {
        const pare_contour *contour = &path->contours.items[c];
        for (size_t i = 0; i < contour->count; i++) {
            const pare_segment *segments = path->segments.items + contour->first;
            if (i || contour->closed)
                check_join(in, &segments[(i ? i : contour->count) - 1], &segments[i]);
            check_segment(in, &segments[i]);
        }
    }
}

/* Junk is named once, and not again for its segments. */
static void check_glyph(inspection *in)
{
    pare_swept swept;
    in->out_of_memory |= !pare_sweep_junk(&in->shape->path, &in->shape->masters, PARE_JUNK_WIDTH * in->unit, &swept);
    if (!in->out_of_memory)
        check_outline(in, swept.junk.count ? &swept.path : &in->shape->path);
    for (const pare_junk *junk = swept.junk.items; junk && junk < swept.junk.items + swept.junk.count; junk++)
        report(in, junk->is_contour ? PARE_FINDING_STRAY_CONTOUR : PARE_FINDING_SPIKE,
               junk->is_contour ? "a contour has no area" : "a spike runs out and back", junk->at);
    pare_swept_free(&swept);
}

bool pare_findings_list(pare_owned_result *result, const pare_document *document)
{
    inspection in = { .result = result };
    for (size_t i = 0, details = 0; i < document->shapes.count && !in.out_of_memory; i++) {
        in.shape = &document->shapes.items[i];
        in.detail = pare_result_wants(in.shape) ? result->details.items[details++] : NULL;
        in.unit = document->percent_base / 1000 / pare_matrix_stretch(in.shape->placement);
        if (in.shape->skip_reason != pare_not_selected && in.shape->path.contours.count && !in.shape->is_artwork)
            check_glyph(&in);
    }
    return !in.out_of_memory;
}
