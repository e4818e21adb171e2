/* Takes the machine back to the start of two courses that the program may take, and makes one state of their ends. */
#ifndef PARE_POSTSCRIPT_MERGE_H
#define PARE_POSTSCRIPT_MERGE_H

#include "postscript/machine.h"

/* A place in memory that a course has written. */
typedef struct {
    ps_change own;
    ps_change rival; /* what it holds after the other course */
} ps_write;

/* The state at the start or the end of a course. It starts zeroed. */
typedef struct {
    ps_outcome outcome;
    PARE_ARRAY(ps_value) operands;
    ps_graphics graphics;
    PARE_ARRAY(ps_write) writes;

    /* Of a start. Each course must leave all but the first two as it found them. */
    size_t journal_size, step_count;
    PARE_ARRAY(ps_graphics) saved_graphics;
    PARE_ARRAY(ps_value) dicts;
    size_t file_position;
    uint32_t page;
} ps_course;

ps_outcome pare_ps_begin_courses(ps_machine *ps, ps_course *start);

/* Notes how a course has ended, whose `outcome` is set. Everything that it wrote must be in the journal. */
ps_outcome pare_ps_end_course(ps_machine *ps, const ps_course *start, ps_course *course);

void pare_ps_return_to(ps_machine *ps, const ps_course *start);

/* The machine must be at the end of `likely`. Gives the outcome with which the program goes on. */
ps_outcome pare_ps_merge_courses(ps_machine *ps, const ps_course *start, ps_course *likely, ps_course *other);

/* Makes a number or boolean unknown, or those in a copy of an array, short of the items that `other` shares with it.
 * `other` may be NULL. False when memory runs out. */
bool pare_ps_forget(ps_machine *ps, ps_value *value, const ps_value *other);

void pare_ps_course_free(ps_course *course);

#endif
