"""What one request may ask for. Each limit is checked before the work that it bounds."""

from pydantic import BaseModel, ConfigDict, Field, PositiveInt

from keycomp.errors import InputError, TooLargeError, TooMuchWorkError


class Limits(BaseModel):
    """The service reads each of these from KEYCOMP_<NAME>."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    max_body_bytes: PositiveInt = 16 * 2**20
    max_unzipped_bytes: PositiveInt = 64 * 2**20
    max_table_cells: PositiveInt = 2_000_000
    max_results: PositiveInt = 100_000
    max_results_per_point: PositiveInt = 2_000
    # The parsers recurse, so this one has a ceiling.
    max_nesting: int = Field(default=20, ge=1, le=60)
    max_matrix_cells: PositiveInt = 5_000_000
    max_report_bytes: PositiveInt = 128 * 2**20
    max_draws: PositiveInt = 10_000_000
    max_kept_draws: PositiveInt = 50_000_000
    # One unit is about a nanosecond of one core.
    max_work: PositiveInt = 60_000_000_000

    def check(self, limit: str, amount: float, what: str, pointer: str, remedy: str) -> None:
        """Refuse if `amount` of `what` is past the named limit."""
        allowed = getattr(self, limit)
        if amount <= allowed:
            return
        message = (
            f"{amount:,.0f} {what} are more than the {allowed:,} that {limit} allows. {remedy}"
        )
        error = _ERRORS.get(limit, TooLargeError)(message.strip(), pointer)
        if isinstance(error, TooMuchWorkError):
            error.units = amount
        raise error

    def check_work(self, units: float) -> None:
        """Refuse a job whose work is more than max_work."""
        remedy = "Send fewer points at a time, or ask for fewer draws or a simpler method."
        self.check("max_work", units, "units of work", "", remedy)

    def check_cells(self, cells: float, remedy: str) -> None:
        """Refuse an answer whose matrices would have more than max_matrix_cells."""
        self.check("max_matrix_cells", cells, "matrix cells", "", remedy)

    def check_draws(self, draws: int) -> None:
        """Refuse more Monte Carlo draws than max_draws."""
        self.check("max_draws", draws, "draws", "/monte_carlo/draws", "Ask for fewer.")


# Draws and depth are the value of one field, not the size of the request.
_ERRORS: dict[str, type[InputError]] = {
    "max_work": TooMuchWorkError,
    "max_draws": InputError,
    "max_kept_draws": InputError,
    "max_nesting": InputError,
}

DEFAULT_LIMITS = Limits()
