"""Draws curves as SVG, in panels whose scale is logarithmic across and starts at zero upwards."""

import math
from html import escape

Curve = dict[int, float]
WIDTH, HEIGHT, MARGIN, TOP = 340, 220, 70, 40
COLOURS = ["#0072b2", "#d55e00"]
STYLE = "text{font:12px sans-serif}.grid{stroke:#ddd}polyline{fill:none;stroke-width:2}"


def panel(title: str, across_name: str, curves: dict[str, Curve]) -> list[str]:
    places = sorted({place for curve in curves.values() for place in curve})
    highest = max(value for curve in curves.values() for value in curve.values())
    decade = 10 ** math.floor(math.log10(highest / 5))
    step = next(factor * decade for factor in (1, 2, 5, 10) if 5 * factor * decade >= highest)
    steps = math.ceil(highest / step)

    def across(place: int) -> str:
        return f"{WIDTH * math.log(place / places[0]) / math.log(places[-1] / places[0]):.1f}"

    def down(value: float) -> str:
        return f"{HEIGHT * (1 - value / (steps * step)):.1f}"

    lines = [f"<text x='{WIDTH / 2}' y='-16' text-anchor='middle'>{escape(title)}</text>",
             f"<text x='{WIDTH / 2}' y='{HEIGHT + 36}' text-anchor='middle'>{escape(across_name)}</text>"]
    lines += [f"<path class='grid' d='M{across(place)} 0V{HEIGHT}'/>"
              f"<text x='{across(place)}' y='{HEIGHT + 18}' text-anchor='middle'>{place:,}</text>" for place in places]
    lines += [f"<path class='grid' d='M0 {down(value)}H{WIDTH}'/>"
              f"<text x='-6' y='{down(value)}' dy='4' text-anchor='end'>{value:,g}</text>"
              for value in (index * step for index in range(steps + 1))]
    for row, (colour, (name, curve)) in enumerate(zip(COLOURS, curves.items())):
        points = " ".join(f"{across(place)},{down(value)}" for place, value in curve.items())
        lines += [f"<polyline stroke='{colour}' points='{points}'/>",
                  f"<text x='{WIDTH - 6}' y='{HEIGHT - 8 - 16 * (len(curves) - 1 - row)}' text-anchor='end' "
                  f"fill='{colour}'>{escape(name)}</text>"]
    return lines


def draw(across_name: str, panels: dict[str, dict[str, Curve]]) -> str:
    lines = [f"<svg xmlns='http://www.w3.org/2000/svg' width='{len(panels) * (WIDTH + MARGIN) + MARGIN // 2}' "
             f"height='{TOP + HEIGHT + 50}'>", f"<style>{STYLE}</style><rect width='100%' height='100%' fill='white'/>"]
    for index, (title, curves) in enumerate(panels.items()):
        lines += [f"<g transform='translate({MARGIN + index * (WIDTH + MARGIN)} {TOP})'>",
                  *panel(title, across_name, curves), "</g>"]
    return "\n".join([*lines, "</svg>", ""])
