/* capstate's annotations. They expand to nothing unless the capstate plugin is loaded.
 *
 *     typedef struct STATES(Closed, Open) file file;
 *
 *     file *file_new(const char *name) FRESH(return, Closed);
 *     int file_open(file *f) WHEN(return == 0, CAP(f, Closed -> Open));
 *     void file_free(file *f) CAP(f, Closed) KILL(f);
 *
 * Each macro has a short name and a CS_ name. A short name that is defined already is left alone, and
 * CAPSTATE_NO_SHORT_NAMES leaves them all out. This file may be copied into any project (MIT licence).
 */
#ifndef CAPSTATE_H
#define CAPSTATE_H

#if defined(__CAPSTATE__) && !defined(__cplusplus)
#define CAPSTATE_CLAUSE(text) __attribute__((annotate("capstate:" text)))
#else
#define CAPSTATE_CLAUSE(text)
#endif

/* Every macro quotes its own arguments: passing them on to another would expand the macros in them.
 * PROTOCOL declares a tag that nothing defines, so that its semicolon is legal and no code comes of it. */
#define CS_STATES(...) CAPSTATE_CLAUSE("STATES(" #__VA_ARGS__ ")")
#define CS_FINAL(...) CAPSTATE_CLAUSE("FINAL(" #__VA_ARGS__ ")")
#define CS_DUALS(...) CAPSTATE_CLAUSE("DUALS(" #__VA_ARGS__ ")")
#define CS_CAP(...) CAPSTATE_CLAUSE("CAP(" #__VA_ARGS__ ")")
#define CS_KILL(...) CAPSTATE_CLAUSE("KILL(" #__VA_ARGS__ ")")
#define CS_FRESH(...) CAPSTATE_CLAUSE("FRESH(" #__VA_ARGS__ ")")
#define CS_KILLED_BY(...) CAPSTATE_CLAUSE("KILLED_BY(" #__VA_ARGS__ ")")
#define CS_RETAIN(...) CAPSTATE_CLAUSE("RETAIN(" #__VA_ARGS__ ")")
#define CS_SAME(...) CAPSTATE_CLAUSE("SAME(" #__VA_ARGS__ ")")
#define CS_REACHES(...) CAPSTATE_CLAUSE("REACHES(" #__VA_ARGS__ ")")
#define CS_HOLDS(...) CAPSTATE_CLAUSE("HOLDS(" #__VA_ARGS__ ")")
#define CS_OWNS(...) CAPSTATE_CLAUSE("OWNS(" #__VA_ARGS__ ")")
#define CS_FROM(...) CAPSTATE_CLAUSE("FROM(" #__VA_ARGS__ ")")
#define CS_SEPARATE(...) CAPSTATE_CLAUSE("SEPARATE(" #__VA_ARGS__ ")")
#define CS_SCOPED(...) CAPSTATE_CLAUSE("SCOPED(" #__VA_ARGS__ ")")
#define CS_WHEN(...) CAPSTATE_CLAUSE("WHEN(" #__VA_ARGS__ ")")
#define CS_IS(...) CAPSTATE_CLAUSE("IS(" #__VA_ARGS__ ")")
#define CS_ASSUME(...) CAPSTATE_CLAUSE("ASSUME(" #__VA_ARGS__ ")")
#define CS_EFFECTS(...) CAPSTATE_CLAUSE("EFFECTS(" #__VA_ARGS__ ")")
#define CS_CALLS(...) CAPSTATE_CLAUSE("CALLS(" #__VA_ARGS__ ")")
#define CS_PARALLEL(...) CAPSTATE_CLAUSE("PARALLEL(" #__VA_ARGS__ ")")
#define CS_PROTOCOL(...) struct CAPSTATE_CLAUSE("PROTOCOL(" #__VA_ARGS__ ")") capstate_protocol
#define CS_PURE CAPSTATE_CLAUSE("PURE")
#define CS_TRUSTED CAPSTATE_CLAUSE("TRUSTED")

#ifndef CAPSTATE_NO_SHORT_NAMES
#ifndef STATES
#define STATES(...) CAPSTATE_CLAUSE("STATES(" #__VA_ARGS__ ")")
#endif
#ifndef FINAL
#define FINAL(...) CAPSTATE_CLAUSE("FINAL(" #__VA_ARGS__ ")")
#endif
#ifndef DUALS
#define DUALS(...) CAPSTATE_CLAUSE("DUALS(" #__VA_ARGS__ ")")
#endif
#ifndef CAP
#define CAP(...) CAPSTATE_CLAUSE("CAP(" #__VA_ARGS__ ")")
#endif
#ifndef KILL
#define KILL(...) CAPSTATE_CLAUSE("KILL(" #__VA_ARGS__ ")")
#endif
#ifndef FRESH
#define FRESH(...) CAPSTATE_CLAUSE("FRESH(" #__VA_ARGS__ ")")
#endif
#ifndef KILLED_BY
#define KILLED_BY(...) CAPSTATE_CLAUSE("KILLED_BY(" #__VA_ARGS__ ")")
#endif
#ifndef RETAIN
#define RETAIN(...) CAPSTATE_CLAUSE("RETAIN(" #__VA_ARGS__ ")")
#endif
#ifndef SAME
#define SAME(...) CAPSTATE_CLAUSE("SAME(" #__VA_ARGS__ ")")
#endif
#ifndef REACHES
#define REACHES(...) CAPSTATE_CLAUSE("REACHES(" #__VA_ARGS__ ")")
#endif
#ifndef HOLDS
#define HOLDS(...) CAPSTATE_CLAUSE("HOLDS(" #__VA_ARGS__ ")")
#endif
#ifndef OWNS
#define OWNS(...) CAPSTATE_CLAUSE("OWNS(" #__VA_ARGS__ ")")
#endif
#ifndef FROM
#define FROM(...) CAPSTATE_CLAUSE("FROM(" #__VA_ARGS__ ")")
#endif
#ifndef SEPARATE
#define SEPARATE(...) CAPSTATE_CLAUSE("SEPARATE(" #__VA_ARGS__ ")")
#endif
#ifndef SCOPED
#define SCOPED(...) CAPSTATE_CLAUSE("SCOPED(" #__VA_ARGS__ ")")
#endif
#ifndef WHEN
#define WHEN(...) CAPSTATE_CLAUSE("WHEN(" #__VA_ARGS__ ")")
#endif
#ifndef IS
#define IS(...) CAPSTATE_CLAUSE("IS(" #__VA_ARGS__ ")")
#endif
#ifndef ASSUME
#define ASSUME(...) CAPSTATE_CLAUSE("ASSUME(" #__VA_ARGS__ ")")
#endif
#ifndef EFFECTS
#define EFFECTS(...) CAPSTATE_CLAUSE("EFFECTS(" #__VA_ARGS__ ")")
#endif
#ifndef CALLS
#define CALLS(...) CAPSTATE_CLAUSE("CALLS(" #__VA_ARGS__ ")")
#endif
#ifndef PARALLEL
#define PARALLEL(...) CAPSTATE_CLAUSE("PARALLEL(" #__VA_ARGS__ ")")
#endif
#ifndef PROTOCOL
#define PROTOCOL(...) struct CAPSTATE_CLAUSE("PROTOCOL(" #__VA_ARGS__ ")") capstate_protocol
#endif
#ifndef PURE
#define PURE CS_PURE
#endif
#ifndef TRUSTED
#define TRUSTED CS_TRUSTED
#endif
#endif

#endif
