/* Scanning terminated ASCII text, whatever the locale. */
#ifndef PARE_SVG_TEXT_H
#define PARE_SVG_TEXT_H

#include <stdbool.h>
#include <string.h>

static inline bool pare_svg_is_space(int c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f';
}

static inline bool pare_svg_is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline int pare_svg_lower(int c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* Whether `c` may be part of a CSS name. */
static inline bool pare_svg_is_name(char c)
{
    int lower = pare_svg_lower((unsigned char)c);
    return (lower >= 'a' && lower <= 'z') || pare_svg_is_digit(c) || c == '-' || c == '_' || lower >= 0x80;
}

static inline const char *pare_svg_skip_space(const char *text)
{
    while (pare_svg_is_space(*text))
        text++;
    return text;
}

/* Skips white space with at most one comma in it. */
static inline const char *pare_svg_skip_separator(const char *text)
{
    text = pare_svg_skip_space(text);
    return *text == ',' ? pare_svg_skip_space(text + 1) : text;
}

static inline const char *pare_svg_skip_name(const char *text)
{
    while (pare_svg_is_name(*text))
        text++;
    return text;
}

/* What follows `prefix` (lower case) if `text` starts with it in any case; otherwise NULL. */
static inline const char *pare_svg_after(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (pare_svg_lower(*text) != *prefix)
            return NULL;
    return text;
}

/* What follows the first `word` (lower case) in `text`, in any case; otherwise NULL. */
static inline const char *pare_svg_find(const char *text, const char *word)
{
    for (; *text; text++)
        if (pare_svg_after(text, word))
            return text + strlen(word);
    return NULL;
}

/* Whether `text`, which may be NULL, is `keyword` (lower case) in any case, give or take white space. */
static inline bool pare_svg_is(const char *text, const char *keyword)
{
    text = text ? pare_svg_after(pare_svg_skip_space(text), keyword) : NULL;
    return text && !*pare_svg_skip_space(text);
}

/* Whether `word` is exactly one of the words in `list`, which white space separates. */
static inline bool pare_svg_has_word(const char *list, const char *word, size_t length)
{
    for (list = pare_svg_skip_space(list); *list; list = pare_svg_skip_space(list)) {
        const char *start = list;
        while (*list && !pare_svg_is_space(*list))
            list++;
        if ((size_t)(list - start) == length && !memcmp(start, word, length))
            return true;
    }
    return false;
}

static inline bool pare_svg_among(const char *word, const char *list)
{
    return pare_svg_has_word(list, word, strlen(word));
}

/* False if either is NULL. */
static inline bool pare_svg_equals(const char *text, const char *other)
{
    return text && other && !strcmp(text, other);
}

#endif
