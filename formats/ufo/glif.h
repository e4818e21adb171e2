/* One glyph in one layer: a .glif file, of format 1 or 2. */
#ifndef PARE_UFO_GLIF_H
#define PARE_UFO_GLIF_H

#include "geometry/matrix.h"
#include "geometry/path.h"
#include "ufo/plist.h"

typedef enum { PARE_GLIF_HANDLE, PARE_GLIF_MOVE, PARE_GLIF_LINE, PARE_GLIF_CURVE, PARE_GLIF_QCURVE } pare_glif_type;

extern const char *const pare_glif_type_names[PARE_GLIF_QCURVE + 1];

typedef struct pare_glif_point {
    pare_point at;
    pare_glif_type type;
    bool smooth, is_named;                  /* it has a name or an identifier */
    pare_xml_span span;                     /* of a point in the file */
    const struct pare_glif_point *original; /* of a new point: the one in the file that it stands for, or NULL */
} pare_glif_point;

typedef PARE_ARRAY(pare_glif_point) pare_glif_points;

typedef struct {
    size_t first, count;
} pare_glif_contour;

/* Points, with the contours that they form. */
typedef struct {
    pare_glif_points points;
    PARE_ARRAY(pare_glif_contour) contours;
} pare_glif_outline;

typedef struct {
    char *base;
    pare_matrix matrix;
} pare_glif_component;

/* It owns its strings and arrays. */
typedef struct {
    char *name, *path;
    pare_buffer bytes;
    pare_glif_outline outline; /* without contours of one point, such as the anchors of format 1 */
    PARE_ARRAY(pare_glif_component) components;
    PARE_ARRAY(pare_xml_span) hints; /* entries of its lib */
    bool has_fractions;
    const char *skip_reason;
} pare_glif;

/* Reads `bytes`; `path` is for messages. */
pare_status pare_glif_read(pare_glif *glif, pare_error *error);
void pare_glif_free(pare_glif *glif);
void pare_glif_outline_free(pare_glif_outline *outline);

/* Whether two have the same components and the same types of point, as font compilers demand. */
bool pare_glifs_agree(const pare_glif *a, const pare_glif *b);

/* Appends a contour for each of the outline's. Every pair of neighbouring nodes gives a segment, even one of no length,
 * so glifs that agree give compatible paths. Named points are pinned, and named handles lock their segments. */
pare_status pare_glif_to_path(const pare_glif_outline *outline, pare_path *path);

/* Appends the points of a closed or open contour of `paths[own]`. A node is left implied only where it is a midpoint in
 * all `count` paths; only the flags of the first count. Returns false when memory runs out, as the next does. */
bool pare_glif_list_points(const pare_path *const *paths, size_t count, size_t own, size_t contour,
                           pare_glif_points *points);

/* Makes the new points of a contour follow its `old` ones: starts them alike, sets `original`, and decides `smooth`.
 * Sets `*loses_names` if a named point has no successor. */
bool pare_glif_inherit(pare_glif_point *points, size_t count, const pare_glif_point *old, size_t old_count,
                       bool *loses_names);

/* Turns a contour round. A closed one keeps its first point. */
void pare_glif_reverse(pare_glif_point *points, size_t count);

/* Appends the file with the points of `outline`, in which an empty contour stands for one that stays. */
void pare_glif_write(const pare_glif *glif, const pare_glif_outline *outline, bool drops_hints, pare_buffer *out);

#endif
