import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkBz2End, isBz2, newBz2Trace, readBz2Split } from "../../functions/codecs/bz2/index.ts";
import { caseCount } from "../test-size.ts";
import { noise, pack, prose, rangesOf, readSplits, readStream } from "./bz2-samples.ts";

const runs = (usual) => ({ seed: 2, numRuns: caseCount(usual) });

async function expectText(file, text, splitSize = file.length) {
  const { bytes, damage, fault } = await readSplits(file, splitSize);
  expect({ damage, fault, length: bytes.length }).toEqual({ damage: [], fault: undefined, length: text.length });
  expect(bytes.equals(text)).toBe(true);
}

describe("decoding", () => {
  const text = prose(1_300_000);

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => `bzip2 -${level}`).concat("lbzip2 -1", "lbzip2 -9"))(
    "gives back what %s packed",
    async (command) => {
      const file = pack(text, command);
      await expectText(file, text);
      expect((await readStream(file)).equals(text)).toBe(true);
      expect(isBz2(file)).toBe(true);
      expect(await checkBz2End(rangesOf(file), file.length)).toBeUndefined();
    },
  );

  test("gives back what 7z packed", async () => {
    const folder = mkdtempSync(join(tmpdir(), "dumprank-"));
    try {
      pack(text, `7z a -tbzip2 -si ${join(folder, "text.bz2")}`);
      await expectText(readFileSync(join(folder, "text.bz2")), text);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  test.each([
    ["nothing", () => Buffer.alloc(0)],
    ["one byte", () => Buffer.from("a")],
    ["noise, which takes the most selectors and is longer than one read", () => noise(4_400_000)],
    ["a block that expands to 45 MB", () => Buffer.alloc(47_000_000, "x")],
    ["a period of two bytes", () => Buffer.alloc(200_000, "ab")],
    ["a long period", () => Buffer.alloc(210_000, noise(7000))],
    ["a period repeated once for each row between two marks", () => Buffer.alloc(379 * 300, noise(300))],
    ["the same, with one byte more", () => Buffer.alloc(379 * 300 + 1, noise(300))],
  ])("gives back %s", async (_, make) => {
    const bytes = make();
    for (const tool of ["bzip2", "lbzip2"]) await expectText(pack(bytes, tool), bytes);
  });

  test("gives back runs of any length at any place", async () => {
    const run = fc.tuple(fc.nat(5), fc.oneof(fc.nat(6), fc.nat(600), fc.integer({ min: 254, max: 260 })));
    const property = fc.asyncProperty(fc.array(run, { maxLength: 60, size: "max" }), async (list) => {
      const bytes = Buffer.concat(list.map(([byte, length]) => Buffer.alloc(length, byte)));
      await expectText(pack(bytes), bytes);
    });
    await fc.assert(property, runs(150));
  });

  test("gives back any length over any alphabet, repeated or not", async () => {
    const shape = [fc.nat(30_000), fc.nat(), fc.integer({ min: 1, max: 256 }), fc.constantFrom(1, 1, 2, 5)] as const;
    const property = fc.asyncProperty(...shape, async (length, seed, alphabet, repeats) => {
      const bytes = Buffer.concat(Array(repeats).fill(noise(length, seed, alphabet)));
      await expectText(pack(bytes, seed % 2 ? "bzip2 -1" : "lbzip2 -1 -n1"), bytes);
    });
    await fc.assert(property, runs(60));
  });

  test("tells bz2 from text that starts like it", () => {
    expect(isBz2(Buffer.from("BZh1\tBZh2\nBZh2\tBZh3\n"))).toBe(false);
    expect(isBz2(Buffer.from("BZ"))).toBe(false);
    expect(isBz2(pack(Buffer.alloc(0)))).toBe(true);
    expect(isBz2(pack(Buffer.from("a")).subarray(0, 7))).toBe(true);
  });
});

describe("splits", () => {
  const texts = [0, 1, 40, 900, 5000, 330_000].map((length) => prose(length, length));
  const streams = texts.map((text) => pack(text, "bzip2 -1"));

  test("give each byte once, whatever their size and however the streams follow each other", async () => {
    const shape = [fc.array(fc.nat(5), { minLength: 1, maxLength: 6 }), fc.nat(400), fc.nat(20)] as const;
    const property = fc.asyncProperty(...shape, async (order, splits, padding) => {
      const file = Buffer.concat([...order.map((index) => streams[index]), Buffer.alloc(padding)]);
      const text = Buffer.concat(order.map((index) => texts[index]));
      const size = Math.ceil(file.length / (splits + 1));
      await expectText(file, text, size);
      expect((await readStream(file, size)).equals(text)).toBe(true);
      expect(await checkBz2End(rangesOf(file), file.length)).toBeUndefined();
    });
    await fc.assert(property, runs(60));
  });

  test("are not cut at a marker that a block's own table of bytes spells", async () => {
    const spelled = [0x3141, 0x5926, 0x5359].flatMap((word, range) =>
      [...Array(16).keys()].filter((low) => word & (0x8000 >> low)).map((low) => 32 + 16 * range + low),
    );
    // No byte follows itself, since a run's count would be one more byte in use.
    let last = 0;
    const text = noise(250_000, 1, spelled.length - 1).map((step) => {
      last = (last + 1 + step) % spelled.length;
      return spelled[last];
    });
    const file = pack(text, "bzip2 -1");
    expect((BigInt(`0x${file.toString("hex", 19, 26)}`) >> 7n) % 2n ** 48n).toBe(0x314159265359n);
    for (const size of [10, 1024]) await expectText(file, text, size);
  });

  test("read on to the file's end when asked, each with bytes of its own while others run", async () => {
    const file = streams[5];
    const readers = [0, 100, file.length >> 1, 0].map((start) => ({
      pieces: readBz2Split(rangesOf(file), file.length, start, start + (file.length >> 1), newBz2Trace()),
      parts: [],
      owned: "",
    }));
    for (let turn = 0; turn < 6; turn++) {
      const results = await Promise.all(readers.map(({ pieces }) => pieces.next()));
      results.forEach(({ done, value }, index) => {
        if (done) return;
        readers[index].parts.push(Buffer.from(value.bytes));
        readers[index].owned += value.own ? "o" : "-";
      });
    }
    for (const { parts, owned } of readers) {
      const bytes = Buffer.concat(parts);
      expect(bytes.equals(texts[5].subarray(-bytes.length))).toBe(true);
      expect(owned).toMatch(/^o+-*$/);
    }
    expect(readers[0].owned).toBe("oo--");
  });

  test("the first split reads on even if empty streams fill it", async () => {
    const file = Buffer.concat([...Array(100).fill(streams[0]), streams[2]]);
    const { value } = await readBz2Split(rangesOf(file), file.length, 0, 1024, newBz2Trace()).next();
    expect({ ...value, bytes: Buffer.from(value.bytes) }).toEqual({ bytes: texts[2], own: false, byte: 1404 });
  });

  test("read little beyond a small split, and find blocks past 4 GiB", async () => {
    const offset = 5 * 2 ** 30;
    const file = Buffer.concat(Array(500).fill(streams[4]));
    let asked = 0;
    const read = async (start, end) => {
      asked += end - start;
      return file.subarray(start - offset, end - offset);
    };
    const places = [];
    for await (const piece of readBz2Split(read, offset + file.length, offset, offset + 1024, newBz2Trace())) {
      places.push(piece.byte - offset);
      if (!piece.own) break;
    }
    expect(places).toEqual([4, 4 + streams[4].length]);
    expect(asked).toBeLessThan(100_000);
  });

  test("pass on a failed read, and take a short one for a failure", async () => {
    const first = (read) => readBz2Split(read, 100, 0, 100, newBz2Trace()).next();
    await expect(first(() => Promise.reject(new Error("no route")))).rejects.toThrow("no route");
    await expect(first(rangesOf(Buffer.alloc(50)))).rejects.toThrow("gave 50 bytes");
  });
});
