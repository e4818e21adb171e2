/* PDF content streams, wherever they are kept.
 *
 * A stream is read once, which lists its paths as shapes. It is then played once for each time that it is drawn, which
 * gives the shapes their placement, worst magnification and stroke. Writing replaces only the text of changed paths. */
#ifndef PARE_PRINT_CONTENT_H
#define PARE_PRINT_CONTENT_H

#include <stdint.h>

#include "print/copies.h"
#include "print/painting.h"
#include "print/pen.h"

/* What all the streams of one file may still take. */
typedef struct {
    size_t bytes;  /* decoded */
    int64_t items; /* segments and operators that are kept */
    int64_t steps; /* played; each operator that is read adds to it */
    pare_copy_budget copies;
} pare_content_budget;

pare_content_budget pare_content_budget_for(size_t file_size);

/* Says which limit was passed, after PARE_TOO_LARGE. Static. */
const char *pare_content_excess(const pare_content_budget *budget);

typedef enum {
    PARE_USE_STATE,   /* gs */
    PARE_USE_OBJECT,  /* Do */
    PARE_USE_PATTERN, /* scn, SCN */
    PARE_USE_FONT,    /* Tf */
    PARE_USE_LAYER,   /* BDC with the tag OC */
    PARE_STEP_SAVE,
    PARE_STEP_RESTORE,
    PARE_STEP_MATRIX,
    PARE_STEP_WIDTH,
    PARE_STEP_CAP,
    PARE_STEP_JOIN,
    PARE_STEP_MITER_LIMIT,
    PARE_STEP_DASHES,
    PARE_STEP_PAINT,
    PARE_STEP_DOUBT,

    /* These, and layers, are kept only if pare_content_follows_paint(). */
    PARE_STEP_FILL_COLOUR,
    PARE_STEP_STROKE_COLOUR,
    PARE_STEP_FILL_SPACE,
    PARE_STEP_STROKE_SPACE,
    PARE_STEP_FILL_PATTERN,
    PARE_STEP_STROKE_PATTERN,
    PARE_STEP_SHADE,
    PARE_STEP_OTHER_PAINT, /* text or an inline image */
    PARE_STEP_CLIP_TO_TEXT,
    PARE_STEP_BEGIN_MARK, /* its number is 1 for a layer */
    PARE_STEP_END_MARK
} pare_content_action;

typedef struct {
    pare_content_action action;
    union {
        double number;
        size_t index; /* into the names, matrices, dashes, colours or paths */
    };
} pare_content_step;

typedef struct {
    size_t start, end;   /* from its first operand to its last path operator */
    size_t paint_end;    /* after the operator that paints it */
    size_t settings_end; /* where that operator starts, if others stand between it and the path; or 0 */
    bool stroked, hidden;
    bool clips, clips_even_odd;
    bool placed;
} pare_content_path;

typedef struct {
    /* Set before reading. */
    const unsigned char *text; /* decoded; needed again only to write */
    size_t size;
    size_t page, first_line;
    bool may_rearrange; /* the writer lets pare_content_write() replace a path up to its `paint_end` */

    size_t first_shape; /* the shapes of `paths` follow one another in the document */
    PARE_ARRAY(pare_content_path) paths;
    PARE_ARRAY(pare_content_step) steps;
    PARE_ARRAY(pare_matrix) matrices;
    PARE_ARRAY(pare_print_pen) dashes;
    PARE_ARRAY(pare_colour) colours; /* with no model where the colour space gives it */
    pare_buffer names;
    size_t last_line;
    bool unfinished;     /* it ends inside a path or an operation */
    const char *trouble; /* static: the first thing not understood, or NULL; nothing after it is edited */
    size_t trouble_line;
} pare_content;

static inline bool pare_content_follows_paint(const pare_document *document)
{
    const pare_read_options *asked = &document->asked;
    return document->lists_copies || asked->describes_paint || asked->tidy || asked->spot || asked->layer ||
           asked->pages;
}

/* Reads a content that is zeroed but for its first fields, and adds its shapes to the document. Fails only with
 * PARE_TOO_LARGE or PARE_NO_MEMORY. Release the content after any result. */
pare_status pare_content_read(pare_content *content, pare_document *document, pare_content_budget *budget);

/* Takes back the shapes of the content that was read last. It can still be played. */
void pare_content_drop_shapes(pare_content *content, pare_document *document);

/* Tells the user of the content's trouble, if it has any, as a skipped shape and a note. False when memory runs out. */
bool pare_content_report(const pare_content *content, pare_document *document);

void pare_content_free(pare_content *content);

typedef struct pare_content_player pare_content_player;

typedef struct {
    pare_matrix matrix; /* to points on the page */
    pare_print_pen pen;

    pare_print_surface surface;
    uint64_t style; /* stands for the clip, and for all that gs has set */
    uint64_t last_parameters;

    /* For listing copies. */
    pare_print_clip clip;
    bool white, clear_fill, clear_stroke; /* clear is wholly transparent */
    bool within_text;                     /* text is part of the clip, so what is painted is left out with the text */
    const char *pattern;                  /* the name of the one that fills, or NULL */
    pare_content_player *pattern_user;    /* whose resources have it: this player, or one that called for it */
} pare_content_state;

/* Meets a resource, whose name has its slash. For PARE_USE_STATE it updates `player->state`, and for a layer it
 * sets `player->layer` and perhaps calls pare_content_hide_mark(). To draw a form, it plays that with a player of its
 * own. */
typedef pare_status pare_content_use(pare_content_player *player, pare_content_action use, const char *name);

/* Completes the tiling from the pattern of this name, and hands it to pare_print_tile(). */
typedef pare_status pare_content_tiler(pare_content_player *user, const char *name, pare_print_tiling tiling);

/* Completes an ink from the colour space of this name, or from the pattern. Fails only with PARE_NO_MEMORY. */
typedef pare_status pare_content_inker(pare_content_player *player, const char *name, bool is_pattern,
                                       pare_print_ink *ink);

/* What the start of marked content saves. */
typedef struct {
    const char *layer;
    uint64_t layer_style;
    bool is_layer;
} pare_content_mark;

/* One player may play several streams in turn, as those of a page. Release it with pare_content_player_free(). */
struct pare_content_player {
    pare_document *document;
    pare_content_budget *budget;
    pare_content_use *use; /* if NULL, gs leaves the pen unknown, and other resources are passed over */
    void *context;
    pare_content_state state;
    bool hidden;             /* what it draws is not seen where it stands */
    const char *skip_reason; /* static; given to all that it draws from now on */
    PARE_ARRAY(pare_content_state) saved;

    /* For following paint. */
    pare_content_tiler *tile;
    pare_content_inker *ink; /* or NULL */
    size_t page;
    const char *layer;    /* its name, as in pare_shape */
    uint64_t layer_style; /* stands for all the layers that it is in */
    PARE_ARRAY(pare_content_mark) marks;
    size_t hidden_mark;    /* the depth of the outermost layer that is off, or 0 */
    bool has_just_painted; /* a path of this stream, and nothing since */
};

static inline void pare_content_player_free(pare_content_player *player)
{
    free(player->saved.items);
    free(player->marks.items);
}

static inline void pare_content_hide_mark(pare_content_player *player)
{
    player->hidden_mark = player->hidden_mark ? player->hidden_mark : player->marks.count;
}

/* Whether what it draws now is seen. */
static inline bool pare_content_shows(const pare_content_player *player)
{
    return !player->hidden && !player->hidden_mark && !player->state.within_text;
}

/* Fails with PARE_TOO_LARGE, PARE_NO_MEMORY or what `use` gave. */
pare_status pare_content_play(pare_content *content, pare_content_player *player);

/* A number that two players share if they would paint alike, wherever they paint. */
uint64_t pare_content_style(const pare_content_player *player, const pare_print_ink *ink);

/* Appends the text from offset `from` up to `to`, with the results of changed shapes, and returns whether that differs.
 * Clears `changed` where the original stays. A path that crosses `to` is written whole, and left out of the next range.
 * A failed allocation shows in `out`. */
bool pare_content_write(const pare_content *content, size_t from, size_t to, pare_document *document,
                        bool no_shape_larger, pare_buffer *out);

#endif
