/* One copy serves all external functions of a process, so that their libraries agree on where an error goes. */
#include "ModelicaUtilities.h"

#include <fcntl.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct allocation {
    struct allocation *next;
    char text[];
};

/* Each entry of the log is M, W or E for its kind, and its text with a closing zero. An empty entry ends the log. */
static _Thread_local char *entries;
static _Thread_local size_t used;
static _Thread_local int lacks_memory;
static _Thread_local jmp_buf way_out;
static _Thread_local struct allocation *allocations;
static _Thread_local void (*opening)(const char *path, int changes);

static void record(char kind, const char *format, va_list arguments) {
    va_list measured;
    va_copy(measured, arguments);
    int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    char *grown = length < 0 ? NULL : realloc(entries, used + (size_t)length + 3);
    if (!grown) {
        lacks_memory = 1;
        return;
    }
    entries = grown;
    entries[used] = kind;
    vsnprintf(entries + used + 1, (size_t)length + 1, format, arguments);
    used += strlen(entries + used) + 1;
    entries[used] = 0;
}

/* Makes one call, and gives its log, or null if that is empty. The log and the strings of the call before are freed first. */
const char *eqsim_guard(void (*call)(void **), void **slots, void (*watch)(const char *, int)) {
    while (allocations) {
        struct allocation *next = allocations->next;
        free(allocations);
        allocations = next;
    }
    free(entries);
    entries = NULL;
    used = 0;
    lacks_memory = 0;
    opening = watch;
    if (!setjmp(way_out)) {
        call(slots);
    }
    opening = NULL;
    return lacks_memory ? "EA message of an external function could not be formatted.\0" : entries;
}

#define DEFINE_REPORTS(Name, kind, then)                                 \
    void ModelicaVFormat##Name(const char *format, va_list arguments) { \
        record(kind, format, arguments);                                 \
        then;                                                            \
    }                                                                    \
    void ModelicaFormat##Name(const char *format, ...) {                 \
        va_list arguments;                                               \
        va_start(arguments, format);                                     \
        ModelicaVFormat##Name(format, arguments);                        \
        va_end(arguments);                                               \
    }                                                                    \
    void Modelica##Name(const char *text) { ModelicaFormat##Name("%s", text); }

DEFINE_REPORTS(Message, 'M', return)
DEFINE_REPORTS(Warning, 'W', return)
DEFINE_REPORTS(Error, 'E', longjmp(way_out, 1))

static char *required(char *text) {
    if (!text) {
        ModelicaError("There is no memory for a string.");
    }
    return text;
}

char *ModelicaAllocateStringWithErrorReturn(size_t length) {
    struct allocation *added = calloc(1, sizeof *added + length + 1);
    if (!added) {
        return NULL;
    }
    added->next = allocations;
    allocations = added;
    return added->text;
}

char *ModelicaDuplicateStringWithErrorReturn(const char *text) {
    char *copy = ModelicaAllocateStringWithErrorReturn(strlen(text));
    return copy ? strcpy(copy, text) : NULL;
}

char *ModelicaAllocateString(size_t length) { return required(ModelicaAllocateStringWithErrorReturn(length)); }

char *ModelicaDuplicateString(const char *text) { return required(ModelicaDuplicateStringWithErrorReturn(text)); }

#ifdef __linux__
/* The linker sends a model's calls of fopen and open here, so that a sweep learns which files it depends on. */
#define DEFINE_OPENING(suffix)                                             \
    FILE *__wrap_fopen##suffix(const char *path, const char *mode) {       \
        if (opening) {                                                     \
            opening(path, strpbrk(mode, "wa+") != NULL);                   \
        }                                                                  \
        return fopen(path, mode);                                          \
    }                                                                      \
    int __wrap_open##suffix(const char *path, int flags, unsigned mode) {  \
        if (opening) {                                                     \
            opening(path, (flags & O_ACCMODE) != O_RDONLY);                \
        }                                                                  \
        return open(path, flags, mode);                                    \
    }

DEFINE_OPENING()
DEFINE_OPENING(64)
#endif
