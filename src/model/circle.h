/* Circular arcs for an edge.
 *
 * The arcs through two points form one family, set by the angle between the chord and the end tangents. Each sample and
 * each cone allows an interval of that angle. */
#ifndef PARE_MODEL_CIRCLE_H
#define PARE_MODEL_CIRCLE_H

#include "model/screen.h"

/* Half the arc's span, positive where it turns from the x axis toward the y axis. */
typedef struct {
    double low, high;
} pare_circle_range;

/* A quick test that needs no samples: an arc meets its chord at the same angle at both ends. */
bool pare_circle_suits_cones(const pare_edge *edge);

/* `limit` is the error allowed, in tolerances. */
bool pare_circle_fit(const pare_edge *edge, const pare_fit *samples, double limit, pare_circle_range *range);

/* The arc in the range whose radius has the fewest decimals. */
bool pare_circle_choose(const pare_edge *edge, pare_circle_range range, pare_arc *arc);

#endif
