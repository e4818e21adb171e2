/* PDF content streams, wherever they are kept.
 *
 * A stream is read once, which lists its paths as shapes. It is then played once for each time that it is drawn, which
 * gives the shapes their placement, worst magnification and stroke. Writing replaces only the text of changed paths. */
#ifndef PARE_PRINT_CONTENT_H
#define PARE_PRINT_CONTENT_H

#include <stdint.h>

#include "print/copies.h"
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

    /* These, and layers, are kept only if the document lists its copies. */
    PARE_STEP_FILL_COLOUR, /* its number is 1 for white */
    PARE_STEP_FILL_PATTERN,
    PARE_STEP_SHADE,
    PARE_STEP_CLIP_TO_TEXT,
    PARE_STEP_BEGIN_MARK,
    PARE_STEP_END_MARK
} pare_content_action;

typedef struct {
    pare_content_action action;
    union {
        double number;
        size_t index; /* into the names, the matrices or the paths */
    };
} pare_content_step;

typedef struct {
    size_t start, end; /* from its first operand to its last path operator */
    bool stroked, hidden;
    bool clips, clips_even_odd;
    bool placed;
} pare_content_path;

typedef struct {
    /* Set before reading. */
    const unsigned char *text; /* decoded; needed again only to write */
    size_t size;
    size_t page, first_line;

    size_t first_shape; /* the shapes of `paths` follow one another in the document */
    PARE_ARRAY(pare_content_path) paths;
    PARE_ARRAY(pare_content_step) steps;
    PARE_ARRAY(pare_matrix) matrices;
    pare_buffer names;
    size_t last_line;
    bool unfinished;     /* it ends inside a path or an operation */
    const char *trouble; /* static: the first thing not understood, or NULL; nothing after it is edited */
    size_t trouble_line;
} pare_content;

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

    /* For listing copies. */
    pare_print_clip clip;
    bool white, clear_fill, clear_stroke; /* clear is wholly transparent */
    bool within_text;                     /* text is part of the clip, so what is painted is left out with the text */
    const char *pattern;                  /* the name of the one that fills, or NULL */
    pare_content_player *pattern_user;    /* whose resources have it: this player, or one that called for it */
} pare_content_state;

/* Meets a resource, whose name has its slash. For PARE_USE_STATE it updates `player->state`, and for a layer that
 * is off it calls pare_content_hide_mark(). To draw a form, it plays that with a player of its own. */
typedef pare_status pare_content_use(pare_content_player *player, pare_content_action use, const char *name);

/* Completes the tiling from the pattern of this name, and hands it to pare_print_tile(). */
typedef pare_status pare_content_tiler(pare_content_player *user, const char *name, pare_print_tiling tiling);

/* One player may play several streams in turn, as those of a page. Release it with free(player.saved.items). */
struct pare_content_player {
    pare_document *document;
    pare_content_budget *budget;
    pare_content_use *use; /* if NULL, gs leaves the pen unknown, and other resources are passed over */
    void *context;
    pare_content_state state;
    bool hidden;             /* what it draws is not seen where it stands */
    const char *skip_reason; /* static; given to all that it draws from now on */
    PARE_ARRAY(pare_content_state) saved;

    /* For listing copies. */
    pare_content_tiler *tile;
    size_t page;
    size_t marks;       /* the depth of marked content */
    size_t hidden_mark; /* that of the outermost layer that is off, or 0 */
};

static inline void pare_content_hide_mark(pare_content_player *player)
{
    player->hidden_mark = player->hidden_mark ? player->hidden_mark : player->marks;
}

/* Whether what it draws now is seen. */
static inline bool pare_content_shows(const pare_content_player *player)
{
    return !player->hidden && !player->hidden_mark && !player->state.within_text;
}

/* Fails with PARE_TOO_LARGE, PARE_NO_MEMORY or what `use` gave. */
pare_status pare_content_play(pare_content *content, pare_content_player *player);

/* Appends the text from offset `from` up to `to`, with the results of changed shapes, and returns whether that differs.
 * Clears `changed` where the original stays. A path that crosses `to` is written whole, and left out of the next range.
 * A failed allocation shows in `out`. */
bool pare_content_write(const pare_content *content, size_t from, size_t to, pare_document *document,
                        bool no_shape_larger, pare_buffer *out);

#endif
