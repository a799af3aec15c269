"""The installed version."""


def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("queuewright")
    except metadata.PackageNotFoundError:
        return "unknown"
