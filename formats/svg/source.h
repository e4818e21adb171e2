/* What the reader of an SVG file leaves for its writer. */
#ifndef PARE_SVG_SOURCE_H
#define PARE_SVG_SOURCE_H

#include "svg/tree.h"
#include "xml/markup.h"

/* Where a shape stands in the file. */
typedef struct {
    pare_xml_span name; /* of its element; starts at 0 if the shape cannot be replaced */
    pare_svg_tag tag;
    bool becomes_path, has_node_types;
    bool is_skipped;    /* by the reader */
    size_t first_equal; /* the first shape with the same geometry attribute, which may be this one */
} pare_svg_slot;

typedef struct {
    bool compressed, packs_arcs;
    pare_buffer expanded;
    pare_xml_text text;
    pare_svg_slot *slots; /* one for each shape */
} pare_svg_source;

static inline const char *pare_svg_geometry_attribute(const pare_svg_element *element)
{
    return element->tag == PARE_SVG_PATH ? "d" : "points";
}

/* Sets `first_equal`. If `shares_rules`, equal shapes that are not skipped all get the constraints of the most
 * demanding, so that they come out equal. Returns false when memory runs out. */
bool pare_svg_match_equal_shapes(const pare_svg_tree *tree, pare_document *document, bool shares_rules);

/* Appends the uncompressed file with its changed shapes replaced, and returns whether there were any. If it
 * `must_gain`, a shape stays as it is unless that saves bytes, stored and compressed. A lack of memory shows in `out`.
 */
bool pare_svg_rewrite(pare_document *document, bool must_gain, pare_buffer *out);

#endif
