/* A bounded PostScript interpreter that paints nothing and opens nothing. It behaves as a plain Level 3 device. */
#ifndef PARE_POSTSCRIPT_MACHINE_H
#define PARE_POSTSCRIPT_MACHINE_H

#include "postscript/memory.h"
#include "postscript/trace.h"

enum {
    PS_MAX_OPERANDS = 500000,
    PS_SPARE_OPERANDS = 16, /* that any operator may push without asking */
    PS_MAX_DICTS = 1000,
    PS_MAX_DEPTH = 500,
    PS_MAX_GSTATES = 10000,
    PS_MAX_ARGUMENTS = 10,
    PS_MAX_ALIASES = 16,
    PS_DECODED_MIB = 128, /* with a multiple of the file's size, what filters may expand to */
    PS_DECODED_FACTOR = 4,
    PS_SKIPPED_MIB = 512, /* the same for images, whose data is not kept */
    PS_SKIPPED_FACTOR = 100,
    PS_MEMORY_MIB = 256,
    PS_MEMORY_FACTOR = 8,
    PS_FUEL = 50000000,
    PS_STEPS = 2000000 /* plus one for every other byte */
};

typedef enum {
    PS_OK,
    PS_EXIT,
    PS_STOP,
    PS_QUIT,
    PS_ERROR, /* one that the program may catch */
    PS_HALT   /* we cannot follow */
} ps_outcome;

/* The paths in the file that a clip or a derived path comes from: a use, and earlier origins. All count from 1. */
typedef struct {
    uint32_t use, earlier[2];
    const char *keep_reason; /* for all of them */
} ps_origin;

typedef struct {
    uint32_t origin;
    pare_print_clip listed; /* in a conversion */
    uint64_t style;         /* tells clips apart */
    pare_box window;        /* around it, on the page */
    bool has_window;
    bool is_partial; /* part of it, such as text, is not in `listed` */
} ps_clip;

typedef struct {
    ps_matrix ctm;
    uint32_t traced_matrix; /* `ctm` in the trace, once a step has needed it */
    uint32_t path;          /* its last step */
    uint32_t origin;        /* of the path, if `clippath` or `strokepath` made it */
    uint32_t clip_step;     /* that `clippath` put in place of the clip */
    uint32_t bound;         /* that `setbbox` gave it */
    bool flattened, unseen;
    ps_clip clip;
    uint32_t saved_clip; /* by `clipsave`, from 1 */
    pare_print_pen pen;
    pare_print_surface surface; /* its ink is `fill`; its window is in `clip` */
    uint64_t style;             /* stands for transfer functions, halftones and the like */
    unsigned components;        /* of a colour, besides any pattern */
    double colour[4];           /* the first of them: programs read it back to detect separations */
    bool takes_pattern;
    ps_value font, colour_space;
    ps_value pattern; /* that is the colour, or null */
} ps_graphics;

typedef struct {
    ps_object head;
    ps_graphics graphics;
} ps_gstate;

typedef struct {
    ps_clip clip;
    uint32_t outer;
} ps_saved_clip;

typedef struct {
    size_t journal_size, graphics_count;
    uint32_t epoch;
    bool global;
} ps_save;

/* See phrase.h. */
typedef struct {
    uint32_t start; /* in the text; 0 if none is open */
    ps_span last_token, tail;
    size_t operands, first_step; /* the sizes of the stack and the trace before it */
    size_t steps_before_tail;
    unsigned depth;
} ps_phrase;

/* See site.h. The numbers are those of the machine at its start. */
typedef struct {
    bool is_open;
    uint32_t start, path;
    size_t operands, steps, effects;
} ps_clause;

/* The site that is being followed. The numbers are those of the machine at the end of its path. */
typedef struct {
    enum { PS_NO_SITE, PS_BUILDING, PS_PAINTING } phase;
    ps_site site;
    bool has_own_settings; /* the program has redefined an operator that sets a colour or the pen */
    uint32_t last_step;
    uint32_t use; /* that has been painted since the painter last left the stacks as it found them */
    ps_graphics graphics;
    size_t operands, dicts, saves, saved_graphics;
    size_t marks; /* with those of its own paintings */
    uint64_t changes;
} ps_open_site;

typedef struct ps_stream ps_stream;

typedef struct {
    const unsigned char *file;
    ps_trace *trace;
    pare_document *document;
    pare_content_budget content_budget;
    ps_line_counter lines;
    ps_memory memory;

    ps_value *operands;
    size_t count;
    ps_dict *dicts[PS_MAX_DICTS];
    size_t dict_count;
    ps_stream *input, *current_file;
    unsigned depth;
    unsigned unlikely_courses; /* that are running; see guess.h */
    PARE_ARRAY(ps_save) saves;

    ps_graphics graphics;
    PARE_ARRAY(ps_graphics) saved_graphics;
    PARE_ARRAY(ps_origin) origins;
    PARE_ARRAY(ps_saved_clip) saved_clips;
    ps_matrix default_matrix;
    uint32_t page;

    bool follows_paint, is_encapsulated;
    pare_box paper;                  /* that the program has asked for, or zeroed */
    PARE_ARRAY(const char *) layers; /* that are open, each as pare_ps_layer() gives it */
    size_t effects;                  /* operations so far that do more than compute or build a path */
    size_t marks;                    /* paintings so far, of any kind */
    ps_clause clause;
    ps_open_site open_site;

    ps_name *aliases[PS_CLOSE][PS_MAX_ALIASES]; /* names that have stood for each verb */
    uint64_t spelled_at;                        /* the memory's `changes` when the last spelling was made */
    bool spelled_for_procedure;
    ps_phrase phrase;
    PARE_ARRAY(size_t) open_counts;
    unsigned nested_documents;
    bool has_header, has_exact_box;

    int64_t fuel;
    size_t fuelled_to, steps_left, decoded_left, skipped_left;
    pare_buffer scratch;
    bool error_is_placed; /* its operands are back on the stack */
    const char *error_name;
    pare_status failure;
    char cause[200];
    size_t offset; /* of the last token that was run straight from the file */
} ps_machine;

typedef struct ps_operator ps_operator;

/* The traits of an operator. */
enum {
    PS_COMPUTES = 1, /* one number or boolean from its operands */
    PS_BRANCHES = 2,
    PS_REPEATS = 4,
    PS_SELECTS = 8,   /* by an index or a length */
    PS_IS_PLAIN = 16, /* a phrase may use it */
    PS_BUILDS = 32,   /* a path, in a way that no phrase does */
    PS_MARKS = 64     /* the page, and not with the current path */
};

typedef struct {
    const ps_operator *op;
    int variant;
    ps_value in[PS_MAX_ARGUMENTS]; /* taken off the stack, deepest first */
} ps_call;

struct ps_operator {
    const char *name;
    /* A letter for each operand: any `.`, number, integer, boolean, string, array, procedure, dictionary, file. An
     * integer or boolean must be known, and so must a number given as `k`; `u` is an integer that is not negative. */
    const char *operands;
    ps_outcome (*run)(ps_machine *ps, const ps_call *call);
    int variant;
};

/* Each ends with a zeroed entry. */
extern const ps_operator pare_ps_stack_operators[], pare_ps_number_operators[], pare_ps_control_operators[],
    pare_ps_composite_operators[], pare_ps_dict_operators[], pare_ps_file_operators[], pare_ps_image_operators[],
    pare_ps_matrix_operators[], pare_ps_graphics_operators[], pare_ps_path_operators[], pare_ps_paint_operators[],
    pare_ps_clip_operators[], pare_ps_text_operators[];

/* Runs `program`, a part of the document's file, into the empty `trace`; only content streams add their shapes to the
 * document at once. If it stops early, `stop` says where and why. Fails only for want of memory. */
pare_status pare_ps_run_program(pare_document *document, ps_span program, ps_trace *trace, pare_unread *stop);

/* The operators that are simplest to write in PostScript itself. Ends with NULL. */
extern const char *const pare_ps_prelude[];

/* Runs what a file holds. Between the tokens of the input itself, it also collects garbage. */
ps_outcome pare_ps_run_stream(ps_machine *ps, ps_stream *stream);

/* As `exec` does. */
ps_outcome pare_ps_execute(ps_machine *ps, const ps_value *value);

/* The value on the dictionary stack, or NULL; `holder` may be NULL. */
ps_value *pare_ps_look_up(const ps_machine *ps, const ps_value *key, ps_dict **holder);

/* Stores as `put` does, and learns any abbreviation. */
ps_outcome pare_ps_define(ps_machine *ps, ps_dict *dict, ps_value key, ps_value value);

ps_outcome pare_ps_halt(ps_machine *ps, const char *format, ...) __attribute__((format(printf, 2, 3)));
ps_outcome pare_ps_out_of_memory(ps_machine *ps);
ps_outcome pare_ps_unknown(ps_machine *ps);

/* `name` is that of a PostScript error. */
static inline ps_outcome ps_error(ps_machine *ps, const char *name)
{
    ps->error_name = name;
    ps->error_is_placed = false;
    return PS_ERROR;
}

/* Counts work that grows with the size of an operand. */
static inline void ps_charge(ps_machine *ps, size_t work)
{
    ps->fuel -= (int64_t)work;
}

static inline bool ps_has_room(const ps_machine *ps, size_t more)
{
    return ps->count + more <= PS_MAX_OPERANDS;
}

static inline ps_outcome ps_push(ps_machine *ps, ps_value value)
{
    ps->operands[ps->count++] = value;
    return PS_OK;
}

/* 0 is the top. */
static inline ps_value *ps_peek(const ps_machine *ps, size_t depth)
{
    return &ps->operands[ps->count - 1 - depth];
}

static inline bool ps_top_is(const ps_machine *ps, ps_type type)
{
    return ps->count && ps_peek(ps, 0)->type == type;
}

/* Takes `count` numbers off the stack, deepest first; false if they are not there. */
bool pare_ps_pop_numbers(ps_machine *ps, size_t count, ps_value *numbers);

/* The number of operands above the topmost mark, or SIZE_MAX. */
size_t pare_ps_count_to_mark(ps_machine *ps);

/* Notes that the program has looked into a procedure, whose text must then stay. */
ps_outcome pare_ps_freeze(ps_machine *ps, const ps_value *array);

/* If `token`, which means `meaning`, ends a statement, draws that and sets `*drawn`. */
ps_outcome pare_ps_try_statement(ps_machine *ps, const ps_value *token, const ps_value *meaning, bool in_procedure,
                                 bool *drawn);

/* Makes the trace's last spelling the one that holds now. False when memory runs out. */
bool pare_ps_spell(ps_machine *ps, bool in_procedure);

/* Takes note of what a name has been defined as. */
void pare_ps_learn(ps_machine *ps, ps_name *name, const ps_value *meaning);

/* Stands in for `obj` in the prolog of Ghostscript's eps2write and ps2write. */
extern const ps_operator pare_ps_object_reader;

#endif
