#include "model/quantise.h"

#include "geometry/grid.h"
#include "model/circle.h"

enum { ARC_BLOCKS = 4, EXTRA_ARC_DECIMALS = 2 };

bool pare_quantise_as(pare_quantisation *job, pare_segment segment)
{
    job->segment = segment;
    job->bound = pare_verify_edge(&job->edge, &segment, 1, NULL);
    return job->bound < INFINITY;
}

bool pare_quantise_line(pare_quantisation *job)
{
    return pare_quantise_as(job, pare_segment_line(job->edge.from->at, job->edge.to->at));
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
        if (pare_circle_fit(edge, &samples, 1, &range) && pare_circle_choose(edge, range, &arc) &&
            quantise_arc_as(job, arc))
            return true;
    }
    const pare_segment *source = pare_edge_source(edge);
    return source && source->kind == PARE_ARC && quantise_rounded_arc(job, source->arc);
}
