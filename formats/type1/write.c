/* Splices new charstrings into the font's text, and brings up to date what that text says about the outlines. */
#include <string.h>

#include "base/decimal.h"
#include "base/error.h"
#include "sfnt/reload.h"
#include "sfnt/savings.h"
#include "type1/font.h"

enum { MAX_CHARSTRING = 65535 };
static const double MAX_BOX_SIDE = 1e9;

typedef struct {
    const pare_type1_font *font;
    pare_shape *shapes;
    pare_buffer *charstrings; /* in glyph order; enciphered, and empty for a glyph that stays */
    bool any_changed, box_grew;
    double box[4];
} edit;

/* Copies a part of the font, leaving spans out. */
typedef struct {
    const pare_buffer *from;
    pare_buffer *to;
    size_t at;
} splicer;

static void cut(splicer *s, pare_type1_span span)
{
    if (span.start > s->at)
        pare_buffer_append(s->to, s->from->bytes + s->at, span.start - s->at);
    s->at = span.end > s->at ? span.end : s->at;
}

static void append_integer(pare_buffer *out, int64_t value)
{
    char digits[PARE_DECIMAL_MAX_LENGTH];
    pare_buffer_append(out, digits, pare_decimal_write(digits, value, 0, PARE_DECIMAL_PLAIN));
}

static bool encode_glyph(edit *e, size_t index, pare_saving *saving)
{
    const pare_type1_program *program = &e->font->program;
    const pare_type1_entry *entry = &program->glyphs.items[pare_type1_reorder(program, index)];
    pare_shape *shape = &e->shapes[index];
    pare_buffer *code = &e->charstrings[index];
    for (int i = 0; i < program->lead_bytes; i++)
        pare_buffer_append_byte(code, 0);
    if (!pare_type1_write_glyph(&e->font->glyphs[index], &shape->path, &shape->result.path, shape->result.sources,
                                code) ||
        code->size > MAX_CHARSTRING)
        shape->skip_reason =
            PARE_CANNOT_STORE "its new outline cannot be stored with its hints and numbers in a Type 1 charstring";
    shape->changed = !shape->skip_reason;
    saving->bytes = (double)(entry->cipher.end - entry->cipher.start) - (double)code->size;
    if (program->lead_bytes >= 0)
        pare_type1_encipher(code->bytes, code->size, PARE_TYPE1_CHARSTRING_KEY);
    return !code->failed && pare_saving_list_contours(saving, shape);
}

/* False when memory runs out. */
static bool encode_glyphs(edit *e, size_t count, bool no_shape_larger)
{
    pare_saving *savings = calloc(count + 1, sizeof *savings);
    bool complete = savings;
    for (size_t i = 0; i < count && complete; i++)
        complete = !e->shapes[i].changed || encode_glyph(e, i, &savings[i]);
    complete = complete && (!no_shape_larger || pare_keep_cheaper_originals(e->shapes, savings, count));
    for (size_t i = 0; i < count; i++)
        e->charstrings[i].size = e->shapes[i].changed ? e->charstrings[i].size : 0;
    e->any_changed = pare_changed_among(e->shapes, count);
    pare_savings_free(savings, count);
    return complete;
}

static void grow_box(edit *e, size_t index, pare_point offset)
{
    if (!e->shapes[index].changed || !e->shapes[index].result.path.segments.count)
        return;
    pare_box box = pare_path_box(&e->shapes[index].result.path);
    pare_point low = pare_add(box.low, offset), high = pare_add(box.high, offset);
    const double sides[] = { round(low.x), round(low.y), round(high.x), round(high.y) };
    for (int i = 0; i < 4; i++)
        if (i < 2 ? sides[i] < e->box[i] : sides[i] > e->box[i]) {
            e->box[i] = sides[i];
            e->box_grew = true;
        }
}

/* A box of zeros claims nothing, and stays. */
static void update_box(edit *e)
{
    const pare_type1_font *font = e->font;
    memcpy(e->box, font->program.box, sizeof e->box);
    if (e->box[0] == e->box[2])
        return;
    for (size_t i = 0; i < font->program.glyphs.count; i++) {
        const pare_type1_glyph *glyph = &font->glyphs[i];
        grow_box(e, i, (pare_point){ 0, 0 });
        if (glyph->accent)
            grow_box(e, pare_type1_glyph_index(font, glyph->accent), glyph->accent_offset);
    }
}

static void splice_claim(const edit *e, splicer *s, const pare_type1_claim *claim)
{
    if (claim->what == PARE_TYPE1_BOX && !e->box_grew)
        return;
    cut(s, claim->span);
    if (claim->what == PARE_TYPE1_IDENTITY_TEST)
        pare_buffer_append_text(s->to, "0");
    for (int i = 0; i < 4 && claim->what == PARE_TYPE1_BOX; i++) {
        double side = pare_clamp(e->box[i], -MAX_BOX_SIDE, MAX_BOX_SIDE);
        pare_buffer_append_text(s->to, i ? " " : "");
        append_integer(s->to, (int64_t)(i < 2 ? floor(side) : ceil(side)));
    }
}

static void splice_glyph(const edit *e, splicer *s, size_t place_in_file)
{
    const pare_type1_entry *entry = &e->font->program.glyphs.items[place_in_file];
    const pare_buffer *code = &e->charstrings[pare_type1_reorder(&e->font->program, place_in_file)];
    if (!code->size)
        return;
    cut(s, entry->length);
    append_integer(s->to, (int64_t)code->size);
    cut(s, entry->cipher);
    pare_buffer_append(s->to, code->bytes, code->size);
}

static void splice_part(const edit *e, bool secret, pare_buffer *out)
{
    const pare_type1_program *program = &e->font->program;
    splicer s = { .from = secret ? &program->parts.secret : &program->parts.clear, .to = out };
    size_t glyph = 0, glyphs = secret ? program->glyphs.count : 0;
    for (size_t i = 0; i < program->claims.count && e->any_changed; i++) {
        const pare_type1_claim *claim = &program->claims.items[i];
        if (claim->secret != secret)
            continue;
        while (glyph < glyphs && program->glyphs.items[glyph].length.start < claim->span.start)
            splice_glyph(e, &s, glyph++);
        splice_claim(e, &s, claim);
    }
    while (glyph < glyphs)
        splice_glyph(e, &s, glyph++);
    cut(&s, (pare_type1_span){ s.from->size, s.from->size });
}

static bool assemble(const edit *e, pare_type1_form form, pare_buffer *out)
{
    pare_type1_parts parts = e->font->program.parts;
    parts.form = form;
    parts.clear = parts.secret = (pare_buffer){ 0 };
    splice_part(e, false, &parts.clear);
    splice_part(e, true, &parts.secret);
    pare_type1_wrap(&parts, out);
    bool complete = !parts.clear.failed && !parts.secret.failed && !out->failed;
    pare_buffer_free(&parts.clear);
    pare_buffer_free(&parts.secret);
    return complete;
}

static bool note_losses(pare_document *document, const pare_type1_program *program)
{
    if (document->asked.drop_hints && !pare_document_note(document, "the glyphs that changed have lost their hints"))
        return false;
    for (size_t i = 0; i < program->claims.count; i++)
        if (program->claims.items[i].what == PARE_TYPE1_IDENTITY)
            return pare_document_note(document, PARE_NOTE_IDENTITY);
    return true;
}

/* Skips the changed glyphs that FreeType draws otherwise: their results, or in the input their paths. */
static pare_status confirm(const unsigned char *bytes, size_t size, bool is_input, pare_document *document,
                           pare_error *error)
{
    if (!pare_changed_count(document))
        return PARE_OK;
    pare_reloaded font;
    pare_status status = pare_reloaded_open(bytes, size, 0, &font, error);
    if (status == PARE_BAD_INPUT)
        pare_describe(error, "font dictionary: FreeType cannot read it");
    for (size_t i = 0; i < document->shapes.count && status == PARE_OK; i++) {
        pare_shape *shape = &document->shapes.items[i];
        if (shape->changed)
            status = pare_skip_if_unconfirmed(
                shape, pare_reloaded_confirm_path(&font, i, is_input ? &shape->path : &shape->result.path, error));
    }
    pare_reloaded_close(&font);
    return status;
}

/* False when memory runs out. */
static bool write_font(pare_document *document, const pare_write_options *options, pare_buffer *out)
{
    const pare_type1_font *font = document->source;
    size_t count = document->shapes.count;
    pare_type1_form form = font->program.parts.form;
    for (int i = 0; options->extension && pare_type1_extensions[i]; i++)
        if (!strcmp(options->extension, pare_type1_extensions[i]))
            form = (pare_type1_form)i;

    edit e = { .font = font, .shapes = document->shapes.items, .charstrings = calloc(count + 1, sizeof(pare_buffer)) };
    bool complete = e.charstrings && encode_glyphs(&e, count, options->no_shape_larger);
    if (complete && !e.any_changed && form == font->program.parts.form) {
        pare_buffer_append(out, document->file, document->file_size);
    } else if (complete) {
        update_box(&e);
        complete = assemble(&e, form, out);
    }
    for (size_t i = 0; i < count && e.charstrings; i++)
        pare_buffer_free(&e.charstrings[i]);
    free(e.charstrings);
    return complete && !out->failed;
}

/* Interpreters differ on charstrings that stray from the specification, so the input is confirmed too. */
pare_status pare_type1_write(pare_document *document, const pare_write_options *options, pare_buffer *out,
                             pare_error *error)
{
    const pare_type1_font *font = document->source;
    size_t start = out->size, written = SIZE_MAX;
    for (size_t i = 0; i < document->shapes.count; i++)
        document->shapes.items[i].changed &= !font->glyphs[i].base; /* a seac follows its parts */
    pare_status status = confirm(document->file, document->file_size, true, document, error);
    while (status == PARE_OK && pare_changed_count(document) < written) {
        out->size = start;
        if (!write_font(document, options, out))
            return pare_fail_memory(error);
        written = pare_changed_count(document);
        status = confirm(out->bytes + start, out->size - start, false, document, error);
    }
    return status != PARE_OK || !written || note_losses(document, &font->program) ? status : pare_fail_memory(error);
}
