"""The base class and value types of every part of a scenario."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag, model_validator

Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=1e9)]
Positive = Annotated[float, Field(gt=0, le=1e9)]
SignedCost = Annotated[float, Field(ge=-1e9, le=1e9)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Rate = Annotated[float, Field(ge=0, lt=1)]
Name = Annotated[str, Field(pattern=r"^[^\W\d]")]
"""The name of a series, a fuel or a carrier. It starts with a letter, so that it is not a mistyped number."""
ELECTRICITY = "electricity"


class Section(BaseModel):
    """Refuses unknown keys, NaN, infinity, and values of the wrong type such as `true` for a number."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class ByProduct(Section):
    """One figure for each reserve product."""

    afrr_up: Share = 0
    afrr_down: Share = 0
    mfrr_up: Share = 0
    mfrr_down: Share = 0


class ByMonth(Section):
    """One figure for each month."""

    jan: Amount
    feb: Amount
    mar: Amount
    apr: Amount
    may: Amount
    jun: Amount
    jul: Amount
    aug: Amount
    sep: Amount
    oct: Amount
    nov: Amount
    dec: Amount

    @model_validator(mode="after")
    def _not_all_zero(self) -> Self:
        if not any(self.model_dump().values()):
            raise ValueError("at least one month must be above zero")
        return self


PRODUCTS = tuple(ByProduct.model_fields)
PRICE_FORMS = ("as a number", "by month", "from a series")


def _price_form(price: Any) -> str:
    number, months, series = PRICE_FORMS
    if isinstance(price, dict | ByMonth):
        return months
    return series if isinstance(price, str) else number


_Monthly = Annotated[ByMonth, Tag(PRICE_FORMS[1])]
_FromSeries = Annotated[Name, Tag(PRICE_FORMS[2])]
Price = Annotated[Annotated[Amount, Tag(PRICE_FORMS[0])] | _Monthly | _FromSeries, Discriminator(_price_form)]
"""A number, one for each local month, or NAME for the series' column NAME_price."""
SignedPrice = Annotated[
    Annotated[SignedCost, Tag(PRICE_FORMS[0])] | _Monthly | _FromSeries, Discriminator(_price_form)
]
