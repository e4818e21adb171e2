/* Plays and writes a content stream that has been read. */
#include "print/content.h"

#include "placement.h"
#include "print/path_text.h"

enum { BASE_BYTES = 256 << 20, BYTES_PER_BYTE = 8, BASE_ITEMS = 2000000, ITEMS_PER_BYTE = 4, BASE_STEPS = 50000000 };

static const pare_print_operators operators = { .move = "m",
                                                .line = "l",
                                                .curve = "c",
                                                .close = "h",
                                                .curve_without_first = "v",
                                                .curve_without_second = "y",
                                                .rectangle = "re" };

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
    pare_buffer_free(&content->names);
    *content = (pare_content){ 0 };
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
    pare_status status = shows && !shape->unfilled && !state->clear_fill ? list_fill(player, copy, box) : PARE_OK;
    copy.unfilled = true;
    copy.stroke = pare_print_stroke(&state->pen, pare_matrix_stretch(state->matrix));
    if (status == PARE_OK && shows && path->stroked && !state->clear_stroke)
        status = pare_print_add_copy(document, &player->budget->copies, copy);
    copy.even_odd = path->clips_even_odd;
    return status == PARE_OK && path->clips
               ? pare_print_add_clip(document, &player->budget->copies, copy, box, &state->clip)
               : status;
}

static pare_status paint(pare_content_path *path, size_t index, pare_content_player *player)
{
    pare_shape *shape = &player->document->shapes.items[index];
    if (!path->placed)
        shape->hidden = path->hidden || !pare_content_shows(player);
    pare_print_skip(shape, player->skip_reason);
    pare_print_place(shape, player->state.matrix, !path->placed);
    path->placed = true;
    if (path->stroked)
        pare_print_add_stroke(shape, &player->state.pen);
    return player->document->lists_copies && !player->hidden ? list_copies(path, index, player) : PARE_OK;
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
        state->pen.dashed = step.number != 0;
        break;
    case PARE_STEP_PAINT:
        return step.index < content->paths.count
                   ? paint(&content->paths.items[step.index], content->first_shape + step.index, player)
                   : PARE_OK;
    case PARE_STEP_FILL_COLOUR:
        state->white = step.number != 0;
        state->pattern = NULL;
        break;
    case PARE_STEP_FILL_PATTERN:
        state->pattern = (const char *)content->names.bytes + step.index;
        state->pattern_user = player;
        break;
    case PARE_STEP_SHADE:
        return pare_content_shows(player) && !state->clear_fill
                   ? pare_print_fill_clip(player->document, &player->budget->copies, state->clip, false)
                   : PARE_OK;
    case PARE_STEP_CLIP_TO_TEXT:
        state->within_text = true;
        break;
    case PARE_STEP_BEGIN_MARK:
        player->marks++;
        break;
    case PARE_STEP_END_MARK:
        player->hidden_mark = player->hidden_mark == player->marks ? 0 : player->hidden_mark;
        player->marks -= player->marks > 0;
        break;
    case PARE_STEP_DOUBT:
        player->skip_reason = "it follows content that cannot be read";
        break;
    default:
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
    for (size_t i = 0; i < content->steps.count && status == PARE_OK; i++)
        status = --player->budget->steps < 0 ? PARE_TOO_LARGE : play_step(content, content->steps.items[i], player);
    return status;
}

/* False, with nothing written, if the original stays. */
static bool write_path(const pare_content_path *path, const pare_shape *shape, bool no_larger, pare_buffer *out)
{
    size_t old_size = out->size;
    if (!pare_print_write_path(&shape->result.path, &shape->path, &operators, out))
        return false;
    if (!no_larger || shape->result.shares_border || out->size - old_size <= path->end - path->start)
        return true;
    out->size = old_size;
    return false;
}

static size_t first_path_ending_after(const pare_content *content, size_t offset)
{
    size_t low = 0, high = content->paths.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (content->paths.items[middle].end > offset)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

bool pare_content_write(const pare_content *content, size_t from, size_t to, pare_document *document,
                        bool no_shape_larger, pare_buffer *out)
{
    size_t copied = from;
    bool differs = false;
    for (size_t i = first_path_ending_after(content, from); i < content->paths.count; i++) {
        const pare_content_path *path = &content->paths.items[i];
        pare_shape *shape = &document->shapes.items[content->first_shape + i];
        if (path->start >= to)
            break;
        if (shape->changed && path->start >= from) {
            pare_buffer_append(out, content->text + copied, path->start - copied);
            copied = path->start;
            shape->changed = write_path(path, shape, no_shape_larger, out);
        }
        copied = shape->changed ? path->end : copied;
        differs |= shape->changed;
    }
    if (copied < to)
        pare_buffer_append(out, content->text + copied, to - copied);
    return differs;
}
