"""A relay on the loopback address that can fall silent, as a frozen server or a cut cable does."""

import select
import socket
import threading
from contextlib import ExitStack, suppress


class Relay:
    """Once silent, it keeps every connection open and passes nothing on.

    It falls silent when `is_silent` is set, or when the bytes `silent_from` come by.
    """

    def __init__(self, address, silent_from=None):
        self._port = int(address.rpartition(":")[2])
        self.silent_from = silent_from
        self._server = socket.create_server(("127.0.0.1", 0))
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._is_over = self.is_silent = False
        self.dropped = b""
        self.address = f"tcp://127.0.0.1:{self._server.getsockname()[1]}"

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._is_over = True
        self._thread.join()

    def _serve(self):
        others = {}
        with self._server, ExitStack() as sockets:
            while not self._is_over:
                for one in select.select([self._server, *others], [], [], 0.05)[0]:
                    if one is self._server:
                        near = sockets.enter_context(one.accept()[0])
                        far = socket.create_connection(("127.0.0.1", self._port))
                        others |= {near: sockets.enter_context(far), far: near}
                    elif not self._pass_on(one, others[one]):
                        del others[one]

    def _pass_on(self, source, target):
        with suppress(OSError):
            data = source.recv(1 << 20)
            self.is_silent |= self.silent_from is not None and self.silent_from in data
            if self.is_silent:
                self.dropped += data
            elif data:
                target.sendall(data)
            else:
                target.shutdown(socket.SHUT_WR)
            return bool(data)
        return False
