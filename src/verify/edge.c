#include "verify/edge.h"

#include "task/stroke.h"
#include "verify/character.h"

static const double ARC_ERROR_SHARE = 0.01; /* of the tolerance, for the cubics that stand for an arc in the proof */

bool pare_verify_bends(const pare_edge *edge, const pare_cubic *cubic)
{
    const pare_stroke *stroke = &edge->contour->task->stroke;
    pare_run original = pare_edge_run(edge);
    return !(pare_stroke_has_sharp_joins(stroke) || (pare_stroke_has_flat_caps(stroke) && !edge->contour->closed)) ||
           pare_stroke_allows_bends(stroke, cubic, &original, edge->tolerance);
}

typedef struct {
    pare_span *spans;
    size_t count, current;
} span_list;

static void extend_span(void *context, double position, double reached, double bound)
{
    span_list *list = context;
    pare_span *span = &list->spans[list->current];
    *span = (pare_span){ position, pare_max(span->bound, bound) };
    for (; list->current + 1 < list->count && reached >= (double)(list->current + 1); list->current++)
        list->spans[list->current + 1] = (pare_span){ position, 0 };
}

double pare_verify_edge(const pare_edge *edge, const pare_segment *segments, size_t count, pare_span *spans)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error = 0;
    if (!pare_verify_character(edge, segments, count))
        return INFINITY;
    if (segments->kind == PARE_ARC) {
        count = (size_t)pare_segment_to_cubics(segments, ARC_ERROR_SHARE * edge->tolerance, cubics, &error);
        error += pare_max(pare_segment_rendering_error(segments) - edge->arc_error, 0); /* both lie outside */
    }
    for (size_t i = 0; i < count && segments->kind != PARE_ARC; i++)
        cubics[i] = segments[i].curve;

    pare_run original = pare_edge_run(edge), result = pare_run_of(cubics, count);
    span_list list = { spans, count, 0 };
    pare_pairing pairing = { extend_span, &list, false };
    bool is_noisy = edge->contour->is_noisy && pare_edge_masters(edge) == 1;
    if (spans)
        spans[0].bound = 0;
    double bound = error + (is_noisy ? pare_prove_near : pare_prove_close)(&original, &result, edge->tolerance - error,
                                                                           spans ? &pairing : NULL);
    for (size_t i = 0; i < count && spans && is_noisy; i++) /* the pairing does not hear of steps back */
        spans[i].bound = bound;
    for (size_t i = 0; i < count && bound < INFINITY && segments->kind != PARE_LINE; i++)
        bound = pare_verify_bends(edge, &cubics[i]) ? bound : INFINITY;
    return bound;
}
