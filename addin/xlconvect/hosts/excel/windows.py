"""Deal with Windows itself: its code page, its temporary folder, and Defender's rule on Office."""

import ctypes
import os
import sys
from pathlib import Path

_LONGEST_PATH = 32768  # characters, in Windows' wide functions
_LOCAL_APP_DATA = 28  # CSIDL_LOCAL_APPDATA
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_BLOCKING_MODES = ("1", "6")  # block, and warn, which blocks until the user lifts it for a day
_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"


def in_code_page(text: str) -> str:
    """Return the text as xlwings' DLL passes it on, which loses the letters that the code page lacks."""
    page = "mbcs" if sys.platform == "win32" else "utf-8"
    return text.encode(page, "replace").decode(page)


def short_path(path: Path) -> str:
    """Return the 8.3 form of a path, if it has one."""
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer)):
            return buffer.value
    return str(path)


def repair_temp_folder() -> None:
    """Point TMP and TEMP at the usual folder if the DLL has spoiled them, as pywin32 cannot start otherwise."""
    lost = [name for name in ("TMP", "TEMP") if name in os.environ and not Path(os.environ[name]).is_dir()]
    if sys.platform == "win32" and lost:
        buffer = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if ctypes.windll.shell32.SHGetFolderPathW(None, _LOCAL_APP_DATA, None, 0, buffer) == 0:
            usual = Path(buffer.value, "Temp")
            usual.mkdir(exist_ok=True)
            os.environ.update(dict.fromkeys(lost, str(usual)))


def _machine_setting(key: str, name: str) -> str:
    """Return a value from the registry, or "" if it is not set or this user may not read it."""
    if sys.platform == "win32":
        import winreg

        try:
            access = winreg.KEY_READ | winreg.KEY_WOW64_64KEY
            with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, rf"SOFTWARE\{key}", access=access) as opened:
                return str(winreg.QueryValueEx(opened, name)[0])
        except OSError:
            pass
    return ""


def defender_forbids_programs() -> bool:
    """Return whether "Block all Office applications from creating child processes" is seen to be on."""
    listed = _machine_setting(r"Policies\Microsoft\Windows Defender\Policy Manager", "ASRRules")  # rule=1|rule=0
    rules = (item.partition("=") for item in listed.lower().split("|"))
    by_intune = {rule: mode for rule, _, mode in rules}.get(_NO_CHILD_PROCESSES)
    by_group_policy = _machine_setting(rf"Policies\{_RULES}", _NO_CHILD_PROCESSES)
    return (by_group_policy or by_intune or _machine_setting(_RULES, _NO_CHILD_PROCESSES)) in _BLOCKING_MODES
