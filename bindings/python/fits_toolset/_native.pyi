from os import PathLike

VERSION: str

class Engine:
    def __init__(
        self,
        checksums: list[str],
        validate: bool,
        deep: bool,
        timeout: float | None,
        schemas: list[str | PathLike[str]],
        catalogs: list[str | PathLike[str]],
    ) -> None: ...
    def examine(self, path: str | PathLike[str]) -> tuple[str, str]: ...
    def examine_bytes(self, name: str, data: bytes) -> tuple[str, str]: ...
    def check(
        self, path: str | PathLike[str], configuration: str | None, policy: str | PathLike[str] | None
    ) -> str: ...
