"""Changes to mypyc's C that make it faster and leave its results alone.

Each one looks for a pattern, and does nothing where that is absent.
"""

import re

# Small functions that run for every event, by class or module. The error handling that mypyc
# adds makes them look too large for the C compiler to inline of its own accord.
INLINED = {
    "_Level": "set add add_for add_as",
    "_Tally": "observe observe_for observe_as observe_from _add",
    "_Buckets": "add",
    "_Counter": "add_for add_as",
    "_Entity": "held take_shared",
    "_Clock": "at exactly_at after is_wait is_tied advance _close_hole",
    "_Line": "_clear",
    "_Stream": "draw",
    "_Formula": "number duration amount truth",
    "_Run": "create dispose type_number _pass_along _is_spent",
    "_Source": "_arrive _emit _schedule _next_time",
    "_WaitingLine": "set_priority start_wait end_wait take count_off _add _set_timers",
    "_ServerPool": "take give_back set_working report refresh _push _pop",
    "_Station": "count_out dispatch _take_in is_full _outside",
    "_SingleStation": "_goes_straight_on _work offer serve_line",
    "_Allocator": "serve_in_turn",
    "_StaffedStation": "_staff_of serve_staff",
    "_Lender": "take_back",
    "_Holding": "note",
    "_Supply": "has_free note_member",
    "_Request": "is_free can_be_granted",
    "_Periods": "period_at",
    "_Handover": "_begin set_off",
    "_Ramp": "present",
    "_Meter": "add",
    "period_buckets": "_first_place _place_of",
    "buckets": "bucket_of",
    "clock": "nearly_whole",
    "ramps": "plus",
    "values": "calculate",
}

# mypyc's own helpers: those that every event uses, and those that only an error reaches.
_PRELUDE = """\
#include <Python.h>
#include <stdbool.h>
#define HOT inline __attribute__((always_inline))
#define COLD __attribute__((cold))
#define FETCH_OBJECT(o) for (int at = 0; at < 160; at += 56) __builtin_prefetch((char *)(o) + at)
#define FETCH_ITEM(kind, owner, vector, index) { \\
    queuewright___##kind##Object *o = (void *)owner; \\
    __builtin_prefetch(o->vector.items - 3); __builtin_prefetch(o->vector.items + o->index); }
HOT PyObject *CPyList_GetItem(PyObject *, size_t);
HOT PyObject *CPyList_GetItemShort(PyObject *, size_t);
HOT PyObject *CPyList_GetItemInt64(PyObject *, int64_t);
HOT bool CPyList_SetItemInt64(PyObject *, int64_t, PyObject *);
HOT size_t CPyTagged_FromFloat(double);
HOT double CPyFloat_Log(double);
COLD void CPy_AddTraceback(const char *, const char *, int, PyObject *);
COLD void CPy_AttributeError(const char *, const char *, const char *, const char *, int,
                             PyObject *);
COLD void CPy_TypeErrorTraceback(const char *, const char *, int, PyObject *, const char *,
                                 PyObject *);
"""

# mypyc marks a number that was never assigned with the value -113 and a bit. For a class that can
# be pickled, it tests for that at every read and write.
_UNSET = (
    r"    if \(unlikely\(\S+ == -113(?:\.0)?\) && !\(.*->bitmap & \d+\)\) \{\n(?: {8}.*\n)+    \}\n"
)
_READ = re.compile(rf"^{_UNSET}(?:(    \w+ = )\w+ == -113(?:\.0)?;\n)?", re.MULTILINE)
_WRITE = re.compile(r"^    if \(.*\) \{\n {8}.*->bitmap \|= \d+;\n    \}\n", re.MULTILINE)
# The bodies of the functions in kernel/prefetch.py. A vec's count of references lies before it.
_BODIES = {
    "object": "FETCH_OBJECT(cpy_r_part);",
    "objects": """
        for (Py_ssize_t n = 0; n < PyList_GET_SIZE(cpy_r_parts); n++)
            FETCH_OBJECT(PyList_GET_ITEM(cpy_r_parts, n));""",
    "batch": "FETCH_ITEM(kernel___buckets___Buckets, cpy_r_buckets, _batch, _batched);",
    "draw": "FETCH_ITEM(kernel___streams___Stream, cpy_r_stream, _buffer, _index);",
    "place": "__builtin_prefetch(((PyListObject *)cpy_r_places)->ob_item + cpy_r_index);",
    "entity": """
        if (cpy_r_index < PyList_GET_SIZE(cpy_r_places))
            FETCH_OBJECT(PyList_GET_ITEM(cpy_r_places, cpy_r_index));""",
}
_ONCE = re.compile(
    r"^(?=\S.*[ *]CPyDef_\w*(?:__top_level__|___configure|___measure|___connect)\(.*\) \{$)",
    re.MULTILINE,
)


def tuned(source: str, has_attributes: bool) -> str:
    """`has_attributes` says whether the C compiler knows GCC's function attributes."""
    source = _without_unset_tests(source)
    if not has_attributes:
        return source
    source = _ONCE.sub("COLD ", _inlined(source))
    for name, body in _BODIES.items():
        opening = rf"^char CPyDef_\w*prefetch___prefetch_{name}\(.*\) \{{$"
        source = re.sub(opening, rf"HOT \g<0> {body}", source, flags=re.MULTILINE)
    return _PRELUDE + source


def _without_unset_tests(source: str) -> str:
    """Reading a number before it is assigned then raises an error only when interpreted."""
    source = _READ.sub(lambda found: f"{found[1]}0;\n" if found[1] else "", source)
    if "->bitmap & " in source:  # a test in an unknown form, which still needs its bit
        return source
    return _WRITE.sub("", source)


def _inlined(source: str) -> str:
    for owner, names in INLINED.items():
        definition = rf"^(?=\S.*[ *]CPyDef_\w*{owner}___({'|'.join(names.split())})\(.*\) \{{$)"
        source, count = re.subn(definition, "HOT ", source, flags=re.MULTILINE)
        if count != len(names.split()):
            raise SystemExit(f"INLINED names a function that {owner} no longer has.")
    return source
