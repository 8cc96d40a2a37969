from collections.abc import Sequence

def main(arguments: Sequence[str]) -> int: ...
def call(
    command: str, files: Sequence[tuple[str, bytes]], options: str
) -> tuple[bytes | None, str]: ...
def glyph_contour(
    start: tuple[float, float],
    segments: Sequence[Sequence[tuple[float, float]]],
    is_closed: bool,
    tolerance: float,
) -> tuple[list[tuple[float, float, bool]], float]: ...
