"""What the checks share."""


class CheckError(Exception):
    """What was checked is not as it must be."""


def require(holds: object, what: str) -> None:
    """Report one step, or fail with its description."""
    if not holds:
        raise CheckError(what)
    print(f"ok: {what}", flush=True)


def replaced(text: str, old: str, new: str) -> str:
    """Replace a piece of a settings file, and fail if the file does not have it."""
    if old not in text:
        raise CheckError(f"there is no {old!r} to replace")
    return text.replace(old, new)
