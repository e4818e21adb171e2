/* Plays a content stream that has been read. */
#include "print/content.h"

#include <string.h>

#include "placement.h"
#include "print/path_text.h"

enum { BASE_BYTES = 256 << 20, BYTES_PER_BYTE = 8, BASE_ITEMS = 2000000, ITEMS_PER_BYTE = 4, BASE_STEPS = 50000000 };

pare_content_budget pare_content_budget_for(size_t file_size)
{
    bool fits = file_size < (SIZE_MAX - BASE_BYTES) / BYTES_PER_BYTE;
    return (pare_content_budget){ .bytes = fits ? BASE_BYTES + BYTES_PER_BYTE * file_size : SIZE_MAX,
                                  .items = BASE_ITEMS + ITEMS_PER_BYTE * (int64_t)file_size,
                                  .steps = BASE_STEPS,
                                  .copies = pare_copy_budget_for(file_size) };
}

const char *pare_content_excess(const pare_content_budget *budget)
{
    if (budget->items < 0)
        return "the content passes the limit of 2 million segments and operators, plus 4 for each byte of the file";
    if (budget->copies.all < 0)
        return "its placed copies pass the limit of 1 million, plus one for every two bytes of the file";
    if (budget->steps < 0)
        return "drawing its forms passes the limit of 50 million steps, plus 100 for each operator";
    return "its streams expand past the limit of 256 MiB, plus 8 times the size of the file";
}

void pare_content_drop_shapes(pare_content *content, pare_document *document)
{
    while (document->shapes.count > content->first_shape)
        pare_path_clear(&document->shapes.items[--document->shapes.count].path);
    content->paths.count = 0;
}

bool pare_content_report(const pare_content *content, pare_document *document)
{
    pare_shape unread = { .kind = "content",
                          .page = content->page,
                          .line = content->trouble_line,
                          .placement = pare_matrix_identity(),
                          .constraints.magnification = 1,
                          .constraints.storage = &pare_print_storage,
                          .skip_reason = content->trouble };
    return !content->trouble ||
           (pare_array_push(&document->shapes, unread) &&
            pare_array_push(&document->unread, (pare_unread){ unread.page, unread.line, content->trouble }) &&
            pare_document_note(document, "some content could not be read, so there may be paths that were not seen"));
}

void pare_content_free(pare_content *content)
{
    free(content->paths.items);
    free(content->steps.items);
    free(content->matrices.items);
    free(content->dashes.items);
    free(content->colours.items);
    pare_buffer_free(&content->names);
    *content = (pare_content){ 0 };
}

static bool is_chosen(const pare_content_player *player, const pare_print_ink *ink)
{
    return pare_is_chosen(&player->document->asked, player->page, ink->spot, player->layer);
}

static pare_status list_fill(const pare_content_player *player, pare_copy fill, pare_box box)
{
    const pare_content_state *state = &player->state;
    if (!state->pattern || !state->pattern_user->tile)
        return pare_print_add_copy(player->document, &player->budget->copies, fill);
    return state->pattern_user->tile(state->pattern_user, state->pattern,
                                     (pare_print_tiling){ .fill = fill, .fill_box = box, .clip = state->clip });
}

/* A layer that is off paints nothing, but its clips still hold. */
static pare_status list_copies(const pare_content_path *path, size_t index, pare_content_player *player)
{
    pare_document *document = player->document;
    pare_content_state *state = &player->state;
    const pare_shape *shape = &document->shapes.items[index];
    if (!shape->path.segments.count)
        return PARE_OK;
    pare_copy copy = { .shape = index,
                       .page = player->page,
                       .placement = state->matrix,
                       .even_odd = shape->even_odd,
                       .white = state->white,
                       .clip = state->clip.number };
    pare_box box =
        path->clips || state->pattern ? pare_placed_box(state->matrix, pare_path_box(&shape->path)) : (pare_box){ 0 };
    bool shows = !path->hidden && pare_content_shows(player);
    pare_status status = shows && !shape->unfilled && !state->clear_fill && is_chosen(player, &state->surface.fill)
                             ? list_fill(player, copy, box)
                             : PARE_OK;
    copy.unfilled = true;
    copy.stroke = pare_print_stroke(&state->pen, pare_matrix_stretch(state->matrix));
    copy.dashes = state->pen.dashes;
    if (status == PARE_OK && shows && path->stroked && !state->clear_stroke &&
        is_chosen(player, &state->surface.stroke))
        status = pare_print_add_copy(document, &player->budget->copies, copy);
    copy.even_odd = path->clips_even_odd;
    return status == PARE_OK && path->clips
               ? pare_print_add_clip(document, &player->budget->copies, copy, box, &state->clip)
               : status;
}

uint64_t pare_content_style(const pare_content_player *player, const pare_print_ink *ink)
{
    const pare_content_state *state = &player->state;
    const pare_print_pen *pen = &state->pen;
    const pare_matrix m = state->matrix;
    /* Adding zero turns a negative zero into a plain one. */
    const double numbers[] = { m.a + 0.0, m.b + 0.0, m.c + 0.0,        m.d + 0.0,   pen->width,
                               pen->cap,  pen->join, pen->miter_limit, pen->dashed, pen->dashes.phase };
    uint64_t style = pare_style_with(state->style, numbers, sizeof numbers);
    style = pare_style_with(style, pen->dashes.lengths, pen->dashes.count * sizeof *pen->dashes.lengths);
    return pare_print_ink_style(pare_style_with(style, &player->layer_style, sizeof player->layer_style), ink);
}

static void describe(const pare_content *content, const pare_content_path *path, pare_shape *shape,
                     pare_content_player *player)
{
    pare_content_state *state = &player->state;
    pare_paint *paint = &shape->paint;
    bool first_use = !path->placed;
    pare_print_painting painting = {
        &state->surface,         state->matrix, player->page, player->layer, .fills = !path->hidden && !shape->unfilled,
        .strokes = path->stroked
    };
    pare_print_describe(&player->document->asked, &painting, first_use, shape);
    paint->is_replaceable = content->may_rearrange && !path->hidden && !path->clips;
    paint->follows_directly = (first_use || paint->follows_directly) && player->has_just_painted;
    player->has_just_painted = true;
    paint->dashes =
        first_use || paint->dashes.lengths == state->pen.dashes.lengths ? state->pen.dashes : (pare_dashes){ 0 };
    uint64_t style = pare_content_style(player, &state->surface.stroke);
    paint->style = player->document->lists_copies ? pare_print_ink_style(0, &state->surface.stroke)
                                                  : pare_style_with(paint->style, &style, sizeof style);
    if (path->clips && shape->path.segments.count) {
        pare_print_narrow(&state->surface, pare_placed_box(state->matrix, pare_path_box(&shape->path)));
        state->style = pare_style_with(state->style, &player->budget->steps, sizeof player->budget->steps);
    }
}

static pare_status paint(pare_content *content, size_t number, pare_content_player *player)
{
    pare_content_path *path = &content->paths.items[number];
    size_t index = content->first_shape + number;
    pare_shape *shape = &player->document->shapes.items[index];
    if (!path->placed)
        shape->hidden = path->hidden || !pare_content_shows(player);
    pare_print_skip(shape, player->skip_reason);
    pare_print_place(shape, player->state.matrix, !path->placed);
    if (pare_content_follows_paint(player->document))
        describe(content, path, shape, player);
    path->placed = true;
    if (path->stroked)
        pare_print_add_stroke(shape, &player->state.pen);
    return player->document->lists_copies && !player->hidden ? list_copies(path, index, player) : PARE_OK;
}

/* A lone number other than a grey level may be the tint of any ink. */
static bool is_white(const pare_print_ink *ink)
{
    const pare_colour *colour = &ink->colour;
    bool white =
        !ink->spot && (colour->count == 1 ? colour->model && !strcmp(colour->model, "grey") : colour->count > 2);
    for (size_t i = 0; i < colour->count && white; i++)
        white = pare_print_is_blank(colour->components[i], colour->count == 4);
    return white;
}

static pare_status set_ink(const pare_content *content, pare_content_step step, pare_content_player *player)
{
    pare_content_state *state = &player->state;
    bool is_colour = step.action == PARE_STEP_FILL_COLOUR || step.action == PARE_STEP_STROKE_COLOUR,
         is_pattern = step.action == PARE_STEP_FILL_PATTERN || step.action == PARE_STEP_STROKE_PATTERN,
         fills = step.action == PARE_STEP_FILL_COLOUR || step.action == PARE_STEP_FILL_SPACE ||
                 step.action == PARE_STEP_FILL_PATTERN;
    pare_print_ink *ink = fills ? &state->surface.fill : &state->surface.stroke;
    const char *name = is_colour ? NULL : (const char *)content->names.bytes + step.index;
    pare_colour colour = is_colour ? content->colours.items[step.index] : (pare_colour){ 0 };
    if (is_colour && !colour.model)
        colour.model = ink->colour.model;
    else if (!is_pattern)
        *ink = (pare_print_ink){ .is_translucent = ink->is_translucent, .overprints = ink->overprints };
    if (is_pattern)
        ink->is_uneven = true;
    else
        ink->colour = colour;
    if (name)
        ink->space = pare_style_with(0, name, strlen(name));
    pare_status status = name && player->ink ? player->ink(player, name, is_pattern, ink) : PARE_OK;
    if (fills) {
        state->white = !is_pattern && is_white(ink);
        state->pattern = is_pattern ? name : NULL;
        state->pattern_user = player;
    }
    return status;
}

static void end_mark(pare_content_player *player)
{
    if (!player->marks.count)
        return;
    player->hidden_mark = player->hidden_mark == player->marks.count ? 0 : player->hidden_mark;
    pare_content_mark mark = player->marks.items[--player->marks.count];
    player->layer = mark.layer;
    player->layer_style = mark.layer_style;
    player->has_just_painted &= mark.is_layer;
}

static pare_status play_step(pare_content *content, pare_content_step step, pare_content_player *player)
{
    pare_content_state *state = &player->state;
    switch (step.action) {
    case PARE_STEP_SAVE:
        return pare_array_push(&player->saved, *state) ? PARE_OK : PARE_NO_MEMORY;
    case PARE_STEP_RESTORE:
        if (player->saved.count)
            *state = player->saved.items[--player->saved.count];
        break;
    case PARE_STEP_MATRIX:
        state->matrix = pare_matrix_compose(state->matrix, content->matrices.items[step.index]);
        break;
    case PARE_STEP_WIDTH:
        state->pen.width = step.number;
        break;
    case PARE_STEP_CAP:
        state->pen.cap = step.number;
        break;
    case PARE_STEP_JOIN:
        state->pen.join = step.number;
        break;
    case PARE_STEP_MITER_LIMIT:
        state->pen.miter_limit = step.number;
        break;
    case PARE_STEP_DASHES:
        state->pen.dashed = content->dashes.items[step.index].dashed;
        state->pen.dashes = content->dashes.items[step.index].dashes;
        break;
    case PARE_STEP_PAINT:
        return step.index < content->paths.count ? paint(content, step.index, player) : PARE_OK;
    case PARE_STEP_FILL_COLOUR:
    case PARE_STEP_STROKE_COLOUR:
    case PARE_STEP_FILL_SPACE:
    case PARE_STEP_STROKE_SPACE:
    case PARE_STEP_FILL_PATTERN:
    case PARE_STEP_STROKE_PATTERN:
        return set_ink(content, step, player);
    case PARE_STEP_SHADE:
        player->has_just_painted = false;
        return player->document->lists_copies && pare_content_shows(player) && !state->clear_fill &&
                       is_chosen(player, &(pare_print_ink){ 0 })
                   ? pare_print_fill_clip(player->document, &player->budget->copies, state->clip, false)
                   : PARE_OK;
    case PARE_STEP_OTHER_PAINT:
        player->has_just_painted = false;
        break;
    case PARE_STEP_CLIP_TO_TEXT:
        state->within_text = true;
        break;
    case PARE_STEP_BEGIN_MARK:
        player->has_just_painted &= step.number != 0;
        return pare_array_push(&player->marks,
                               (pare_content_mark){ player->layer, player->layer_style, step.number != 0 })
                   ? PARE_OK
                   : PARE_NO_MEMORY;
    case PARE_STEP_END_MARK:
        end_mark(player);
        break;
    case PARE_STEP_DOUBT:
        player->skip_reason = PARE_DAMAGED "it follows content that cannot be read";
        break;
    default:
        player->has_just_painted &= step.action != PARE_USE_OBJECT;
        if (player->use)
            return player->use(player, step.action, (const char *)content->names.bytes + step.index);
        if (step.action == PARE_USE_STATE)
            state->pen = pare_print_unknown_pen();
    }
    return PARE_OK;
}

pare_status pare_content_play(pare_content *content, pare_content_player *player)
{
    pare_status status = PARE_OK;
    player->has_just_painted = false;
    for (size_t i = 0; i < content->steps.count && status == PARE_OK; i++)
        status = --player->budget->steps < 0 ? PARE_TOO_LARGE : play_step(content, content->steps.items[i], player);
    return status;
}
