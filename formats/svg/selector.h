/* CSS selectors. A part that depends on the viewer's state, or that is not understood, may match anything. */
#ifndef PARE_SVG_SELECTOR_H
#define PARE_SVG_SELECTOR_H

#include "svg/tree.h"

#define PARE_SVG_TOP_SPECIFICITY 0xffffffu
#define PARE_SVG_MOST_PARTS 100 /* of a selector: keeps each rank of its specificity within a byte */

typedef struct pare_svg_test {
    const char *attribute; /* NULL to test the element's name */
    const char *value;
    char comparison; /* the first character of =, ~=, |=, ^=, $= or *=; 0 if the attribute need only be there */
    const struct pare_svg_test *next;
} pare_svg_test;

/* The tests on one element. */
typedef struct {
    const pare_svg_test *tests;
    bool is_root;
    char combinator; /* that joins it to the compound before: a space, >, + or ~ */
} pare_svg_compound;

typedef struct {
    const pare_svg_compound *compounds; /* from left to right */
    size_t count;                       /* at least 1 */
    uint32_t specificity;               /* or more, if it is not known */
    bool certain;                       /* an element that passes the tests is matched */
} pare_svg_selector;

/* Reads one selector of a list, which stops at `end`. */
pare_svg_selector pare_svg_read_selector(pare_svg_tree *tree, const char *text, const char *end);

/* The selector that may match any element, and outranks all others. */
pare_svg_selector pare_svg_unknown_selector(void);

/* The first of the characters `stops` outside strings and brackets, or else the terminator. */
const char *pare_svg_css_scan(const char *text, const char *stops);

#endif
