import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { newBz2Trace } from "../../functions/codecs/bz2/index.ts";
import { rangeReader, readHead, readText } from "../../functions/inputs/read-text.ts";
import { readWholeFile } from "../../functions/inputs/source.ts";
import { flipped, rows, workbench } from "./workbench.ts";

const TEXT = Buffer.from(rows(220_000));

describe.each([
  ["a file", "cp b in"],
  ["a pack", "tar -cf in a b"],
])("a text in %s", (_, script) => {
  test("gives a split its own bytes, then the rest, and any range", async () => {
    const bench = workbench({ a: "x y\n", b: TEXT });
    bench.sh(script);
    const text = (await bench.takeIn("in")).texts.at(-1);
    const read = rangeReader(text, bench.store);
    const property = fc.asyncProperty(fc.nat(TEXT.length), fc.nat(TEXT.length), async (start, length) => {
      const pieces = { true: [], false: [] };
      let byte = start;
      for await (const piece of readText(text, bench.store, start, start + length, newBz2Trace())) {
        expect(piece.byte).toBe(byte);
        byte += piece.bytes.length;
        pieces[piece.own].push(Buffer.from(piece.bytes));
      }
      expect(Buffer.concat(pieces.true).equals(TEXT.subarray(start, start + length))).toBe(true);
      expect(Buffer.concat(pieces.false).equals(TEXT.subarray(start + length))).toBe(true);
      expect(TEXT.subarray(start, start + length).equals(await read(start, start + length))).toBe(true);
    });
    await fc.assert(property, { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 25) });
  });
});

test("a head is the first 256 KiB or all of a text, without a byte order mark", async () => {
  const bench = workbench({ long: TEXT, short: "\ufeffa b\n", packed: gzipSync(TEXT) });
  bench.sh("bzip2 -1k long");
  const { texts } = await bench.takeIn(["short", "long", "long.bz2", "packed"]);
  const [short, ...long] = await Promise.all(texts.map((text) => readHead(text, bench.store)));
  expect(short).toEqual({ name: "short", bytes: Buffer.from("a b\n"), whole: true });
  for (const { bytes, whole } of long) {
    expect([whole, bytes.length >= 2 ** 18, bytes.equals(TEXT.subarray(0, bytes.length))]).toEqual([false, true, true]);
  }
});

test("a head that starts with damage is a fault", async () => {
  const bench = workbench({ a: rows(500) });
  bench.put({ in: flipped(bench.sh("bzip2 <a"), 4000) });
  await expect(readHead((await bench.look("in")).texts[0], bench.store)).rejects.toMatchObject({ name: "Fault" });
});

test("a file that changes or goes after the survey is refused", async () => {
  const bench = workbench({ a: "a b\n" });
  const [text] = (await bench.look("a")).texts;
  bench.put({ a: "a b\nb c\n" });
  await expect(readHead(text, bench.store)).rejects.toThrow(/changed while it was being read/);
  expect(String(await readWholeFile(bench.path("a"), bench.store))).toBe("a b\nb c\n");
  bench.sh("rm a");
  await expect(readHead(text, bench.store)).rejects.toMatchObject({ name: "BadInput" });
  await expect(readWholeFile(bench.path("a"), bench.store)).rejects.toMatchObject({ name: "BadInput" });
});
