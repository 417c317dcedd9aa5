"""Dates and times as instruments and people write them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta, timezone

_MONTHS = "jan feb mar|mär|mrz apr may|mai jun jul aug sep oct|okt nov dec|dez".split()
_CLOCK = re.compile(
    r"(?:(?P<zh>上午|下午)\s*)?(?<!\d)(?P<h>\d\d?)[:时](?P<m>\d\d?)分?(?::?(?P<s>\d\d?)(?:[.,]\d+)?秒?)?"
    r"\s*(?P<half>[ap]\.?m\.?|上午|下午)?\s*(?P<zone>z|[+-]\d\d:?\d\d)?$"
)
_COMPACT = re.compile(r"^(\d{4})(\d\d)(\d\d)[ t_]?(\d\d)(\d\d)(\d\d)")

Readings = tuple[datetime, ...]
"""What a stamp may mean: nothing, one time, or two (day first, then month first)."""


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(_spelt_out(text)))


def readings_of(text: str) -> Readings:
    """A date alone reads as its midnight.

    >>> [str(time) for time in readings_of("23 Feb 22  02:30 pm") + readings_of("2024年5月1日 9:05")]
    ['2022-02-23 14:30:00', '2024-05-01 09:05:00']
    >>> len(readings_of("05/08/2024 12:01:53")), len(readings_of("30/08/2024")), readings_of("24 h")
    (2, 1, ())
    """
    text = _spelt_out(text)
    clock = _CLOCK.search(text)
    found = []
    for year, month, day in _dates(text[: clock.start()] if clock else text):
        with suppress(ValueError):
            date = datetime(year + (0 if year > 99 else 2000 if year < 70 else 1900), month, day)
            found += [_at(date, clock) if clock else date] if 1970 <= date.year < 2200 else []
    return tuple(dict.fromkeys(found))


def _spelt_out(text: str) -> str:
    text = _COMPACT.sub(r"\1-\2-\3 \4:\5:\6", text.strip().lower())
    return re.sub(r"^(\d{4})(\d\d)(\d\d)\b", r"\1-\2-\3", text)


def _dates(text: str) -> list[tuple[int, int, int]]:
    digits = re.findall(r"\d+", text)
    if any(len(part) > 4 for part in digits):
        return []
    numbers = [int(part) for part in digits]
    named = [n for n, name in enumerate(_MONTHS, 1) if re.search(f"(?<![a-z])(?:{name})", text)]
    if len(numbers) == 2 and len(named) == 1:
        day, year = numbers[::-1] if numbers[0] > 31 else numbers
        return [(year, named[0], day)]
    if len(numbers) != 3 or not re.search(r"\d[-/.年] ?\d\d?[-/.月] ?\d", text):
        return []
    first, second, third = numbers
    if first > 31 or "年" in text:
        return [(first, second, third)]
    day_first, month_first = (third, second, first), (third, first, second)
    if "." in text:
        return [day_first]
    return (
        [day_first, month_first] if third > 31 else [day_first, month_first, (first, second, third)]
    )


def _at(date: datetime, clock: re.Match[str]) -> datetime:
    hour, half, zone = int(clock["h"]), clock["half"] or clock["zh"], clock["zone"]
    if half:
        hour = hour % 12 + (12 if half[0] in "p下" else 0)
    time = date.replace(hour=hour, minute=int(clock["m"]), second=int(clock["s"] or 0))
    if not zone:
        return time
    offset = timedelta() if zone == "z" else timedelta(hours=int(zone[1:3]), minutes=int(zone[-2:]))
    return time.replace(tzinfo=timezone(-offset if zone[0] == "-" else offset))


def settle(stamps: Sequence[Readings]) -> list[datetime | None]:
    """One batch's stamps, on one clock and without a zone.

    The runs of a batch follow each other, so of two readings the one nearer to the batch's other
    stamps holds. Where nothing tells them apart there is no time.
    """
    known = [stamp for stamp in stamps if stamp]
    if known and all(stamp[0].tzinfo for stamp in known):  # the clock may have been put back
        stamps = [tuple(time.astimezone(known[0][0].tzinfo) for time in stamp) for stamp in stamps]
    local = [[time.replace(tzinfo=None) for time in stamp] for stamp in stamps]
    days = {tuple(time.toordinal() for time in stamp) for stamp in local if stamp}
    fewest = min(days, key=lambda day: (len(day), day), default=())
    spreads = {
        anchor: sum(min(abs(reading - anchor) for reading in day) for day in days)
        for anchor in fewest
    }
    best = [anchor for anchor, spread in spreads.items() if spread == min(spreads.values())]
    return [
        min(stamp, key=lambda time: abs(time.toordinal() - best[0]))
        if len(stamp) == 1 or (stamp and len(best) == 1)
        else None
        for stamp in local
    ]
