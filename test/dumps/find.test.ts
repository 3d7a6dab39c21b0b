import { afterEach, beforeEach, expect, test } from "vitest";
import { findDump, findNewerDump } from "../../functions/dumps/find.ts";
import { Mirror } from "../../functions/dumps/mirror.ts";
import { parseWikiInput } from "../../functions/dumps/wiki-input.ts";
import { LoopbackMirror } from "./loopback-mirror.ts";

const PARTS = ["one", "two", "three"].map((text) => Buffer.from(text));
const TABLES = { page: PARTS[0], pagelinks: PARTS[1], redirect: PARTS[2], linktarget: PARTS[0] };

let server: LoopbackMirror;
beforeEach(async () => {
  server = await new LoopbackMirror().start();
});
afterEach(() => server.stop());

const mirror = (contact?) => new Mirror({ mirror: `${server.address}/`, contact }, { firstWaitMs: 1 });
const find = async (input, format = "auto") => findDump(mirror(), parseWikiInput(input), format);
const pathsOf = async (input, format?) => (await find(input, format)).files.map(({ path }) => path);
const refusal = (pattern) => ({ name: "BadInput", message: expect.stringMatching(pattern) });

test("the newest finished export is found with all its parts, and a half-finished one is passed over", async () => {
  server.addExport("xwiki", "20251201", PARTS);
  const paths = server.addExport("xwiki", "20260101", PARTS);
  server.addExport("xwiki", "20260201", PARTS, { finished: false });
  expect(await pathsOf("wiki:xwiki")).toEqual(paths);
  expect((await find("wiki:xwiki@2025-12-01")).date).toBe("20251201");
});

test.each([1, 3])("without an export, the older layout's %i parts are found, and no index", async (count) => {
  const paths = server.addDump("xwiki", "20260101", PARTS.slice(0, count));
  server.addDump("xwiki", "20260120", PARTS, { finished: false });
  expect(await pathsOf("wiki:xwiki")).toEqual(paths);
});

test("the later date wins whatever its layout, and pages-articles wins a tie", async () => {
  const articles = server.addDump("xwiki", "20260101", PARTS);
  server.addExport("xwiki", "20260101", [PARTS[0]]);
  expect(await pathsOf("wiki:xwiki")).toEqual(articles);
  expect(await pathsOf("wiki:xwiki@20260101")).toEqual(articles);
  server.addDump("xwiki", "20260115", PARTS, { finished: false });
  const exported = server.addExport("xwiki", "20260115", PARTS);
  expect(await pathsOf("wiki:xwiki")).toEqual(exported);
  server.addExport("xwiki", "20260201", PARTS, { finished: false });
  const older = server.addDump("xwiki", "20260201", PARTS);
  expect(await pathsOf("wiki:xwiki")).toEqual(older);
});

test("--format sql takes the tables once all are done, and linktarget only where there is one", async () => {
  const { linktarget: _, ...three } = TABLES;
  server.addDump("xwiki", "20200101", PARTS, { tables: three });
  server.addDump("xwiki", "20260101", PARTS, { tables: TABLES });
  server.addDump("xwiki", "20260201", PARTS, { tables: TABLES, finished: false });
  server.addExport("xwiki", "20260301", PARTS);
  const names = ["linktarget", "page", "pagelinks", "redirect"];
  expect(await pathsOf("wiki:xwiki", "sql")).toEqual(
    names.map((name) => `xwiki/20260101/xwiki-20260101-${name}.sql.gz`),
  );
  expect(await pathsOf("wiki:xwiki@20200101", "sql")).toHaveLength(3);
  await expect(find("wiki:xwiki@20260201", "sql")).rejects.toMatchObject(
    refusal(/job pagelinkstable is "in-progress"/),
  );
});

test.each([
  ["a part has not arrived", (part) => server.files.delete(part), /is not there yet/],
  [
    "the list lacks its last line",
    (_, sums) => server.files.set(sums, server.files.get(sums).replace(/.*\n$/, "")),
    /lacks/,
  ],
  [
    "the list ends inside a checksum",
    (_, sums) => server.files.set(sums, server.files.get(sums).slice(0, 120)),
    /has the line/,
  ],
  ["the list is empty", (_, sums) => server.files.set(sums, ""), /lists no part/],
])("an export is unfinished while %s", async (_, spoil, why) => {
  server.addExport("xwiki", "20260101", PARTS);
  const [part] = server.addExport("xwiki", "20260201", PARTS);
  spoil(part, part.replace(/[^/]*$/, "SHA256SUMS"));
  expect((await find("wiki:xwiki")).date).toBe("20260101");
  await expect(find("wiki:xwiki@20260201")).rejects.toMatchObject(refusal(why));
});

test("a file's name cannot lead out of its folder", async () => {
  const [part] = server.addExport("xwiki", "20260101", PARTS);
  server.files.set(part.replace(/[^/]*$/, "SHA256SUMS"), `${"a".repeat(64)}  ../../x.xml.bz2\n`);
  await expect(find("wiki:xwiki")).rejects.toMatchObject(refusal(/names the file "..\/..\/x.xml.bz2"/));
});

test.each([
  ["wiki:nowiki", /has no dumps of a wiki named nowiki/],
  ["wiki:nowiki@20260101", /has no dumps of a wiki named nowiki/],
  ["wiki:youngwiki", /no finished dump of youngwiki yet/],
  ["wiki:youngwiki@20260101", /is not finished: its checksums have not been published/],
  ["wiki:xwiki@20260120", /is not finished: its job articlesmultistreamdump is "in-progress"/],
  ["wiki:xwiki@20250101", /no dump of xwiki of 20250101. Its newest are of 20260120, 20260101/],
  ["wiki:xwiki@20260231", /YYYYMMDD/],
  ["wiki:xwiki@", /YYYYMMDD/],
  ["wiki:", /names no wiki/],
  ["wiki:../x", /names no wiki/],
  ["wiki:en.wikipedia.org", /database name/],
])("%s is refused plainly", async (input, message) => {
  server.addDump("xwiki", "20260101", PARTS);
  server.addDump("xwiki", "20260120", PARTS, { finished: false });
  server.addExport("youngwiki", "20260101", PARTS, { finished: false });
  await expect(find(input)).rejects.toMatchObject(refusal(message));
});

test("a format that the server does not have is refused before any request", async () => {
  await expect(find("wiki:xwiki", "edges")).rejects.toMatchObject(refusal(/xml or sql/));
  expect(server.requests).toEqual([]);
});

test("a server in trouble is not taken for one without a newer dump", async () => {
  server.addDump("xwiki", "20260101", PARTS);
  server.addExport("xwiki", "20260201", PARTS);
  server.fault = ({ path }) => (path.endsWith("SHA256SUMS") ? { status: 503 } : undefined);
  await expect(find("wiki:xwiki")).rejects.toMatchObject({
    name: "RunFailed",
    message: expect.stringContaining("503"),
  });
});

test("with nothing new, only the two indexes are read, under a User-Agent that names the contact", async () => {
  server.addExport("xwiki", "20260101", PARTS);
  server.addDump("xwiki", "20260101", PARTS);
  expect(await findNewerDump(mirror("ops@example.org"), "xwiki", "auto", "20260101")).toBeUndefined();
  expect(server.requests.map(({ path }) => path)).toEqual(["xwiki/", "other/mediawiki_content_current/xwiki/"]);
  for (const { agent } of server.requests) expect(agent).toMatch(/^dumprank\/\d+\.\d+\.\d+ \(ops@example\.org\)$/);
});

test("a 403 asks for a contact, and a contact that would break the header is refused", async () => {
  server.fault = () => ({ status: 403 });
  await expect(find("wiki:xwiki")).rejects.toMatchObject(refusal(/403.*\n.*--contact/));
  expect(() => mirror("a@example.org\r\nCookie: x")).toThrow(/cannot stand in a User-Agent/);
  expect(() => new Mirror({ mirror: "example.org" })).toThrow(/not a web address/);
});
