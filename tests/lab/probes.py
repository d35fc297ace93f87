"""Send full-size UDP packets that must not be fragmented, in one direction, and see which cables each crosses."""

import re
import selectors
import socket
import time
from contextlib import ExitStack, suppress
from itertools import count
from typing import NamedTuple

_PORT = 4747
_PORTS = 16
"""Each router sends from and listens on this many, which makes their square in flows."""
FAMILIES = {4: socket.AF_INET, 6: socket.AF_INET6}
_FULL_SIZE = {4: 1500 - 28, 6: 1500 - 48}
_DO_NOT_FRAGMENT = {4: (socket.IPPROTO_IP, 10, 2), 6: (socket.IPPROTO_IPV6, 62, 1)}
_EVERY_PROTOCOL = socket.htons(3)
_SO_RCVBUFFORCE = 33
_PAYLOAD = re.compile(rb"probe (\d+) (\d+);")
_QUIET = 0.3
_MOMENT = 0.03


class Trip(NamedTuple):
    """What became of a packet. One that arrives from an address other than its source's loopback has not arrived."""

    arrived: bool
    hops: tuple
    """The link and the next router, for each cable that it crossed."""


class Destination(NamedTuple):
    hosts: dict
    """IP version -> the address to send to."""
    owners: tuple


def udp_socket(machine, version, host="", port=0):
    own = machine.socket(FAMILIES[version], socket.SOCK_DGRAM)
    own.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 22)
    if version == 6:
        own.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
    own.bind((host, port))
    return own


class Probes(ExitStack):
    def __init__(self, network, destinations, *, choose_source=False):
        """The routes have to choose the loopback as the source, unless the probes do. An IGP's routes would not."""
        super().__init__()
        self._loopbacks, self._destinations = network.loopbacks, destinations
        self._rounds, self._flows = count(), {}
        self._ends = {end.port: end for end in network.ends}
        self._listeners = self.enter_context(selectors.DefaultSelector())
        tap = self.enter_context(network.middle.socket(socket.AF_PACKET, socket.SOCK_RAW, _EVERY_PROTOCOL))
        tap.setsockopt(socket.SOL_SOCKET, _SO_RCVBUFFORCE, 1 << 25)
        self._listeners.register(tap, selectors.EVENT_READ)
        self._senders = {}
        for router, machine in network.machines.items():
            for version, loopback in network.loopbacks[router].items():
                for number in range(_PORTS):
                    listener = self.enter_context(udp_socket(machine, version, port=_PORT + number))
                    self._listeners.register(listener, selectors.EVENT_READ, router)
                    sender = self.enter_context(udp_socket(machine, version, loopback)) if choose_source else listener
                    sender.setsockopt(*_DO_NOT_FRAGMENT[version])
                    self._senders[router, version, number] = sender

    def send(self, keys, allowed):
        """Send a packet for each (source, destination, IP version), each time as another flow. Returns their Trips.

        `allowed` has the trips that each key may take, and only shortens the wait. Packets of earlier rounds count
        for nothing: a neighbour's queue can deliver them after a repair.
        """
        this_round, trips = next(self._rounds), [Trip(False, ())] * len(keys)

        def listen(seconds):
            # With hellos or BFD the cables are never quiet, so only probes count.
            heard, deadline = False, time.monotonic() + seconds
            while not heard and (left := deadline - time.monotonic()) > 0:
                for listener, _ in self._listeners.select(left):
                    for data, sender in waiting(listener.fileobj):
                        found = _PAYLOAD.search(data)
                        if found and int(found[1]) == this_round:
                            number, heard = int(found[2]), True
                            trips[number] = self._after(trips[number], keys[number], listener.data, data, sender)
            return heard

        for number, key in enumerate(keys):
            source, destination, version = key
            to, own = divmod(next(self._flows.setdefault(key, count())) % _PORTS**2, _PORTS)
            payload = (b"probe %d %d;" % (this_round, number)).ljust(_FULL_SIZE[version])
            # A source whose table has run out is told so at once.
            with suppress(OSError):
                address = (self._destinations[destination].hosts[version], _PORT + to)
                self._senders[source, version, own].sendto(payload, address)
        while listen(_MOMENT if all(trip in allowed[key] for key, trip in zip(keys, trips, strict=True)) else _QUIET):
            pass
        return trips

    def _after(self, trip, key, router, data, sender):
        source, destination, version = key
        if router is None:
            port, _, direction = sender[:3]
            if port in self._ends and direction != socket.PACKET_OUTGOING and _is_udp(data[14:]):
                return trip._replace(hops=(*trip.hops, (self._ends[port].link, self._ends[port].neighbour)))
        elif router in self._destinations[destination].owners and sender[0] == self._loopbacks[source][version]:
            return trip._replace(arrived=len(data) == _FULL_SIZE[version])
        return trip


def _is_udp(packet):
    """Whether an IP packet, once out of any tunnel, is UDP. An ICMP error quotes the probe too."""
    if packet[0] >> 4 == 6:
        return packet[6] == socket.IPPROTO_UDP
    is_wrapped = int.from_bytes(packet[22:24]) == 4790
    return packet[9] == socket.IPPROTO_UDP and (not is_wrapped or _is_udp(packet[36:]))


def waiting(listener):
    with suppress(BlockingIOError):
        while True:
            yield listener.recvfrom(2048)
