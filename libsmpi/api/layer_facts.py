"""Reads the facts of a binary interface, from its file in libsmpi/abi/facts.

[interface]         its name; the ints of a status; whether it has the large-count calls; and how mpi_f08 is compiled:
                    whether buffers come with descriptors, which modules have its types, and the symbols of its
                    handles, with % for the name
[constants]         their values in C
[fortran constants] the values of those that differ in Fortran
[handles]           the integer of each, and then the variable whose address it is in C, if it is one
[lacking handles]   likewise, for those that we lack: a program may name them, but not use them
[synonyms]          other names of handles
[sentinels]         the variables whose addresses they are in Fortran, each with any offset; mpi_f08's come last
[variables]         other variables, each with what its first word holds
[functions]         for a function of libsmpi's that needs no translation, its names
[calls]             `names` lists the calls of our table that it has
[aliases]           other names of calls of our table: in all languages, or as a procedure of a module

A section "later ..." adds what newer releases have, under the same name of the library.
Braces in a value stand for several words, as in the shell.
"""

import re
from configparser import ConfigParser
from dataclasses import dataclass

from table import HERE, Call

FOLDER = HERE.parent / "abi" / "facts"


def expanded(word: str) -> list[str]:
    braces = re.search(r"\{([^{}]*)\}", word)
    if not braces:
        return [word]
    first, dots, last = braces[1].partition("..")
    choices = [str(number) for number in range(int(first), int(last) + 1)] if dots else braces[1].split(",")
    words = (each for choice in choices for each in expanded(word[:braces.start()] + choice + word[braces.end():]))
    return list(dict.fromkeys(words))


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
                found[key] = found.get(key, []) + [each for word in words.split() for each in expanded(word)]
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


def read_facts(interface: str, with_later: bool = True) -> Facts:
    parser = Parser(delimiters="=", interpolation=None)
    parser.read_string((FOLDER / f"{interface}.ini").read_text(encoding="utf-8"))
    return Facts(parser, with_later)
