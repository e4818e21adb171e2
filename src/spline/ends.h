/* The ends of a spline. Fits are made on clamped knots, where an end condition simply fixes `held` points at each end
 * of a curve (its derivatives 0 to held - 1), or the corners of a surface. */
#ifndef PARE_SPLINE_ENDS_H
#define PARE_SPLINE_ENDS_H

#include "spline/net.h"

/* Sets the held points so that the ends agree in homogeneous coordinates. */
void pare_ends_match(const pare_net *source, size_t held, pare_net *target);

/* The same in Cartesian coordinates, with the target's weights left as they are. */
void pare_ends_match_with_weights(const pare_net *source, size_t held, pare_net *target);

/* Gives a clamped net the source's kind of ends without changing its shape: the source's own outer knots, or evenly
 * spaced ones along an axis that is `uniform`, if those stay within the source's. Weights may turn negative. Returns
 * false if the source is clamped. */
bool pare_ends_unclamp(const pare_net *source, const bool uniform[2], pare_net *net);

#endif
