#include "verify/arcs.h"

#include "verify/edge.h"

double pare_verify_arc(const pare_normalised_contour *contour, double from, double to, const pare_segment *segment)
{
    double input_drawn_off = 0;
    for (size_t index = (size_t)from; (double)index < to; index++)
        input_drawn_off = pare_max(input_drawn_off, pare_piece_at(contour, index)->arc_error * contour->tolerance);
    bool is_rendered = pare_arcs_are_rendered(contour->task);
    input_drawn_off = is_rendered ? input_drawn_off : 0;
    pare_node ends[] = { { .position = from }, { .position = to } };
    pare_edge edge = { .contour = contour,
                       .from = &ends[0],
                       .to = &ends[1],
                       .tolerance = contour->tolerance - input_drawn_off,
                       .arc_error = is_rendered ? input_drawn_off : pare_segment_rendering_error(segment) };
    return pare_verify_edge(&edge, segment, 1, NULL) + input_drawn_off + contour->reserve;
}
