"""The engine calls a sink, and Python wants an iterator. A thread stands between them."""

import atexit
import queue
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any


class _Abandoned(Exception):
    pass


class Pull:
    """Whatever the thread hands over runs on the thread that iterates, in order."""

    def __init__(self) -> None:
        self._queue: queue.Queue[Callable[[], Any] | None] = queue.Queue(maxsize=1)
        self._is_abandoned = False

    def poll(self) -> None:
        if self._is_abandoned:
            raise _Abandoned

    def relay(self, function: Callable[..., Any]) -> Callable[..., None]:
        """The thread calls this in place of `function`, whose result, unless None, is yielded."""

        def hand_over(*values: Any) -> None:
            self.poll()
            self._queue.put(partial(function, *values))

        return hand_over

    def run(self, work: Callable[[], object]) -> Iterator[Any]:
        failures = []

        def attempt() -> None:
            try:
                work()
            except BaseException as failure:
                failures.append(failure)
            self._queue.put(None)

        def abandon() -> None:
            self._is_abandoned = True
            while thread.is_alive():
                while not self._queue.empty():
                    self._queue.get()
                thread.join(0.005)

        thread = threading.Thread(target=attempt, daemon=True)
        atexit.register(abandon)  # The interpreter would otherwise end it within the engine.
        thread.start()
        try:
            while step := self._queue.get():
                if (item := step()) is not None:
                    yield item
        finally:
            abandon()
            atexit.unregister(abandon)
        if failures:
            raise failures[0]
