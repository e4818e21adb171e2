#include "model/quantise.h"

#include "geometry/grid.h"
#include "model/circle.h"

static const double ARC_ERROR_SHARE = 0.01; /* of the tolerance, for the cubics that stand for an arc in the proof */

enum { ARC_BLOCKS = 4, EXTRA_ARC_DECIMALS = 2 };

bool pare_quantise_as(pare_quantisation *job, pare_segment segment)
{
    const pare_edge *edge = &job->edge;
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error;
    int count = pare_segment_to_cubics(&segment, ARC_ERROR_SHARE * edge->tolerance, cubics, &error);
    pare_run original = pare_edge_run(edge), result = pare_run_of(cubics, (size_t)count);
    double bound = error + pare_prove_close(&original, &result, edge->tolerance - error, NULL);
    if (!(bound < INFINITY))
        return false;
    for (int i = 0; i < count && segment.kind != PARE_LINE; i++)
        if (!pare_edge_allows_bends(edge, &cubics[i]))
            return false;
    job->segment = segment;
    job->bound = bound;
    return true;
}

bool pare_quantise_line(pare_quantisation *job)
{
    const pare_edge *edge = &job->edge;
    pare_segment line = pare_segment_line(edge->from->at, edge->to->at);
    size_t index = pare_edge_first_piece(edge);
    if (!pare_edge_in_one_piece(edge) || !(pare_piece_at(edge->contour, index)->flags & PARE_PIECE_LINE))
        return pare_quantise_as(job, line);
    job->segment = line;
    job->bound = pare_cubic_control_distance(&line.curve, pare_piece_cubic(edge->contour, index));
    return job->bound <= edge->tolerance;
}

static bool quantise_arc_as(pare_quantisation *job, pare_arc arc)
{
    const pare_node *from = job->edge.from, *to = job->edge.to;
    if (!(arc.radius_x > 0 && arc.radius_y > 0) || pare_same(from->at, to->at))
        return false;
    pare_ellipse_arc resolved = pare_arc_resolve(from->at, arc, to->at);
    return pare_cone_holds(from->out, resolved.axis_y) &&
           pare_cone_holds(to->in, pare_arc_velocity(&resolved, resolved.span)) &&
           pare_quantise_as(job, pare_segment_arc(from->at, arc, to->at));
}

static bool quantise_rounded_arc(pare_quantisation *job, pare_arc arc)
{
    int grid = job->edge.contour->task->decimals;
    for (int decimals = grid > 0 ? grid - 1 : 0; decimals <= grid + EXTRA_ARC_DECIMALS && grid != PARE_NO_GRID;
         decimals++) {
        pare_arc rounded = { pare_round(arc.radius_x, decimals), pare_round(arc.radius_y, decimals),
                             pare_round(arc.rotation_degrees, decimals), arc.large, arc.sweep };
        if (quantise_arc_as(job, rounded))
            return true;
    }
    return false;
}

bool pare_quantise_arc(pare_quantisation *job)
{
    const pare_edge *edge = &job->edge;
    if (pare_circle_suits_cones(edge)) {
        pare_fit samples;
        pare_circle_range range;
        pare_arc arc;
        pare_edge_sample(edge, ARC_BLOCKS, &samples);
        if (pare_circle_fit(edge, &samples, &range) && pare_circle_choose(edge, range, &arc) &&
            quantise_arc_as(job, arc))
            return true;
    }
    const pare_segment *source = pare_edge_source(edge);
    return source && source->kind == PARE_ARC && quantise_rounded_arc(job, source->arc);
}
