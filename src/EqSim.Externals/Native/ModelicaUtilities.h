/* What external C functions may call (section 12.9.6 of the Modelica specification). */
#ifndef MODELICA_UTILITIES_H
#define MODELICA_UTILITIES_H

#include <stdarg.h>
#include <stddef.h>

/* Code that was written against the standard library's versions of this header uses its macros. */
#ifndef MODELICA_NORETURN
#define MODELICA_NORETURN __attribute__((noreturn))
#endif
#ifndef MODELICA_NORETURNATTR
#define MODELICA_NORETURNATTR __attribute__((noreturn))
#endif
#ifndef MODELICA_FORMATATTR_PRINTF
#define MODELICA_FORMATATTR_PRINTF
#endif
#ifndef MODELICA_FORMATATTR_VPRINTF
#define MODELICA_FORMATATTR_VPRINTF
#endif

#ifdef __cplusplus
extern "C" {
#endif

void ModelicaMessage(const char *text);
void ModelicaFormatMessage(const char *format, ...);
void ModelicaVFormatMessage(const char *format, va_list arguments);

void ModelicaWarning(const char *text);
void ModelicaFormatWarning(const char *format, ...);
void ModelicaVFormatWarning(const char *format, va_list arguments);

MODELICA_NORETURN void ModelicaError(const char *text);
MODELICA_NORETURN void ModelicaFormatError(const char *format, ...);
MODELICA_NORETURN void ModelicaVFormatError(const char *format, va_list arguments);

/* For strings that are returned. EqSim frees them. */
char *ModelicaAllocateString(size_t length);
char *ModelicaAllocateStringWithErrorReturn(size_t length);
char *ModelicaDuplicateString(const char *text);
char *ModelicaDuplicateStringWithErrorReturn(const char *text);

#ifdef __cplusplus
}
#endif

#endif
