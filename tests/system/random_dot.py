"""Writes seeded random DOT texts, and keeps account of the graph that each stands for."""

import itertools

# A name, and the ways to write it. Edges only go down this list, so there is no cycle.
NAMES = [("a", ["a", '"a"', "<a>"]), ("7", ["7", '"7"']), ("-1.5", ["-1.5", '"-1.5"']), ("node", ['"node"']),
         ("two words", ['"two words"', '"two" + " words"', '"two \\\nwords"']), ("étape_2", ["étape_2", '"étape_2"']),
         ('say "x"', [r'"say \"x\""', '<say "x">']), ("a->b", ['"a->b"']), ("A", ["A", "A:port", 'A:"p":ne']),
         ("x//y", ['"x//y"']), ("edges", ["edges"]), ("{;}", ['"{;}"'])]
SIZES = [(0, "0"), (12, "12"), (0.5, ".5"), (2e9, '"2e9"'), (1500, '"1.5E+3"'), (3.25, '"3.250000"')]
GAPS = [" "] * 8 + ["\n", "\t", " /* a -> b */ ", " // [size=1]\n", "\n# 1 \"file\"\n"]
DECORATION = [["color", "=", "red"], ["label", "=", '"size=3]"'], ["label", "=", "<<b>x</b>>"]]


class RandomDot:
    """`text` stands for `tasks`, which has [flops, alpha] by name, and `edges`, which has bytes by (from, to)."""

    def __init__(self, rng):
        self.rng, self.tasks, self.edges = rng, {}, {}
        self.is_strict = rng.random() < 0.3
        self.words = ["strict"] * self.is_strict + [rng.choice(["digraph", "DiGraph"]), rng.choice(["", "G", '"a b"'])]
        self.block(NAMES, {"node": {}, "edge": {}}, depth=0)
        self.text = "".join(word + rng.choice(GAPS) for word in self.words)

    def attributes(self, least):
        found = {}
        for _ in range(self.rng.randint(least, 2)):
            self.words.append("[")
            for key in self.rng.choices(["size", "alpha", None], k=self.rng.randint(0, 3)):
                if key:
                    value, written = self.rng.choice(SIZES)
                    found[key] = value if key == "size" else written.strip('"')
                self.words += [key, "=", written] if key else self.rng.choice(DECORATION)
                self.words.append(self.rng.choice(["", ",", ";"]))
            self.words.append("]")
        return found

    def nodes(self, names, defaults):
        chosen = self.rng.choices(names, k=self.rng.choice([1, 1, 2]))
        self.words.append(" , ".join(self.rng.choice(spellings) for _, spellings in chosen))
        for name, _ in chosen:
            self.tasks.setdefault(name, [defaults["node"].get("size", 0), defaults["node"].get("alpha", "-")])
        return [name for name, _ in chosen]

    def subgraph(self, names, defaults, depth):
        self.words += self.rng.choice([[], ["subgraph"], ["SUBGRAPH", f"s{len(self.words)}"]])
        return self.block(names, dict(defaults), depth + 1)

    def chain(self, names, defaults, depth):
        cuts = sorted(self.rng.sample(range(1, len(names)), min(self.rng.randint(1, 2), len(names) - 1)))
        groups = []
        for first, end in zip([0, *cuts], [*cuts, len(names)]):
            self.words += ["->"] * bool(groups)
            is_subgraph = depth < 3 and self.rng.random() < 0.3
            part = names[first:end]
            groups.append(set(self.subgraph(part, defaults, depth) if is_subgraph else self.nodes(part, defaults)))
        own = self.attributes(0)
        size = {**defaults["edge"], **own}.get("size", 0)
        for before, after in zip(groups, groups[1:]):
            for pair in itertools.product(before, after):
                if pair not in self.edges or ("size" in own if self.is_strict else self.edges[pair] == 0):
                    self.edges[pair] = size
        return set().union(*groups)

    def statement(self, names, defaults, depth):
        kind = self.rng.choice(["nodes", "nodes", "chain", "chain", "node", "edge", "graph", "setting", "subgraph"])
        if kind == "chain" and len(names) > 1:
            return self.chain(names, defaults, depth)
        if kind == "subgraph" and depth < 3:
            return self.subgraph(names, defaults, depth)
        if kind == "setting":
            self.words += ["size", "=", '"7,7"']
            return []
        if kind in ("node", "edge", "graph"):
            self.words.append(kind)
            defaults[kind] = {**defaults.get(kind, {}), **self.attributes(1)}
            return []
        mentioned = self.nodes(names, defaults)
        own = self.attributes(0)
        for name in mentioned:
            self.tasks[name] = [own.get("size", self.tasks[name][0]), own.get("alpha", self.tasks[name][1])]
        return mentioned

    def block(self, names, defaults, depth):
        self.words.append("{")
        mentioned = set(self.nodes(names, defaults) if depth == 0 else [])
        for _ in range(self.rng.randint(0, 3) if depth else 15):
            mentioned.update(self.statement(names, defaults, depth))
            self.words.append(self.rng.choice(["", ";"]))
        self.words.append("}")
        return mentioned
