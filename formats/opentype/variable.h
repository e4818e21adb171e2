/* Between a glyph with its tuples and a shape with its masters. */
#ifndef PARE_OPENTYPE_VARIABLE_H
#define PARE_OPENTYPE_VARIABLE_H

#include "opentype/tuples.h"
#include "sfnt/glyf.h"

/* As pare_tuples_read, for the points of pare_glyf_expand. A composite gets one tuple for each region in which it or a
 * component varies. */
pare_status pare_variable_expand(const pare_glyf *glyf, const pare_gvar *gvar, size_t index, pare_tuples *tuples);

/* Moves each master so that its origin is the default's, as it is when drawn. */
void pare_variable_hold_origin(pare_tuples *tuples);

/* Gives the shape its path, and a master for each tuple. */
pare_status pare_variable_to_shape(pare_glyph *glyph, const pare_tuples *tuples, pare_shape *shape);

/* The farthest that rounding its deltas would move any point, at any location. */
double pare_variable_rounding_error(const pare_tuples *tuples, const pare_masters *masters);

/* A shape's result as points, with deltas that are not yet rounded. */
typedef struct {
    pare_glyph glyph;
    pare_tuples tuples;
    double *allowances; /* as in pare_delta_goal, like the next */
    bool *is_rigid;
} pare_variable_result;

/* Fills a zeroed result, with the regions and phantom points of `old`. Gives PARE_UNSUPPORTED if the default cannot be
 * stored. Free it after any result. */
pare_status pare_variable_from_shape(const pare_shape *shape, const pare_tuples *old, pare_variable_result *result);
void pare_variable_result_free(pare_variable_result *result);

/* Fills the empty `out` with variation data, and raises the shape's error bound by what the deltas have moved. Gives
 * PARE_UNSUPPORTED if they cannot be stored faithfully. */
pare_status pare_variable_encode(const pare_gvar *gvar, const pare_variable_result *result, pare_shape *shape,
                                 pare_buffer *out);

#endif
