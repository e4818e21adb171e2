#include "pdf/walk.h"

#include <string.h>

#include "pdf/layers.h"
#include "placement.h"

/* A stream that is being played. */
typedef struct scope {
    pare_pdf_walk *walk;
    const struct scope *parent;
    int depth;
    qpdf_oh resources;
    pare_content_state first_state; /* which its patterns are laid out in */
} scope;

static pare_content_use use_resource;
static pare_content_tiler fill_with_pattern;
static pare_content_inker complete_ink;

bool pare_pdf_note_private_copy(pare_pdf_walk *walk, qpdf_oh owner)
{
    pare_pdf_file *file = walk->file;
    size_t count = pare_pdf_hold_values(file, pare_pdf_get(file, owner, "/PieceInfo"));
    bool found = false;
    for (size_t i = file->held.count - count; count; i++, count--)
        found |= pare_pdf_is(file, pare_pdf_get(file, file->held.items[i], "/Private"), ot_dictionary);
    return !found || walk->document->lists_copies ||
           pare_document_note(walk->document, "an editor keeps a private copy of the art here, which is not changed");
}

static bool same_number(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_pen(const pare_print_pen *a, const pare_print_pen *b)
{
    return same_number(a->width, b->width) && same_number(a->cap, b->cap) && same_number(a->join, b->join) &&
           same_number(a->miter_limit, b->miter_limit) && a->dashed == b->dashed;
}

/* Stands for all that a form's shapes take from the paint of its caller. */
static uint64_t inherited_style(const pare_content_player *player)
{
    if (!pare_content_follows_paint(player->document))
        return 0;
    pare_content_player unclipped = *player;
    unclipped.state.style = 0;
    const pare_print_surface *surface = &player->state.surface;
    const bool flags[] = { surface->blends, surface->is_masked,
                           pare_pages_hold(player->document->asked.pages, player->page) };
    return pare_style_with(pare_print_ink_style(pare_content_style(&unclipped, &surface->stroke), &surface->fill),
                           flags, sizeof flags);
}

/* Where a form stands makes no difference to what its shapes need, unless they are cropped, or each copy is listed. */
static bool tells_nothing_new(const pare_pdf_drawing *drawing, const pare_content_player *player, uint64_t style)
{
    pare_matrix m = drawing->last_state.matrix, n = player->state.matrix;
    return drawing->remembers && (player->hidden || !player->document->lists_copies) && !player->document->asked.crop &&
           drawing->last_skip_reason == player->skip_reason && m.a == n.a && m.b == n.b && m.c == n.c && m.d == n.d &&
           same_pen(&drawing->last_state.pen, &player->state.pen) && drawing->last_style == style;
}

static pare_status play(pare_pdf_drawing *drawing, pare_content_player *player)
{
    pare_status status = pare_content_play(&drawing->content, player);
    if (drawing->content.trouble)
        player->skip_reason = PARE_DAMAGED "it follows content that cannot be read";
    return status;
}

static pare_content_player player_for(scope *own)
{
    return (pare_content_player){ .document = own->walk->document,
                                  .budget = &own->walk->file->budget,
                                  .use = use_resource,
                                  .context = own,
                                  .state = own->first_state,
                                  .tile = fill_with_pattern,
                                  .ink = complete_ink,
                                  .page = own->walk->page };
}

static bool is_on_asked_layer(const pare_content_player *player)
{
    const char *asked = player->document->asked.layer;
    return asked && player->layer && !strcmp(player->layer, asked);
}

/* Sets `*hides` if the layer is off. One that was asked for by name shows all the same, as a die line often is off. */
static pare_status enter_layer(pare_content_player *player, qpdf_oh layer, bool *hides)
{
    pare_pdf_walk *walk = ((const scope *)player->context)->walk;
    if (!layer)
        return PARE_OK;
    bool was_on_it = is_on_asked_layer(player);
    if (!pare_pdf_name_layer(&walk->labels, layer, &player->layer))
        return PARE_NO_MEMORY;
    pare_pdf_id id = pare_pdf_id_of(walk->file, layer);
    player->layer_style = pare_style_with(player->layer_style, &id, sizeof id);
    *hides |= walk->document->lists_copies && was_on_it == is_on_asked_layer(player) &&
              pare_pdf_layer_hides(walk->file, &walk->layers, layer);
    return PARE_OK;
}

/* A transparency group is painted as one object, with the opacity of a fill, and starts afresh inside. */
static pare_status enter_form(const pare_content_player *caller, qpdf_oh form, pare_content_player *player)
{
    pare_pdf_file *file = ((const scope *)caller->context)->walk->file;
    player->hidden = !pare_content_shows(caller);
    player->skip_reason = caller->skip_reason;
    player->layer = caller->layer;
    player->layer_style = caller->layer_style;
    if (!pare_content_follows_paint(caller->document))
        return PARE_OK;
    if (pare_pdf_has_name(file, pare_pdf_get(file, form, "/Group"), "/S", "/Transparency")) {
        pare_print_surface *surface = &player->state.surface;
        player->hidden |= caller->document->lists_copies && caller->state.clear_fill;
        player->state.clear_stroke = false;
        surface->fill.is_translucent = surface->stroke.is_translucent = surface->blends = surface->is_masked = false;
    }
    return enter_layer(player, pare_pdf_get(file, form, "/OC"), &player->hidden);
}

static pare_status clip_to_form(pare_content_player *player, qpdf_oh form)
{
    pare_pdf_file *file = ((const scope *)player->context)->walk->file;
    pare_box box;
    if (!pare_content_follows_paint(player->document) || !pare_pdf_box(file, pare_pdf_get(file, form, "/BBox"), &box))
        return PARE_OK;
    pare_print_narrow(&player->state.surface, pare_placed_box(player->state.matrix, box));
    if (player->hidden || !player->document->lists_copies || pare_pdf_get(file, form, "/PatternType"))
        return PARE_OK;
    return pare_print_clip_to_box(player->document, &player->budget->copies, player->page, box, player->state.matrix,
                                  &player->state.clip);
}

/* Plays a form, a pattern cell or a glyph as `caller` would draw it. */
static pare_status draw_stream(const pare_content_player *caller, qpdf_oh stream, bool is_glyph)
{
    const scope *parent = caller->context;
    pare_pdf_walk *walk = parent->walk;
    pare_pdf_file *file = walk->file;
    if (!pare_pdf_is(file, stream, ot_stream))
        return PARE_OK;
    walk->too_deep = parent->depth >= PARE_PDF_MAX_DEPTH;
    if (walk->too_deep || (file->budget.steps -= PARE_PDF_LOOKUP_STEPS) < 0)
        return PARE_TOO_LARGE;
    pare_pdf_drawing *drawing;
    pare_status status =
        pare_pdf_drawing_at(walk->document, stream, 0, (pare_pdf_place){ walk->page, 1, is_glyph }, &drawing);
    if (status != PARE_OK)
        return status;
    if (!drawing->is_resource && !pare_pdf_note_private_copy(walk, stream))
        return PARE_NO_MEMORY;
    drawing->is_resource = true;

    scope own = { walk, parent, parent->depth + 1, pare_pdf_get(file, stream, "/Resources"), caller->state };
    own.first_state.matrix =
        pare_matrix_compose(caller->state.matrix, pare_pdf_matrix(file, pare_pdf_get(file, stream, "/Matrix")));
    pare_content_player player = player_for(&own);
    status = enter_form(caller, stream, &player);
    uint64_t style = inherited_style(&player);
    if (status != PARE_OK || tells_nothing_new(drawing, &player, style))
        return status;
    size_t borrowings = walk->borrowings;
    status = clip_to_form(&player, stream);
    if (status == PARE_OK)
        status = play(drawing, &player);
    pare_content_player_free(&player);
    drawing->remembers = walk->borrowings == borrowings;
    drawing->last_state = own.first_state;
    drawing->last_style = style;
    drawing->last_skip_reason = caller->skip_reason;
    return status;
}

/* Viewers differ on whether a pattern or a mask starts with the pen of its user or with the default. */
static pare_status draw_unseen(const pare_content_player *caller, qpdf_oh stream, pare_content_state state)
{
    pare_content_player unseen = *caller;
    unseen.hidden = true;
    unseen.state = state;
    unseen.state.surface.has_window = false;
    pare_status status = draw_stream(&unseen, stream, false);
    unseen.state.pen = pare_print_default_pen();
    return status != PARE_OK || same_pen(&unseen.state.pen, &state.pen) ? status : draw_stream(&unseen, stream, false);
}

/* Glyphs are not edited, and the size of text is not followed, so whatever they call for must stay too. */
static pare_status use_font(const pare_content_player *caller, qpdf_oh font)
{
    const scope *parent = caller->context;
    pare_pdf_walk *walk = parent->walk;
    pare_pdf_file *file = walk->file;
    pare_pdf_id id = pare_pdf_id_of(file, font);
    if (pare_pdf_table_get(&walk->seen, id) || !pare_pdf_has_name(file, font, "/Subtype", "/Type3"))
        return PARE_OK;
    scope own = { walk, parent, parent->depth, pare_pdf_get(file, font, "/Resources"), caller->state };
    pare_content_player setter = player_for(&own);
    setter.hidden = true;
    setter.skip_reason = "a Type 3 glyph draws it";
    pare_status status = pare_pdf_table_set(&walk->seen, id, 1) ? PARE_OK : PARE_NO_MEMORY;
    size_t count = pare_pdf_hold_values(file, pare_pdf_get(file, font, "/CharProcs"));
    for (size_t i = file->held.count - count; count && status == PARE_OK; i++, count--)
        status = draw_stream(&setter, file->held.items[i], true);
    return status;
}

static void take_number(pare_pdf_file *file, qpdf_oh parameters, const char *key, double *number)
{
    qpdf_oh value = pare_pdf_get(file, parameters, key);
    *number = value ? pare_pdf_number(file, value) : *number;
}

static bool take_dashes(pare_pdf_walk *walk, qpdf_oh pattern, pare_print_pen *pen)
{
    pare_pdf_file *file = walk->file;
    qpdf_oh array = pare_pdf_item(file, pattern, 0);
    double lengths[PARE_PRINT_MAX_DASHES];
    pare_dashes dashes = { lengths, pare_pdf_count(file, array),
                           pare_pdf_number(file, pare_pdf_item(file, pattern, 1)) };
    pen->dashed = dashes.count;
    pen->dashes = (pare_dashes){ 0 };
    if (dashes.count > PARE_COUNT(lengths) || !pare_content_follows_paint(walk->document))
        return true;
    file->budget.steps -= PARE_PDF_LOOKUP_STEPS * (int64_t)dashes.count;
    for (size_t i = 0; i < dashes.count; i++)
        lengths[i] = pare_pdf_number(file, pare_pdf_item(file, array, i));
    return pare_print_set_dashes(walk->document, pen, dashes);
}

static pare_status use_state(pare_content_player *player, qpdf_oh parameters, const char *name)
{
    pare_pdf_walk *walk = ((const scope *)player->context)->walk;
    pare_pdf_file *file = walk->file;
    uint64_t style = pare_style_with((uint64_t)((const scope *)player->context)->depth, name, strlen(name));
    if (style != player->state.last_parameters) /* to apply them twice changes nothing */
        player->state.style = pare_style_with(player->state.style, &style, sizeof style);
    player->state.last_parameters = style;
    pare_print_pen *pen = &player->state.pen;
    take_number(file, parameters, "/LW", &pen->width);
    take_number(file, parameters, "/LC", &pen->cap);
    take_number(file, parameters, "/LJ", &pen->join);
    take_number(file, parameters, "/ML", &pen->miter_limit);
    if (pare_content_follows_paint(player->document))
        pare_pdf_read_surface(file, parameters, &player->state);
    qpdf_oh dashes = pare_pdf_get(file, parameters, "/D");
    if (dashes && !take_dashes(walk, dashes, pen))
        return PARE_NO_MEMORY;
    pare_status status = use_font(player, pare_pdf_item(file, pare_pdf_get(file, parameters, "/Font"), 0));
    qpdf_oh mask = pare_pdf_get(file, pare_pdf_get(file, parameters, "/SMask"), "/G");
    return status == PARE_OK ? draw_unseen(player, mask, player->state) : status;
}

/* Old files leave a form's resources to its page, and viewers look outwards for any that is missing. */
static qpdf_oh look_up(const scope *from, const char *category, const char *name)
{
    pare_pdf_walk *walk = from->walk;
    for (; from; from = from->parent, walk->borrowings++) {
        walk->file->budget.steps -= PARE_PDF_LOOKUP_STEPS;
        qpdf_oh found = pare_pdf_get(walk->file, pare_pdf_get(walk->file, from->resources, category), name);
        if (found)
            return found;
    }
    return 0;
}

typedef struct {
    const pare_content_player *user;
    qpdf_oh pattern;
} pattern_cell;

static pare_status paint_cell(pare_print_clip clip, void *context)
{
    const pattern_cell *cell = context;
    scope *own = cell->user->context;
    pare_content_player painter = player_for(own);
    painter.state = (pare_content_state){ own->first_state.matrix, pare_print_default_pen(), .clip = clip };
    painter.skip_reason = cell->user->skip_reason;
    painter.layer = cell->user->layer;
    painter.state.surface.fill.spot = painter.state.surface.stroke.spot = cell->user->state.surface.fill.spot;
    return draw_stream(&painter, cell->pattern, false);
}

static pare_status fill_with_pattern(pare_content_player *user, const char *name, pare_print_tiling tiling)
{
    const scope *own = user->context;
    pare_pdf_file *file = own->walk->file;
    size_t mark = file->held.count;
    qpdf_oh pattern = look_up(own, "/Pattern", name);
    if (pare_pdf_is(file, pattern, ot_stream) &&
        pare_pdf_box(file, pare_pdf_get(file, pattern, "/BBox"), &tiling.cell)) {
        tiling.matrix =
            pare_matrix_compose(own->first_state.matrix, pare_pdf_matrix(file, pare_pdf_get(file, pattern, "/Matrix")));
        take_number(file, pattern, "/XStep", &tiling.step.x);
        take_number(file, pattern, "/YStep", &tiling.step.y);
    }
    pare_status status =
        pare_print_tile(user->document, &user->budget->copies, &tiling, paint_cell, &(pattern_cell){ user, pattern });
    pare_pdf_release(file, mark);
    return status;
}

static pare_status complete_ink(pare_content_player *player, const char *name, bool is_pattern, pare_print_ink *ink)
{
    const scope *own = player->context;
    pare_pdf_file *file = own->walk->file;
    size_t mark = file->held.count;
    bool enough_memory = true;
    bool is_built_in = !strncmp(name, "/Device", strlen("/Device")) || !strcmp(name, "/Pattern");
    if (is_pattern)
        ink->is_uneven = !pare_pdf_pattern_is_opaque(file, look_up(own, "/Pattern", name));
    else
        enough_memory =
            pare_pdf_read_space(&own->walk->labels, is_built_in ? 0 : look_up(own, "/ColorSpace", name), name, ink);
    pare_pdf_release(file, mark);
    return enough_memory ? PARE_OK : PARE_NO_MEMORY;
}

static bool holds_postscript(pare_pdf_file *file, qpdf_oh object)
{
    return pare_pdf_has_name(file, object, "/Subtype", "/PS") || pare_pdf_has_name(file, object, "/Subtype2", "/PS");
}

static pare_status list_unread(pare_pdf_walk *walk, qpdf_oh object, const char *cause)
{
    pare_pdf_id id = pare_pdf_id_of(walk->file, object);
    if (pare_pdf_table_get(&walk->seen, id) == walk->page)
        return PARE_OK;
    return pare_pdf_table_set(&walk->seen, id, walk->page) &&
                   pare_array_push(&walk->document->unread, (pare_unread){ walk->page, 0, cause })
               ? PARE_OK
               : PARE_NO_MEMORY;
}

static pare_status use_resource(pare_content_player *player, pare_content_action use, const char *name)
{
    static const char *const categories[] = { [PARE_USE_STATE] = "/ExtGState",
                                              [PARE_USE_OBJECT] = "/XObject",
                                              [PARE_USE_PATTERN] = "/Pattern",
                                              [PARE_USE_FONT] = "/Font",
                                              [PARE_USE_LAYER] = "/Properties" };
    const scope *own = player->context;
    pare_pdf_file *file = own->walk->file;
    size_t mark = file->held.count;
    qpdf_oh resource = look_up(own, categories[use], name);
    pare_status status = PARE_OK;
    bool hides = false;
    if (use == PARE_USE_STATE)
        status = use_state(player, resource, name);
    else if (use == PARE_USE_FONT)
        status = use_font(player, resource);
    else if (use == PARE_USE_PATTERN)
        status = draw_unseen(player, resource, own->first_state);
    else if (use == PARE_USE_LAYER)
        status = enter_layer(player, resource, &hides);
    else if (use == PARE_USE_OBJECT && holds_postscript(file, resource))
        status =
            list_unread(own->walk, resource, "it draws a piece of PostScript, which a PostScript printer would run");
    else if (use == PARE_USE_OBJECT && pare_pdf_has_name(file, resource, "/Subtype", "/Form"))
        status = draw_stream(player, resource, false);
    if (hides)
        pare_content_hide_mark(player);
    pare_pdf_release(file, mark);
    return status;
}

pare_status pare_pdf_walk_contents(pare_pdf_walk *walk, qpdf_oh contents, qpdf_oh resources, pare_matrix matrix)
{
    scope page = { .walk = walk,
                   .resources = resources,
                   .first_state = { matrix, pare_print_default_pen(), .clip = walk->page_clip } };
    pare_content_player player = player_for(&page);
    pare_print_narrow(&player.state.surface, walk->media_box);
    pare_pdf_place place = { .page = walk->page, .line = 1 };
    pare_status status = PARE_OK;
    for (size_t i = 0, count = pare_pdf_count(walk->file, contents); i < count && status == PARE_OK;) {
        pare_pdf_drawing *drawing;
        status = (walk->file->budget.steps -= PARE_PDF_LOOKUP_STEPS) < 0
                     ? PARE_TOO_LARGE
                     : pare_pdf_drawing_at(walk->document, contents, i, place, &drawing);
        if (status != PARE_OK)
            break;
        status = play(drawing, &player);
        i += drawing->parts.count;
        place.line += drawing->content.last_line - drawing->content.first_line + 1;
    }
    pare_content_player_free(&player);
    return status;
}

pare_status pare_pdf_walk_appearance(pare_pdf_walk *walk, qpdf_oh form, qpdf_oh page_resources, pare_matrix matrix,
                                     bool hidden)
{
    scope page = { .walk = walk,
                   .resources = page_resources,
                   .first_state = { matrix, pare_print_default_pen(), .clip = walk->page_clip } };
    pare_content_player player = player_for(&page);
    player.hidden = hidden;
    return draw_stream(&player, form, false);
}
