import assert from "node:assert/strict";
import { test } from "node:test";
import { Browser, rest } from "./support/browser.js";
import { Server } from "./support/server.js";

const routers = ["a", "b"].map((id) => ({ id, name: id }));
const DOCUMENT = { topology: { format: "sparehop/1", name: "Net", routers, links: [] }, options: {} };

async function opened(browser) {
  const tab = await browser.tab();
  await tab.openSaved("net");
  await rest();
  return tab;
}

async function start() {
  const server = new Server();
  server.networks.set("net", { document: structuredClone(DOCUMENT), edits: [] });
  const browser = new Browser(server);
  return { server, browser, tab: await opened(browser) };
}

async function restarted(server) {
  server.mishap = () => null;
  server.start();
  await rest();
}

test("an edit is called saved only once the server has it", async () => {
  const { server, tab } = await start();
  tab.rename(0, "x");
  assert.equal(tab.saveState.value, "saving");
  assert.ok(tab.warnsOnLeaving());
  await rest();
  assert.deepEqual([tab.saveState.value, server.contents], ["saved", { Net: ["x", "b"] }]);
  assert.ok(!tab.warnsOnLeaving());
});

test("a sample is saved under a new id from its first edit, and not before", async () => {
  const server = new Server();
  const tab = await new Browser(server).tab();
  tab.openUnsaved(DOCUMENT, "/?sample=net");
  await rest();
  assert.deepEqual([tab.saveState.value, server.contents], ["unsaved", {}]);
  tab.rename(0, "x");
  await rest();
  assert.deepEqual(server.contents, { Net: ["x", "b"] });
  assert.ok(server.networks.has(tab.location.pathname.replace("/n/", "")));
});

test("edits made while the server is away outlast their tab, and arrive in order", async () => {
  const { server, browser, tab } = await start();
  server.stop();
  for (const name of ["x", "y"]) tab.rename(0, name);
  await rest();
  assert.ok(!tab.warnsOnLeaving());
  tab.close();
  const reloaded = await opened(browser);
  assert.deepEqual([reloaded.saveState.value, reloaded.names()], ["offline", ["y", "b"]]);
  reloaded.rename(0, "z");
  await restarted(server);
  assert.deepEqual([reloaded.saveState.value, server.contents], ["saved", { Net: ["z", "b"] }]);
});

test("an edit whose answer is lost is sent again and counts once", async () => {
  const { server, tab } = await start();
  server.mishap = () => "lost";
  tab.rename(0, "x");
  tab.rename(0, "y");
  await rest();
  await restarted(server);
  assert.deepEqual([tab.saveState.value, server.contents], ["saved", { Net: ["y", "b"] }]);
  assert.equal(server.networks.get("net").edits.length, 2);
});

test("what has been delivered is not sent again by the next tab", async () => {
  const { server, browser, tab } = await start();
  tab.rename(0, "x");
  await rest();
  server.heard = [];
  await browser.tab();
  assert.deepEqual(server.heard, []);
});

test("a tab that delivers another's draft keeps what that one has added since", async () => {
  const { server, browser, tab } = await start();
  server.stop();
  tab.rename(0, "x");
  await rest();
  await browser.tab();
  tab.rename(1, "y");
  await rest();
  tab.close();
  await restarted(server);
  await browser.tab();
  assert.deepEqual(server.contents, { Net: ["x", "y"] });
});

test("edits to different routers from two browsers both hold, in both", async () => {
  const { server, tab } = await start();
  const other = await opened(new Browser(server));
  tab.rename(0, "x");
  other.rename(1, "y");
  await rest();
  for (const names of [tab.names(), other.names(), server.contents.Net]) assert.deepEqual(names, ["x", "y"]);
});

test("a tab catches up with what it missed while it was cut off", async () => {
  const { server, tab } = await start();
  const other = await opened(new Browser(server));
  tab.socket.receive("disconnect");
  other.rename(1, "y");
  await rest();
  tab.socket.receive("connect");
  await rest();
  assert.deepEqual(tab.names(), ["a", "y"]);
});

test("a conflict keeps both versions, in one copy however many tabs hold the draft", async () => {
  const server = new Server();
  server.networks.set("net", { document: structuredClone(DOCUMENT), edits: [] });
  const [theirs, mine] = [new Browser(server), new Browser(server)];
  const [first, second] = [await opened(theirs), await opened(mine)];
  server.stop();
  first.rename(0, "theirs");
  second.rename(0, "mine");
  second.rename(1, "too");
  await rest();
  await mine.tab();
  await restarted(server);
  assert.deepEqual(server.contents, { Net: ["theirs", "b"], "Net (conflicting copy)": ["mine", "too"] });
  assert.equal(server.networks.size, 2);
  assert.notEqual(second.location.pathname, "/n/net");
  assert.deepEqual(second.names(), ["mine", "too"]);
});

test("edits to a network that the server has lost are recovered as a new one", async () => {
  const { server, tab } = await start();
  server.networks.clear();
  tab.rename(0, "x");
  await rest();
  assert.deepEqual(server.contents, { "Net (recovered)": ["x", "b"] });
});

test("a server that cannot write is named as the trouble, and asked again", async () => {
  const { server, tab } = await start();
  server.mishap = () => "storage";
  tab.rename(0, "x");
  await rest();
  assert.deepEqual([tab.saveState.value, tab.outbox.trouble.value], ["failing", "refused as storage"]);
  server.mishap = () => null;
  await tab.wait();
  assert.deepEqual([tab.saveState.value, server.contents], ["saved", { Net: ["x", "b"] }]);
});

test("a network that the server will never take stays open, and is offered as a download", async () => {
  const { server, tab } = await start();
  server.mishap = () => "too_large";
  tab.openNew(DOCUMENT);
  await rest();
  assert.deepEqual([tab.saveState.value, tab.names()], ["unsaved", ["a", "b"]]);
  assert.equal(tab.notices.value[0].action.label, "Download it");
});

test("where the browser can store nothing, leaving with undelivered edits is warned of", async () => {
  const { server } = await start();
  const browser = new Browser(server);
  browser.indexedDB = { open: () => failing() };
  const tab = await opened(browser);
  server.stop();
  tab.rename(0, "x");
  await rest();
  assert.ok(tab.warnsOnLeaving());
  await restarted(server);
  assert.deepEqual(server.contents, { Net: ["x", "b"] });
});

function failing() {
  const request = { error: new Error("storage is denied") };
  queueMicrotask(() => request.onerror());
  return request;
}

test("a draft as the first release stored it is delivered", async () => {
  const server = new Server();
  server.networks.set("net", { document: structuredClone(DOCUMENT), edits: [] });
  const browser = new Browser(server);
  const change = { part: "routers", key: "a", before: routers[0], after: { id: "a", name: "x" }, index: 0 };
  const outbox = [{ edit: { id: "e1", label: "Rename: x", changes: [change] } }];
  const opening = browser.indexedDB.open("sparehop-drafts-1");
  opening.onupgradeneeded = () =>
    opening.result.createObjectStore("drafts").put({ key: "k", id: "net", time: 1, document: DOCUMENT, outbox }, "k");
  await rest();
  await browser.tab();
  assert.deepEqual(server.contents, { Net: ["x", "b"] });
});

test("the drafts of several closed tabs arrive oldest first", async () => {
  const { server, browser, tab } = await start();
  server.stop();
  tab.close();
  for (const name of ["x", "y", "z"]) {
    const next = await opened(browser);
    next.rename(0, name);
    await rest();
    next.close();
    // Drafts are ordered by the millisecond.
    await new Promise((resolve) => setTimeout(resolve, 2));
  }
  await restarted(server);
  await browser.tab();
  assert.deepEqual(server.contents, { Net: ["z", "b"] });
});

test("an edit made while the server's version is on its way is not wiped by it", async () => {
  const { server, tab } = await start();
  server.stop();
  server.mishap = (name) => {
    if (name === "network:open") tab.rename(0, "x");
    return name === "network:edit" ? "storage" : null;
  };
  server.start();
  await rest();
  assert.deepEqual(tab.names(), ["x", "b"]);
});
