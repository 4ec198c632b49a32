"""Set text as a textbook does: `mu_s^0.25` is an italic μ, a subscript s and a superscript 0.25.

A constant cell takes the runs as rich text. A formula's result cannot be rich, so it gets Unicode's small letters.
"""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple


class Level(Enum):
    BASE = auto()
    BELOW = auto()
    ABOVE = auto()


class Run(NamedTuple):
    text: str
    level: Level = Level.BASE
    italic: bool = False
    bold: bool = False


_GREEK = {"rho": "ρ", "mu": "μ", "nu": "ν", "beta": "β", "delta": "δ", "theta": "θ", "lambda": "λ", "tau": "τ"}
_BASES = _GREEK | {"eps": "ε", "eta": "η", "abs": "α", "dT": "ΔT"}
_DIMENSIONLESS_GROUPS = ("Re", "Pr", "Nu", "Ra", "Pe", "St", "Bi")
_LONGEST_SYMBOL = 2  # letters, as in Re; a longer name with no subscript is a word
# The names whose symbol does not follow from their spelling.
_SYMBOLS = {
    "C_fit": "C",
    "C_ratio": "C_r",
    "C_isoflux": "C_q",
    "C_isothermal": "C_T",
    "Cd_chart": "C_D,chart",
    "Cd_curve": "C_D",
    "Cd_drop": "C_D",
    "Cd_total": "C_D",
    "Cf_avg": "C_f",
    "Cf_x": "C_f,x",
    "F_drag": "F_D",
    "L_line": "L",
    "NTU_coil": "NTU_all",
    "Nu_isoflux": "Nu_q",
    "Nu_isothermal": "Nu_T",
    "Nu_still_roof": "Nu_still",
    "Nu_still_side": "Nu_still",
    "Nu_wind_roof": "Nu_wind",
    "Nu_wind_side": "Nu_wind",
    "Pr_f": "Pr",
    "Nu_plates": "Nu_b",
    "Q_air": "Q_conv",
    "Q_dot": "Q",
    "Q_to_oil": "Q_oil",
    "Q_to_plate": "Q_plate",
    "Q_whole": "Q",
    "Re_mills": "Re_tr",
    "T_ref_read": "T_table",
    "T_stream_read": "T_∞,table",
    "V_ref": "V_0",
    "beta_f": "β",
    "cp_f": "c_p",
    "dT_allowed": "ΔT_max",
    "cp_i": "c_p",
    "cp_tubes": "c_p,i",
    "delta_v": "δ",
    "eps_roof": "ε_roof",
    "eps_side": "ε_side",
    "error_b": "e_b",
    "fins_an_inch": "n_in",
    "flows_in": "unit",
    "fluid_i": "fluid",
    "fouling_i": "r_i",
    "h_avg": "h",
    "k_f": "k",
    "kmh_per_ms": "f",
    "m_air": "ṁ_air",
    "m_dot": "ṁ",
    "m_exp": "m",
    "m_dot_i": "ṁ",
    "method_h": "method",
    "method_p": "method",
    "mu_f": "μ",
    "mu_ratio": "μ/μ_s",
    "n_exp": "n",
    "nu_f": "ν",
    "p_drop": "Δp",
    "p_drop_i": "Δp_i",
    "p_drop_rb": "Δp_RB",
    "p_metre": "Δp_m",
    "pressures_in": "unit",
    "time_cool": "τ",
}
_ONLY_IN_EQUATIONS = {"emissivity": "ε", "fouling": "r_o", "side": "w", "ratio": "h/h_x"}  # elsewhere these are words
_TOKEN = re.compile(
    r"\^(?:\((?P<bracketed>(?:[^()]|\([^()]*\))*)\)|(?P<power>\w+(?:\.\d+)?))"
    r"|(?<![\w.])(?P<mantissa>\d+(?:\.\d+)?)e(?P<decade>-?\d+)"
    r"|(?<![°'’\w])(?P<word>[A-Za-zΑ-ω][A-Za-zΑ-ω0-9_]*)"
)
# These are one token as typed but several once typeset, so they need brackets as a base or a divisor.
_COMPOUND = re.compile(r"(?:mu_ratio|[\d.]+e-?\d+)(?=\^)|(?<=/)(?:mu_ratio|[\d.]+e-?\d+)")
_SMALL_LETTERS = {
    Level.ABOVE: dict(zip("0123456789.+−/()mn ", [*"⁰¹²³⁴⁵⁶⁷⁸⁹˙⁺⁻ᐟ⁽⁾ᵐⁿ", ""], strict=True)),
    Level.BELOW: dict(zip("0123456789aehiklmnoprstuvxADLT", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢₖₗₘₙₒₚᵣₛₜᵤᵥₓᴀᴅʟᴛ", strict=True)),
}


def symbol(name: str) -> list[Run]:
    """Return the symbol of a defined name. A name that is a word, such as `method`, has none."""
    name = name.removesuffix("_used")
    written = _SYMBOLS.get(name) or _ONLY_IN_EQUATIONS.get(name, name)
    base, _, below = written.partition("_")
    if not below and len(base) > _LONGEST_SYMBOL and base not in _GREEK:
        return []
    runs = [Run(_BASES.get(base, base), italic=True)]
    if below:
        runs.append(Run("∞" if below == "inf" else below.replace("_", ","), Level.BELOW))
    return runs


def _is_symbol(word: str, in_equation: bool) -> bool:
    if "_" in word or word in _GREEK or word in _DIMENSIONLESS_GROUPS:
        return True
    return in_equation and word != "π" and (len(word) == 1 or word in _ONLY_IN_EQUATIONS)


def _runs(text: str, in_equation: bool) -> Iterator[Run]:
    position = 0
    for token in _TOKEN.finditer(text):
        if token["word"] and not _is_symbol(token["word"], in_equation):
            continue
        yield Run(text[position : token.start()])
        position = token.end()
        if token["word"]:
            yield from symbol(token["word"])
        elif token["mantissa"]:
            yield Run("10" if token["mantissa"] == "1" else f"{token['mantissa']}×10")
            yield Run(token["decade"].replace("-", "−"), Level.ABOVE)
        else:
            yield Run(plain(equation(token["bracketed"] or token["power"])), Level.ABOVE)
    yield Run(text[position:])


def prose(text: str) -> list[Run]:
    """Typeset a sentence. A lone letter stays upright, because it may be an article or a unit."""
    return [run for run in _runs(text, in_equation=False) if run.text]


def equation(text: str) -> list[Run]:
    """Typeset an equation, in which a lone letter is a symbol."""
    text = _COMPOUND.sub(r"(\g<0>)", text).replace("sqrt(", "√(")
    return [run for run in _runs(text, in_equation=True) if run.text]


def plain(runs: list[Run]) -> str:
    """Return the runs as unformatted text. An exponent that Unicode has no small letters for keeps its caret."""
    texts = []
    for text, level, *_ in runs:
        if level is not Level.BASE and set(text) <= _SMALL_LETTERS[level].keys():
            texts.append("".join(_SMALL_LETTERS[level][letter] for letter in text))
        else:
            texts.append(f"^({text})" if level is Level.ABOVE else text)
    return "".join(texts)
