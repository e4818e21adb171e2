/* A feature file can name a point of the compiled glyph: in an anchor's `contourpoint`, `Attach` and
 * `LigatureCaretByIndex`. Every glyph that such a statement mentions is held, also through classes and ranges. */
#include <string.h>

#include "ufo/font.h"

#define SEPARATORS " \t\r\n[]<>{}(),'\\"

static const char reason[] = PARE_POINT_NUMBERS "the feature file names a point of it by number";

typedef struct {
    const char *text;
    bool gives_number; /* a keyword, or the name of an anchor that has one */
    bool is_held;      /* a class whose glyphs are */
} entry;

typedef struct {
    pare_ufo_font *font;
    size_t family;
    PARE_ARRAY(const char *) words; /* with ";" after each statement */
    entry *entries;                 /* the distinct words, sorted */
    size_t entry_count;
} reader;

static bool is_keyword(const char *text)
{
    return !strcmp(text, "contourpoint") || !strcmp(text, "Attach") || !strcmp(text, "LigatureCaretByIndex");
}

/* Ends each word with a terminator, and passes over comments and strings. */
static bool split(reader *r, char *text)
{
    while (*text) {
        size_t length = strcspn(text, SEPARATORS "#\";=");
        char stop = text[length];
        text[length] = '\0';
        if ((length && !pare_array_push(&r->words, text)) ||
            ((stop == ';' || stop == '=') && !pare_array_push(&r->words, stop == ';' ? ";" : "=")))
            return false;
        text += length + (stop != '\0');
        if (stop == '#' || stop == '"') {
            text += strcspn(text, stop == '#' ? "\r\n" : "\"");
            text += *text != '\0';
        }
    }
    return pare_array_push(&r->words, ";");
}

static int by_text(const void *a, const void *b)
{
    return strcmp(((const entry *)a)->text, ((const entry *)b)->text);
}

static bool list_entries(reader *r)
{
    if (!(r->entries = calloc(r->words.count + 1, sizeof *r->entries)))
        return false;
    for (size_t i = 0; i < r->words.count; i++)
        r->entries[i] = (entry){ r->words.items[i], is_keyword(r->words.items[i]), false };
    qsort(r->entries, r->words.count, sizeof *r->entries, by_text);
    for (size_t i = 0; i < r->words.count; i++)
        if (!i || by_text(&r->entries[i], &r->entries[r->entry_count - 1]))
            r->entries[r->entry_count++] = r->entries[i];
    return true;
}

static entry *entry_of(const reader *r, size_t index)
{
    return bsearch(&(entry){ .text = r->words.items[index] }, r->entries, r->entry_count, sizeof(entry), by_text);
}

/* The names in a range are as long as its ends, and sort between them. */
static void hold_range(const reader *r, const char *first, const char *last)
{
    size_t length = strlen(last);
    for (size_t i = 0; i < r->font->glyphs.count; i++) {
        const pare_ufo_name *name = &r->font->names[i];
        if (name->family == r->family && strlen(name->name) == length && strncmp(name->name, first, length) >= 0 &&
            strcmp(name->name, last) <= 0)
            pare_ufo_hold(&r->font->glyphs.items[name->glyph], reason);
    }
}

static void hold_words(const reader *r, size_t start, size_t end)
{
    for (size_t i = start; i < end; i++) {
        const char *text = r->words.items[i];
        size_t half = strlen(text) / 2;
        entry_of(r, i)->is_held |= *text == '@';
        pare_ufo_hold(pare_ufo_find_glyph(r->font, r->family, text), reason);
        if (text[half] == '-' && (half || i > start))
            hold_range(r, half ? text : r->words.items[i - 1], half ? text + half + 1 : r->words.items[i + 1]);
    }
}

/* An anchor's definition ends with its name. */
static void read_statement(const reader *r, size_t start, size_t end)
{
    bool gives_number = false, defines_anchor = false;
    for (size_t i = start; i < end; i++) {
        gives_number |= entry_of(r, i)->gives_number;
        defines_anchor |= !strcmp(r->words.items[i], "anchorDef");
    }
    if (gives_number && defines_anchor)
        entry_of(r, end - 1)->gives_number = true;
    else if (gives_number)
        hold_words(r, start, end);
}

static void read_statements(const reader *r)
{
    for (size_t start = 0, end = 0; end < r->words.count; end++)
        if (*r->words.items[end] == ';') {
            read_statement(r, start, end);
            start = end + 1;
        }
    /* A class is defined before it is used. */
    for (size_t i = r->words.count, end = i; i-- > 1;)
        if (*r->words.items[i] == ';')
            end = i;
        else if (*r->words.items[i] == '=' && entry_of(r, i - 1)->is_held)
            hold_words(r, i + 1, end);
}

bool pare_ufo_read_features(pare_ufo_font *font, size_t family, pare_buffer *text)
{
    reader r = { .font = font, .family = family };
    pare_buffer_append_byte(text, '\0');
    bool enough_memory = !text->failed && split(&r, (char *)text->bytes), has_keyword = false;
    for (size_t i = 0; i < r.words.count; i++)
        has_keyword |= is_keyword(r.words.items[i]);
    if (enough_memory && has_keyword && (enough_memory = list_entries(&r)))
        read_statements(&r);
    free((void *)r.words.items);
    free(r.entries);
    return enough_memory;
}
