"""This package is the extension for LibreOffice Calc, which talks to this Python over pipes."""
