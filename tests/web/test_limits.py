"""Oversized input, against a server whose every process has a cap on its memory and processor time."""

import base64
import gzip
import http.client
import json
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress

import psutil
import pytest
import requests
import websocket

from sparehop.web.events.hub import EVENT_BURST
from sparehop.web.gate import MAX_SOCKETS
from sparehop.web.intake import MAX_HELD_BYTES
from sparehop.web.parsing import MAX_REQUEST_BYTES, MAX_VALUES
from tests.support.documents import edit, new_router, triangle
from tests.support.server import Server, wait_until
from tests.support.socket_client import EventError, SocketClient

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="capping another process needs Linux")

MEGABYTE = 1 << 20


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    # Small stacks, since the cap counts those of all threads.
    program = ("-c", "import threading; threading.stack_size(1 << 19); from sparehop.cli import main; main()")
    with Server(tmp_path_factory.mktemp("data"), program=program, env={"MALLOC_ARENA_MAX": "2"}) as server:
        assert requests.post(f"{server.url}/api/v1/solve", json=triangle()).ok
        processes = server.processes()
        for process in processes:
            process.rlimit(psutil.RLIMIT_DATA, (1024 * MEGABYTE,) * 2)
            process.rlimit(psutil.RLIMIT_CPU, (60, 60))
        yield server
        assert set(processes) <= set(server.processes())
        assert "Traceback" not in server.output


def topology_with(part, item, count):
    return f'{{"topology": {{"{part}": [{",".join([item] * count)}]}}}}'


OVERSIZED = {
    "deep lists": (lambda: "[" * 1_000_000, "nested too deeply"),
    "deep objects": (lambda: '{"a":' * 100_000 + "1" + "}" * 100_000, "nested too deeply"),
    "many values": (lambda: topology_with("demands", "[]", MAX_VALUES), "limit of 4,000,000 values"),
    "many routers": (lambda: topology_with("routers", "{}", 20_001), "20,001 routers; the limit is 20,000"),
    "many links": (lambda: topology_with("links", "{}", 100_001), "100,001 links; the limit is 100,000"),
    "many faults": (lambda: topology_with("demands", "{}", 1_500_000), "demand 1, source: is missing"),
    "a long number": (lambda: topology_with("demands", "9" * 1_000_000, 1), "number out of range"),
    "not a number": (lambda: topology_with("demands", "NaN", 1), "not valid JSON"),
}


@pytest.mark.parametrize("kind", OVERSIZED)
def test_routes_and_events_refuse_it_and_name_the_limit(server, client, kind):
    make, message = OVERSIZED[kind]
    answer = requests.post(f"{server.url}/api/v1/solve", make())
    assert (answer.status_code, message in answer.json()["error"]["message"]) == (422, True)
    with pytest.raises(EventError, match=message) as error:
        client.answer(client.send("network:create", text=f'{{"id": "n", "document": {make()}}}'))
    assert error.value.code == "invalid_input"


LAUGHS = "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(9))
ALIASES = "".join(f"a{level + 1}: &a{level + 1} [{f'*a{level}, ' * 10}]\n" for level in range(9))
FILES = {
    "entities.graphml": (lambda: f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{LAUGHS}]><graphml>&e9;</graphml>', "entit"),
    "aliases.yml": (lambda: f"a0: &a0 [x]\n{ALIASES}name: lab\ntopology:\n  nodes: *a9\n  links: *a9\n", "alias"),
    "deep.json": (lambda: '{"routers": ' + "[" * 100_000, "nest"),
    "deep.gml": (lambda: "graph [ " + "node [ " * 100_000, "nest"),
    "zeros.gz": (lambda: gzip.compress(b"0" * 32 * MEGABYTE) * 64, "limit of 32 MB"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_would_swell_is_refused(server, name):
    make, message = FILES[name]
    content = make()
    file = {"text": content} if isinstance(content, str) else {"base64": base64.b64encode(content).decode()}
    error = requests.post(f"{server.url}/api/v1/convert", json={"files": [file | {"name": "upload"}]}).json()["error"]
    assert (error["code"], message in error["message"]) == ("invalid_input", True), error


def test_a_body_past_the_limit_is_refused_whether_or_not_its_length_is_declared(server):
    declared = requests.Request("POST", f"{server.url}/api/v1/solve", data=b"{").prepare()
    declared.headers["Content-Length"] = str(MAX_REQUEST_BYTES + 1)
    chunks = [b" " * MEGABYTE] * (MAX_REQUEST_BYTES // MEGABYTE) + [b"{}"]
    with requests.Session() as session:
        answers = [session.send(declared), requests.post(f"{server.url}/api/v1/solve", iter(chunks))]
    assert [(answer.status_code, "limit of 48 MB" in answer.text) for answer in answers] == [(413, True)] * 2


def test_large_requests_that_find_no_room_are_told_so_while_small_ones_pass_and_room_comes_back(server, client):
    large = json.dumps(triangle()).ljust(40 * MEGABYTE)

    def post(body):
        # Unlike `requests`, this client fails if the server answers before it has read all.
        with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
            connection.request("POST", "/api/v1/solve", body)
            return connection.getresponse().status

    with ExitStack() as uploads:
        for _ in range(MAX_HELD_BYTES // MAX_REQUEST_BYTES):
            upload = uploads.enter_context(socket.create_connection(("127.0.0.1", server.port)))
            head = f"POST /api/v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: {MAX_REQUEST_BYTES}\r\n\r\n"
            upload.sendall(head.encode().ljust(MAX_REQUEST_BYTES))
        assert [post(large), post(iter([large.encode()])), post(json.dumps(triangle()))] == [503, 503, 200]
        with pytest.raises(EventError, match="too many large requests") as error:
            client.answer(client.send("network:list", text="{}".ljust(len(large))))
        assert error.value.code == "busy"
        assert "networks" in client.call("network:list")
    assert "WARNING Refused a request of 40.0 MB" in server.output
    assert wait_until(lambda: post(large) == 200)
    assert client.answer(client.send("network:list", text="{}".ljust(len(large))))


def test_of_many_large_requests_at_once_some_get_through_and_the_rest_are_busy(server):
    body = json.dumps(triangle()).encode().ljust(MAX_REQUEST_BYTES)
    with ThreadPoolExecutor(24) as threads:
        statuses = set(threads.map(lambda _: requests.post(f"{server.url}/api/v1/solve", body).status_code, range(24)))
    assert statuses == {200, 503}


@pytest.mark.parametrize(("path", "origin", "status"), [("solve", None, 413), ("x", None, 404), ("solve", "null", 403)])
def test_a_client_that_is_still_sending_gets_its_refusal(server, path, origin, status):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request(
            "POST", f"/api/v1/{path}", bytes(MAX_REQUEST_BYTES + 1), {"Origin": origin} if origin else {}
        )
        assert connection.getresponse().status == status


@pytest.mark.parametrize("rest", ["Content-Length: 9\r\n\r\n{}", "Transfer-Encoding: chunked\r\n\r\nzz\r\n{}\r\n"])
def test_a_body_that_is_cut_short_or_malformed_is_a_bad_request(server, rest):
    with socket.create_connection(("127.0.0.1", server.port)) as caller:
        caller.sendall(f"POST /api/v1/solve HTTP/1.1\r\nHost: localhost\r\n{rest}".encode())
        caller.shutdown(socket.SHUT_WR)
        answer = http.client.HTTPResponse(caller)
        answer.begin()
        assert (answer.status, json.load(answer)["error"]["code"]) == (400, "bad_request")


def test_a_message_past_the_limit_closes_the_socket_before_it_is_whole(client):
    for number, text in enumerate(["4" * MEGABYTE] * (MAX_REQUEST_BYTES // MEGABYTE) + ["4"]):
        opcode = websocket.ABNF.OPCODE_CONT if number else websocket.ABNF.OPCODE_TEXT
        client.socket.send_frame(websocket.ABNF.create_frame(text, opcode, fin=0))
    frame = client.socket.recv_frame()
    assert (frame.opcode, int.from_bytes(frame.data[:2])) == (websocket.ABNF.OPCODE_CLOSE, 1009)


def test_a_broken_handshake_is_hung_up_on(server):
    with pytest.raises(requests.ConnectionError):
        requests.get(
            f"{server.url}/socket.io/?EIO=4&transport=websocket",
            headers={"Connection": "Upgrade", "Upgrade": "websocket"},
        )


def test_compression_is_declined(server):
    with SocketClient(server.url, header={"Sec-WebSocket-Extensions": "permessage-deflate"}) as client:
        assert "sec-websocket-extensions" not in client.socket.getheaders()


@pytest.mark.parametrize("message", ["", "hello", "4" + "[" * 100_000, '451-["network:list",{}]'], ids=range(4))
def test_what_is_not_an_event_closes_the_socket(client, message):
    client.socket.send(message)
    with pytest.raises((ConnectionError, websocket.WebSocketException)):
        client.call("network:list")


def test_a_plan_too_large_to_send_is_refused_before_it_is_solved(server):
    topology = {"routers": [{"id": str(number)} for number in range(20_000)]}
    error = requests.post(f"{server.url}/api/v1/solve", json={"topology": topology}).json()["error"]
    assert "the plan has 400,000,000 tables" in error["message"]


def test_a_burst_of_edits_passes_and_a_flood_slows_only_its_sender(connect):
    client = connect()
    client.call("network:create", id="burst", document={"topology": {}})
    numbers = [client.send("network:edit", {"id": "burst", "edit": edit(new_router(str(n)))}) for n in range(400)]
    assert [client.answer(number)["revision"] for number in numbers] == list(range(1, 401))

    def flood():
        for _ in range(20):
            for number in [client.send("network:undelete", {"id": "burst"}) for _ in range(EVENT_BURST // 2)]:
                client.answer(number)

    with pytest.raises(EventError, match="100 events a second") as error:
        flood()
    assert error.value.code == "rate_limited"
    assert connect().call("network:get", id="burst")["revision"] == 400


def test_open_sockets_are_bounded_and_routes_answer_meanwhile(server):
    def admitted(clients):
        with suppress(websocket.WebSocketBadStatusException):
            return clients.enter_context(SocketClient(server.url))

    with ExitStack() as clients:
        for _ in range(MAX_SOCKETS):
            wait_until(lambda: admitted(clients))
        with pytest.raises(websocket.WebSocketBadStatusException) as refusal:
            SocketClient(server.url)
        assert json.loads(refusal.value.resp_body)["error"]["code"] == "busy"
        assert requests.post(f"{server.url}/api/v1/solve", json=triangle()).ok
    with ExitStack() as clients:
        assert wait_until(lambda: admitted(clients))
