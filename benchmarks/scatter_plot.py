"""Draws predicted against measured times as SVG, in one panel for each simulator."""

import math
from html import escape

Times = dict[str, float]
SIDE, MARGIN, TOP = 260, 60, 40
STYLE = ("text{font:12px sans-serif;fill:#333}.grid{stroke:#ddd}.frame{fill:none;stroke:#888}"
         ".band{fill:#0072b2;opacity:.15}circle{fill:#0072b2;opacity:.7}")


def panel(title: str, measured: Times, predicted: Times, least: int, most: int) -> list[str]:
    def across(seconds: float) -> float:
        return SIDE * min(1, max(0, (math.log10(seconds) - least) / (most - least)))

    lines = [f"<text x='{SIDE / 2}' y='-12' text-anchor='middle'>{escape(title)}</text>"]
    for power in range(least, most + 1):
        at = across(10.0 ** power)
        label = f"{10.0 ** power:g} s"
        lines += [f"<path class='grid' d='M{at:.1f} 0V{SIDE}M0 {SIDE - at:.1f}H{SIDE}'/>",
                  f"<text x='{at:.1f}' y='{SIDE + 16}' text-anchor='middle'>{label}</text>",
                  f"<text x='-5' y='{SIDE - at + 4:.1f}' text-anchor='end'>{label}</text>"]
    band = SIDE * math.log10(1.1) / (most - least)
    lines += [f"<path class='band' d='M0 {SIDE}h{band:.1f}L{SIDE} {band:.1f}V0h-{band:.1f}L0 {SIDE - band:.1f}Z'/>",
              f"<rect class='frame' width='{SIDE}' height='{SIDE}'/>"]
    return lines + [f"<circle cx='{across(seconds):.1f}' cy='{SIDE - across(predicted[case]):.1f}' r='2.5'/>"
                    for case, seconds in measured.items() if case in predicted]


def draw(measured: Times, predictions: dict[str, Times]) -> str:
    least = math.floor(math.log10(min(measured.values())))
    most = math.ceil(math.log10(max(measured.values())))
    width, height = len(predictions) * (SIDE + MARGIN) + MARGIN // 2, TOP + SIDE + 50
    lines = [f"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}'>", f"<style>{STYLE}</style>",
             "<rect width='100%' height='100%' fill='white'/>",
             f"<text x='{width / 2}' y='{height - 10}' text-anchor='middle'>Predicted time (up) against measured time "
             "(across). The band is 10% either way.</text>"]
    for index, (title, predicted) in enumerate(predictions.items()):
        lines += [f"<g transform='translate({MARGIN + index * (SIDE + MARGIN)} {TOP})'>",
                  *panel(title, measured, predicted, least, most), "</g>"]
    return "\n".join([*lines, "</svg>", ""])
