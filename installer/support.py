"""The platforms for which every library in constraints.txt has a wheel."""

import platform
import sys
import sysconfig
from dataclasses import dataclass

# PySide6 sets these limits. llvmlite has no wheel for Intel Macs, and SCIP, Arrow and CVXPY none for Windows on ARM.
OLDEST_GLIBC = {"x86_64": (2, 34), "aarch64": (2, 39)}
OLDEST_MACOS = 13


@dataclass(frozen=True)
class Machine:
    system: str  # as sys.platform
    processor: str  # the one that Python was built for
    release: tuple[int, ...] = ()  # of glibc, or of macOS
    standard_python: bool = True


def this_machine() -> Machine:
    processor, release = platform.machine(), ""
    if sys.platform == "win32":
        processor = sysconfig.get_platform().removeprefix("win-")
    elif sys.platform == "darwin":
        release = platform.mac_ver()[0]
    elif (libc := platform.libc_ver())[0] == "glibc":
        release = libc[1]
    return Machine(
        sys.platform,
        processor if sys.maxsize > 2**32 else "32-bit",
        tuple(int(number) for number in release.split(".")[:2] if number.isdigit()),
        sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED"),
    )


def refusal(machine: Machine) -> str:
    """Why the libraries cannot be installed there, and what to do; empty if they can."""
    release = ".".join(map(str, machine.release))
    if not machine.standard_python:
        return "CAES Studio needs the standard CPython, not PyPy or a free-threaded build. Start this with that."
    if machine.system == "linux" and (oldest := OLDEST_GLIBC.get(machine.processor)):
        if machine.release >= oldest:
            return ""
        return (
            f"CAES Studio needs glibc {oldest[0]}.{oldest[1]} or later on {machine.processor}, and this Linux has "
            f"{release or 'another C library'}. Use a newer system, such as Ubuntu 24.04."
        )
    if (machine.system, machine.processor) == ("darwin", "arm64"):
        if machine.release >= (OLDEST_MACOS,):
            return ""
        return f"CAES Studio needs macOS {OLDEST_MACOS} or later, and this is {release}. Update macOS."
    if (machine.system, machine.processor) == ("win32", "amd64"):
        return ""
    return (
        f"CAES Studio's libraries are not built for this Python ({machine.system}, {machine.processor}). "
        "Use a 64-bit Python for Windows on x86-64, macOS on Apple silicon, or Linux on x86-64 or ARM."
    )
