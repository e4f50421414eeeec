"""Reserve regions that lie within others: what a plant in each is paid, and which holds a location."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from math import gcd

import numpy as np

from caesgui.prices.resample import regrid
from caesgui.prices.series import Series, SeriesInfo

OWN_SHARE = " (own share)"  # after the name of a region whose published price is only a part of what is paid there
CAISO_SYSTEM = "AS_CAISO_EXP"
# North of Path 15 lies within north of Path 26, and south of Path 26 within south of Path 15.
_WIDER_ZONE = {"AS_NP15": "AS_NP26", "AS_SP26": "AS_SP15"}
_CAISO_ZONES = (
    (r"NP15|PGAE", ("AS_NP15", "AS_NP26")),
    (r"ZP26", ("AS_NP26",)),
    (r"SP15|SP26|(DLAP|ELAP|SLAP)_(SCE|SDG)", ("AS_SP26", "AS_SP15")),
)
PJM_SYSTEM, PJM_SUBZONE = ("PJM_RTO", "RTO"), "MAD"


def _holding(region: str) -> list[str]:
    """CAISO's regions that hold this one, the widest first. An expanded region is the plain one with its interties."""
    zone = region.removesuffix("_EXP")
    zones = dict.fromkeys(("AS_CAISO", _WIDER_ZONE.get(zone, zone), zone))
    return [name for each in zones for name in (f"{each}_EXP", each) if zone == region or name != each]


def with_paid_prices(series: Sequence[Series]) -> list[Series]:
    """These series, with those that are made of them made anew."""
    published = [each for each in series if not each.info.is_derived]
    return [*published, *_caiso_sums(published), *_pjm_subzone(published)]


def _caiso_sums(series: Sequence[Series]) -> Iterator[Series]:
    regions = dict.fromkeys(each.info.place for each in series if each.info.suffix == OWN_SHARE)
    shares = {
        (each.info.kind, each.info.stage, each.info.place): each
        for each in (series if regions else ())
        if each.info.suffix == OWN_SHARE or each.info.location == CAISO_SYSTEM
    }
    taken = {(each.info.kind, each.info.stage, each.info.location) for each in series} if regions else set()
    for kind, stage in dict.fromkeys(key[:2] for key in shares):
        for region in regions:
            parts = {name: shares[kind, stage, name] for name in _holding(region) if (kind, stage, name) in shares}
            if parts and (kind, stage, region) not in taken:
                remark = f"is the sum of {', '.join(parts)}" if len(parts) > 1 else f"is that of {next(iter(parts))}"
                needed = (CAISO_SYSTEM,) if kind.endswith("mileage") else (CAISO_SYSTEM, "AS_CAISO", region)
                if lacking := [
                    name for name in dict.fromkeys(needed) if name in _holding(region) and name not in parts
                ]:
                    remark += f", and may be too low: the data lacks {' and '.join(lacking)}"
                yield _summed(list(parts.values()), region, remark)


def _summed(parts: list[Series], region: str, remark: str) -> Series:
    """Blank wherever a part is."""
    infos = [each.info for each in parts]
    step = 60 * reduce(gcd, (info.step_minutes for info in infos))
    first, end = min(info.first for info in infos), max(info.last + 60 * info.step_minutes for info in infos)
    count = (end - first) // step
    total = np.sum([regrid(*each.load(), 60 * each.info.step_minutes, first, count, step) for each in parts], axis=0)
    about = infos[-1].model_dump(include={"kind", "clock", "currency", "origin", "stage"})
    times = first + step * np.arange(count)
    return Series.of(times, total, step_minutes=step // 60, location=region, remark=remark, **about)


def _pjm_subzone(series: Sequence[Series]) -> Iterator[Series]:
    """MAD's own prices already include the RTO's. What only the RTO buys, as regulation, is paid the RTO's price."""
    own = {(each.info.kind, each.info.stage) for each in series if each.info.location == PJM_SUBZONE}
    for each in series if own else ():
        info = each.info
        if info.location in PJM_SYSTEM and info.kind != "energy" and (info.kind, info.stage) not in own:
            own.add((info.kind, info.stage))
            remark = "is the RTO's, because the data has none for the subzone"
            yield Series(info.changed(location=PJM_SUBZONE, remark=remark), each.load, each.stored_digest)


def is_elsewhere(region: str, location: str) -> bool:
    """Whether a CAISO region is evidently not one that holds this hub or load area."""
    own = regions_of(location)
    return bool(own) and region.startswith("AS_") and not any(region in _holding(each) for each in own)


def regions_of(location: str) -> tuple[str, ...]:
    """The reserve regions that a CAISO hub or load area lies in by its name, the narrowest first."""
    return next((regions for clue, regions in _CAISO_ZONES if re.search(clue, location.upper())), ())


def other_names(region: str) -> tuple[str, ...]:
    """PJM's feeds spell one region in several ways."""
    if region.upper().startswith("MID-ATLANTIC"):
        return (PJM_SUBZONE,)
    return PJM_SYSTEM if re.fullmatch(r"(PJM[ _])?RTO( RESERVE ZONE)?", region.upper()) else ()


def summary(infos: Sequence[SeriesInfo]) -> list[str]:
    """How the prices of each nested region were made."""
    kinds: dict[tuple[str, str], dict[str, None]] = {}
    for info in infos:
        if info.remark:
            kinds.setdefault((info.location, info.remark), {})[info.kind] = None
    return [f"At {place}, the price of {', '.join(own)} {remark}." for (place, remark), own in kinds.items()]
