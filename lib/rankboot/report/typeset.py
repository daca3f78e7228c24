"""Turn Markdown into HTML, with formulas drawn as SVG so that a page needs no script and no network."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

import ziamath
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from ziamath.tex import tex2mml

EM = 20  # the font size at which formulas are laid out; they are then sized in em
# A browser may break a line on either side of a picture, which would strand a formula's comma or bracket.
_PUNCTUATED_FORMULA = re.compile(r'\(?<span class="math inline">.*?</span>[-.,;:?)’]*')


@dataclass(frozen=True)
class Heading:
    """An entry of the table of contents."""

    level: int
    anchor: str
    html: str


class Typesetter:
    """Renders the Markdown of one page, collecting its headings and the glyphs that its formulas share."""

    def __init__(self) -> None:
        self.headings: list[Heading] = []
        self._glyphs: dict[str, str] = {}
        self._formulas: dict[tuple[str, bool], str] = {}
        self._markdown = MarkdownIt("commonmark", {"html": False, "typographer": True}).enable(["table", "smartquotes"])
        self._markdown.use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=self._formula)

    def render(self, text: str) -> str:
        """Render a piece of Markdown."""
        tokens = self._markdown.parse(text.replace(" ± ", "\xa0±\xa0"))
        renderer, options = self._markdown.renderer, self._markdown.options
        for i, token in enumerate(tokens):
            if token.type == "heading_open":
                anchor = self._anchor(tokens[i + 1].content)
                token.attrSet("id", anchor)
                self.headings.append(Heading(int(token.tag[1]), anchor, renderer.render([tokens[i + 1]], options, {})))
        page = _PUNCTUATED_FORMULA.sub(r'<span class="unbroken">\g<0></span>', renderer.render(tokens, options, {}))
        return page.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>")

    def glyphs(self) -> str:
        """Return the outlines that the rendered formulas refer to."""
        return f'<svg class="glyphs" aria-hidden="true">{"".join(self._glyphs.values())}</svg>'

    def _anchor(self, title: str) -> str:
        anchor = re.sub(r"\W+", "-", title.lower()).strip("-")
        taken = {heading.anchor for heading in self.headings}
        return f"{anchor}-{len(taken)}" if anchor in taken else anchor

    def _formula(self, tex: str, options: Mapping[str, Any]) -> str:
        display = bool(options["display_mode"])
        if (tex, display) not in self._formulas:
            tag = re.search(r"\\tag\{([^}]*)\}", tex)
            drawn = self._draw(" ".join((tex.replace(tag[0], "") if tag else tex).split()), display)
            number = f'<span class="tag">({html.escape(tag[1])})</span>' if tag else ""
            self._formulas[tex, display] = f'<span class="scroll">{drawn}</span>{number}' if display else drawn
        return self._formulas[tex, display]

    def _draw(self, tex: str, display: bool) -> str:
        try:
            formula = ziamath.Math(_mathml(tex, display), size=EM)
            svg = formula.svgxml()
        except Exception as error:
            raise ValueError(f"Cannot typeset ${tex}$: {error!r}") from error
        if unknown := re.search(r"\\[A-Za-z]+", "".join(formula.mathml.itertext())):
            raise ValueError(f"Cannot typeset ${tex}$: {unknown[0]} is not a known command.")
        for parent in list(svg.iter()):
            for symbol in parent.findall("symbol"):
                self._glyphs.setdefault(symbol.attrib["id"], ElementTree.tostring(symbol, encoding="unicode"))
                parent.remove(symbol)
        _, top, width, height = map(float, svg.attrib["viewBox"].split())
        size = f"width:{width / EM:.3f}em;height:{height / EM:.3f}em;vertical-align:{-(top + height) / EM:.3f}em"
        svg.attrib = {"viewBox": svg.attrib["viewBox"], "style": size, "role": "img", "aria-label": tex}
        return ElementTree.tostring(svg, encoding="unicode")


def _mathml(tex: str, display: bool) -> str:
    """Convert TeX, and stop ziamath from stretching hats, sums and integrals to the size of their neighbours."""
    mathml = tex2mml(tex, inline=not display).replace("<math ", '<math mathcolor="currentColor" ', 1)
    mathml = mathml.replace("<mo>&#x00302;</mo>", '<mi mathvariant="normal">&#x00302;</mi>')
    if not display:  # at text size, an integral sign passes for an f
        mathml = mathml.replace("<mo>&#x0222B;", '<mo stretchy="false" mathsize="27px">&#x0222B;')
    return re.sub(r"<mo>(&#x0(?:2211|220F|222B);)", r'<mo stretchy="false">\1', mathml)
