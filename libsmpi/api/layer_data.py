"""Writes the variables of a translating layer, and the `struct layer` that describes its interface."""

import re
from fnmatch import fnmatchcase

from checked_call import definition
from fortran_forms import HANDLE_TYPES
from fortran_header import handle_types, integer_constants
from layer_facts import Facts
from layer_steps import FAMILIES
from table import read_template

ELEMENT_BYTES = 64  # the most that a variable needs
COPIED_BYTES = 2048  # the most that an executable copies of one, and so of those after it
# What an interface is told in place of one of our error classes that it lacks, if not MPI_ERR_OTHER.
NEAREST_ERRORS = {"MPI_ERR_ERRHANDLER": "MPI_ERR_ARG", "MPI_ERR_SESSION": "MPI_ERR_ARG"}
SENTINEL_USES = {"BUFFER": "BOTTOM IN_PLACE", "STATUS": "STATUS_IGNORE STATUSES_IGNORE", "ERRCODES": "ERRCODES_IGNORE",
                 "WEIGHTS": "UNWEIGHTED WEIGHTS_EMPTY", "ARGV": "ARGV_NULL ARGVS_NULL"}
OUR_VALUES = integer_constants()
OUR_NAMES = list(dict.fromkeys(re.findall(r"\bMPI_[A-Z0-9_]+\b(?= [^*])", read_template())))
NOT_A_HANDLE = "PREDEFINED_HANDLE_LIMIT - 1"


def pairs_of(family: str, facts: Facts) -> list[tuple[int, str]]:
    theirs = facts.constants()
    names = [name for name in OUR_NAMES if name != "MPI_ERR_LASTCODE"
             and any(fnmatchcase(name, "MPI_" + each) for each in FAMILIES[family][0].split())]
    pairs = [(theirs[name], name) for name in names if name in theirs]
    if family == "ERROR":
        pairs += [(theirs[NEAREST_ERRORS.get(name, "MPI_ERR_OTHER")], name) for name in names if name not in theirs]
    pairs += [(int(words[0], 0), name) for name, words in facts.section("fortran constants").items() if name in names]
    return pairs


def families(facts: Facts) -> list[str]:
    lines = []
    for family in FAMILIES:
        pairs = [f"{{{value}, (int64_t){name}}}" for value, name in pairs_of(family, facts)]
        if pairs:
            lines.append(f".families[FAMILY_{family}] = {{{len(pairs)}, (const struct pair[]){{{', '.join(pairs)}}}}}")
    return lines


def f08_variables(facts: Facts) -> dict[str, str]:
    """The constants and types of a module are variables too."""
    values = {name: words[0] for name, words in (facts.section("handles") | facts.section("lacking handles")).items()}
    values |= {name: values[words[0]] for name, words in facts.section("synonyms").items()}
    found = {pattern.replace("%", name.lower()): f".integer = (int){value}"
             for name, value in values.items() for pattern in facts.words("f08 constants")}
    for module in facts.words("f08 types"):
        for number, name in enumerate([*HANDLE_TYPES, "MPI_Status"], 1):
            ints = len(facts.words("status")) if name == "MPI_Status" else 1
            description = f".hash = {-number}, .bytes = {ints} * sizeof(int), .copy = copy_{ints}"
            found[f"__{module}_MOD___vtab_{module}_{name.capitalize()}"] = f".type = {{{description}}}"
            found[f"__{module}_MOD___def_init_{module}_{name.capitalize()}"] = ".integer = 0"
    return found


def copier(ints: int) -> str:
    lines = [f"for (int i = 0; i < {ints}; i++)", "    ((int *)to)[i] = ((const int *)from)[i];"]
    return definition(f"void copy_{ints}(const void *from, void *to)", lines, "static")


def variables(facts: Facts) -> dict[str, str]:
    """With their initializers. They are the elements of one array."""
    found: dict[str, str] = {}
    for section in ("handles", "lacking handles"):
        for name, words in facts.section(section).items():
            ours = OUR_VALUES[name] if section == "handles" else NOT_A_HANDLE
            found |= {symbol: f".object = {{1, {ours}, (enum object_kind)OBJECT_OF_LAYER, 0}}" for symbol in words[1:]}
    found |= {place.split("+")[0]: ".integer = 0" for places in facts.section("sentinels").values() for place in places}
    found |= {name: f".pointer = {words[0]}" for name, words in facts.section("variables").items()}
    return found | f08_variables(facts)


def variable(symbol: str, symbols: list[str]) -> str:
    return f'{{.name = "{symbol}", .original = &variables[{symbols.index(symbol)}]}}'


def sentinels(facts: Facts, symbols: list[str]) -> list[str]:
    lines = []
    for use, names in SENTINEL_USES.items():
        rows = []
        for name in names.split():
            for place in facts.section("sentinels")["MPI_" + name]:
                symbol, _, offset = place.partition("+")
                ours = f"offsetof(struct sentinels, {name.lower()})"
                rows.append(f"{{{variable(symbol, symbols)}, {offset or 0}, {ours}}}")
        lines.append(f".sentinels[USE_{use}] = {{{', '.join(rows)}}}")
    return lines


def handles(facts: Facts, symbols: list[str]) -> list[str]:
    """The null handle of each type comes first, and stands for those of ours that the interface lacks."""
    types, values = handle_types(), OUR_VALUES
    rows = ["{0}"]
    by_place: dict[str, int] = {}
    by_ours: dict[int, int] = {}
    for name, words in facts.section("handles").items():
        integer = int(words[0], 0)
        by_place.setdefault(f"[HANDLE_{types[name][4:].upper()}][PLACE_OF({integer})]", len(rows))
        by_ours.setdefault(values[name], len(rows))
        rows.append(f"{{(int32_t){integer}, {values[name]}, {variable(words[1], symbols) if words[1:] else '{0}'}}}")
    for name, c_type in types.items():
        by_ours.setdefault(values[name], by_ours.get(values[c_type.upper() + "_NULL"], 0))
    return [f".predefined = (struct predefined[]){{{', '.join(rows)}}}",
            *(f".by_place{place} = {row}" for place, row in by_place.items()),
            *(f".by_ours[{ours}] = {row}" for ours, row in by_ours.items())]


def status_layout(facts: Facts) -> str:
    ints = facts.words("status")
    is_shared = "count_and_cancelled" in ints
    fields = ["MPI_SOURCE", "MPI_TAG", "MPI_ERROR", "count", "count_and_cancelled" if is_shared else "cancelled"]
    return f"{{{len(ints)}, {', '.join(str(ints.index(field)) for field in fields)}, {str(is_shared).lower()}}}"


def layer_data(facts: Facts) -> list[str]:
    constants = facts.constants()
    if constants["MPI_UNDEFINED"] != OUR_VALUES["MPI_UNDEFINED"]:
        raise SystemExit("error: no step translates MPI_UNDEFINED, so an interface must have our value for it")
    initializers = variables(facts)
    symbols = list(initializers)
    fields = [
        f".dialect = {{.bsend_overhead = {constants['MPI_BSEND_OVERHEAD']}, "
        f".default_darg = {constants['MPI_DISTRIBUTE_DFLT_DARG']}, "
        f".thread_safe = {constants.get('MPI_T_CB_REQUIRE_THREAD_SAFE', 0)}}}",
        f'.name = "{" ".join(facts.words("name"))}"',
        f".version = {constants['MPI_VERSION']}, .subversion = {constants['MPI_SUBVERSION']}",
        f".last_error_code = {constants['MPI_ERR_LASTCODE']}",
        f".status_ignore = {constants['MPI_STATUS_IGNORE']}, .status = {status_layout(facts)}",
        f".has_integer_handles = {str(not facts.section('handles')['MPI_COMM_WORLD'][1:]).lower()}",
        f".objects = &variables[0].object, .object_bytes = {len(symbols)} * sizeof variables[0]",
        *families(facts), *sentinels(facts, symbols), *handles(facts, symbols),
    ]
    return [
        *(f"#define THEIR_{name} {value}" for name, value in constants.items() if name.startswith("MPI_MAX_")),
        copier(1), copier(len(facts.words("status"))),
        "static union { struct object object; int integer; const void *pointer; struct type_description type;",
        f"    char room[{ELEMENT_BYTES}]; }}",
        f"    variables[{len(symbols) + COPIED_BYTES // ELEMENT_BYTES}] __attribute__((used)) = {{",
        *(f"    {{{initializer}}}," for initializer in initializers.values()), "};",
        *(f'EXPORT_VARIABLE("{symbol}", {place * ELEMENT_BYTES});' for place, symbol in enumerate(symbols)),
        "static struct layer layer = {", *(f"    {field}," for field in fields), "};",
    ]
