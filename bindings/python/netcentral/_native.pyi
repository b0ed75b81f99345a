from collections.abc import Callable

def run(
    context: int | None,
    observer: object,
    on_main_thread: bool,
    function: Callable[..., int],
    arguments: tuple[object, ...],
    /,
) -> int: ...
