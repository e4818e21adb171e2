/* Turns bytes into tokens. */
#include <string.h>

#include "base/decimal.h"
#include "postscript/stream.h"

enum { END_OF_JOB = 4, ESCAPE = 27, FIRST_BINARY_TOKEN = 128, LAST_BINARY_TOKEN = 159 };

typedef enum { TOKEN, OPENING, CLOSING, NOTHING } lexeme;

static bool is_delimiter(unsigned char c)
{
    static const bool delimiters[256] = {
        [0] = 1,   ['\t'] = 1, ['\n'] = 1, ['\f'] = 1, ['\r'] = 1, [' '] = 1, ['('] = 1, [')'] = 1,        ['<'] = 1,
        ['>'] = 1, ['['] = 1,  [']'] = 1,  ['{'] = 1,  ['}'] = 1,  ['/'] = 1, ['%'] = 1, [END_OF_JOB] = 1, [ESCAPE] = 1
    };
    return delimiters[c] || (c >= FIRST_BINARY_TOKEN && c <= LAST_BINARY_TOKEN);
}

static bool takes(ps_stream *s, const char *text)
{
    size_t length = strlen(text);
    bool found = s->size - s->at >= length && !memcmp(s->bytes + s->at, text, length);
    s->at += found ? length : 0;
    return found;
}

static ps_span span_from(const ps_machine *ps, const ps_stream *s, size_t start)
{
    size_t base = s->in_file ? (size_t)(s->bytes - ps->file) : s->text_start;
    return s->in_file || base ? (ps_span){ (uint32_t)(base + start), (uint32_t)(base + s->at) } : (ps_span){ 0 };
}

static void skip_line(ps_stream *s)
{
    while (s->at < s->size && !ps_is_line_end(s->bytes[s->at]) && s->bytes[s->at] != '\f')
        s->at++;
}

static void skip_one_space(ps_stream *s)
{
    if (s->at < s->size && ps_is_space(s->bytes[s->at]) && !takes(s, "\r\n"))
        s->at++;
}

static ps_outcome skip_comment(ps_machine *ps, ps_stream *s)
{
    size_t start = s->at;
    skip_line(s);
    ps_span comment = span_from(ps, s, start);
    skip_one_space(s);
    bool starts_line = s->in_file && (!start || ps_is_line_end(s->bytes[start - 1]));
    return starts_line ? pare_ps_read_comment(ps, comment, span_from(ps, s, start).end) : PS_OK;
}

/* Also skips what a spooler puts around a job. */
static ps_outcome skip_blanks(ps_machine *ps, ps_stream *s)
{
    ps_outcome outcome = PS_OK;
    while (s->at < s->size && outcome == PS_OK) {
        unsigned char c = s->bytes[s->at];
        if (ps_is_space(c) || c == END_OF_JOB) {
            s->at++;
        } else if (c == '%') {
            outcome = skip_comment(ps, s);
        } else if (c == ESCAPE && takes(s, "\033%-12345X")) {
            for (skip_one_space(s); takes(s, "@PJL"); skip_one_space(s))
                skip_line(s);
        } else {
            break;
        }
    }
    return outcome;
}

static void scan_escape(ps_stream *s, pare_buffer *text)
{
    static const char letters[] = "nrtbf", meanings[] = "\n\r\t\b\f";
    if (ps_is_line_end(s->bytes[s->at])) {
        skip_one_space(s);
        return;
    }
    unsigned code = 0, digits = 0;
    for (; digits < 3 && s->at < s->size && ps_digit(s->bytes[s->at]) < 8; digits++)
        code = code * 8 + (unsigned)ps_digit(s->bytes[s->at++]);
    if (!digits) {
        const char *letter = memchr(letters, s->bytes[s->at], sizeof letters - 1);
        code = letter ? (unsigned char)meanings[letter - letters] : s->bytes[s->at];
        s->at++;
    }
    pare_buffer_append_byte(text, (unsigned char)code);
}

static bool scan_text(ps_stream *s, pare_buffer *text)
{
    for (size_t open = 1; s->at < s->size;) {
        unsigned char c = s->bytes[s->at++];
        open += (c == '(') - (c == ')');
        if (!open)
            return true;
        if (c == '\r')
            takes(s, "\n");
        if (c == '\\' && s->at < s->size)
            scan_escape(s, text);
        else
            pare_buffer_append_byte(text, c == '\r' ? '\n' : c);
    }
    return false;
}

static ps_outcome scan_string(ps_machine *ps, ps_stream *s, ps_coding coding, ps_value *token)
{
    ps->scratch.size = 0;
    ps_decoder decoder = { .coding = coding, .out = &ps->scratch, .limit = SIZE_MAX };
    bool ends = coding == PS_PLAIN ? scan_text(s, &ps->scratch)
                                   : pare_ps_decode(&decoder, s->bytes + s->at, s->size - s->at) == PS_DECODED;
    s->at += decoder.taken;
    if (!ends)
        return pare_ps_halt(ps, "a string has no end, or holds what it may not");
    return !ps->scratch.failed && pare_ps_new_string(&ps->memory, ps->scratch.bytes, ps->scratch.size, token)
               ? PS_OK
               : pare_ps_out_of_memory(ps);
}

static bool parse_number(const char *text, const char *end, ps_value *token)
{
    double number;
    const char *stop = pare_decimal_parse(text, end, &number);
    if (!stop || !isfinite(number))
        return false;
    bool whole = fabs(number) <= INT32_MAX;
    for (const char *c = text + (*text == '-' || *text == '+'); c < stop && whole; c++)
        whole = *c >= '0' && *c <= '9';
    *token = whole ? ps_integer(number) : ps_real(number);
    if (stop == end || *stop != '#' || stop + 1 == end || !whole || number < 2 || number > 36)
        return stop == end;
    uint32_t bits = 0;
    for (stop++; stop < end && ps_digit((unsigned char)*stop) < number; stop++)
        bits = bits * (uint32_t)number + (uint32_t)ps_digit((unsigned char)*stop);
    token->number = (int32_t)bits;
    return stop == end;
}

static ps_outcome make_name(ps_machine *ps, const ps_stream *s, size_t start, bool executable, ps_value *token)
{
    if (!pare_ps_new_name(&ps->memory, s->bytes + start, s->at - start, token))
        return pare_ps_out_of_memory(ps);
    token->executable = executable;
    return PS_OK;
}

static ps_outcome scan_word(ps_machine *ps, ps_stream *s, ps_value *token)
{
    size_t start = s->at, slashes = s->bytes[start] != '/' ? 0 : takes(s, "//") ? 2 : takes(s, "/");
    while (s->at < s->size && !is_delimiter(s->bytes[s->at]))
        s->at++;
    if (s->at == start)
        return s->bytes[start] >= FIRST_BINARY_TOKEN ? pare_ps_halt(ps, "the program is in the binary encoding")
                                                     : pare_ps_halt(ps, "there is a stray character");
    const char *text = (const char *)s->bytes;
    ps_outcome outcome = !slashes && text[start] <= '9' && parse_number(text + start, text + s->at, token)
                             ? PS_OK
                             : make_name(ps, s, start + slashes, !slashes, token);
    token->origin = span_from(ps, s, start);
    skip_one_space(s);
    if (outcome != PS_OK || slashes < 2)
        return outcome;
    const ps_value *meaning = pare_ps_look_up(ps, token, NULL);
    if (!meaning)
        return pare_ps_halt(ps, "//%.40s is not defined", token->name->text);
    *token = *meaning;
    if (token->type != PS_ARRAY)
        token->origin = (ps_span){ 0 };
    return PS_OK;
}

static ps_outcome scan_after_blanks(ps_machine *ps, ps_stream *s, ps_value *token, lexeme *kind)
{
    size_t start = s->at;
    if (!is_delimiter(s->bytes[start]))
        return scan_word(ps, s, token);
    if (takes(s, "{") || takes(s, "}")) {
        *kind = s->bytes[start] == '{' ? OPENING : CLOSING;
        return PS_OK;
    }
    if (takes(s, "[") || takes(s, "]") || takes(s, "<<") || takes(s, ">>"))
        return make_name(ps, s, start, true, token);
    if (takes(s, "("))
        return scan_string(ps, s, PS_PLAIN, token);
    if (takes(s, "<"))
        return scan_string(ps, s, takes(s, "~") ? PS_ASCII85 : PS_HEX, token);
    return scan_word(ps, s, token);
}

/* After a failure, the token's origin tells where it was. */
static ps_outcome scan_lexeme(ps_machine *ps, ps_stream *s, ps_value *token, lexeme *kind)
{
    ps_outcome outcome = skip_blanks(ps, s);
    size_t start = s->at;
    *kind = s->at < s->size ? TOKEN : NOTHING;
    if (outcome == PS_OK && *kind != NOTHING)
        outcome = scan_after_blanks(ps, s, token, kind);
    if (outcome != PS_OK || *kind == CLOSING)
        token->origin = span_from(ps, s, start);
    return outcome;
}

/* An open procedure is on the operand stack, above a mark that holds the place of the enclosing one's. */
ps_outcome pare_ps_scan(ps_machine *ps, ps_stream *s, ps_value *token, bool *found)
{
    for (size_t open = 0;;) {
        lexeme kind;
        ps_outcome outcome = scan_lexeme(ps, s, token, &kind);
        *found = kind != NOTHING;
        if (outcome != PS_OK)
            return outcome;
        if (open && kind == NOTHING)
            token->origin = ps->operands[open - 1].origin;
        if (open ? kind == NOTHING : kind == CLOSING)
            return pare_ps_halt(ps, "the braces do not match");
        if (kind == CLOSING) {
            ps_value mark = ps->operands[open - 1];
            if (!pare_ps_new_array(&ps->memory, ps->operands + open, ps->count - open, token))
                return pare_ps_out_of_memory(ps);
            token->executable = true;
            token->origin = (ps_span){ mark.origin.start, span_from(ps, s, s->at).end };
            ps->count = open - 1;
            open = mark.first;
        }
        if (!open && kind != OPENING)
            return PS_OK;
        if (!ps_has_room(ps, 1))
            return pare_ps_halt(ps, "a procedure is longer than the limit of %d tokens", PS_MAX_OPERANDS);
        if (kind == OPENING)
            *token = (ps_value){ .type = PS_MARK, .first = (uint32_t)open, .origin = span_from(ps, s, s->at - 1) };
        ps_push(ps, *token);
        open = kind == OPENING ? ps->count : open;
    }
}
