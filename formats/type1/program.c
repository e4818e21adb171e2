#include "type1/program.h"

#include <math.h>
#include <string.h>

#include "base/decimal.h"
#include "base/error.h"
#include "geometry/point.h"

enum { MAX_ENTRIES = 65535, MAX_LEAD_BYTES = 255, RIGHT_ANGLE = 90 };

typedef pare_type1_span span;

typedef struct {
    pare_type1_program *program;
    const unsigned char *text;
    size_t at, size;
    bool secret;
    span before[3];  /* the tokens before the current one, the latest first */
    span last_key;   /* the latest literal name */
    span reader_key; /* the font's own name for RD */
    pare_error *error;
} scanner;

static bool is_delimiter(unsigned char c)
{
    return pare_type1_is_space(c) || strchr("()<>[]{}/%", c);
}

static void skip_space(scanner *s)
{
    for (bool comment = false; s->at < s->size; s->at++) {
        unsigned char c = s->text[s->at];
        comment = c == '%' || (comment && c != '\n' && c != '\r');
        if (!comment && !pare_type1_is_space(c))
            return;
    }
}

static void skip_string(scanner *s)
{
    for (size_t depth = 1; s->at < s->size && depth; s->at++) {
        unsigned char c = s->text[s->at];
        depth += c == '(';
        depth -= c == ')';
        s->at += c == '\\' && s->at + 1 < s->size;
    }
}

/* Empty at the end of the text. */
static span next_token(scanner *s)
{
    skip_space(s);
    size_t start = s->at;
    if (start == s->size)
        return (span){ start, start };
    unsigned char first = s->text[s->at++];
    if (first == '(')
        skip_string(s);
    else if (first == '/' || !is_delimiter(first))
        while (s->at < s->size && !is_delimiter(s->text[s->at]))
            s->at++;
    return (span){ start, s->at };
}

static bool spells(const unsigned char *text, span token, const void *word, size_t length)
{
    return token.end - token.start == length && !memcmp(text + token.start, word, length);
}

static bool is(const scanner *s, span token, const char *word)
{
    return spells(s->text, token, word, strlen(word));
}

static bool is_number(const scanner *s, span token, double *value)
{
    const char *text = (const char *)s->text;
    return pare_decimal_parse(text + token.start, text + token.end, value) == text + token.end && isfinite(*value);
}

static bool is_count(const scanner *s, span token, size_t limit, size_t *count)
{
    double value;
    if (!is_number(s, token, &value) || value < 0 || value > (double)limit || value != floor(value))
        return false;
    *count = (size_t)value;
    return true;
}

/* Reads an array of at most `limit` numbers, and returns their count, or 0 if something else comes next. */
static size_t read_numbers(scanner *s, double *values, size_t limit, span *inside)
{
    span token = next_token(s);
    if (!is(s, token, "[") && !is(s, token, "{"))
        return 0;
    inside->start = token.end;
    size_t count = 0;
    for (token = next_token(s); count < limit && is_number(s, token, &values[count]); token = next_token(s))
        count++;
    inside->end = token.start;
    return is(s, token, "]") || is(s, token, "}") ? count : 0;
}

static bool claim(const scanner *s, int what, span where)
{
    return pare_array_push(&s->program->claims, (pare_type1_claim){ what, s->secret, where });
}

/* Finds `/UniqueID 5 def`, `/XUID [1 5] readonly def`, and the `/UniqueID get 5 eq` with which a font gives way to a
 * copy of itself that is already loaded. */
static bool claim_identity(scanner s, span key)
{
    double values[16];
    span inside, token;
    if (is(&s, key, "/XUID")) {
        if (!read_numbers(&s, values, PARE_COUNT(values), &inside))
            return true;
    } else if (!is_number(&s, token = next_token(&s), values)) {
        span number = next_token(&s);
        return !is(&s, token, "get") || !is_number(&s, number, values) || claim(&s, PARE_TYPE1_IDENTITY_TEST, number);
    }
    token = next_token(&s);
    if (is(&s, token, "readonly"))
        token = next_token(&s);
    return !is(&s, token, "def") || claim(&s, PARE_TYPE1_IDENTITY, (span){ key.start, token.end });
}

/* Looks ahead on a copy of the scanner. */
static pare_status read_key(scanner s, span key)
{
    pare_type1_program *program = s.program;
    double values[6];
    span inside;
    bool stored = true;
    if (is(&s, key, "/WeightVector") || is(&s, key, "/BlendAxisTypes"))
        return pare_fail(s.error, PARE_UNSUPPORTED, "multiple-master fonts are not supported: make an instance first");
    if (is(&s, key, "/UniqueID") || is(&s, key, "/XUID")) {
        stored = claim_identity(s, key);
    } else if (is(&s, key, "/FontBBox") && read_numbers(&s, values, 4, &inside) == 4) {
        memcpy(program->box, values, sizeof program->box);
        stored = claim(&s, PARE_TYPE1_BOX, inside);
    } else if (is(&s, key, "/FontMatrix") && read_numbers(&s, values, 6, &inside) == 6) {
        memcpy(program->matrix, values, sizeof program->matrix);
    } else if (is(&s, key, "/BlueValues") || is(&s, key, "/OtherBlues")) {
        size_t used = program->zone_edge_count;
        size_t count = read_numbers(&s, program->zone_edges + used, PARE_TYPE1_MAX_ZONE_EDGES - used, &inside);
        program->zone_edge_count += count - count % 2;
    } else if (is(&s, key, "/BlueFuzz") && is_number(&s, next_token(&s), values)) {
        program->zone_fuzz = values[0];
    } else if (is(&s, key, "/ItalicAngle") && is_number(&s, next_token(&s), values)) {
        program->italic_angle = pare_clamp(values[0], -RIGHT_ANGLE, RIGHT_ANGLE);
    } else if (is(&s, key, "/PaintType") && is_number(&s, next_token(&s), values)) {
        program->stroked = values[0] != 0;
    } else if (is(&s, key, "/lenIV") && is_number(&s, next_token(&s), values)) {
        if (values[0] < -1 || values[0] > MAX_LEAD_BYTES || program->code.size)
            return pare_fail(s.error, PARE_BAD_INPUT, "Private: lenIV is out of range or out of place");
        program->lead_bytes = (int)values[0];
    }
    return stored ? PARE_OK : pare_fail_memory(s.error);
}

static bool is_reader(const scanner *s, span token)
{
    span own = s->reader_key;
    return is(s, token, "RD") || is(s, token, "-|") ||
           (own.end && spells(s->text, token, s->text + own.start + 1, own.end - own.start - 1));
}

static pare_status store_subroutine(const scanner *s, pare_type1_entry entry)
{
    pare_type1_program *program = s->program;
    size_t number;
    if (!is(s, s->before[2], "dup") || !is_count(s, s->before[1], MAX_ENTRIES, &number))
        return pare_fail(s->error, PARE_BAD_INPUT, "Subrs: an entry has no valid number");
    while (program->subroutines.count <= number)
        if (!pare_array_push(&program->subroutines, (pare_type1_entry){ 0 }))
            return pare_fail_memory(s->error);
    if (program->subroutines.items[number].cipher.end)
        return pare_fail(s->error, PARE_UNSUPPORTED, "Subrs: hybrid fonts, with two sets, are not supported");
    program->subroutines.items[number] = entry;
    return PARE_OK;
}

/* The scanner stands after the RD of `/name 23 RD` or `dup 5 23 RD`. One space and the bytes follow. */
static pare_status read_entry(scanner *s)
{
    pare_type1_program *program = s->program;
    bool is_glyph = s->text[s->before[1].start] == '/';
    size_t length, lead = program->lead_bytes < 0 ? 0 : (size_t)program->lead_bytes;
    if (s->at == s->size || !is_count(s, s->before[0], s->size - s->at - 1, &length))
        return pare_fail(s->error, PARE_BAD_INPUT, "%s: an entry has a wrong length",
                         is_glyph ? "CharStrings" : "Subrs");
    size_t start = program->code.size;
    pare_type1_entry entry = { .name = { s->before[1].start + 1, s->before[1].end },
                               .length = s->before[0],
                               .cipher = { s->at + 1, s->at + 1 + length },
                               .code = { start + (lead < length ? lead : length), start + length } };
    s->at = entry.cipher.end;
    pare_buffer_append(&program->code, s->text + entry.cipher.start, length);
    if (program->code.failed)
        return pare_fail_memory(s->error);
    if (program->lead_bytes >= 0 && length)
        pare_type1_decipher(program->code.bytes + start, length, PARE_TYPE1_CHARSTRING_KEY);
    if (!is_glyph)
        return store_subroutine(s, entry);
    if (program->glyphs.count == MAX_ENTRIES)
        return pare_fail(s->error, PARE_TOO_LARGE, "CharStrings: there are more than %d glyphs", MAX_ENTRIES);
    if (is(s, s->before[1], "/.notdef"))
        program->notdef = program->glyphs.count;
    return pare_array_push(&program->glyphs, entry) ? PARE_OK : pare_fail_memory(s->error);
}

static pare_status scan(pare_type1_program *program, bool secret, pare_error *error)
{
    const pare_buffer *part = secret ? &program->parts.secret : &program->parts.clear;
    scanner s = { .program = program, .text = part->bytes, .size = part->size, .secret = secret, .error = error };
    s.at = secret ? PARE_TYPE1_EEXEC_LEAD : 0;
    pare_status status = PARE_OK;
    for (span token = next_token(&s); token.start < token.end && status == PARE_OK; token = next_token(&s)) {
        double length;
        if (s.text[token.start] == '/') {
            s.last_key = token;
            status = read_key(s, token);
        } else if (is(&s, token, "readstring")) {
            s.reader_key = s.last_key;
        } else if (secret && is(&s, token, "closefile")) {
            return PARE_OK;
        } else if (secret && is_reader(&s, token) && is_number(&s, s.before[0], &length)) {
            status = read_entry(&s);
        }
        memmove(s.before + 1, s.before, 2 * sizeof *s.before);
        s.before[0] = token;
    }
    if (status == PARE_OK && secret)
        return pare_fail(error, PARE_BAD_INPUT, "eexec section: its text is damaged");
    return status;
}

static bool is_usable_matrix(const double matrix[6])
{
    double em = 1 / fabs(matrix[3]);
    for (size_t i = 0; i < 6; i++)
        if (fabs(matrix[i]) * em > INT16_MAX)
            return false;
    return em >= 1 && em <= UINT16_MAX;
}

pare_status pare_type1_parse(const unsigned char *bytes, size_t size, pare_type1_program *program, pare_error *error)
{
    *program = (pare_type1_program){ .notdef = SIZE_MAX, .lead_bytes = 4, .zone_fuzz = 1 };
    pare_status status = pare_type1_unwrap(bytes, size, &program->parts, error);
    if (status == PARE_OK)
        status = scan(program, false, error);
    if (status == PARE_OK)
        status = scan(program, true, error);
    if (status != PARE_OK)
        return status;
    if (program->notdef == SIZE_MAX)
        return pare_fail(error, PARE_BAD_INPUT, "CharStrings: there is no .notdef glyph");
    if (!is_usable_matrix(program->matrix))
        return pare_fail(error, PARE_BAD_INPUT, "FontMatrix: it is missing or gives no usable em");
    return pare_type1_resolve_names(program) ? PARE_OK : pare_fail_memory(error);
}

void pare_type1_program_free(pare_type1_program *program)
{
    pare_type1_parts_free(&program->parts);
    pare_buffer_free(&program->code);
    free(program->subroutines.items);
    free(program->glyphs.items);
    free(program->claims.items);
}
