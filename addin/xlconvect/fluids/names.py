"""Find a fluid by the name that people give it: "ethylene glycol 30%" is CoolProp's INCOMP::MEG at 0.3.

Only names from CoolProp's own lists reach it, since its syntax for names can load outside libraries.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial

from xlconvect.equations.outcome import VALUE, ConvectError
from xlconvect.words import close_to, excerpt, folded

from . import loading, tabulated, vocabulary
from .compositions import Basis, Share, humidity_in, shares_in
from .fluid import Fluid
from .incompressible import Incompressible
from .mixtures import Mixture, component, humid_air
from .pure import OnlyPhase, Pure

_MAX_NAME_LENGTH = 400  # characters; longer text is no name, and would make the patterns slow
_MIXTURE_TOLERANCE = 1.001e-3  # shares that are rounded to 0.1% may miss 100% by that much
_INCOMP_PREFIX = "incomp::"
_pure = lru_cache(maxsize=256)(Pure)
_incompressible = lru_cache(maxsize=256)(Incompressible)
_engine_oil = cache(tabulated.engine_oil)


def _spellings(listed: str) -> list[str]:
    return [folded(spelling) for spelling in listed.split(", ")]


def _by_spelling(table: Mapping[str, str]) -> dict[str, str]:
    return {spelling: code for code, listed in table.items() for spelling in _spellings(listed)}


def codes(kind: str) -> list[str]:
    """Return one of CoolProp's lists: "FluidsList", "incompressible_list_pure" or "incompressible_list_solution"."""
    return sorted(code for code in loading.coolprop().get_global_param_string(kind).split(",") if "Example" not in code)


@cache
def _pure_codes() -> dict[str, str]:
    listed = codes("FluidsList")
    aliases = {folded(alias): code for code in listed for alias in loading.coolprop().get_aliases(code)}
    common = dict.fromkeys(_spellings(vocabulary.AIR), "Air") | dict.fromkeys(_spellings(vocabulary.STEAM), "Water")
    return aliases | {folded(code): code for code in listed} | common


@cache
def _incompressible_codes(kind: str) -> dict[str, str]:
    return {folded(code): code for code in codes(f"incompressible_list_{kind}")}


@cache
def _fluids_by_spelling() -> dict[str, Callable[[], Fluid]]:
    """Return the fluids that need no concentration, by spelling. Later entries win."""
    found: dict[str, Callable[[], Fluid]] = {}
    for spelling, code in _incompressible_codes("pure").items():
        found[_INCOMP_PREFIX + spelling] = partial(_incompressible, code)
        if code not in vocabulary.MISLEADING_CODES:
            found[spelling] = found[_INCOMP_PREFIX + spelling]
    found |= {spelling: partial(_incompressible, code) for spelling, code in _by_spelling(vocabulary.LIQUIDS).items()}
    water, steam = partial(_pure, "Water", "water", OnlyPhase.LIQUID), partial(_pure, "Water", "steam", OnlyPhase.GAS)
    for spelling, code in _pure_codes().items():
        found[spelling] = water if code == "Water" else partial(_pure, code, "air" if code == "Air" else code)
        found[f"liquid{spelling}"] = partial(_pure, code, f"liquid {code}", OnlyPhase.LIQUID)
        gas = steam if code == "Water" else partial(_pure, code, f"{code} gas", OnlyPhase.GAS)
        found |= dict.fromkeys((f"{spelling}{word}" for word in ("gas", "vapour", "vapor")), gas)
    found |= {folded(name): found[folded(f"liquid{code}")] for name, code in vocabulary.LIQUEFIED.items()}
    found |= dict.fromkeys(_spellings(vocabulary.WATER), water) | dict.fromkeys(_spellings(vocabulary.STEAM), steam)
    seawater = partial(_incompressible, "MITSW", vocabulary.SEAWATER_SALINITY)
    return found | dict.fromkeys(_spellings(vocabulary.SOLUTIONS["MITSW"]), seawater)


def _refusal(text: str, message: str) -> ConvectError:
    return ConvectError(f"fluid {excerpt(text)} {message}", VALUE)


@lru_cache(maxsize=256)
def fluid_named(text: str) -> Fluid:
    if text.startswith(tabulated.DEFINITION_PREFIX):
        return tabulated.from_definition(text)
    tidy = " ".join(unicodedata.normalize("NFKC", text[:_MAX_NAME_LENGTH]).lower().split()).removeprefix("heos::")
    spelling = folded(tidy)
    if spelling in ("engineoil", "unusedengineoil"):  # needs no CoolProp
        return _engine_oil()
    if spelling in _fluids_by_spelling():
        return _fluids_by_spelling()[spelling]()
    if humid := humidity_in(tidy):
        return humid_air(*humid)
    shares = shares_in(tidy) if len(text) <= _MAX_NAME_LENGTH else []
    if fluid := _solution(text, shares) or _mixture(text, shares):
        return fluid
    raise _unknown_fluid_error(text, spelling, shares)


def _solution_code(text: str, name: str) -> str | None:
    """Return CoolProp's code for what is dissolved, or None if it is not known."""
    spelling = folded(name)
    bare = spelling.removeprefix(_INCOMP_PREFIX)
    if code := _incompressible_codes("solution").get(bare):
        if code in vocabulary.MISLEADING_CODES and bare == spelling:
            raise _misleading_name_error(text, code)
        return code
    solute = re.sub(r"^(water/|water|aqueous(?!ammonia))|(inwater|/water|solution|brine)+$|^brine", "", bare)
    plain = _by_spelling(vocabulary.SOLUTIONS) | {folded(code): code for code in vocabulary.BY_VOLUME}
    return plain.get(bare) or plain.get(solute) or plain.get(solute.removesuffix("water"))


def _solution(text: str, shares: list[Share]) -> Fluid | None:
    solutes = [share for share in shares if folded(share.name) not in ("water", "h2o")]
    if len(solutes) != 1 or (len(shares) > 1 and abs(sum(share.fraction for share in shares) - 1) > 1e-9):
        return None
    name, fraction, basis = solutes[0]
    code = _solution_code(text, name)
    if code is None:
        return None
    if basis is None and folded(name).startswith(vocabulary.BASIS_IN_DOUBT):
        raise _refusal(text, 'may be by mass or by volume. The data are by mass: add "by mass".')
    if basis == Basis.VOLUME:
        code = vocabulary.BY_VOLUME.get(code, code)
    fluid = _incompressible(code, fraction)
    data_basis = Basis.VOLUME if fluid.backend.state.using_volu_fractions() else Basis.MASS
    if basis not in (None, data_basis):
        raise _refusal(text, f"is by {basis}, but its data are by {data_basis}. Convert the share.")
    return fluid


def _mixture(text: str, shares: list[Share]) -> Fluid | None:
    gases = [_pure_codes().get(folded(share.name.removeprefix("heos::"))) for share in shares]
    if not any(gases):
        return None
    fractions: dict[str, float] = {}
    for share, code in zip(shares, gases, strict=True):
        if code is None:
            raise _refusal(text, f"has {excerpt(share.name)}, which is not a gas that is known.")
        fractions[code] = fractions.get(code, 0) + share.fraction
    total = sum(fractions.values())
    if abs(total - 1) > _MIXTURE_TOLERANCE:
        raise _refusal(text, f'adds up to {total * 100:.4g}%. A gas mixture needs 100%, as in "N2 79% + O2 21%".')
    if any(share.basis == Basis.MASS for share in shares):
        fractions = {code: fraction / component(code).M for code, fraction in fractions.items()}
    by_mole = {code: fraction / sum(fractions.values()) for code, fraction in fractions.items()}
    return Mixture(" + ".join(f"{code} {x * 100:.4g}%" for code, x in by_mole.items()), lambda p: by_mole)


def _misleading_name_error(text: str, code: str) -> ConvectError:
    meant, in_coolprop = vocabulary.MISLEADING_CODES[code]
    message = f'is {in_coolprop} in CoolProp, not {meant}. For that, start the name with "INCOMP::".'
    return _refusal(text, f"{message} {meant.capitalize()} is not built in. {vocabulary.DEFINE_IT}")


def _unknown_fluid_error(text: str, spelling: str, shares: list[Share]) -> ConvectError:
    for code in vocabulary.MISLEADING_CODES:
        if spelling == folded(code):
            return _misleading_name_error(text, code)
    if _solution_code(text, spelling):
        return _refusal(text, f'needs its concentration in water, as in "{text.strip()} 30%".')
    for pattern, message in vocabulary.INCOMPLETE_NAMES.items():
        if re.fullmatch(pattern, spelling):
            return _refusal(text, message)
    known = {spelling: code for spelling, code in _pure_codes().items() if spelling == folded(code)}
    for listed in (*vocabulary.LIQUIDS.values(), *vocabulary.SOLUTIONS.values(), "water", "steam", "air", "engine oil"):
        known |= {folded(name): name for name in listed.split(", ")}
    suggestion = close_to(shares[0].name if len(shares) == 1 else spelling, known)
    guess = f' Is "{suggestion}" meant?' if suggestion else ""
    return _refusal(
        text, f"is not known.{guess} `xlconvect functions fluids` lists those that are. For another, use FLUID_DEFINE."
    )
