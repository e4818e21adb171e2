/* One glyph in one layer: a .glif file, of format 1 or 2. */
#ifndef PARE_UFO_GLIF_H
#define PARE_UFO_GLIF_H

#include "geometry/matrix.h"
#include "geometry/path.h"
#include "ufo/plist.h"

#define PARE_COLOUR_MAPPING_KEY "com.github.googlei18n.ufo2ft.colorLayerMapping"

typedef enum { PARE_GLIF_HANDLE, PARE_GLIF_MOVE, PARE_GLIF_LINE, PARE_GLIF_CURVE, PARE_GLIF_QCURVE } pare_glif_type;

extern const char *const pare_glif_type_names[PARE_GLIF_QCURVE + 1];

typedef struct pare_glif_point {
    pare_point at;
    pare_glif_type type;
    bool smooth;
    bool is_addressed;                      /* by a name, an identifier or its number: it stays where it is */
    bool locks_next;                        /* the segment that leaves it stays as it is */
    pare_xml_span span;                     /* of a point in the file */
    const struct pare_glif_point *original; /* of a new point: the one in the file that it stands for, or NULL */
} pare_glif_point;

typedef PARE_ARRAY(pare_glif_point) pare_glif_points;

typedef struct {
    size_t first, count;
    pare_xml_span span; /* of a contour in the file */
} pare_glif_contour;

typedef PARE_ARRAY(pare_glif_contour) pare_glif_contours;

/* Points, with the contours that they form. */
typedef struct {
    pare_glif_points points;
    pare_glif_contours contours;
    pare_glif_contours strays; /* of one point that nothing names */
} pare_glif_outline;

typedef struct {
    char *base;
    pare_matrix matrix;
} pare_glif_component;

/* A node's number in the lib. Glyphs counts a closed contour from its second point. */
typedef struct {
    size_t point; /* in the outline */
    pare_xml_span digits;
} pare_glif_reference;

/* It owns its strings and arrays. */
typedef struct {
    char *name, *path;
    pare_buffer bytes;
    pare_glif_outline outline; /* without the anchors of format 1, which are contours of one point */
    PARE_ARRAY(pare_glif_component) components;
    PARE_ARRAY(pare_xml_span) hints; /* entries of its lib, in file order like the next */
    PARE_ARRAY(pare_glif_reference) references;
    PARE_ARRAY(char *) fitted; /* the glyphs that it takes in other than as plain components, such as corners */
    bool has_fractions, has_colour_layers, is_damaged;
    bool numbers_contours; /* its lib refers to them, so none may go */
    const char *skip_reason;
    const char *hold_reason; /* to skip its components as well */
} pare_glif;

/* Reads `bytes`; `path` is for messages. After a failure the glif has no contours. */
pare_status pare_glif_read(pare_glif *glif, pare_error *error);

/* The part of that which reads the lib. The outline still has its contours of one point. False when memory runs out. */
bool pare_glif_read_lib(const pare_xml_tree *xml, pare_glif *glif);

void pare_glif_free(pare_glif *glif);
void pare_glif_outline_free(pare_glif_outline *outline);

/* Whether two have the same components and the same types of point, as font compilers demand. */
bool pare_glifs_agree(const pare_glif *a, const pare_glif *b);

/* Appends a contour for each of the outline's. Every pair of neighbouring nodes gives a segment, even one of no length,
 * so glifs that agree give compatible paths. Addressed nodes are pinned, and such handles lock their segments. */
pare_status pare_glif_to_path(const pare_glif_outline *outline, pare_path *path);

/* Appends the points of a closed or open contour of `paths[own]`. A node is left implied only where it is a midpoint in
 * all `count` paths; only the flags of the first count. Returns false when memory runs out, as the next does. */
bool pare_glif_list_points(const pare_path *const *paths, size_t count, size_t own, size_t contour,
                           pare_glif_points *points);

/* Makes the new points of a contour follow its `old` ones: starts them alike, sets `original`, and decides `smooth`.
 * Unless it `tidies`, no old point becomes smooth. Sets `*loses_addressed` if an addressed point has no successor. */
bool pare_glif_inherit(pare_glif_point *points, size_t count, const pare_glif_point *old, size_t old_count, bool tidies,
                       bool *loses_addressed);

/* Turns a contour round. A closed one keeps its first point. */
void pare_glif_reverse(pare_glif_point *points, size_t count);

/* Appends the file with the points of `outline`, in which an empty contour stands for one that stays. Its `strays`, in
 * file order, are the contours to leave out. References follow their points, and stored hints go. */
void pare_glif_write(const pare_glif *glif, const pare_glif_outline *outline, pare_buffer *out);

#endif
