/* Turns the text of a content stream into shapes, and into the steps that bear on them. */
#include <float.h>

#include "print/content.h"
#include "print/inline_image.h"
#include "print/path_text.h"

enum { MAX_OPERANDS = 6, ITEMS_PER_SHAPE = 4, STEPS_PER_STEP_READ = 100, FIRST_CLIPPING_TEXT_MODE = 4 };

static const char BAD_PATH[] = PARE_DAMAGED "its path has an error";

typedef struct {
    size_t count, numbers; /* an array or a dictionary counts as one */
    double values[MAX_OPERANDS];
    pare_pdf_token first, last;
    size_t depth;
} operand_list;

typedef struct {
    pare_content *content;
    pare_document *document;
    pare_content_budget *budget;
    pare_pdf_scanner scanner;
    operand_list operands;
    size_t counted;       /* the offset that `content->last_line` is for */
    size_t compatibility; /* the depth of BX, where unknown operators are allowed */

    pare_shape shape; /* the path being built, if it has a kind */
    pare_content_path place;
    bool interrupted; /* by an operator of another kind */
    bool has_just_painted;
} reader;

/* Operators have at most three characters, which makes each a number to switch on. */
#define OPERATOR(a, b, c) ((a) << 16 | (b) << 8 | (c))

static int operator_of(pare_pdf_token word)
{
    const unsigned char *c = word.start;
    return word.size > 3 ? 0 : OPERATOR(c[0], word.size > 1 ? c[1] : 0, word.size > 2 ? c[2] : 0);
}

static bool has_no_bearing(pare_pdf_token word)
{
    static const char others[][4] = { "Td", "Tm", "BT", "ET", "TD", "T*", "Tc", "Tw", "Tz",
                                      "TL", "Ts", "ri", "i",  "MP", "DP", "d0", "d1" };
    for (size_t i = 0; i < PARE_COUNT(others); i++)
        if (*word.start == (unsigned char)others[i][0] && pare_pdf_token_is(word, others[i]))
            return true;
    return false;
}

static size_t line_at(reader *r, const unsigned char *at)
{
    pare_content *content = r->content;
    for (const unsigned char *text = content->text; text + r->counted < at; r->counted++) {
        size_t i = r->counted;
        content->last_line += text[i] == '\r' || (text[i] == '\n' && !(i && text[i - 1] == '\r'));
    }
    return content->last_line;
}

static pare_status add_step(reader *r, pare_content_step step)
{
    r->budget->items--;
    r->budget->steps += STEPS_PER_STEP_READ;
    return pare_array_push(&r->content->steps, step) ? PARE_OK : PARE_NO_MEMORY;
}

static pare_status add_paint_step(reader *r, pare_content_action action, double number)
{
    return pare_content_follows_paint(r->document)
               ? add_step(r, (pare_content_step){ .action = action, .number = number })
               : PARE_OK;
}

static pare_status add_other_paint(reader *r)
{
    if (!r->has_just_painted)
        return PARE_OK;
    r->has_just_painted = false;
    return add_paint_step(r, PARE_STEP_OTHER_PAINT, 0);
}

static pare_status add_trouble(reader *r, pare_pdf_token where, const char *trouble)
{
    if (r->content->trouble)
        return PARE_OK;
    r->content->trouble = trouble;
    r->content->trouble_line = line_at(r, where.start);
    return add_step(r, (pare_content_step){ .action = PARE_STEP_DOUBT });
}

static pare_status wrong_operands(reader *r, pare_pdf_token word)
{
    return add_trouble(r, word, "an operator has the wrong operands");
}

static bool has_numbers(const reader *r, size_t count)
{
    return r->operands.count == count && r->operands.numbers == count;
}

static pare_status extend(pare_path *path, unsigned char letter, const double *v)
{
    pare_point a = { v[0], v[1] }, b = { v[2], v[3] }, c = { v[4], v[5] };
    if (letter == 'm')
        return pare_path_move_to(path, a);
    if (letter == 'r')
        return pare_print_add_rectangle(path, a, b);
    if (!path->contours.count)
        return PARE_BAD_ARGUMENT;
    if (letter == 'h')
        return path->contours.items[path->contours.count - 1].closed ? PARE_OK : pare_path_close(path);
    if (letter == 'l')
        return pare_path_line_to(path, a);
    if (letter == 'v')
        return pare_path_cubic_to(path, pare_path_current_point(path), a, b);
    return pare_path_cubic_to(path, a, b, letter == 'y' ? b : c);
}

static pare_status build_path(reader *r, pare_pdf_token word, size_t operands)
{
    if (!r->shape.kind) {
        const unsigned char *start = r->operands.count ? r->operands.first.start : word.start;
        r->shape = (pare_shape){ .kind = "path",
                                 .page = r->content->page,
                                 .line = line_at(r, start),
                                 .placement = pare_matrix_identity(),
                                 .constraints.magnification = 1,
                                 .constraints.storage = &pare_print_storage };
        r->place = (pare_content_path){ .start = (size_t)(start - r->content->text) };
    } else if (r->interrupted) {
        pare_print_skip(&r->shape, PARE_CANNOT_STORE "other operators stand inside its path");
    }
    r->interrupted = false;
    r->place.end = (size_t)(r->scanner.at - r->content->text);
    r->budget->items -= *word.start == 'r' ? 4 : 1;
    pare_status status =
        has_numbers(r, operands) ? extend(&r->shape.path, *word.start, r->operands.values) : PARE_BAD_ARGUMENT;
    if (status == PARE_BAD_ARGUMENT)
        pare_print_skip(&r->shape, BAD_PATH);
    return status == PARE_NO_MEMORY ? status : PARE_OK;
}

static pare_status paint_path(reader *r, pare_pdf_token word)
{
    if (!r->shape.kind)
        return PARE_OK;
    unsigned char letter = *word.start, lower = letter | 0x20;
    if ((letter == 's' || letter == 'b') && extend(&r->shape.path, 'h', r->operands.values) == PARE_NO_MEMORY)
        return PARE_NO_MEMORY;
    r->place.stroked = lower == 's' || lower == 'b';
    r->place.paint_end = (size_t)(r->scanner.at - r->content->text);
    r->place.settings_end = r->interrupted ? (size_t)(word.start - r->content->text) : 0;
    r->has_just_painted = true;
    r->place.hidden = r->shape.hidden = letter == 'n';
    r->shape.unfilled = lower == 's';
    r->shape.even_odd = word.size == 2;
    pare_path_trim(&r->shape.path);
    r->budget->items -= ITEMS_PER_SHAPE;
    if (!pare_array_reserve(&r->document->shapes, r->document->shapes.count + 1) ||
        !pare_array_push(&r->content->paths, r->place))
        return PARE_NO_MEMORY;
    r->document->shapes.items[r->document->shapes.count++] = r->shape;
    r->shape = (pare_shape){ 0 };
    return add_step(r, (pare_content_step){ .action = PARE_STEP_PAINT, .index = r->content->paths.count - 1 });
}

/* Viewers disagree on what such an operator does to a path that is not yet painted. */
static pare_status change_frame(reader *r, pare_content_action action)
{
    if (r->shape.kind)
        pare_print_skip(&r->shape, "the matrix may change inside its path");
    return add_step(r, (pare_content_step){ .action = action, .index = r->content->matrices.count - 1 });
}

static pare_status concatenate(reader *r, pare_pdf_token word)
{
    const double *v = r->operands.values;
    if (!has_numbers(r, 6))
        return wrong_operands(r, word);
    if (!pare_array_push(&r->content->matrices, (pare_matrix){ v[0], v[1], v[2], v[3], v[4], v[5] }))
        return PARE_NO_MEMORY;
    return change_frame(r, PARE_STEP_MATRIX);
}

static pare_status set_pen(reader *r, pare_content_action action)
{
    double number = has_numbers(r, 1) ? r->operands.values[0] : NAN;
    return add_step(r, (pare_content_step){ .action = action, .number = number });
}

static pare_status set_dashes(reader *r, pare_pdf_token word)
{
    const operand_list *operands = &r->operands;
    double lengths[PARE_PRINT_MAX_DASHES];
    pare_dashes dashes = { lengths, 0, operands->values[0] };
    bool is_known = operands->count == 2 && operands->first.kind == PARE_PDF_OPEN && operands->numbers == 1;
    pare_pdf_scanner items = { is_known ? operands->first.start + 1 : word.start, word.start };
    for (pare_pdf_token item; is_known && (item = pare_pdf_next_token(&items)).kind != PARE_PDF_CLOSE;)
        if ((is_known = item.kind == PARE_PDF_NUMBER && dashes.count < PARE_COUNT(lengths)))
            lengths[dashes.count++] = item.number;
    pare_print_pen pen = { .dashed = true };
    if ((is_known && !pare_print_set_dashes(r->document, &pen, dashes)) || !pare_array_push(&r->content->dashes, pen))
        return PARE_NO_MEMORY;
    return add_step(r, (pare_content_step){ .action = PARE_STEP_DASHES, .index = r->content->dashes.count - 1 });
}

static pare_status use_resource(reader *r, pare_pdf_token word, pare_content_action action, pare_pdf_token operand)
{
    char name[PARE_PDF_NAME_SIZE];
    pare_pdf_token_name(operand, name);
    if (!name[0])
        return wrong_operands(r, word);
    pare_buffer *names = &r->content->names;
    size_t index = names->size;
    pare_buffer_append(names, name, strlen(name) + 1);
    return names->failed ? PARE_NO_MEMORY : add_step(r, (pare_content_step){ .action = action, .index = index });
}

static pare_status skip_image(reader *r, pare_pdf_token word)
{
    pare_status status = pare_pdf_skip_inline_image(&r->scanner, &r->budget->bytes);
    if (status != PARE_BAD_INPUT)
        return status == PARE_OK ? add_other_paint(r) : status;
    r->scanner.at = r->scanner.end;
    r->content->unfinished = true;
    return add_trouble(r, word, "the end of an inline image cannot be found");
}

/* An operator in lower case is for the fill. */
static bool is_for_fill(pare_pdf_token word)
{
    return *word.start >= 'a';
}

static pare_status set_colour(reader *r, pare_pdf_token word, const char *model)
{
    if (!pare_content_follows_paint(r->document))
        return PARE_OK;
    pare_colour colour = { .model = model };
    for (; colour.count < r->operands.numbers && colour.count < PARE_COUNT(colour.components); colour.count++)
        colour.components[colour.count] = (float)pare_clamp(r->operands.values[colour.count], -FLT_MAX, FLT_MAX);
    if (!pare_array_push(&r->content->colours, colour))
        return PARE_NO_MEMORY;
    return add_step(r,
                    (pare_content_step){ .action = is_for_fill(word) ? PARE_STEP_FILL_COLOUR : PARE_STEP_STROKE_COLOUR,
                                         .index = r->content->colours.count - 1 });
}

/* A colour that makes no sense has no bearing on the paths, so it is no trouble. */
static pare_status name_ink(reader *r, pare_pdf_token word, pare_content_action action)
{
    return pare_content_follows_paint(r->document) && r->operands.last.kind == PARE_PDF_NAME
               ? use_resource(r, word, action, r->operands.last)
               : PARE_OK;
}

static pare_status set_colour_or_pattern(reader *r, pare_pdf_token word)
{
    pare_pdf_token name = r->operands.last;
    pare_status status = set_colour(r, word, NULL);
    if (status != PARE_OK || name.kind != PARE_PDF_NAME)
        return status;
    status = use_resource(r, word, PARE_USE_PATTERN, name);
    return status == PARE_OK ? name_ink(r, word, is_for_fill(word) ? PARE_STEP_FILL_PATTERN : PARE_STEP_STROKE_PATTERN)
                             : status;
}

static pare_status mark_content(reader *r, pare_pdf_token word, pare_content_action action)
{
    if (!pare_content_follows_paint(r->document))
        return PARE_OK;
    const operand_list *operands = &r->operands;
    bool is_layer =
        operands->count == 2 && pare_pdf_token_is(operands->first, "/OC") && operands->last.kind == PARE_PDF_NAME;
    pare_status status = add_step(r, (pare_content_step){ .action = action, .number = is_layer });
    return status == PARE_OK && is_layer ? use_resource(r, word, PARE_USE_LAYER, operands->last) : status;
}

static pare_status run_other_operator(reader *r, pare_pdf_token word)
{
    const operand_list *operands = &r->operands;
    r->interrupted = true;
    switch (operator_of(word)) {
    case OPERATOR('q', 0, 0):
        return change_frame(r, PARE_STEP_SAVE);
    case OPERATOR('Q', 0, 0):
        return change_frame(r, PARE_STEP_RESTORE);
    case OPERATOR('g', 0, 0):
    case OPERATOR('G', 0, 0):
        return set_colour(r, word, "grey");
    case OPERATOR('r', 'g', 0):
    case OPERATOR('R', 'G', 0):
        return set_colour(r, word, "RGB");
    case OPERATOR('k', 0, 0):
    case OPERATOR('K', 0, 0):
        return set_colour(r, word, "CMYK");
    case OPERATOR('s', 'c', 0):
    case OPERATOR('S', 'C', 0):
        return set_colour(r, word, NULL);
    case OPERATOR('c', 's', 0):
        return name_ink(r, word, PARE_STEP_FILL_SPACE);
    case OPERATOR('C', 'S', 0):
        return name_ink(r, word, PARE_STEP_STROKE_SPACE);
    case OPERATOR('T', 'j', 0):
    case OPERATOR('T', 'J', 0):
    case OPERATOR('\'', 0, 0):
    case OPERATOR('"', 0, 0):
        return add_other_paint(r);
    case OPERATOR('c', 'm', 0):
        return concatenate(r, word);
    case OPERATOR('w', 0, 0):
        return set_pen(r, PARE_STEP_WIDTH);
    case OPERATOR('J', 0, 0):
        return set_pen(r, PARE_STEP_CAP);
    case OPERATOR('j', 0, 0):
        return set_pen(r, PARE_STEP_JOIN);
    case OPERATOR('M', 0, 0):
        return set_pen(r, PARE_STEP_MITER_LIMIT);
    case OPERATOR('d', 0, 0):
        return set_dashes(r, word);
    case OPERATOR('g', 's', 0):
        return use_resource(r, word, PARE_USE_STATE, operands->last);
    case OPERATOR('D', 'o', 0):
        return use_resource(r, word, PARE_USE_OBJECT, operands->last);
    case OPERATOR('T', 'f', 0):
        return use_resource(r, word, PARE_USE_FONT, operands->first);
    case OPERATOR('s', 'c', 'n'):
    case OPERATOR('S', 'C', 'N'):
        return set_colour_or_pattern(r, word);
    case OPERATOR('s', 'h', 0):
        return add_paint_step(r, PARE_STEP_SHADE, 0);
    case OPERATOR('T', 'r', 0):
        return operands->values[0] >= FIRST_CLIPPING_TEXT_MODE ? add_paint_step(r, PARE_STEP_CLIP_TO_TEXT, 0) : PARE_OK;
    case OPERATOR('B', 'M', 'C'):
    case OPERATOR('B', 'D', 'C'):
        return mark_content(r, word, PARE_STEP_BEGIN_MARK);
    case OPERATOR('E', 'M', 'C'):
        return mark_content(r, word, PARE_STEP_END_MARK);
    case OPERATOR('B', 'I', 0):
        return skip_image(r, word);
    case OPERATOR('B', 'X', 0):
        r->compatibility++;
        return PARE_OK;
    case OPERATOR('E', 'X', 0):
        r->compatibility -= r->compatibility > 0;
        return PARE_OK;
    case OPERATOR('W', 0, 0):
    case OPERATOR('W', '*', 0):
        r->place.clips = true;
        r->place.clips_even_odd = word.size == 2;
        return PARE_OK;
    default:
        return r->compatibility || has_no_bearing(word) ? PARE_OK : add_trouble(r, word, "an operator is not known");
    }
}

static pare_status run_operator(reader *r, pare_pdf_token word)
{
    switch (operator_of(word)) {
    case OPERATOR('h', 0, 0):
        return build_path(r, word, 0);
    case OPERATOR('m', 0, 0):
    case OPERATOR('l', 0, 0):
        return build_path(r, word, 2);
    case OPERATOR('v', 0, 0):
    case OPERATOR('y', 0, 0):
    case OPERATOR('r', 'e', 0):
        return build_path(r, word, 4);
    case OPERATOR('c', 0, 0):
        return build_path(r, word, 6);
    case OPERATOR('S', 0, 0):
    case OPERATOR('s', 0, 0):
    case OPERATOR('F', 0, 0):
    case OPERATOR('f', 0, 0):
    case OPERATOR('f', '*', 0):
    case OPERATOR('B', 0, 0):
    case OPERATOR('B', '*', 0):
    case OPERATOR('b', 0, 0):
    case OPERATOR('b', '*', 0):
    case OPERATOR('n', 0, 0):
        return paint_path(r, word);
    default:
        return run_other_operator(r, word);
    }
}

static void add_operand(operand_list *operands, pare_pdf_token token)
{
    if (operands->depth) {
        operands->depth += token.kind == PARE_PDF_OPEN;
        operands->depth -= token.kind == PARE_PDF_CLOSE;
        return;
    }
    if (token.kind == PARE_PDF_NUMBER && operands->numbers < MAX_OPERANDS)
        operands->values[operands->numbers++] = token.number;
    if (!operands->count++)
        operands->first = token;
    operands->last = token;
    operands->depth = token.kind == PARE_PDF_OPEN;
}

static pare_status take_token(reader *r, pare_pdf_token token)
{
    if (token.kind != PARE_PDF_WORD || pare_pdf_token_is(token, "true") || pare_pdf_token_is(token, "false") ||
        pare_pdf_token_is(token, "null")) {
        add_operand(&r->operands, token);
        return token.kind == PARE_PDF_BROKEN ? add_trouble(r, token, "a string does not end") : PARE_OK;
    }
    pare_status status =
        r->operands.depth ? add_trouble(r, token, "an array or a dictionary does not end") : run_operator(r, token);
    r->operands = (operand_list){ 0 };
    return status == PARE_OK && r->budget->items < 0 ? PARE_TOO_LARGE : status;
}

pare_status pare_content_read(pare_content *content, pare_document *document, pare_content_budget *budget)
{
    content->first_shape = document->shapes.count;
    content->last_line = content->first_line;
    if (!content->size)
        return PARE_OK;
    reader r = { content, document, budget, .scanner = { content->text, content->text + content->size } };
    pare_status status = PARE_OK;
    for (pare_pdf_token token; status == PARE_OK && (token = pare_pdf_next_token(&r.scanner)).kind != PARE_PDF_END;)
        status = take_token(&r, token);
    line_at(&r, r.scanner.end);
    content->unfinished |= r.shape.kind || r.operands.count;
    pare_path_clear(&r.shape.path);
    return status;
}
