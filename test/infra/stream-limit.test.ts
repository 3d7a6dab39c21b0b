import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import { runStep } from "../../functions/steps/run.ts";
import { FolderStore } from "../../functions/store/folder.ts";
import { Uploader } from "../../library/remote/upload.ts";
import { sqlTables, wikiOf } from "../dumps/loopback-mirror.ts";

const folder = mkdtempSync(join(tmpdir(), "dumprank-limit-"));
afterAll(() => rmSync(folder, { recursive: true }));

const capacity = { memory: 3008 * 2 ** 20, shared: false, concurrency: 10, threads: 2 };
const contextWith = (timeLeft) => ({ store: new FolderStore(folder), capacity, timeLeft: () => timeLeft });

/** The file is sparse, and a survey reads only its start. */
function surveyGzipOf(bytes, timeLeft, text = "a\tb\n") {
  const path = join(folder, "pagelinks.sql.gz");
  writeFileSync(path, gzipSync(text));
  truncateSync(path, bytes);
  return runStep({ step: "survey", state: { inputs: [path] }, execution: "test" }, contextWith(timeLeft));
}

test("a Lambda takes a gzip as large as English Wikipedia's pagelinks", async () => {
  expect((await surveyGzipOf(7.2e9, 900_000)).fanOuts.streams.count).toBe(1);
});

test("a Lambda parses gzipped SQL where it lies, up to a limit twice as high", async () => {
  const sql = "CREATE TABLE `pagelinks` (`pl_from` int, `pl_from_namespace` int, `pl_target_id` int);\n";
  expect((await surveyGzipOf(15 * 2 ** 30, 900_000, sql)).fanOuts.streams.count).toBe(0);
  await expect(surveyGzipOf(17 * 2 ** 30, 900_000, sql)).rejects.toThrow("limit for SQL in gzip is 16 GiB");
});

test("a Lambda refuses a gzip over the limit, which an embedded run does not have", async () => {
  await expect(surveyGzipOf(9 * 2 ** 30, 900_000)).rejects.toMatchObject({
    name: "BadInput",
    message: expect.stringMatching(/pagelinks.sql.gz is 9.0 GiB, .* limit for gzip is 8 GiB.*while it is uploaded/s),
  });
  expect((await surveyGzipOf(9 * 2 ** 30, Infinity)).fanOuts.streams.count).toBe(1);
});

test("a stream that outlasts its Lambda is bad input with the same way out", async () => {
  const state = { ...(await surveyGzipOf(1000, 900_000)), task: 0, caught: { unpack: { Error: "Sandbox.Timedout" } } };
  await runStep({ step: "note", state }, contextWith(900_000));
  const caught = { tasks: { Error: "States.ExceedToleratedFailureThreshold" } };
  expect((await runStep({ step: "diagnose", state: { ...state, caught } }, contextWith(900_000))).failure).toEqual({
    name: "BadInput",
    message: expect.stringContaining("while it is uploaded"),
  });
});

test("gzipped SQL over that limit is uploaded as it is, and a Lambda parses it in place", async () => {
  const path = join(folder, "xwiki-20260101-pagelinks.sql.gz");
  const packed = sqlTables(wikiOf(20)).pagelinks;
  writeFileSync(path, packed);
  truncateSync(path, 9 * 2 ** 30);
  // The store takes only the first chunk, which shows whether the upload is the file itself.
  const store = new FolderStore(folder);
  const write = store.write.bind(store);
  store.write = async (key, chunks) => {
    for await (const chunk of chunks) return write(key, chunk);
  };
  const uploader = new Uploader(store, parseRankOptions({}), () => {});
  const inputs = await uploader.uploadInput({ name: "pagelinks", address: path });
  const key = inputs[0].address.slice("store:".length);
  expect(Buffer.from(await store.read(key, { start: 0, end: packed.length }))).toEqual(packed);

  truncateSync(join(folder, key), 9 * 2 ** 30);
  const state = await runStep({ step: "survey", state: { inputs }, execution: "sql" }, contextWith(900_000));
  expect(state.fanOuts.streams.count).toBe(0);
});
