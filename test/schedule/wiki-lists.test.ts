// The step `fetch` in a ranking by item, called as a stack calls it, up to the request that it hands to `survey`.
import { expect, onTestFinished, test } from "vitest";
import { readWikiList } from "../../functions/dumps/wiki-list.ts";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { writePack } from "../../functions/store/pack.ts";
import { LoopbackMirror, wikisWithItems } from "../dumps/loopback-mirror.ts";
import { CAPACITY, scratch } from "../pipeline/in-process.ts";

const WIKIS = wikisWithItems(6);
const DAY_MS = 86_400_000;

async function newStack(wikis = WIKIS) {
  const server = await new LoopbackMirror().start();
  onTestFinished(() => server.stop());
  server.addWikipedias(wikis, "20260101");
  const store = new FolderStore(scratch());

  /** A call's time is up once it has made `requests` requests to the server. */
  async function fetchLists({ inputs = ["wiki:all"], options = {}, run = "run", requests = Infinity } = {}) {
    server.requests = [];
    const context = { store, capacity: CAPACITY, timeLeft: () => 900_000 };
    let state = await runStep({ step: "survey", state: { inputs, options, run, mirror: server.address } }, context);
    let [calls, largest] = [0, 0];
    for (; "seconds" in state; calls++) {
      const limit = server.requests.length + requests;
      const timeLeft = () => (server.requests.length < limit ? 900_000 : 1000);
      const text = JSON.stringify(await runStep({ step: "fetch", state }, { ...context, timeLeft }));
      [state, largest] = [JSON.parse(text), Math.max(largest, text.length)];
    }
    const lists = await Promise.all(state.inputs.map((input) => readWikiList(store, input)));
    return { request: state, calls, largest, lists, ...lists[0] };
  }

  const copied = () => server.downloads().flatMap(({ path }) => (path.startsWith("metawiki/") ? [] : path));
  return { server, store, fetchLists, copied };
}

const datesOf = ({ wikis }) => Object.fromEntries(wikis.map(({ name, date }) => [name, date]));
const wikisIn = (paths) => [...new Set(paths.map((path) => path.split("/")[0]))].sort();

test("many tiny wikis are copied in one call, over two connections, and stay out of the state", async () => {
  const { server, store, fetchLists, copied } = await newStack(wikisWithItems(60));
  server.delayMs = 2;
  const { request, calls, largest, wikis } = await fetchLists();
  expect(request).toMatchObject({ inputs: [{ name: "wiki:all" }], options: { byItem: true } });
  expect([calls, wikis.length, copied().length, server.mostOpen]).toEqual([1, 60, 300, 2]);
  expect(largest).toBeLessThan(1000);
  for (const { address } of wikis.flatMap(({ files }) => files))
    expect(await store.stat(address.slice("store:".length))).toBeDefined();
});

test("short calls find and copy everything once, also on a mirror without index.json", async () => {
  const { server, fetchLists } = await newStack();
  server.hasIndexJson = false;
  const { calls, wikis } = await fetchLists({ requests: 2 });
  expect(calls).toBeGreaterThan(6);
  expect(wikis).toHaveLength(6);
  const paths = server.requests.map(({ path }) => path);
  expect(paths).toEqual([...new Set(paths)]);
});

test("a wiki with a graph is not copied, unless the graph is damaged or about to expire", async () => {
  const { store, fetchLists, copied } = await newStack();
  const first = await fetchLists();
  const [old, damaged, ...sound] = first.wikis;
  const writeGraph = ({ graphKey }, days) =>
    writePack(store, graphKey, [], () => ({ created: Date.now() - days * DAY_MS }));
  for (const wiki of sound) await writeGraph(wiki, 33);
  await writeGraph(old, 40);
  await store.write(damaged.graphKey, Buffer.from("damaged"));
  await store.delete(first.wikis.flatMap(({ files }) => files.map(({ address }) => address.slice("store:".length))));

  const second = await fetchLists({ run: "next" });
  expect(wikisIn(copied())).toEqual([old.name, damaged.name]);
  expect([await store.stat(old.graphKey), await store.stat(damaged.graphKey)]).toEqual([undefined, undefined]);
  expect(second.request.inputs).toEqual(first.request.inputs);
  expect((await fetchLists({ options: { allowPartial: true } })).wikis.slice(2)).toEqual(sound);
});

test("a resumed run keeps its dumps when a newer one has come, and a new run takes that one", async () => {
  const { server, fetchLists } = await newStack();
  const first = await fetchLists();
  server.addWikis([WIKIS[1]], "20260201");
  expect((await fetchLists()).request).toEqual(first.request);
  expect(datesOf(await fetchLists({ run: "next" }))).toEqual({ ...datesOf(first), dewiki: "20260201" });
});

test("a wiki that fails ends the run by name, or with allowPartial is left out", async () => {
  const { server, fetchLists } = await newStack();
  const mend = server.corrupt("dewiki/20260101/dewiki-20260101-pagelinks.sql.gz");
  await expect(fetchLists()).rejects.toThrow(/dewiki-20260101-pagelinks.sql.gz fails its checksum/);
  server.addWikis(wikisWithItems(["newwiki"]), "20260101", { waiting: ["page_props"] });
  const { wikis, failures } = await fetchLists({ options: { allowPartial: true } });
  expect(wikis).toHaveLength(5);
  expect(failures).toEqual([
    expect.stringMatching(/^dewiki .*checksum/),
    expect.stringMatching(/^newwiki .*pageprops/),
  ]);
  mend();
  await expect(fetchLists()).rejects.toThrow(/no complete SQL dump of newwiki/);
});

test("a wiki whose newest dump lacks a file on the mirror takes its previous one", async () => {
  const { server, fetchLists } = await newStack();
  server.addWikis(WIKIS.slice(0, 2), "20260201");
  server.files.delete("dewiki/20260201/dewiki-20260201-page.sql.gz");
  expect(datesOf(await fetchLists())).toMatchObject({ enwiki: "20260201", dewiki: "20260101" });
});

test("each named wiki gets a list, and allowPartial does not leave out the only one", async () => {
  const { fetchLists } = await newStack();
  const { lists } = await fetchLists({ inputs: ["wiki:enwiki", "wiki:dewiki@20260101"], options: { byItem: true } });
  expect(lists.map(datesOf)).toEqual([{ enwiki: "20260101" }, { dewiki: "20260101" }]);
  await expect(fetchLists({ inputs: ["wiki:nowiki"], options: { byItem: true, allowPartial: true } })).rejects.toThrow(
    "no SQL dumps of a wiki named nowiki",
  );
});

test("the notes on how the wikis were chosen last over several calls, and reach the list", async () => {
  const { server, fetchLists } = await newStack();
  server.addWikis(wikisWithItems(["tokwiki"]), "20260101");
  expect((await fetchLists({ requests: 8 })).notes).toEqual([expect.stringMatching(/lacks tokwiki/)]);
});
