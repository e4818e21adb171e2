/* Rounded, pixelated or measured points scatter around the curve that they show. Their turns then alternate in sign,
 * and the heights of those turns say how far they scatter. */
#ifndef PARE_ANALYSE_NOISE_H
#define PARE_ANALYSE_NOISE_H

#include "analyse/contour.h"

/* Sets each piece's noise, marks the joins that it explains, and takes out of the lengths what it adds to them. */
void pare_estimate_noise(pare_normalised_contour *contour);

#endif
