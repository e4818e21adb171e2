/* The interface between file formats and the pipeline. A format knows no operator: it turns bytes into shapes
 * with their constraints, and writes back whatever outlines it is handed. */
#ifndef PARE_FORMAT_H
#define PARE_FORMAT_H

#include "base/buffer.h"
#include "geometry/masters.h"
#include "geometry/matrix.h"
#include "geometry/path.h"
#include "geometry/rules.h"
#include "paint.h"
#include "reason.h"

/* What an edit of a shape must respect. Only the reader writes this. */
typedef struct {
    double magnification;     /* above zero: the most that any use stretches it, to native units */
    double default_tolerance; /* in native units: its own, if the user gave none; or 0 for the document's */
    double tolerance_limit;   /* in its own coordinates: a cap on the tolerance, or 0 for none */
    double read_error;        /* in its own coordinates: how far the path may lie from what the file describes */
    double device_rounding;   /* in native units: room to leave for whatever draws the file */
    pare_stroke stroke;
    bool is_filled; /* in some use, or as a clip, even if it is unfilled where it is first drawn */
    bool keeps_box; /* something is placed by the box of its nodes and handles */
    const pare_storage *storage;
} pare_constraints;

/* One painting of a path that has been split. It takes the next contours of the result. */
typedef struct {
    size_t contours;
    bool fills, strokes; /* by the shape's own rule, colours and pen */
    bool butt_caps;      /* in place of the pen's caps, for this piece alone */
} pare_split_piece;

/* What the operator made of a shape. Only the pipeline writes this. */
typedef struct {
    pare_path path;
    const size_t *sources; /* if tidying has dropped contours: for each that is left, its number before; or NULL */
    bool shares_border;    /* so the writer must not keep the original for being shorter */
    size_t segments_before, segments_after;
    double error_bound;         /* in native units */
    double write_allowance;     /* in its own coordinates: how far the writer's encoding may move a point */
    struct pare_sketch *sketch; /* for a report, which outlasts the paths; or NULL. free() releases it. */
    const char *remark;         /* static: why a part of it could not be done as asked; or NULL */

    /* Only for a shape whose `paint.is_replaceable`. A rearranged one has been split, joined or cropped, so its
     * contours do not match those in the file, and `shape->path` may be rearranged too. The writer replaces the path
     * and its painting whole, however long that is: by each piece in turn, or by one painting as before if there are no
     * pieces, or by nothing if `path` has no contours. */
    bool is_rearranged;
    PARE_ARRAY(pare_split_piece) pieces;
} pare_shape_result;

typedef struct {
    /* Set by the reader. */
    char *name;              /* UTF-8, owned: an id or glyph name; NULL if it has none */
    const char *kind;        /* static, such as "path"; with `line`, names a shape that has no name */
    size_t page;             /* from 1; 0 if the format has no pages */
    size_t line;             /* from 1; 0 if the format has no lines */
    pare_path path;          /* in the shape's own coordinates; also given for a skipped shape, as far as it is drawn */
    pare_masters masters;    /* if it varies; `path` is then the default, and the pipeline sets their results too */
    pare_matrix placement;   /* to native units, where it is first drawn */
    bool unfilled, even_odd; /* where it is first drawn; needed only to convert it, like the next two */
    bool white;              /* its fill is: a background or a hole, which must not turn black */
    bool hidden;             /* it is not painted where it stands, as with a clip */
    bool is_artwork;         /* in a font: a part of a colour glyph's picture, and no letterform */
    /* UTF-8, or NULL; they last as long as the document. Of several, give the one in `asked`, or else the stroke's spot
     * colour and the innermost layer. Of several uses, these and `page` describe the first that pare_is_chosen(). */
    const char *spot, *layer;
    pare_paint paint;
    pare_constraints constraints;

    pare_shape_result result;

    /* The pipeline offers a result by setting `changed`. A writer that cannot store it, or keeps the shorter original,
     * clears that. */
    bool changed;
    double write_error;      /* in its own coordinates: what the writer's encoding adds to the bound */
    const char *skip_reason; /* see reason.h; set by any stage that leaves the shape as it is */
} pare_shape;

typedef struct {
    double value; /* 0 for the document's default */
    pare_unit unit;
} pare_measure;

#define PARE_UNIT_SQUARE ((size_t)-1)

/* One placed copy of a shape, as a conversion must show it. */
typedef struct {
    size_t shape;          /* its index; a clip may have PARE_UNIT_SQUARE instead */
    size_t page;           /* from 1; 0 if the format has no pages */
    pare_matrix placement; /* to native units */
    pare_stroke stroke;
    pare_dashes dashes;
    bool unfilled, even_odd, white;
    bool is_clip; /* it paints nothing, and only bounds the later copies that name it */
    size_t clip;  /* the number, from 1, of the earlier copy that bounds this one; 0 for none */
} pare_copy;

/* Content that may draw paths, and was not read. It fails a preflight. */
typedef struct {
    size_t page, line; /* from 1, or 0 */
    const char *cause; /* lasts as long as the document */
} pare_unread;

/* What the pipeline asks of a reader. */
typedef struct {
    bool round_primitives;  /* list circles and the like as shapes too; one that changes is written as a path */
    bool lists_primitives;  /* list them even without that, as skipped shapes */
    pare_measure tolerance; /* for pare_document_tolerance() alone */
    const char *extension;  /* of the output, in lower case, if it is a known one; or NULL */
    pare_measure join;
    bool drop_hints, arcs, crop, tidy, pack_arcs, assume_static, to_paths; /* as in pare_options, like the next */
    const char *spot, *layer, *pages;
    bool needs_every_shape; /* a shape that cannot be read fails the file, where it would be skipped */
    bool describes_paint;   /* a shape's `spot`, `layer` and `paint` are needed; otherwise a reader may leave them */
    bool as_drawn;          /* nothing will be edited, so a glyph may include its components */
    bool on_demand;         /* the reader may leave paths empty until `load` is called */
    unsigned threads;       /* that the format may use; 0 is one */
    pare_curves curves;
    pare_file_reader *read_file; /* or NULL */
    void *read_context;
} pare_read_options;

typedef struct {
    pare_read_options asked;       /* set before reading */
    PARE_ARRAY(pare_shape) shapes; /* in file order */
    double default_tolerance;      /* in native units, like the next two */
    double units_per_px;           /* a px is 1/96 inch; 0 if the format has no physical size */
    double percent_base;           /* what 100 % stands for */
    pare_box page;                 /* in native units; empty or zeroed if there is only the shapes' box */
    size_t page_count;             /* or 0 if the last is that of the last shape */
    const unsigned char *file;     /* the input, set before reading */
    size_t file_size;
    bool loads_on_demand; /* set by a reader that took up the offer */
    bool y_is_up;
    double slant;                   /* of a font: x over y, along its italic angle */
    bool keeps_extrema;             /* by default, as a font does */
    PARE_ARRAY(const char *) notes; /* for the user, about the file as a whole; they last as long as `source` */
    const char *form;               /* static: the extension that suits the input */
    void *source;                   /* the format's own state */

    PARE_ARRAY(pare_unread) unread;
    PARE_ARRAY(void *) kept; /* by pare_document_keep() */

    /* For a conversion: all that the pages show, in the order of painting. Unless the reader sets `lists_copies`, each
     * shape that is not hidden is shown once, at its own placement. */
    PARE_ARRAY(pare_copy) copies;
    bool lists_copies;

    /* Set by the writer of a format that spans several files. What they point to lasts as long as `source`. */
    PARE_ARRAY(const char *) packages;
    PARE_ARRAY(pare_changed_file) files;
} pare_document;

typedef struct {
    bool no_shape_larger;  /* keep the original of any shape whose new form takes more bytes */
    const char *extension; /* one of the format's own, or NULL to keep the input's form */
    bool may_grow;         /* the output is used even if it is larger than the input */
} pare_write_options;

typedef struct {
    const char *name;
    const char *const *extensions; /* lower case, without the dot; ends with NULL */
    bool shapes_stand_alone;       /* as glyphs do: they share no borders, and are matched by name */
    bool is_font_source;           /* it takes a font compiler to make a font of it */

    const char *lacking; /* if the build leaves it out: its part in the Makefile. It can then only be recognised. */

    /* Judges by content. `bytes` may be only the first few thousand of the file. */
    bool (*recognises)(const unsigned char *bytes, size_t size);

    /* Fills a document that is zeroed but for `asked` and `file`; `bytes` outlives it. The caller releases the document
     * after any result. */
    pare_status (*read)(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error);

    /* For a document that loads on demand, to save memory. `load` completes one shape. After the operator, `store` is
     * called for each that has changed: it keeps what `write` will need, or clears `changed`. The paths and masters
     * are then released. Several threads call these at once, each with its own `worker` below `asked.threads`. They
     * fail only for want of memory. */
    pare_status (*load)(pare_document *document, size_t shape, unsigned worker);
    pare_status (*store)(pare_document *document, size_t shape, unsigned worker);

    /* Appends the whole file to `out`. Coordinates are written as given, never rounded: any change to them stays under
     * PARE_WRITE_ACCURACY of the shape's largest coordinate. With no shape changed and no other form asked for, the
     * output is the input. May be called again. */
    pare_status (*write)(pare_document *document, const pare_write_options *options, pare_buffer *out,
                         pare_error *error);

    /* Appends a new file that draws the shapes of a document in another format; NULL if the format cannot. Their
     * results were made for `created_storage`, or if that is NULL for what their reader chose. */
    pare_status (*create)(const pare_document *document, bool as_sheet, pare_buffer *out, pare_error *error);
    /* Prepares a document that has just been read for `create`; or NULL. */
    pare_status (*adapt)(pare_document *document, bool as_sheet, pare_error *error);
    const pare_storage *created_storage;
    size_t max_points;              /* that the devices which take this format allow in a path, or 0 */
    const char *lost_in_conversion; /* a note on what another format will lack, or NULL */

    /* Releases `source`, which may be NULL. */
    void (*release)(void *source);
} pare_format;

#define PARE_WRITE_ACCURACY 1e-13

extern const pare_format pare_svg_format, pare_opentype_format, pare_type1_format, pare_postscript_format,
    pare_pdf_format, pare_ufo_format, pare_designspace_format, pare_dxf_format, pare_nurbs_format;

static inline const pare_path *pare_shape_outline(const pare_shape *shape)
{
    return shape->changed ? &shape->result.path : &shape->path;
}

/* The number that a contour of the result had before. */
static inline size_t pare_source_contour(const size_t *sources, size_t contour)
{
    return sources ? sources[contour] : contour;
}

/* The `slant` for an italic angle in degrees, which is negative where letters lean to the right. */
double pare_slant_of(double italic_angle);

/* In native units. */
static inline double pare_shape_error_bound(const pare_shape *shape)
{
    return shape->changed ? shape->result.error_bound + shape->write_error * shape->constraints.magnification : 0;
}

/* A length in native units, once the reader has set the document's size and default; 0 if the document has no size in
 * that unit. */
double pare_document_length(const pare_document *document, pare_measure length);

/* The tolerance in native units, for a reader that must approximate. */
double pare_document_tolerance(const pare_document *document);

/* Releases the outlines of a shape. */
void pare_shape_unload(pare_shape *shape);

/* Adds a note once. Returns false when memory runs out. */
bool pare_document_note(pare_document *document, const char *note);

/* A copy that lasts as long as the document, or NULL when memory runs out. */
void *pare_document_keep(pare_document *document, const void *bytes, size_t size);

/* Whether a list such as "1,3-5,9-" is well formed, and whether it holds a page. NULL holds every page. */
bool pare_pages_are_valid(const char *list);
bool pare_pages_hold(const char *list, size_t page);

/* Whether the `pages`, `spot` and `layer` that were asked for choose one painting. The names may be NULL. */
bool pare_is_chosen(const pare_read_options *asked, size_t page, const char *spot, const char *layer);

/* Releases the shapes and the source, and leaves the document zeroed. */
void pare_document_free(pare_document *document, const pare_format *format);

#endif
