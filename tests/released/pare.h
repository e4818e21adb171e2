/* libpare: simpler Bézier outlines, within a tolerance that holds.
 *
 * The library never prints or exits and has no global state, so any number of threads may call it
 * on different objects. Every `error` argument may be NULL; if given, it receives the reason for a
 * failure. Outputs are safe to free after any result. */
#ifndef PARE_H
#define PARE_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PARE_VERSION "0.1.0"

#if defined(__GNUC__)
#define PARE_API __attribute__((visibility("default")))
#else
#define PARE_API
#endif

/* The version of the library that is linked, which may be newer than PARE_VERSION. */
PARE_API const char *pare_version(void);

/* Errors */

typedef enum {
    PARE_OK,
    PARE_BAD_ARGUMENT, /* the call or its options make no sense */
    PARE_BAD_INPUT,    /* the data is malformed */
    PARE_UNSUPPORTED,  /* the data is of a kind that pare does not edit */
    PARE_TOO_LARGE,    /* a stated limit was passed */
    PARE_NO_MEMORY
} pare_status;

typedef struct {
    char message[512]; /* the place and the cause; may quote the input */
} pare_error;

/* Paths */

typedef struct {
    double x, y;
} pare_point;

typedef struct {
    pare_point p0, p1, p2, p3;
} pare_cubic;

/* An elliptical arc in SVG's terms; its end points are held elsewhere. */
typedef struct {
    double radius_x, radius_y, rotation_degrees;
    bool large, sweep;
} pare_arc;

typedef enum { PARE_MOVE, PARE_LINE, PARE_QUADRATIC, PARE_CUBIC, PARE_ARC, PARE_CLOSE } pare_verb;

typedef struct {
    pare_verb verb;
    pare_point to;
    pare_point handles[2]; /* one for a quadratic, two for a cubic */
    pare_arc arc;
} pare_command;

typedef struct pare_path pare_path;

/* Returns NULL when memory runs out. */
PARE_API pare_path *pare_path_new(void);
PARE_API void pare_path_free(pare_path *path);

/* These fail with PARE_BAD_ARGUMENT on a number that is not finite, or before the first move.
 * Drawing on after a close starts a new contour at the same point. Arcs follow SVG: radii that are
 * too small grow, a zero radius gives a line, and equal end points give nothing. */
PARE_API pare_status pare_path_move_to(pare_path *path, pare_point to);
PARE_API pare_status pare_path_line_to(pare_path *path, pare_point to);
PARE_API pare_status pare_path_quadratic_to(pare_path *path, pare_point handle, pare_point to);
PARE_API pare_status pare_path_cubic_to(pare_path *path, pare_point first, pare_point second, pare_point to);
PARE_API pare_status pare_path_arc_to(pare_path *path, pare_arc arc, pare_point to);
PARE_API pare_status pare_path_close(pare_path *path);

/* A closing edge counts when it has length; an arc counts as one. */
PARE_API size_t pare_path_segment_count(const pare_path *path);

/* Calls `visit` for each command in order. A closing edge that has length comes as a line before its close. */
PARE_API void pare_path_walk(const pare_path *path, void (*visit)(const pare_command *command, void *context),
                             void *context);

/* An upper bound on how far a point of either path lies from the other. It exceeds the true distance by
 * at most `accuracy`, which must be above zero. It is infinite if only one path draws anything. */
PARE_API pare_status pare_path_distance(const pare_path *a, const pare_path *b, double accuracy, double *distance,
                                        pare_error *error);

/* Options */

typedef enum {
    PARE_METHOD_DEFAULT,

    /* Simplifying */
    PARE_METHOD_BEST,      /* the default: shortest path; nodes may move inside segments */
    PARE_METHOD_FAST,      /* shortest path over the input's nodes; also for flattening, at top speed */
    PARE_METHOD_EXACT,     /* N1: undoes exact splits */
    PARE_METHOD_NEAR,      /* N2: merges neighbours from left to right */
    PARE_METHOD_CURVATURE, /* N3: the same, keeping end curvatures */

    /* Flattening */
    PARE_METHOD_FEWEST,   /* the default: each chord uses up the tolerance */
    PARE_METHOD_FLATNESS, /* subdivides where the control points lie nearest the chords */
    PARE_METHOD_HULL,     /* subdivides where the convex hulls are smallest */
    PARE_METHOD_MIDPOINT, /* subdivides at one half */

    /* Reducing */
    PARE_METHOD_MINIMAX,       /* the default: reweights toward the least largest error */
    PARE_METHOD_LEAST_SQUARES, /* the least integral of the squared error */
    PARE_METHOD_WEIGHTED       /* one more pass, weighted by the squared error; keeps the better of the two */
} pare_method;

enum {
    PARE_KEEP_DEFAULT = 0, /* corners, smooth and lines */
    PARE_KEEP_CORNERS = 1,
    PARE_KEEP_SMOOTH = 2,
    PARE_KEEP_LINES = 4,
    PARE_KEEP_EXTREMA = 8,
    PARE_KEEP_NONE = 16
};

typedef enum { PARE_UNIT_NATIVE, PARE_UNIT_PX, PARE_UNIT_PT, PARE_UNIT_MM, PARE_UNIT_PERCENT } pare_unit;

typedef enum { PARE_CURVES_ANY, PARE_CURVES_CUBIC, PARE_CURVES_QUADRATIC } pare_curves;

#define PARE_MAX_DECIMALS 12

/* Gives a file that the input refers to. `path` is relative to the input's folder, and has ".." only at its start.
 * The bytes need last only until the next call. If there is no such file, it sets `*bytes` to NULL and gives PARE_OK.
 * It is called from the caller's thread, and `error` is never NULL. */
typedef pare_status pare_file_reader(const char *path, const void **bytes, size_t *size, void *context,
                                     pare_error *error);

/* Start from PARE_OPTIONS_INIT. Later versions add fields at the end; zero always means the default. */
typedef struct {
    size_t size;      /* sizeof(pare_options) as the caller knows it */
    double tolerance; /* for a file, 0 picks its format's default */
    pare_unit unit;   /* of the tolerance; files only */
    pare_method method;
    unsigned keep;     /* PARE_KEEP_ flags */
    bool fix_decimals; /* write `decimals` decimals, and put fewer segments before fewer bytes */
    int decimals;
    unsigned threads;    /* files only; 0 is one. The result does not depend on it. */
    const char *select;  /* files only: edit just the shapes whose name matches this PCRE2 pattern */
    const char *exclude; /* files only: leave the shapes whose name matches */
    /* Files only: the extension that the output will have, such as "svgz". NULL keeps the input's form. */
    const char *output_extension;
    /* Files only: called now and then, one call at a time, from any of the threads. */
    void (*progress)(double fraction_done, void *context);
    void *progress_context;
    bool free_vertices; /* flattening: vertices may leave the curve */
    pare_curves curves; /* simplifying: convert to this kind of curve, which may add segments */
    bool drop_hints;    /* fonts: remove the hints, so that hinted glyphs can be edited freely */
    double dpi;         /* checking: the device's resolution; 0 is 2400 */
    size_t max_points;  /* checking: the most that a flattened path may have; 0 is 1500 in a print file, else any */
    bool details;       /* files only: list every shape in the result, with its outlines */

    /* For an input that is one of several files: a designspace, or the metainfo.plist of a UFO. */
    pare_file_reader *read_file;
    void *read_context, *after_read_context; /* the second is for the second file of a comparison */
} pare_options;

/* clang-format off */
#ifdef __cplusplus
#define PARE_SIZED(type) ([] { type options = {}; options.size = sizeof options; return options; }())
#else
#define PARE_SIZED(type) { .size = sizeof(type) }
#endif
/* clang-format on */

#define PARE_OPTIONS_INIT PARE_SIZED(pare_options)

/* Simplifying */

/* Makes a simpler copy of `path`, with arcs only if it had some. Unless `curves` converts it, the copy never has more
 * segments.
 *
 * The tolerance is the furthest either outline may lie from the other, in the path's own units. It must
 * be finite and above zero. The distance is bounded, not sampled; `error_bound`, if given, receives the
 * bound. Release `*out` with pare_path_free(). */
PARE_API pare_status pare_path_simplify(const pare_path *path, const pare_options *options, pare_path **out,
                                        double *error_bound, pare_error *error);

/* The node-reduction operators of Cao and Zhang. Each joins `first` and `second`, which share a point,
 * into `*merged`, or returns false. */

/* N1: succeeds if the two are parts of one cubic, up to rounding in doubles. */
PARE_API bool pare_merge_exact(pare_cubic first, pare_cubic second, pare_cubic *merged);

/* N2: succeeds if one cubic with the same end points stays within `tolerance` of the two. */
PARE_API bool pare_merge_near(pare_cubic first, pare_cubic second, double tolerance, pare_cubic *merged);

/* N3: the same, with the end tangents and curvatures kept. Where a curvature is undefined or does not
 * determine the handles, only the tangents are kept. */
PARE_API bool pare_merge_curvature(pare_cubic first, pare_cubic second, double tolerance, pare_cubic *merged);

/* Flattening
 *
 * These allocate nothing. Every point of the chords lies within the tolerance of the curve, and the other way round.
 * They fail with PARE_BAD_ARGUMENT on a number that is not finite, and with PARE_TOO_LARGE, before any output, if the
 * tolerance is under a billionth of the largest coordinate. */

/* Start from PARE_FLATTEN_OPTIONS_INIT. It grows as pare_options does. */
typedef struct {
    size_t size;
    double tolerance; /* finite and above zero */
    pare_method method;
    bool free_vertices; /* `fewest` and `fast`, up to degree 3: vertices may leave the curve, which saves a quarter */

    /* For the three subdividing methods. */
    bool uniform;         /* cut all pieces until all are flat, and not just those that are not */
    int optimised_levels; /* that choose their parameter; deeper ones cut at one half. 0 means 3. */
} pare_flatten_options;

#define PARE_FLATTEN_OPTIONS_INIT PARE_SIZED(pare_flatten_options)
#define PARE_MAX_DEGREE 63

/* Receives vertices in batches: PARE_MOVE with the first of a contour, PARE_LINE with the ends of its chords, and
 * PARE_CLOSE with none. Any result but PARE_OK ends the flattening, which returns it. */
typedef pare_status pare_vertex_sink(pare_verb verb, const pare_point *vertices, size_t count, void *context);

/* Stores the ends of the chords; the last is exactly `curve->p3`. If there are more than `capacity`, it gives
 * PARE_TOO_LARGE, with the number needed in `*count`. */
PARE_API pare_status pare_cubic_flatten(const pare_cubic *curve, const pare_flatten_options *options,
                                        pare_point *vertices, size_t capacity, size_t *count);

/* A Bézier curve with `degree` + 1 points. The sink gets only PARE_LINE. */
PARE_API pare_status pare_bezier_flatten(const pare_point *points, size_t degree, const pare_flatten_options *options,
                                         pare_vertex_sink *sink, void *context);

/* Lines, and corners, keep their vertices. `fewest` runs across the smooth joins between curves. */
PARE_API pare_status pare_path_flatten(const pare_path *path, const pare_flatten_options *options,
                                       pare_vertex_sink *sink, void *context);

/* The parameter at which `flatness` or `hull` cuts a Bézier curve. Other methods, and too high a degree, give 0.5. */
PARE_API double pare_subdivision_parameter(const pare_point *points, size_t degree, pare_method method);

/* Reducing the degree of B-splines and NURBS */

#define PARE_MAX_SURFACE_DEGREE 31
#define PARE_MAX_SPLINE_POINTS 1000000

typedef struct {
    size_t degree, count; /* `count` control points along this axis */
    const double *knots;  /* count + degree + 1, never falling; an inner one repeats at most `degree` times */
} pare_spline_axis;

/* A view of arrays that are owned elsewhere. */
typedef struct {
    size_t dimension;      /* 2 or 3 */
    pare_spline_axis u, v; /* `v` is zeroed for a curve */
    const double *points;  /* Cartesian, `dimension` numbers each; `v` runs fastest */
    const double *weights; /* above zero; NULL for a polynomial spline */
} pare_spline;

/* What stays the same at the ends of a curve. A surface takes no more than the positions of its corners. */
typedef enum {
    PARE_ENDS_DEFAULT, /* the position */
    PARE_ENDS_FREE,
    PARE_ENDS_POSITION,
    PARE_ENDS_FIRST_DERIVATIVE,
    PARE_ENDS_SECOND_DERIVATIVE
} pare_ends;

/* Start from PARE_REDUCE_OPTIONS_INIT. It grows as pare_options does. A zero for `v` repeats the value for `u`. */
typedef struct {
    size_t size;
    size_t degree[2]; /* along u and v; a degree that is lower already stays */
    size_t points[2]; /* control points, on even knots; 0 keeps the spline's inner knots */
    double tolerance; /* knots are added until it holds; 0 adds none */
    pare_ends ends;
    pare_method method;
} pare_reduce_options;

#define PARE_REDUCE_OPTIONS_INIT PARE_SIZED(pare_reduce_options)

/* Only the library allocates one. Errors are distances at equal parameters, so the shapes lie no farther apart. */
typedef struct {
    pare_spline spline;        /* on the same domain; its arrays live as long as the reduction */
    double mean_error;         /* at 100 even parameters, or 50 by 50 */
    double largest_error;      /* that was found */
    double error_bound;        /* proved */
    const double *error_curve; /* at the even parameters along u; on a surface, the largest along v */
    size_t error_curve_count;
} pare_reduction;

/* Gives PARE_BAD_INPUT for a malformed spline, and PARE_TOO_LARGE if the tolerance cannot be met within the limits. */
PARE_API pare_status pare_spline_reduce(const pare_spline *spline, const pare_reduce_options *options,
                                        pare_reduction **out, pare_error *error);
PARE_API void pare_reduction_free(pare_reduction *reduction);

/* Files */

typedef struct {
    const char *shape, *reason;
} pare_skipped;

typedef struct {
    const char *path; /* as pare_file_reader got it */
    const unsigned char *bytes;
    size_t size, size_before;
} pare_changed_file;

/* What was found for one shape. Only the library allocates one, and later versions add fields at the end. */
typedef struct {
    const char *shape;       /* its name, or else its place */
    size_t page, line;       /* from 1; 0 if the format has none */
    const char *skip_reason; /* or NULL */
    size_t segments_before, segments_after;
    double error_bound;

    /* Checks only. */
    size_t points;     /* after flattening to half a device pixel */
    size_t degenerate; /* segments with no length */
    bool over_limit;
    double fitting_tolerance; /* at which flattening brings it under the limit; 0 if it is under, or if none does */

    /* Only if `details` was asked for. Outlines are placed where they are first drawn, and have no arcs. */
    const pare_path *before, *after; /* NULL where there is none, or nothing changed */
    double largest_error;            /* as measured between these two */
    pare_point largest_error_at;     /* if that is above zero */
    const double *error_curve;       /* reductions: as in pare_reduction */
    size_t error_curve_count;
} pare_detail;

/* Only the library allocates a result, and later versions add fields at the end. Distances are in the
 * format's native unit. */
typedef struct {
    const unsigned char *bytes; /* the new file; NULL for a comparison or a check */
    size_t size;
    size_t shapes, segments_before, segments_after;
    double tolerance, error_bound;
    const char *worst_shape; /* the one with the largest bound, or NULL */
    size_t over_tolerance;   /* comparisons: shapes that lie too far apart, or have no partner */
    const pare_skipped *skipped;
    size_t skipped_count;
    const char *const *notes; /* about the file as a whole, such as what a conversion left out */
    size_t note_count;
    size_t points_before, points_after; /* reductions: control points */
    double mean_error, largest_error;   /* reductions: over the reduced splines, before any conversion */
    const pare_detail *const *details;  /* for checks, or if asked for: each selected shape that draws something */
    size_t detail_count;
    size_t max_points, over_limit; /* checks: the limit, or 0 for none, and the shapes that pass it */
    bool y_is_up;                  /* in the outlines of the details */

    /* Where the output is several files: `bytes` is the input as it was, and goes with a copy of these folders, in
     * which these files are replaced. A lone UFO has the one package ".". */
    const char *const *packages;
    size_t package_count;
    const pare_changed_file *files;
    size_t file_count;
} pare_result;

PARE_API void pare_result_free(pare_result *result);

/* Whether a file that starts with these bytes (a few thousand are enough) is in a format that pare reads. */
PARE_API bool pare_file_recognised(const void *bytes, size_t size);

/* Simplifies every outline of a file held in memory. The format is found from the content. */
PARE_API pare_status pare_file_simplify(const void *bytes, size_t size, const pare_options *options,
                                        pare_result **result, pare_error *error);

/* The same, but replaces every curve by chords. It gives PARE_TOO_LARGE at once if there would be more than about
 * five million. */
PARE_API pare_status pare_file_flatten(const void *bytes, size_t size, const pare_options *options,
                                       pare_result **result, pare_error *error);

/* Reduces every spline of a file in the JSON of NURBS-Python. `options`, which may be NULL, selects shapes and the
 * output's format; a tolerance there replaces the one in `reducing`. Spans count as segments. */
PARE_API pare_status pare_file_reduce(const void *bytes, size_t size, const pare_reduce_options *reducing,
                                      const pare_options *options, pare_result **result, pare_error *error);

/* Finds the paths that would choke a device, and what simplifying would save. A file with no physical size is taken at
 * one inch to its em or longer side. */
PARE_API pare_status pare_file_check(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                                     pare_error *error);

/* Measures how far the outlines of two files lie apart, shape by shape. `skipped` lists the shapes that
 * are over the tolerance. An error message starts with "before: " or "after: " if one file is at fault. */
PARE_API pare_status pare_file_compare(const void *before, size_t before_size, const void *after, size_t after_size,
                                       const pare_options *options, pare_result **result, pare_error *error);

#ifdef __cplusplus
}
#endif

#endif
