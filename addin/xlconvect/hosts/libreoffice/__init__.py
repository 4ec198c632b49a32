"""LibreOffice Calc, through an extension that talks to this Python over pipes."""
