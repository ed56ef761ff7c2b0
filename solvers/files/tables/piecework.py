"""Tells a time per piece from the time of a whole job."""

from solvers.files.grid import Column
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.rates import counted_in, split_cell
from solvers.files.headings.vocabulary import columns, time
from solvers.files.headings.words import key, keys, mentions, words

_WHOLE_TIMES = keys(time.WHOLE_TIMES)
_DONE = keys(time.DONE)
_TOTALS = keys(time.TOTAL_TIMES)
_PRICES = keys(columns.PRICES)
_INCLUDING = keys(columns.INCLUDING)
_SAMPLE = 200


def is_rate(times: Column, quantity_titles: list[str]) -> bool:
    """Return whether the heading or the cells say that times are per piece, or are speeds."""
    rate = read_heading(times.title).rate
    if rate and rate.measure == "batch":
        return any(counted_in(title)[1] == "batch" for title in quantity_titles)
    return bool(rate) or any(map(split_cell, times.cells[:_SAMPLE]))


def includes_setup(title: str) -> bool:
    """Return whether the heading is like "Duration incl. set-up"."""
    found = words(title)
    return any(
        word in _INCLUDING and read_heading(" ".join(found[at + 1 :])).role == "setup"
        for at, word in enumerate(found)
    )


def is_done(title: str) -> bool:
    """Return whether a quantity counts what needs no more work."""
    return mentions(title, _DONE)


def is_whole(title: str) -> bool:
    """Return whether a time's heading rules out that it is per piece."""
    return mentions(title, _WHOLE_TIMES) and not read_heading(title).rate


def is_total(title: str) -> bool:
    """Return whether a time's heading says that it is a sum, which may include the set-up."""
    return mentions(title, _TOTALS)


def counts_pieces(title: str, time_title: str, titles: list[str]) -> bool:
    """Return whether a column such as "Per" or "Price unit" goes with the time, not a price."""
    prices = [index for index, each in enumerate(titles) if key(words(each)) in _PRICES]
    column, times = titles.index(title), titles.index(time_title)
    nearer_a_price = any(times < price < column or price < column < times for price in prices)
    return not is_whole(time_title) and not nearer_a_price
