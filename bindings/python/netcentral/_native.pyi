from collections.abc import Callable

def run(
    context: int | None,
    observer: object,
    files: object,
    on_main_thread: bool,
    function: Callable[..., int],
    arguments: tuple[object, ...],
    /,
) -> int: ...
def new_stream() -> object: ...
def stream_address(capsule: object) -> int: ...
def lend(array: int, owner: object) -> None: ...
