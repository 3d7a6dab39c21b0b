import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { newBz2Trace } from "../../functions/codecs/bz2/index.ts";
import { rangeReader, readHead, readText } from "../../functions/inputs/read-text.ts";
import { readWholeFile } from "../../functions/inputs/source.ts";
import { caseCount } from "../test-size.ts";
import { flipped, inputFolder, rows } from "./input-folder.ts";

const TEXT = Buffer.from(rows(220_000));

describe.each([
  ["a file", "cp b in"],
  ["a pack", "tar -cf in a b"],
])("a text in %s", (_, script) => {
  test("gives a split its own bytes, then the rest, and any range", async () => {
    const fixture = inputFolder({ a: "x y\n", b: TEXT });
    fixture.sh(script);
    const text = (await fixture.takeIn("in")).texts.at(-1);
    const read = rangeReader(text, fixture.store);
    const property = fc.asyncProperty(fc.nat(TEXT.length), fc.nat(TEXT.length), async (start, length) => {
      const pieces = { true: [], false: [] };
      let byte = start;
      for await (const piece of readText(text, fixture.store, start, start + length, newBz2Trace())) {
        expect(piece.byte).toBe(byte);
        byte += piece.bytes.length;
        pieces[piece.own].push(Buffer.from(piece.bytes));
      }
      expect(Buffer.concat(pieces.true).equals(TEXT.subarray(start, start + length))).toBe(true);
      expect(Buffer.concat(pieces.false).equals(TEXT.subarray(start + length))).toBe(true);
      expect(TEXT.subarray(start, start + length).equals(await read(start, start + length))).toBe(true);
    });
    await fc.assert(property, { seed: 3, numRuns: caseCount(25) });
  });
});

test("a head is the first 256 KiB or all of a text, without a byte order mark", async () => {
  const fixture = inputFolder({ long: TEXT, short: "\ufeffa b\n", packed: gzipSync(TEXT) });
  fixture.sh("bzip2 -1k long");
  const { texts } = await fixture.takeIn(["short", "long", "long.bz2", "packed"]);
  const [short, ...long] = await Promise.all(texts.map((text) => readHead(text, fixture.store)));
  expect(short).toMatchObject({ name: "short", bytes: Buffer.from("a b\n"), whole: true });
  for (const { bytes, whole } of long) {
    expect([whole, bytes.length >= 2 ** 18, bytes.equals(TEXT.subarray(0, bytes.length))]).toEqual([false, true, true]);
  }
});

test("a head that starts with damage is a fault", async () => {
  const fixture = inputFolder({ a: rows(500) });
  fixture.put({ in: flipped(fixture.sh("bzip2 <a"), 4000) });
  await expect(readHead((await fixture.look("in")).texts[0], fixture.store)).rejects.toMatchObject({ name: "Fault" });
});

test("a file that changes or goes after the survey is refused", async () => {
  const fixture = inputFolder({ a: "a b\n" });
  const [text] = (await fixture.look("a")).texts;
  fixture.put({ a: "a b\nb c\n" });
  await expect(readHead(text, fixture.store)).rejects.toThrow(/changed while it was being read/);
  expect(String(await readWholeFile(fixture.path("a"), fixture.store))).toBe("a b\nb c\n");
  fixture.sh("rm a");
  await expect(readHead(text, fixture.store)).rejects.toMatchObject({ name: "BadInput" });
  await expect(readWholeFile(fixture.path("a"), fixture.store)).rejects.toMatchObject({ name: "BadInput" });
});
