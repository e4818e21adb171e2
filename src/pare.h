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

#define PARE_VERSION "0.2.0"
#define PARE_VERSION_NUMBER 200 /* major * 10000 + minor * 100 + patch; since 0.2 */

#if defined(__GNUC__)
#define PARE_API __attribute__((visibility("default")))
#else
#define PARE_API
#endif

/* The version of the library that is linked, which may be newer than PARE_VERSION. */
PARE_API const char *pare_version(void);
PARE_API int pare_version_number(void); /* since 0.2 */

/* Errors */

typedef enum {
    PARE_OK,
    PARE_BAD_ARGUMENT, /* the call or its options make no sense */
    PARE_BAD_INPUT,    /* the data is malformed */
    PARE_UNSUPPORTED,  /* the data is of a kind that pare does not edit */
    PARE_TOO_LARGE,    /* a stated limit was passed */
    PARE_NO_MEMORY,
    PARE_CANCELLED /* since 0.2; only if the options have `is_cancelled` */
} pare_status;

/* A word for the status that never changes, such as "bad-input"; NULL if it is unknown. Since 0.2. */
PARE_API const char *pare_status_name(pare_status status);

typedef struct {
    char message[512]; /* the place and the cause; may quote the input */
} pare_error;

/* Receives output piece by piece. Since 0.2. */
typedef void pare_byte_sink(const void *bytes, size_t size, void *context);

/* Passes on a text that may quote a file, with control characters and stray bytes escaped, so that it is safe to show
 * in a terminal. Since 0.2. */
PARE_API void pare_text_escape(const char *text, pare_byte_sink *sink, void *context);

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

/* A path as flat arrays. Each pare_verb takes its numbers in turn: handles and then the end point, as x and y. An arc
 * takes the seven numbers of SVG's, and a close none. Since 0.2. */
typedef struct {
    unsigned char *verbs;
    size_t verb_count;
    double *numbers;
    size_t number_count;
} pare_path_arrays;

/* Draws on at the end of `path`. Since 0.2. */
PARE_API pare_status pare_path_add_arrays(pare_path *path, const pare_path_arrays *arrays, pare_error *error);

/* Sets both counts, and fills each array that is not NULL. So call it once to learn the sizes. Since 0.2. */
PARE_API void pare_path_to_arrays(const pare_path *path, pare_path_arrays *arrays);

/* These read and write the text of SVG's `d` attribute, and need a build with SVG. Numbers are written in full, so
 * simplify with `fix_decimals` for short text. Since 0.2. */
PARE_API pare_status pare_path_from_data(const char *data, pare_path **out, pare_error *error);
PARE_API pare_status pare_path_to_data(const pare_path *path, pare_byte_sink *sink, void *context, pare_error *error);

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
    PARE_KEEP_DEFAULT = 0, /* corners, smooth, lines and symmetry; in a font also extrema and convexity */
    PARE_KEEP_CORNERS = 1,
    PARE_KEEP_SMOOTH = 2,
    PARE_KEEP_LINES = 4,
    PARE_KEEP_EXTREMA = 8,
    PARE_KEEP_NONE = 16,
    PARE_KEEP_CONVEXITY = 32, /* since 0.2, like the next */
    PARE_KEEP_SYMMETRY = 64
};

typedef enum { PARE_UNIT_NATIVE, PARE_UNIT_PX, PARE_UNIT_PT, PARE_UNIT_MM, PARE_UNIT_PERCENT } pare_unit;

typedef enum { PARE_CURVES_ANY, PARE_CURVES_CUBIC, PARE_CURVES_QUADRATIC } pare_curves;

#define PARE_MAX_DECIMALS 12

/* Gives a file that the input refers to. `path` is relative to the input's folder, and has ".." only at its start.
 * The bytes need last only until the next call. If there is no such file, it sets `*bytes` to NULL and gives PARE_OK.
 * It is called from the caller's thread, and `error` is never NULL. */
typedef pare_status pare_file_reader(const char *path, const void **bytes, size_t *size, void *context,
                                     pare_error *error);

/* Start from PARE_OPTIONS_INIT. Later versions add fields at the end; zero always means the default. An option that
 * the linked library does not know is refused, unless it is zero. */
typedef struct {
    size_t size;      /* sizeof(pare_options) as the caller knows it */
    double tolerance; /* for a file, 0 picks its format's default */
    pare_unit unit;   /* of the tolerance; files only */
    pare_method method;
    unsigned keep;     /* PARE_KEEP_ flags */
    bool fix_decimals; /* write `decimals` decimals, and put fewer segments before fewer bytes */
    int decimals;
    unsigned threads;    /* 0 is one. The result does not depend on it. */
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
    double dpi;         /* checking and simplifying: the device's resolution; 0 is 2400 */
    size_t max_points;  /* likewise: the most that a flattened path may have; 0 is 1500 in a print file, else any */
    bool details;       /* files only: list every shape in the result, with its outlines */

    /* For an input that is one of several files: a designspace, or the metainfo.plist of a UFO. */
    pare_file_reader *read_file;
    void *read_context, *after_read_context; /* the second is for the second file of a comparison */

    /* Since 0.2. */
    size_t budget; /* simplifying files: the most segments in a shape, at the least tolerance that allows it; or 0 */
    const char *spot, *layer; /* files only: choose just the shapes in this spot colour, or on this layer */
    const char *pages;        /* files only: choose just these pages, such as "1,3-5" */
    double join;              /* files only: chain open strokes of one style whose ends lie this near */
    pare_unit join_unit;
    bool tidy;               /* simplifying: redraw as a designer would, which may add nodes and remove junk contours */
    bool arcs;               /* flattening: circular arcs as well as lines */
    bool crop;               /* files only: drop what lies wholly outside the clip or the page */
    bool pack_arcs;          /* SVG: write the flags of arcs without spaces */
    bool assume_static;      /* SVG: scripts and outside style sheets do not bear on the paths */
    bool to_paths;           /* SVG: a polyline or polygon may become a path */
    bool details_for_report; /* files only: as `details`, but only a report gets the outlines; it takes less memory */
    bool reserved[5];        /* must be false; it leaves no padding in which a later field could hide */
    /* Asked often while shapes are edited, from several threads at once. Once it gives true it must go on doing so, and
     * the call ends with PARE_CANCELLED. */
    bool (*is_cancelled)(void *context);
    void *cancel_context;
} pare_options;

/* clang-format off */
#ifdef __cplusplus
#define PARE_SIZED(type) ([] { type options = {}; options.size = sizeof options; return options; }())
#else
#define PARE_SIZED(type) { .size = sizeof(type) }
#endif
/* clang-format on */

#define PARE_OPTIONS_INIT PARE_SIZED(pare_options)

/* The same for a caller that cannot use the macro. `size` is sizeof(pare_options) as it knows it. Since 0.2. */
PARE_API void pare_options_init(pare_options *options, size_t size);

/* Sets an option by its long name and value in the command, such as "tolerance" and "0.1px". A flag takes NULL. The
 * options may keep `value`. Since 0.2. */
PARE_API pare_status pare_options_set(pare_options *options, const char *name, const char *value, pare_error *error);

/* Simplifying */

/* Makes a simpler copy of `path`, with arcs only if it had some. Unless `curves` converts it, the copy never has more
 * segments.
 *
 * The tolerance is the furthest either outline may lie from the other, in the path's own units. It must
 * be finite and above zero. The distance is bounded, not sampled; `error_bound`, if given, receives the
 * bound. Release `*out` with pare_path_free(). */
PARE_API pare_status pare_path_simplify(const pare_path *path, const pare_options *options, pare_path **out,
                                        double *error_bound, pare_error *error);

typedef enum { PARE_FILLED_IF_CLOSED, PARE_FILLED, PARE_UNFILLED } pare_filling;
typedef enum { PARE_BUTT_CAPS, PARE_ROUND_CAPS, PARE_SQUARE_CAPS } pare_caps;
typedef enum { PARE_MITER_JOINS, PARE_ROUND_JOINS, PARE_BEVEL_JOINS } pare_joins;

/* How a path is used. Start from PARE_PATH_USE_INIT. It grows as pare_options does. Since 0.2. */
typedef struct {
    size_t size;
    pare_filling filling;
    pare_caps caps;
    pare_joins joins;
    unsigned is_dashed;
    double stroke_width; /* 0 if it is not stroked */
    double miter_limit;  /* 0 is 4 */
    double em;           /* of the font, if it is a glyph: it keeps its extrema and convexity, and gets whole numbers */

    const size_t *pinned; /* the numbers, from 0, of the segments whose first point must stay a node */
    size_t pinned_count;

    /* Masters that stay compatible with the path, which is the default. Each has a row of `axes` normalised
     * coordinates in `locations`. The tolerance holds all over their design space, as fontTools models it. */
    const pare_path *const *masters;
    size_t master_count, axes;
    const double *locations;
} pare_path_use;

#define PARE_PATH_USE_INIT PARE_SIZED(pare_path_use)

/* As pare_path_simplify(), but the tolerance also holds for the stroke and the masters. `out` has room for the path and
 * then each master; release each. `use` may be NULL. Since 0.2. */
PARE_API pare_status pare_path_simplify_as(const pare_path *path, const pare_path_use *use, const pare_options *options,
                                           pare_path **out, double *error_bound, pare_error *error);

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
 * PARE_TOO_LARGE, with the number needed in `*count`. All of `capacity` may be written to. */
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

/* Why a shape was skipped. The numbers never change, and later versions add more. Since 0.2. */
typedef enum {
    PARE_SKIP_NONE,
    PARE_SKIP_OTHER,
    PARE_SKIP_DAMAGED,       /* it cannot be read as it should be */
    PARE_SKIP_HINTED,        /* `drop_hints` would include it */
    PARE_SKIP_POINT_NUMBERS, /* something refers to its points by number */
    PARE_SKIP_DYNAMIC,       /* a script, an animation, a style or an editor may change it */
    PARE_SKIP_OBSERVED,      /* something else depends on its exact geometry */
    PARE_SKIP_UNKNOWN_PAINT, /* its scale or stroke is not known, so no bound can be had */
    PARE_SKIP_INCOMPATIBLE,  /* its masters disagree */
    PARE_SKIP_CANNOT_STORE,  /* the file has no way to hold a new outline for it */
    PARE_SKIP_TOO_FINE,      /* the tolerance is too small for its numbers */
    PARE_SKIP_UNSAFE,        /* all or part of it stays, since the paint would change */
    PARE_SKIP_OVER_BUDGET,
    PARE_SKIP_DEVICE_LIMIT
} pare_skip_code;

/* A word for the code that never changes, such as "hinted"; NULL if it is unknown. Since 0.2. */
PARE_API const char *pare_skip_name(pare_skip_code code);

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

    /* Since 0.2. */
    const char *colour, *spot, *layer; /* such as "CMYK 0 1 0 0"; each is NULL if there is none or it is not known */
    size_t device_points;              /* checks: as Ghostscript flattens it, which decides `over_limit` */
    const char *remedy;                /* fixes: what brought it under the limit, such as "split"; or NULL */
    size_t device_points_after;        /* fixes: the most in any path that now stands for it */
} pare_detail;

/* Since 0.2. The numbers never change, and later versions add more. */
typedef enum {
    PARE_FINDING_NOT_READ = 1, /* content that was not checked */
    PARE_FINDING_OPEN_CUT,
    PARE_FINDING_DOUBLED_CUT,

    /* On the quality of a font's outlines */
    PARE_FINDING_MISSING_EXTREME = 100,
    PARE_FINDING_ASKEW_LINE,
    PARE_FINDING_COLLINEAR_LINES,
    PARE_FINDING_TINY_SEGMENT,
    PARE_FINDING_KINK,
    PARE_FINDING_SPIKE,
    PARE_FINDING_STRAY_CONTOUR
} pare_finding_code;

/* A word for the code that never changes, such as "missing-extreme"; NULL if it is unknown. Since 0.2. */
PARE_API const char *pare_finding_name(pare_finding_code code);

/* Only the library allocates one, and later versions add fields at the end. Since 0.2. */
typedef struct {
    pare_finding_code code;
    const char *message;
    const char *shape;         /* NULL if it is about the file */
    const pare_detail *detail; /* of that shape, or NULL */
    size_t page, line;         /* from 1, or 0 */
    bool fails;                /* it fails a preflight; the others are advice */
    bool has_place;
    pare_point at; /* in native units */
} pare_finding;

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

    /* Since 0.2. */
    const pare_finding *const *findings; /* checks only */
    size_t finding_count;
    size_t fixed;                     /* fixes: the shapes that were brought under the limit */
    const pare_skip_code *skip_codes; /* one for each of `skipped` */
} pare_result;

PARE_API void pare_result_free(pare_result *result);

/* Whether a file that starts with these bytes (a few thousand are enough) is in a format that pare reads. */
PARE_API bool pare_file_recognised(const void *bytes, size_t size);

/* The numbers never change, and later versions add more. Since 0.2. */
typedef enum {
    PARE_FILE_UNKNOWN,
    PARE_FILE_FOREIGN, /* by its extension, a well-known format that pare neither reads nor writes */
    PARE_FILE_SVG,
    PARE_FILE_OPENTYPE,
    PARE_FILE_TYPE1,
    PARE_FILE_UFO,
    PARE_FILE_DESIGNSPACE,
    PARE_FILE_POSTSCRIPT,
    PARE_FILE_PDF,
    PARE_FILE_DXF,
    PARE_FILE_NURBS
} pare_file_kind;

/* By the first few thousand bytes, and by an extension without its dot, which may be NULL. Since 0.2. */
PARE_API pare_file_kind pare_kind_of_file(const void *bytes, size_t size);
PARE_API pare_file_kind pare_kind_of_extension(const char *extension);

/* Gives a result with only `packages`: the UFO of each source of a designspace. It reads no other file. Since 0.2. */
PARE_API pare_status pare_designspace_packages(const void *bytes, size_t size, pare_result **result, pare_error *error);

/* Finds the faults in options for files that need no file to show, such as a malformed pattern. Since 0.2. */
PARE_API pare_status pare_options_validate(const pare_options *options, pare_error *error);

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

/* Checks a file, and gives it back with the paths that are over the limit split, refitted or flattened. The details
 * describe the input, but `over_limit` is about the output, and `fitting_tolerance` is one at which this call would
 * succeed. Since 0.2. */
PARE_API pare_status pare_file_fix(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                                   pare_error *error);

/* Measures how far the outlines of two files lie apart, shape by shape. `skipped` lists the shapes that
 * are over the tolerance. An error message starts with "before: " or "after: " if one file is at fault. */
PARE_API pare_status pare_file_compare(const void *before, size_t before_size, const void *after, size_t after_size,
                                       const pare_options *options, pare_result **result, pare_error *error);

/* Reports, since 0.2 */

typedef enum {
    PARE_REPORT_JSON, /* as the command's --json */
    PARE_REPORT_HTML  /* one self-contained page; the results need details */
} pare_report_form;

/* Start from PARE_REPORT_ENTRY_INIT. It grows as pare_options does. */
typedef struct {
    size_t size;
    const char *input, *output; /* names; the second may be NULL */
    const pare_result *result;  /* or NULL, with the message of the `failure` */
    const char *failure;
    size_t bytes_before, bytes_after;
    const char *const *notes; /* in place of the result's, unless NULL */
    size_t note_count;
} pare_report_entry;

#define PARE_REPORT_ENTRY_INIT PARE_SIZED(pare_report_entry)

typedef struct pare_report pare_report;

/* Starts a report on the results of one `operation`: "simplify", "flatten", "reduce", "check", "fix" or "compare".
 * Returns NULL when memory runs out. */
PARE_API pare_report *pare_report_new(pare_report_form form, const char *operation, pare_byte_sink *sink,
                                      void *context);

/* Both give PARE_NO_MEMORY if anything so far was lost. The second ends the report and releases it. */
PARE_API pare_status pare_report_add(pare_report *report, const pare_report_entry *entry);
PARE_API pare_status pare_report_finish(pare_report *report);

#ifdef __cplusplus
}
#endif

#endif
