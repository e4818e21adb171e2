/* Finds the elements that a selector matches, in time that follows their number and not the size of the file. */
#ifndef PARE_SVG_MATCH_H
#define PARE_SVG_MATCH_H

#include "svg/selector.h"

typedef struct pare_svg_word_index pare_svg_word_index;

/* Start from { tree }. A lack of memory or of steps shows in the tree. */
typedef struct {
    pare_svg_tree *tree;
    PARE_ARRAY(pare_svg_element *) found; /* by the last search, each once */

    pare_svg_word_index *indexes;             /* one for each attribute that has been searched */
    uint32_t *marks[PARE_SVG_MOST_PARTS + 1]; /* for each compound and element: what this search knows */
    uint32_t search;
} pare_svg_matcher;

void pare_svg_match(pare_svg_matcher *matcher, const pare_svg_selector *selector);
void pare_svg_matcher_free(pare_svg_matcher *matcher);

#endif
