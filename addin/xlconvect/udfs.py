"""Every function as an xlwings UDF. In xlwings' own add-in, set UDF Modules to xlconvect.udfs."""

from .cells.catalogue import CATALOGUE as _CATALOGUE
from .hosts.excel.udf import udf as _udf

globals().update({name: _udf(entry) for name, entry in _CATALOGUE.items()})
__all__ = list(_CATALOGUE)
