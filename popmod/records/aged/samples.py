"""The ages of harvested animals, as a fit takes them."""

from dataclasses import dataclass

from popmod.records.harvest.categories import Animals


@dataclass(frozen=True)
class AgedSample:
    """How many of one year's aged animals fell in each bin. A bin is some sexes and age classes.

    The sample is of the kill of `categories`, among the animals of its bins. No two bins overlap,
    and a bin in which none fell is there too, with a count of 0.
    """

    year: int
    categories: tuple[str, ...]
    bins: tuple[Animals, ...]
    counts: tuple[float, ...]
