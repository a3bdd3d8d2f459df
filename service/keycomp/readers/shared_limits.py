"""The limits on cells and unzipped bytes, which hold for all the files of an import together."""

from collections import Counter

from pydantic import PrivateAttr

from keycomp.limits import Limits

_SUMMED_OVER_FILES = ("max_table_cells", "max_unzipped_bytes")


class SharedLimits(Limits):
    """Adds to each amount that it checks what the earlier files have taken."""

    _earlier_files: Counter[str] = PrivateAttr(default_factory=Counter)
    _this_file: Counter[str] = PrivateAttr(default_factory=Counter)

    @staticmethod
    def of(limits: Limits) -> "SharedLimits":
        return SharedLimits(**{name: getattr(limits, name) for name in Limits.model_fields})

    def check(self, limit: str, amount: float, what: str, pointer: str, remedy: str) -> None:
        if limit in _SUMMED_OVER_FILES:
            self._this_file[limit] = max(self._this_file[limit], int(amount))
            if earlier := self._earlier_files[limit]:
                amount, what = amount + earlier, f"{what}, with those of the files before,"
        super().check(limit, amount, what, pointer, remedy)

    def next_file(self) -> None:
        self._earlier_files.update(self._this_file)
        self._this_file.clear()
