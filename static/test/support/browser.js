// Runs the modules of sync/ as a browser would: a fresh copy for each tab, with storage that the tabs share.
import { setImmediate as turn } from "node:timers/promises";
import { buildSync } from "esbuild";
import { IDBFactory } from "fake-indexeddb";

const MODULES = ["sync/session", "sync/job", "document/state", "document/changes", "view/notices"];
const [{ text: bundle }] = buildSync({
  stdin: {
    contents:
      MODULES.map((name) => `export * from "../../src/${name}.js";`).join("") +
      'export {signal} from "@preact/signals"',
    resolveDir: import.meta.dirname,
  },
  bundle: true,
  write: false,
  globalName: "modules",
  external: ["socket.io-client"],
}).outputFiles;

/** Lets promises and storage come to rest. No timer fires. */
export async function rest() {
  for (let turns = 0; turns < 60; turns++) await turn();
}

export class Browser {
  indexedDB = new IDBFactory();

  constructor(server) {
    this.server = server;
  }

  /** A tab has the modules' exports, and a few things that a user can do. */
  async tab() {
    const [socket, location, timers, listeners] = [this.server.connect(), new URL("http://localhost/"), [], {}];
    const go = (_state, _title, address) => {
      location.href = new URL(address, location).href;
    };
    const globals = {
      require: () => ({ io: () => socket }),
      indexedDB: this.indexedDB,
      location,
      history: { pushState: go, replaceState: go },
      document: { getElementById: () => ({ textContent: "{}" }) },
      addEventListener: (name, listener) => Object.assign(listeners, { [name]: listener }),
      setTimeout: (work) => timers.push(work),
      clearTimeout: (number) => timers.fill(null, number - 1, number),
    };
    const modules = new Function(...Object.keys(globals), `${bundle}; return modules`)(...Object.values(globals));
    await rest();
    const { doc, record, changesBetween } = modules;
    return {
      ...modules,
      socket,
      location,
      names: () => doc.value.topology.routers.map(({ name }) => name),
      rename(index, name) {
        const { topology } = doc.value;
        const routers = topology.routers.with(index, { ...topology.routers[index], name });
        const next = { ...doc.value, topology: { ...topology, routers } };
        record("Rename", changesBetween(doc.value, next), next);
      },
      async wait() {
        const due = [...timers];
        timers.fill(null);
        for (const work of due) work?.();
        await rest();
      },
      warnsOnLeaving() {
        const event = new Event("beforeunload", { cancelable: true });
        listeners.beforeunload(event);
        return event.defaultPrevented;
      },
      close: () => this.server.sockets.delete(socket),
    };
  }
}
