"""Reads the facts of a binary interface, from its file in libsmpi/abi/facts.

[interface]         its name; the ints of a status; whether it has the large-count calls; and how mpi_f08 is compiled:
                    whether buffers come with descriptors, and the patterns of the symbols of its modules
[constants]         their values in C
[fortran constants] the values of those that differ in Fortran
[handles]           the integer of each, and then the variable whose address it is in C, if it is one
[lacking handles]   likewise, for those that we lack: a program may name them, but not use them
[sentinels]         the variables whose addresses they are in Fortran, each with any offset; mpi_f08's come last
[variables]         other variables, each with what its first word holds
[functions]         for a function of libsmpi's that needs no translation, its names
[calls]             `names` lists the calls of our table that it has
[aliases]           other names of calls of our table

A section "later ..." adds what newer releases have, under the same name of the library.
"""

from configparser import ConfigParser
from dataclasses import dataclass
from pathlib import Path

from table import HERE, Call

FOLDER = HERE.parent / "abi" / "facts"


class Parser(ConfigParser):
    def optionxform(self, optionstr: str) -> str:
        return optionstr


@dataclass(frozen=True)
class Facts:
    parser: Parser
    with_later: bool

    def section(self, name: str) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for title in [name] + ["later " + name] * self.with_later:
            for key, words in self.parser.items(title) if title in self.parser else []:
                found[key] = found.get(key, []) + words.split()
        return found

    def words(self, key: str) -> list[str]:
        return self.section("interface").get(key, [])

    def constants(self) -> dict[str, int]:
        return {name: int(words[0], 0) for name, words in self.section("constants").items()}

    def calls(self, table: list[Call]) -> list[Call]:
        names = set(self.section("calls")["names"])
        if self.words("large calls") == ["yes"]:
            names |= {name + "_c" for name in names}
        return [call for call in table if call.name in names]


def read_facts(path: Path, with_later: bool = True) -> Facts:
    parser = Parser(delimiters="=", interpolation=None)
    parser.read_string(path.read_text(encoding="utf-8"))
    return Facts(parser, with_later)
