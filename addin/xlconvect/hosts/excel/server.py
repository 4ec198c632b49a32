"""The Excel add-in starts this process: python -m xlconvect.hosts.excel.server CLSID"""

import os
import sys

from xlconvect.fluids.loading import own_process

from .loading import import_xlwings
from .udf import all_udfs
from .windows import repair_temp_folder


def main() -> None:
    own_process()
    os.chdir(sys.prefix)  # Excel's current folder may be a workbook's, and Windows looks there for DLLs
    repair_temp_folder()
    xlwings = import_xlwings()
    all_udfs()  # a broken install must fail here, once, and not in every cell
    xlwings.serve(sys.argv[1])


if __name__ == "__main__":
    main()
