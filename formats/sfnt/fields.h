/* Offsets in the tables of fixed layout. vhea is laid out as hhea is. */
#ifndef PARE_SFNT_FIELDS_H
#define PARE_SFNT_FIELDS_H

enum { PARE_HEAD_FLAGS = 16, PARE_HEAD_EM = 18, PARE_HEAD_BOX = 36, PARE_HEAD_LONG_LOCA = 50, PARE_HEAD_SIZE = 54 };
enum {
    PARE_HHEA_ASCENT = 4,
    PARE_HHEA_DESCENT = 6,
    PARE_HHEA_EXTREMES = 12,
    PARE_HHEA_LONG_COUNT = 34,
    PARE_HHEA_SIZE = 36
};
enum {
    PARE_MAXP_GLYPHS = 4,
    PARE_MAXP_POINTS = 6,
    PARE_MAXP_ZONES = 14,
    PARE_MAXP_HINTING_END = 28,
    PARE_MAXP_SIZE = 32
};
enum { PARE_POST_ITALIC_ANGLE = 4 };

#endif
