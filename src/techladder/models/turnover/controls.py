"""The explorer's controls that all sectors have."""

from techladder.present.controls import FUEL_PRICES, PHASE_OUTS, Control, Entry, Moved, Range, Scope, lever

RULES, TAXES = "Mandates and limits", "Taxes"


def due_year(scope: Scope) -> int:
    return min(scope.near + 5, scope.years[-1])


def where(scope: Scope) -> Entry:
    return {"region": scope.region} if scope.region else {}


def added(scope: Scope, key: str, group: str, label: str, span: Range, per: float, featured: bool) -> Control:
    def entry(moved: Moved) -> Entry:
        return lever(scope.key(key), "shift", moved.value / per, start=moved.start)

    return Control(key.removeprefix("policies.").replace(".", ":"), group, label, span, 0.0, entry, featured=featured)


def mandate(scope: Scope, name: str, words: str, featured: bool) -> Control:
    key, due = scope.key(f"policies.sales_mandate.{name}"), due_year(scope)
    return Control(
        *(f"mandate:{name}", RULES, f"Mandate for {words} in {due}", Range(0, 100, 1, "%"), 0.0),
        lambda moved: lever(key, "at_least", moved.value / 100, start=moved.start, by=due),
        "The least share of sales. It rises evenly from zero, and then holds.",
        featured,
    )


def end_date(scope: Scope, types: list[str], label: str, hint: str) -> Control:
    def entry(moved: Moved) -> Entry:
        dates = {"from": min(moved.start, int(moved.value)), "year": int(moved.value)}
        return {"kind": "phase_out", "technology": types} | dates | where(scope)

    return Control("phase_out", PHASE_OUTS, label, Range(scope.near, scope.years[-1], 1, ""), None, entry, hint)


def price(scope: Scope, key: str, label: str) -> Control:
    return Control(
        *(key, FUEL_PRICES, label, Range(20, 300, 5, "%"), 100.0),
        lambda moved: lever(scope.key(key), "factor", moved.value / 100, start=moved.start, by=scope.near),
        f"Of the scenario's, by {scope.near}.",
    )
