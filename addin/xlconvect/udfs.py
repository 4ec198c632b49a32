"""This module has every function as an xlwings UDF. In xlwings' own add-in, set UDF Modules to xlconvect.udfs."""

from .hosts.excel.udf import all_udfs as _all_udfs

_UDFS = _all_udfs()
globals().update(_UDFS)
__all__ = list(_UDFS)
