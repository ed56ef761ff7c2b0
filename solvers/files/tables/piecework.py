"""Tells a time per piece from the time of a whole job."""

from solvers.files.grid import Column
from solvers.files.headings.meaning import read_heading
from solvers.files.headings.rates import counted_in, split_cell
from solvers.files.headings.vocabulary import columns, piecework
from solvers.files.headings.words import key, keys, mentions, words

_WHOLE_TIMES = keys(piecework.WHOLE_TIMES)
_DONE = keys(piecework.DONE)
_TOTALS = keys(piecework.TOTAL_TIMES)
_PRICES = keys(columns.PRICES)
_INCLUDING = keys(columns.INCLUDING)
_SAMPLE = 200


def is_rate(times: Column, quantity_titles: list[str]) -> bool:
    """Whether the heading or the cells say that times are per piece, or are speeds."""
    rate = read_heading(times.title).rate
    if rate and rate.measure == "batch":
        return any(counted_in(title)[1] == "batch" for title in quantity_titles)
    return bool(rate) or any(map(split_cell, times.cells[:_SAMPLE]))


def includes_setup(title: str) -> bool:
    """Whether the heading is like "Duration incl. set-up"."""
    found = words(title)
    return any(
        word in _INCLUDING and read_heading(" ".join(found[at + 1 :])).role == "setup"
        for at, word in enumerate(found)
    )


def is_done(title: str) -> bool:
    """Whether a quantity counts what needs no more work."""
    return mentions(title, _DONE)


def is_whole(title: str) -> bool:
    """Whether a time's heading rules out that it is per piece."""
    return mentions(title, _WHOLE_TIMES) and not read_heading(title).rate


def is_total(title: str) -> bool:
    """Whether a time's heading says that it adds up others, which may include the set-up."""
    return mentions(title, _TOTALS)


def counts_pieces(title: str, time_title: str, titles: list[str]) -> bool:
    """Whether a column such as "Per" or "Price unit" goes with the time, and not with a price."""
    prices = [index for index, each in enumerate(titles) if key(words(each)) in _PRICES]
    own, time = titles.index(title), titles.index(time_title)
    nearer_a_price = any(0 < own - price < own - time or time > own > price for price in prices)
    return not is_whole(time_title) and not nearer_a_price
