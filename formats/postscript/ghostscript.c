/* Ghostscript's eps2write and ps2write put PDF objects after a prolog that interprets them. This takes that prolog's
 * place from the first `obj` on, and hands the content streams to the reader that PDF uses.
 *
 * Objects are kept by number in the prolog's own dictionary. A reference is an executable integer. */
#include <string.h>

#include "postscript/graphics.h"
#include "postscript/stream.h"
#include "postscript/surface.h"

enum { MAX_NESTING = 32 };

/* The keys that a stream's dictionary gains. No name can be mistaken for them. */
enum { DATA, CONTENT };

typedef struct {
    ps_machine *ps;
    ps_dict *objects;
    const ps_value *resources;
    pare_matrix page_matrix;
    unsigned nesting;
    ps_outcome outcome;
} scene;

static bool is_word(const ps_value *value, const char *word)
{
    return value && value->type == PS_NAME && !strcmp(value->name->text, word);
}

static const ps_value *resolved(const scene *s, const ps_value *value)
{
    return value && value->type == PS_INTEGER && value->executable ? pare_ps_get(&s->ps->memory, s->objects, value)
                                                                   : value;
}

static const ps_value *entry(const scene *s, const ps_value *dict, const char *key)
{
    return dict && dict->type == PS_DICT ? resolved(s, pare_ps_get_named(&s->ps->memory, ps_dict_of(dict), key)) : NULL;
}

static const ps_value *own_entry(const scene *s, const ps_value *dict, int key)
{
    return dict && dict->type == PS_DICT
               ? pare_ps_get(&s->ps->memory, ps_dict_of(dict), (ps_value[]){ ps_integer(key) })
               : NULL;
}

static ps_outcome decode(const scene *s, const ps_value *dict, ps_value *data)
{
    const ps_value *filters = entry(s, dict, "Filter");
    size_t count = !filters ? 0 : filters->type == PS_ARRAY ? filters->length : 1;
    ps_outcome outcome = PS_OK;
    for (size_t i = 0; i < count && outcome == PS_OK; i++) {
        const ps_value *name = filters->type == PS_ARRAY ? ps_items(filters) + i : filters;
        outcome = name->type == PS_NAME ? pare_ps_new_filter(s->ps, name->name->text, *data, NULL, data)
                                        : ps_error(s->ps, "typecheck");
    }
    return outcome == PS_OK ? pare_ps_open(s->ps, ps_stream_of(data)) : outcome;
}

static ps_outcome outcome_of(const scene *s, pare_status status)
{
    return s->outcome != PS_OK ? s->outcome : pare_ps_outcome_of(s->ps, status);
}

/* The stream can be edited if it stands plainly in the file, and so does its length. */
static ps_outcome read_content(const scene *s, const ps_value *dict, ps_value data)
{
    ps_machine *ps = s->ps;
    ps_trace *trace = ps->trace;
    const ps_value *length = entry(s, dict, "Length");
    const ps_stream *stored = ps_stream_of(&data);
    size_t offset = stored->in_file ? (size_t)(stored->bytes - ps->file) : ps->offset;
    ps_outcome outcome = decode(s, dict, &data);
    if (outcome != PS_OK)
        return outcome;
    ps_content *content = calloc(1, sizeof *content);
    if (!content || !pare_array_push(&trace->contents, content)) {
        free(content);
        return pare_ps_out_of_memory(ps);
    }
    const ps_stream *stream = ps_stream_of(&data);
    content->uses_before = trace->uses.count;
    content->content =
        (pare_content){ .text = stream->bytes,
                        .size = stream->size,
                        .page = ps->page,
                        .first_line = pare_ps_line_at(&ps->lines, offset - (size_t)(ps->lines.text - ps->file)) };
    ps_value index = ps_integer((double)trace->contents.count - 1);
    pare_status status = pare_content_read(&content->content, ps->document, &ps->content_budget);
    if (stream == stored && stored->in_file && length && length->origin.end) {
        content->content.may_rearrange = true;
        content->text = (ps_span){ (uint32_t)offset, (uint32_t)(offset + stream->size) };
        if (!pare_array_push(&trace->counts, (ps_count){ length->origin, content->text, stream->size, false }))
            status = PARE_NO_MEMORY;
    }
    if (status == PARE_OK && !pare_ps_put(&ps->memory, ps_dict_of(dict), ps_integer(CONTENT), &index))
        status = PARE_NO_MEMORY;
    return outcome_of(s, status);
}

static pare_status meet_resource(pare_content_player *player, pare_content_action use, const char *name);
static pare_content_tiler fill_with_pattern;

static const ps_value *resolve(const void *context, const ps_value *value)
{
    return resolved(context, value);
}

static pare_status read_ink(pare_content_player *player, const char *name, bool is_pattern, pare_print_ink *ink)
{
    const scene *s = player->context;
    ps_value own = { .type = PS_NAME };
    name += *name == '/';
    ink->is_uneven = false; /* PostScript has no transparency */
    const ps_value *space = entry(s, entry(s, s->resources, "ColorSpace"), name);
    bool read = is_pattern || ((space || pare_ps_new_name(&s->ps->memory, name, strlen(name), &own)) &&
                               pare_ps_read_space(s->ps, space ? space : &own, resolve, s, ink));
    return read ? PARE_OK : PARE_NO_MEMORY;
}

static ps_outcome play(scene s, ps_value dict, pare_content_state state, bool hidden, const char *skip_reason)
{
    ps_machine *ps = s.ps;
    const ps_value *data = own_entry(&s, &dict, DATA);
    if (++s.nesting > MAX_NESTING)
        return pare_ps_halt(ps, "forms are nested past the limit of %d", MAX_NESTING);
    if (!data || data->type != PS_FILE)
        return PS_OK;
    ps_outcome outcome = own_entry(&s, &dict, CONTENT) ? PS_OK : read_content(&s, &dict, *data);
    const ps_value *index = own_entry(&s, &dict, CONTENT), *own = entry(&s, &dict, "Resources");
    if (outcome != PS_OK || index->type != PS_INTEGER ||
        !(index->number >= 0 && index->number < (double)ps->trace->contents.count))
        return outcome;
    ps_content *content = ps->trace->contents.items[(size_t)index->number];
    ps_value resources = own ? *own : s.resources ? *s.resources : (ps_value){ 0 };
    s.resources = &resources;
    pare_content_player player = { .document = ps->document,
                                   .budget = &ps->content_budget,
                                   .use = meet_resource,
                                   .context = &s,
                                   .state = state,
                                   .hidden = hidden,
                                   .tile = fill_with_pattern,
                                   .ink = read_ink,
                                   .layer = pare_ps_layer(ps),
                                   .page = ps->page,
                                   .skip_reason = skip_reason };
    if (!skip_reason && !content->text.end && !ps->document->lists_copies)
        player.skip_reason = pare_ps_encoded_reason;
    pare_status status = pare_content_play(&content->content, &player);
    pare_content_player_free(&player);
    return outcome_of(&s, status);
}

static void apply_state(const scene *s, const ps_value *dict, pare_content_state *state)
{
    pare_print_pen *pen = &state->pen;
    const char *const keys[] = { "LW", "LC", "LJ", "ML" };
    double *const settings[] = { &pen->width, &pen->cap, &pen->join, &pen->miter_limit };
    for (size_t i = 0; i < PARE_COUNT(keys); i++) {
        const ps_value *value = entry(s, dict, keys[i]);
        if (value || !dict)
            *settings[i] = value && ps_is_number(value) ? value->number : NAN;
    }
    if (entry(s, dict, "D")) {
        pen->dashed = true;
        pen->dashes = (pare_dashes){ 0 };
    }
    if (entry(s, dict, "OP") || entry(s, dict, "op"))
        state->surface.fill.overprints = state->surface.stroke.overprints = true; /* or it may */
}

/* From the space of a form or a pattern, which is laid out under `outer`. */
static pare_matrix matrix_within(const scene *s, const ps_value *dict, pare_matrix outer)
{
    ps_matrix own = { pare_matrix_identity(), 0 };
    pare_ps_matrix_of(entry(s, dict, "Matrix"), &own);
    return pare_matrix_compose(outer, own.m);
}

typedef struct {
    scene *scene;
    ps_value pattern;
    pare_matrix matrix;
} pattern_cell;

static pare_status paint_cell(pare_print_clip clip, void *context)
{
    const pattern_cell *cell = context;
    pare_content_state state = { cell->matrix, pare_print_default_pen(), .clip = clip };
    cell->scene->outcome = play(*cell->scene, cell->pattern, state, false, NULL);
    return cell->scene->outcome == PS_OK ? PARE_OK : PARE_BAD_INPUT;
}

static pare_status fill_with_pattern(pare_content_player *user, const char *name, pare_print_tiling tiling)
{
    scene *s = user->context;
    const ps_value *dict = entry(s, entry(s, s->resources, "Pattern"), name + (*name == '/'));
    const ps_value *x_step = entry(s, dict, "XStep"), *y_step = entry(s, dict, "YStep");
    pattern_cell cell = { .scene = s };
    if (x_step && ps_is_number(x_step) && y_step && ps_is_number(y_step) &&
        pare_ps_box_of(entry(s, dict, "BBox"), &tiling.cell)) {
        cell.pattern = *dict;
        cell.matrix = tiling.matrix = matrix_within(s, dict, s->page_matrix);
        tiling.step = (pare_point){ x_step->number, y_step->number };
    }
    return pare_print_tile(user->document, &user->budget->copies, &tiling, paint_cell, &cell);
}

static pare_status meet_resource(pare_content_player *player, pare_content_action use, const char *name)
{
    static const char *const categories[] = { [PARE_USE_STATE] = "ExtGState",
                                              [PARE_USE_OBJECT] = "XObject",
                                              [PARE_USE_PATTERN] = "Pattern",
                                              [PARE_USE_FONT] = "Font",
                                              [PARE_USE_LAYER] = "Properties" };
    scene *s = player->context;
    const ps_value *dict = entry(s, entry(s, s->resources, categories[use]), name + (*name == '/'));
    bool is_pattern = use == PARE_USE_PATTERN;
    if (use == PARE_USE_STATE)
        apply_state(s, dict, &player->state);
    if (!dict || (!is_pattern && (use != PARE_USE_OBJECT || !is_word(entry(s, dict, "Subtype"), "Form"))))
        return PARE_OK;
    pare_content_state state =
        is_pattern ? (pare_content_state){ .matrix = s->page_matrix, .pen = pare_print_default_pen() } : player->state;
    state.matrix = matrix_within(s, dict, state.matrix);
    pare_box box;
    pare_status status = PARE_OK;
    if (player->document->lists_copies && !is_pattern && pare_ps_box_of(entry(s, dict, "BBox"), &box))
        status = pare_print_clip_to_box(player->document, &player->budget->copies, player->page, box, state.matrix,
                                        &state.clip);
    if (status != PARE_OK)
        return status;
    s->outcome = play(*s, *dict, state, player->hidden || is_pattern, is_pattern ? NULL : player->skip_reason);
    return s->outcome == PS_OK ? PARE_OK : PARE_BAD_INPUT;
}

static ps_outcome draw_page(scene s, const ps_value *page, ps_value dict)
{
    ps_machine *ps = s.ps;
    const ps_value *fits = pare_ps_get_named(&ps->memory, s.objects, "FitPages");
    bool known = ps->graphics.ctm.resolution == 1 && !(fits && fits->type == PS_BOOLEAN && fits->number != 0);
    ps->marks++;
    s.resources = entry(&s, page, "Resources");
    s.page_matrix = ps_placement(ps->graphics.ctm.m);
    ps_outcome outcome = play(s, dict,
                              (pare_content_state){ s.page_matrix, ps->graphics.pen, .surface = pare_ps_surface(ps),
                                                    .clip = ps->graphics.clip.listed },
                              ps->graphics.unseen, known ? NULL : pare_ps_unknown_scale_reason);
    ps_value showpage = { .type = PS_NAME,
                          .executable = true,
                          .name = pare_ps_find_name(&ps->memory, "showpage", strlen("showpage")) };
    return outcome == PS_OK ? pare_ps_execute(ps, &showpage) : outcome;
}

/* Leaves the object on the stack. `*last` is `endobj` or `stream`. */
static ps_outcome read_value(ps_machine *ps, ps_value *last)
{
    for (;;) {
        bool found;
        ps_outcome outcome = pare_ps_scan(ps, ps->current_file, last, &found);
        if (outcome != PS_OK || !found)
            return outcome != PS_OK ? outcome : pare_ps_halt(ps, "an object has no end");
        bool is_keyword = last->executable && last->type == PS_NAME;
        if (is_keyword && (is_word(last, "endobj") || is_word(last, "stream")))
            return PS_OK;
        if (is_keyword && is_word(last, "R") && ps->count >= 2 && ps_peek(ps, 1)->type == PS_INTEGER) {
            ps->count--;
            ps_peek(ps, 0)->executable = true;
        } else {
            last->executable = is_keyword;
            outcome = pare_ps_execute(ps, last);
        }
        if (outcome != PS_OK)
            return outcome;
    }
}

static ps_outcome read_stream(const scene *s, const ps_value *dict)
{
    ps_machine *ps = s->ps;
    ps_stream *file = ps->current_file;
    const ps_value *length = entry(s, dict, "Length");
    const char *broken = "a stream does not have the length that it states";
    if (!length || length->type != PS_INTEGER ||
        !(length->number >= 0 && length->number <= (double)(file->size - file->at)))
        return pare_ps_halt(ps, "%s", broken);
    ps_stream *data = pare_ps_new_stream(ps, file->bytes + file->at, (size_t)length->number);
    if (!data ||
        !pare_ps_put(&ps->memory, ps_dict_of(dict), ps_integer(DATA), (ps_value[]){ ps_value_of(&data->head) }))
        return pare_ps_out_of_memory(ps);
    data->in_file = file->in_file;
    data->source = ps_value_of(&file->head);
    file->at += data->size;
    const char *const closing[] = { "endstream", "endobj" };
    for (size_t i = 0; i < PARE_COUNT(closing); i++) {
        ps_value token = { 0 };
        bool found;
        if (pare_ps_scan(ps, file, &token, &found) != PS_OK || !found || !is_word(&token, closing[i]))
            return pare_ps_halt(ps, "%s", broken);
    }
    return PS_OK;
}

/* A page comes just before its contents, and waits under a key that no object has. */
static ps_outcome read_object(ps_machine *ps, const ps_call *call)
{
    ps_value key = { .type = PS_NAME, .name = pare_ps_find_name(&ps->memory, "PDFReader", strlen("PDFReader")) }, last;
    const ps_value *reader = pare_ps_look_up(ps, &key, NULL);
    if (!reader || reader->type != PS_DICT)
        return ps_error(ps, "undefined");
    scene s = { .ps = ps, .objects = ps_dict_of(reader) };
    size_t count = ps->count;
    ps_outcome outcome = read_value(ps, &last);
    if (outcome != PS_OK || ps->count != count + 1)
        return outcome != PS_OK ? outcome : pare_ps_halt(ps, "an object is malformed");
    ps_value object = ps->operands[--ps->count], waiting = ps_integer(-1);
    outcome =
        pare_ps_define(ps, s.objects, is_word(entry(&s, &object, "Type"), "Page") ? waiting : call->in[0], object);
    if (outcome != PS_OK || !is_word(&last, "stream"))
        return outcome;
    outcome = read_stream(&s, &object);
    const ps_value *page = pare_ps_get(&ps->memory, s.objects, &waiting), *contents = entry(&s, page, "Contents");
    return outcome == PS_OK && contents && pare_ps_identical(contents, &object) ? draw_page(s, page, object) : outcome;
}

const ps_operator pare_ps_object_reader = { "obj", "ui", read_object, 0 };
