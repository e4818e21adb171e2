/* A path as it is drawn, with a tree of boxes over its edges, for questions about two shapes. Its edges are its
 * segments, and after them one for each contour: the line that closes its fill. */
#ifndef PARE_ENGINE_FIGURE_H
#define PARE_ENGINE_FIGURE_H

#include "geometry/box_tree.h"
#include "geometry/crossing.h"
#include "geometry/path.h"

typedef struct {
    const pare_path *path;
    const pare_matrix *placement;
    pare_box_tree tree; /* free its boxes */
} pare_figure;

typedef PARE_ARRAY(double) pare_crossings;

/* Does nothing to one that is open. These return false when memory runs out. */
bool pare_figure_open(pare_figure *figure, const pare_path *path, const pare_matrix *placement);

/* Lists the x of each place where an edge crosses the level line through a point, left of that point. Curves are taken
 * as a few chords. */
bool pare_figure_scan(const pare_figure *figure, pare_point point, pare_crossings *found, long *steps_left);

/* The box of nodes and handles as drawn. */
pare_box pare_drawn_box(const pare_path *path, const pare_matrix *placement);

/* Hears of two edges whose boxes meet, and returns whether the search ends there. */
typedef bool pare_edge_visitor(const pare_figure *figures[2], const size_t edges[2], void *context);

/* Heeds the gap, window and steps of `test`. Returns whether the visitor ended it. */
bool pare_figures_search(const pare_figure *figures[2], pare_crossing_test *test, pare_edge_visitor *visit,
                         void *context);

/* A visitor, whose context is a pare_crossing_test. */
bool pare_edges_cross(const pare_figure *figures[2], const size_t edges[2], void *test);

/* The direction of an edge where it is nearest to a point. */
pare_point pare_edge_direction(const pare_figure *figure, size_t edge, pare_point near, double accuracy);

#endif
