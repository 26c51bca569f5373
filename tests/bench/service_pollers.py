"""Many pollers in one thread, light enough to share the machine with the daemon."""
import heapq
import random
import re
import select
import socket
import time

LENGTH = re.compile(rb"content-length: *(\d+)", re.IGNORECASE)


class Poller:
    def __init__(self, port: int, path: str) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.request = f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1:{port}\r\n\r\n".encode()
        self.received, self.due = b"", 0.0

    def receive(self) -> bool:
        """Return whether the reply is now whole."""
        piece = self.socket.recv(1 << 16)
        assert piece, "the daemon closed the connection"
        self.received += piece
        head, blank, body = self.received.partition(b"\r\n\r\n")
        if not blank or len(body) < int(LENGTH.search(head)[1]):
            return False
        assert head.startswith(b"HTTP/1.1 200"), self.received
        self.received = b""
        return True


def poll(port: int, paths: list[str], interval: float, seconds: float) -> list[float]:
    """Fetch each path on its own connection every `interval`, or with 0 again at once.

    A latency runs from when its request was due, so a stall counts against every poll it delays.
    """
    pollers = {poller.socket.fileno(): poller for poller in (Poller(port, p) for p in paths)}
    # A connection is open before the daemon has accepted it, so wait for a first reply on each.
    for poller in pollers.values():
        poller.socket.sendall(poller.request)
        while not poller.receive():
            pass
    phases, start, latencies = random.Random(1), time.perf_counter(), []
    waiting = sorted((start + phases.uniform(0, interval), number) for number in pollers)
    with select.epoll() as replies:
        for number in pollers:
            replies.register(number, select.EPOLLIN)
        while (now := time.perf_counter()) < start + seconds or len(waiting) < len(pollers):
            assert now < start + seconds + 60, "the daemon stopped answering"
            while waiting and waiting[0][0] <= now < start + seconds:
                due, number = heapq.heappop(waiting)
                pollers[number].due = due
                pollers[number].socket.sendall(pollers[number].request)
            pause = max(0, waiting[0][0] - now) if waiting else 1
            for number, _ in replies.poll(pause):
                if (poller := pollers[number]).receive():
                    now = time.perf_counter()
                    latencies.append(now - poller.due)
                    heapq.heappush(waiting, (poller.due + interval if interval else now, number))
    for poller in pollers.values():
        poller.socket.close()
    return latencies
