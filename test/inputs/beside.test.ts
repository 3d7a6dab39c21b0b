// What people keep in a folder beside their data.
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { rankInProcess } from "../pipeline/in-process.ts";
import { inputFolder } from "./input-folder.ts";

const HASH = "0123456789abcdef".repeat(4);

test.each(["in", "in.tar"])("notes and checksums in %s are skipped under any name, and data is not", async (input) => {
  const data = {
    "in/links.txt": "Who is it?\tMr. Smith goes.\n",
    "in/PAGES": "<title>A</title><text>It is one of many words in a plain sentence.</text>\n",
    "in/hashed.txt": `${HASH}  ${HASH}\n`,
    "in/part-1": "One sentence of many words in a part of a job.\n",
  };
  const beside = {
    "in/download-notes.txt": "a b\n",
    "in/ABOUT_DATA.txt": "Data set: ponds\n",
    "in/how.txt": "I took this from the mirror on Monday, and it took a while.\n",
    "in/MANIFEST": `${HASH}  links.txt\n${HASH} *part-1\n`,
    "in/hashes": `SHA256 (links.txt) = ${HASH}\n`,
    "in/aawiki-20260101-all-titles-in-ns0.gz": gzipSync("page_title\nA\n"),
    "in/aawiki-20260101-siteinfo-namespaces.json.gz": gzipSync('{"query":{}}'),
  };
  const fixture = inputFolder({ ...data, ...beside });
  fixture.sh("tar -C in -cf in.tar .");
  const found = await fixture.takeIn(input);
  const names = (files) => Object.keys(files).map((name) => name.replace(/^in(\.tar)?\//, ""));
  expect(names(found.data).sort()).toEqual(names(data).sort());
  expect(names(found.skipped).sort()).toEqual(names(beside).sort());
});

test("a list of nodes beside the links is not read as more links", async () => {
  const fixture = inputFolder({ "in/edges.csv": "Source,Target\na,b\n", "in/nodes.csv": "Id,Label\na,Ash\nb,Birch\n" });
  await expect(rankInProcess({ name: "in", address: fixture.path("in") })).rejects.toThrow(
    /in\/nodes.csv looks like a list of pages.*\n.*in\/edges.csv/,
  );
});

test("a stray byte in a page does not garble the rest of it", async () => {
  const stray = Buffer.concat([Buffer.from("<html>café Köln "), Buffer.from([0xe9])]);
  const { pages } = await inputFolder({ "in/a.html": stray, "in/b.html": "<html>" }).takeIn("in");
  expect(pages["a.html"]).toBe("<html>café Köln é");
});

test("a guess that is about only some of the files names them", async () => {
  const fixture = inputFolder({ "in/1": "a b\n", "in/2": "from,to\nb,c\n", "in/3": "from,to\nc,a\n" });
  const { summary } = await rankInProcess({ name: "in", address: fixture.path("in") });
  expect(summary.notes).toEqual([expect.stringMatching(/^in\/2 and 1 more: read as comma-separated/)]);
});

test("the --personalize file may be a pipe, with accents as macOS writes them", () => {
  const fixture = inputFolder({ in: "café a\nb a\n", start: "cafe\u0301\n" });
  const rank = `node '${resolve("dist/cli.js")}' rank in --personalize <(cat start) --out out`;
  expect(String(fixture.sh(`${rank} >top; cut -f2 out/ranks.tsv`))).toBe("title\ncafé\na\nb\n");
});

test("an empty HTML file is a page of its site", async () => {
  const { pages } = await inputFolder({ "in/a.html": "<html>", "in/b.html": "" }).takeIn("in");
  expect(pages).toEqual({ "a.html": "<html>", "b.html": "" });
});
