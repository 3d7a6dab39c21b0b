import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import { readTeleports } from "../../functions/inputs/teleports.ts";
import { unpackPipe } from "../../functions/inputs/unpack.ts";
import { encode, namesIn } from "../codecs/names-in-code-pages.ts";
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";
import { inputFolder, rows } from "./input-folder.ts";

const ring = (names, separator = "\t") =>
  names.map((name, i) => `${name}${separator}${names[(i + 1) % names.length]}\n`).join("");

/** In Shift_JIS the second byte of ポ is `|`, and that of ソ and 表 is a backslash. */
const JAPANESE = [
  "ポーランド",
  "ソマリア",
  "ポルトガル",
  "東京",
  "大阪",
  "さいたま",
  "代表",
  "シンガポール",
  "横浜",
  "京都",
];
const RUSSIAN = namesIn("ru", "windows-1251")[0].slice(0, 30);
const TOLD = /is read as (\S+), which was told from its text; --encoding changes that/;
const titlesOf = ({ pages }) => pages.map(({ title }) => title).sort();

test("a table in Shift_JIS is ranked with its labels whole, and a note says how it was read", async () => {
  const results = await rankInProcess(fileWith(encode(ring(JAPANESE, "|"), "shift_jis")));
  expect(titlesOf(results)).toEqual(JAPANESE.toSorted());
  expect(results.summary.notes.join("\n").match(TOLD)[1]).toBe("shift_jis");
});

test.each([
  "gzip <a >in",
  "bzip2 <a >in",
  "xz <a >in",
  "zip -q - a >in",
  "bzip2 a; tar -cf in a.bz2",
  "mkdir in; mv a in",
])("the code page is told after %s", async (script) => {
  const fixture = inputFolder({ a: encode(ring(RUSSIAN), "ibm866") });
  fixture.sh(script);
  expect(Object.values((await fixture.takeIn("in")).data)).toEqual([ring(RUSSIAN)]);
});

test("the code page of a pipe is told, in whatever pieces it arrives", async () => {
  const fixture = inputFolder();
  async function* pipe() {
    for (const byte of encode(ring(JAPANESE), "euc-jp")) yield Uint8Array.of(byte);
  }
  await unpackPipe(pipe(), "stdin", parseRankOptions({}), fixture.store, "piped");
  expect((await fixture.takeIn("store:piped")).data).toEqual({ stdin: ring(JAPANESE) });
});

test.each([
  ["in a plain file's first MiB", 50_000, 200_000, "mv a in"],
  ["at a plain file's end", 200_000, 0, "mv a in"],
  ["in the first MiB of bz2", 50_000, 0, "bzip2 <a >in"],
  ["anywhere in gzip", 200_000, 200_000, "gzip -1 <a >in"],
])("labels that come after much ASCII are found %s", async (_, before, after, script) => {
  const parts = [rows(before), ring(RUSSIAN), rows(after)];
  const fixture = inputFolder({
    a: Buffer.concat([Buffer.from(parts[0]), encode(parts[1], "windows-1251"), Buffer.from(parts[2])]),
  });
  fixture.sh(script);
  expect((await fixture.takeIn("in")).data.in === parts.join("")).toBe(true);
});

test("a Western table keeps Windows-1252, with the warning", async () => {
  const names = ["Zürich", "Besançon", "Málaga", "Århus", "Tromsø", "Jyväskylä", "São Paulo", "Þórshöfn", "Cœur"];
  const results = await rankInProcess(fileWith(encode(ring(names), "windows-1252")));
  expect(titlesOf(results)).toEqual(names.toSorted());
  expect(results.summary.notes.join("\n")).toMatch(/read as Windows-1252; if they look wrong, pass --encoding/);
});

test.each([
  ["SQL", "-- MySQL dump 10.19\nINSERT INTO `page` VALUES ('"],
  ["XML", "<mediawiki><page><title>"],
  ["JSON", '{"name": "'],
])("%s is never taken for a legacy code page", async (_, start) => {
  const fixture = inputFolder({ a: encode(start + ring(RUSSIAN), "windows-1251") });
  fixture.sh("bzip2 -k a; xz -k a");
  const { surveyed, notes } = await fixture.takeIn(["a", "a.bz2", "a.xz"]);
  expect(surveyed.texts.map(({ name }) => name)).toEqual(["a", "a.bz2"]);
  expect(notes).toEqual([]);
});

test("a guess that proves invalid names --encoding, and windows-1252 then reads the file", async () => {
  const bad = Buffer.from("caf\xe9\t\x81\x8d\xff\n", "latin1");
  const file = fileWith(Buffer.concat([encode(ring(JAPANESE), "shift_jis"), Buffer.from(rows(30_000)), bad]));
  await expect(rankInProcess(file)).rejects.toThrow(/shift_jis was told from its text.*\n.*--encoding/);
  expect(titlesOf(await rankInProcess(file, { encoding: "windows-1252" }))).toContain("café");
});

test("--encoding overrules the text", async () => {
  const fixture = inputFolder({ a: encode(ring(RUSSIAN), "windows-1251") });
  const { data } = await fixture.takeIn("a", { encoding: "koi8-r" });
  expect(data.a).toBe(new TextDecoder("koi8-r").decode(readFileSync(fixture.path("a"))));
  expect((await fixture.look("a", { encoding: "utf-8" })).streams).toEqual([]);
});

test("the code page of a --personalize file is told too", () => {
  const teleports = readTeleports(encode(JAPANESE.join("\n"), "shift_jis"), "pages");
  expect(teleports.map(({ title }) => title)).toEqual(JAPANESE);
});
