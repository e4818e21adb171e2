/* The flatteners. Each adds the ends of its chords to a stream, the last exactly at the curve's end. Numbers are
 * finite, and the tolerance is at least PARE_FINEST_TOLERANCE of the largest. */
#ifndef PARE_FLATTEN_CHORDS_H
#define PARE_FLATTEN_CHORDS_H

#include "base/lanes.h"
#include "flatten/stream.h"
#include "geometry/path.h"

#define PARE_FINEST_TOLERANCE 1e-9

/* The share of the tolerance that a chord may use; the rest is for rounding. */
#define PARE_CHORD_SHARE 0.999

/* Quadratics or cubics that join smoothly. A chord may run across a join. */
typedef void pare_run_flattener(const pare_segment *segments, size_t count, double tolerance, pare_stream *out);
pare_run_flattener pare_flatten_fewest_portable, pare_flatten_fewest_avx2;

/* The same by taking the longest chord again and again, which is slower but copes with anything. */
typedef void pare_longest_flattener(const pare_segment *segments, size_t count, double tolerance, bool free_vertices,
                                    pare_stream *out);
pare_longest_flattener pare_flatten_longest_portable, pare_flatten_longest_avx2;

/* How far into the second of two segments a chord from the parameter `from` of the first can reach; 0 if not at all.
 * `guess` is the likely answer. */
typedef double pare_join_crosser(const pare_segment pair[2], double from, double guess, double tolerance);
pare_join_crosser pare_chord_across_portable, pare_chord_across_avx2;

typedef void pare_cubic_flattener(const pare_cubic *curve, double tolerance, pare_stream *out);
pare_cubic_flattener pare_flatten_fast_portable, pare_flatten_fast_avx2;

/* The first try of `fast`, straight into room for PARE_CHORDS_AT_ONCE vertices, any of which it may overwrite. Returns
 * their number, or 0 if the try fails, as it does for a curve that is not finite. */
enum { PARE_CHORDS_AT_ONCE = 48 };
typedef size_t pare_direct_flattener(const pare_cubic *curve, double tolerance, pare_point *vertices);
pare_direct_flattener pare_flatten_at_once_portable, pare_flatten_at_once_avx2;

void pare_flatten_arc(const pare_ellipse_arc *arc, double tolerance, bool free_vertices, pare_stream *out);

/* The three subdividing methods, at any degree. */
void pare_flatten_by_subdivision(const pare_point *points, size_t degree, const pare_flatten_options *options,
                                 pare_stream *out);

/* `fewest` and `fast`, at any degree. */
void pare_flatten_high_degree(const pare_point *points, size_t degree, const pare_flatten_options *options,
                              pare_stream *out);

/* Flattens as many of the segments as the method takes in one go, and returns their number. The options are checked. */
size_t pare_flatten_next(const pare_segment *segments, size_t count, const pare_flatten_options *options,
                         pare_stream *out);

#endif
