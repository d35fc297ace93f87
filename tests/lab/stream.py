"""Steady streams of numbered packets, and how many of them are lost."""

import select
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from threading import Event
from types import SimpleNamespace

from tests.lab.machine import PATIENCE
from tests.lab.probes import udp_socket, waiting

_PORT = 4700
_LATE = 5
"""Seconds after which a packet counts as lost."""


@contextmanager
def stream_between_all(network):
    """Send between each two loopbacks while the block runs. Gives the counts `sent` and `lost`, final at its end.

    A round starts when the last one has arrived, so a slow machine slows the stream down and overflows no queue.
    """
    counts, stop = SimpleNamespace(sent=0, lost=[]), Event()
    with ExitStack() as stack, ThreadPoolExecutor(1) as thread:
        sockets = {
            (host, version): stack.enter_context(udp_socket(network.machines[router], version, host, _PORT))
            for router, hosts in network.loopbacks.items()
            for version, host in hosts.items()
        }
        pairs = [(one, other) for one in sockets for other in sockets if one != other and one[1] == other[1]]

        def send():
            deadline = time.monotonic() + 5 * PATIENCE
            while not stop.wait(0.005) and not counts.lost and time.monotonic() < deadline:
                under_way = {b"%d" % number: pair for number, pair in enumerate(pairs, counts.sent)}
                for payload, (source, (host, _)) in under_way.items():
                    with suppress(OSError):
                        sockets[source].sendto(payload, (host, _PORT))
                counts.sent += len(pairs)
                while under_way and (ready := select.select(sockets.values(), [], [], _LATE)[0]):
                    for data, _ in (packet for listener in ready for packet in waiting(listener)):
                        under_way.pop(data, None)
                counts.lost += under_way.values()

        sending = thread.submit(send)
        try:
            yield counts
        finally:
            stop.set()
            sending.result()


def lost_on_a_cut(network, source, destination, link, seconds=2):
    """Send a packet every millisecond, cut a link a quarter of the way through, and return how many were lost."""
    total, to = 1000 * seconds, network.loopbacks[destination][4]
    with (
        udp_socket(network.machines[source], 4, network.loopbacks[source][4]) as sender,
        udp_socket(network.machines[destination], 4, to, _PORT) as listener,
        ThreadPoolExecutor(1) as thread,
    ):
        due, arrived = time.perf_counter(), set()
        for number in range(total):
            # A sender that was held up does not catch up in a burst.
            due = max(due + 0.001, time.perf_counter())
            time.sleep(max(0, due - time.perf_counter()))
            if number == total // 4:
                cutting = thread.submit(network.cut_at, source, link)
            with suppress(OSError):
                sender.sendto(b"%d" % number, (to, _PORT))
            arrived.update(data for data, _ in waiting(listener))
        cutting.result()
        while select.select([listener], [], [], 0.2)[0]:
            arrived.update(data for data, _ in waiting(listener))
    assert b"%d" % (total - 1) in arrived, "the stream ended before the network recovered"
    return total - len(arrived)
