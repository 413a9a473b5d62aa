"""What a command left on disk."""

import stat


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}
