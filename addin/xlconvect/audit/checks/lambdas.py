"""Find our library's LAMBDAs that have been altered, and calls that only the add-in can answer."""

from collections.abc import Iterator

from xlconvect.audit.findings import Finding, FindingKind
from xlconvect.engine.calculation import Calculation
from xlconvect.engine.summary import ALTERED_LAMBDA_WARNING
from xlconvect.portable.library.support import unsupported_reason


def findings(calculation: Calculation) -> Iterator[Finding]:
    book = calculation.book
    for name in book.altered_lambdas:
        message = f"{ALTERED_LAMBDA_WARNING} Delete it and its xlc_ names, and take them from `xlconvect new library`."
        yield Finding(FindingKind.OVERWRITTEN, name, message)
    if not book.library_lambdas:
        return
    for site, records in calculation.records.items():
        lambda_calls = (record for record in records if record.call.name in book.library_lambdas)
        if unsupported := next(
            filter(None, (unsupported_reason(record.call.name, record.args) for record in lambda_calls)), ""
        ):
            message = f"The workbook's LAMBDAs do not cover {unsupported}, so there the call gives an error value."
            yield Finding(FindingKind.NOT_CHECKED, site, f"{message} The value here is the add-in's.")
