import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Fault } from "../../functions/base/fault.ts";
import { checkBz2End, checkBz2Traces, newBz2Trace, readBz2Split } from "../../functions/codecs/bz2/index.ts";
import { caseCount } from "../test-size.ts";
import { bytesOf, forgeBlock, forgeStream } from "./bz2-forge.ts";
import { noise, pack, prose, rangesOf, readSplits, readStream } from "./bz2-samples.ts";

const runs = (usual) => ({ seed: 8, numRuns: caseCount(usual) });

const texts = [300, 0, 150, 400].map((length) => prose(length, length));
const streams = texts.map((text) => pack(text));
const file = Buffer.concat(streams);
const startOf = (stream) => Buffer.concat(streams.slice(0, stream)).length;
const long = prose(400_000);
const longFile = pack(long, "bzip2 -1");

function flipped(bytes, bit) {
  const copy = Buffer.from(bytes);
  copy[bit >> 3] ^= 0x80 >> (bit & 7);
  return copy;
}

/** Reads in one split, in small ones and as a stream, which must all agree. */
async function readEveryWay(bytes, splitSize) {
  const whole = await readSplits(bytes);
  const split = await readSplits(bytes, splitSize);
  expect([split.damage, split.fault]).toEqual([whole.damage, whole.fault]);
  expect(split.bytes.equals(whole.bytes)).toBe(true);
  const sound = whole.damage.length === 0 && !whole.fault;
  const streamed = await readStream(bytes, splitSize).catch((error) => error);
  if (sound) expect(whole.bytes.equals(streamed)).toBe(true);
  else expect(streamed).toBeInstanceOf(Fault);
  return { ...whole, sound };
}

/** Where bzip2 only warns of bytes after a stream, data may be lost, so that counts as a refusal. */
async function expectAsBzip2(bytes, splitSize) {
  const real = spawnSync("bzip2", ["-dc"], { input: bytes, maxBuffer: 2 ** 28 });
  const ours = await readEveryWay(bytes, splitSize);
  const padded = ours.sound && bytes.at(-1) === 0;
  expect(ours.sound).toBe(real.status === 0 && (real.stderr.length === 0 || padded));
  if (ours.sound) expect(ours.bytes.equals(real.stdout)).toBe(true);
}

describe("a cut-off file", () => {
  test("is refused at every byte but a stream's end, and keeps the blocks before the cut", async () => {
    const ends = [1, 2, 3].map(startOf);
    for (let size = 1; size < file.length; size++) {
      const cut = file.subarray(0, size);
      const { bytes, damage, fault } = await readEveryWay(cut, 100);
      const expected = ends.includes(size) ? [] : ["the download is probably incomplete"];
      expect(damage.map(({ why, byte }) => [why, byte])).toEqual(expected.map((why) => [why, size]));
      expect(fault).toBeUndefined();
      expect((await checkBz2End(rangesOf(cut), size))?.record.why).toBe(expected[0]);
      expect(bytes.equals(Buffer.concat(texts).subarray(0, bytes.length))).toBe(true);
      if (size >= ends[0]) expect(bytes.length).toBeGreaterThanOrEqual(texts[0].length);
    }
  });
});

describe("a corrupt file", () => {
  test("gives a fault or the right bytes, whichever bit is flipped", async () => {
    const small = Buffer.concat(streams.slice(0, 3));
    const text = Buffer.concat(texts.slice(0, 3));
    for (let bit = 0; bit < 8 * small.length; bit++) {
      const { bytes, sound } = await readEveryWay(flipped(small, bit), 200);
      const allowed = sound ? [text] : [text, texts[0], texts[2]];
      expect(allowed.some((whole) => whole.equals(bytes))).toBe(true);
    }
  });

  test("is judged as bzip2 judges it after any few changes", async () => {
    const files = [file, pack(noise(3000)), pack(prose(20_000), "lbzip2 -n1"), pack(Buffer.alloc(9000, "abc"))];
    const change = fc.tuple(fc.nat(3), fc.noBias(fc.nat()), fc.nat(40));
    const shape = [fc.nat(3), fc.array(change, { minLength: 1, maxLength: 3 }), fc.nat(2000)] as const;
    const property = fc.asyncProperty(...shape, async (index, changes, splitSize) => {
      let bytes = files[index];
      for (const [kind, place, length] of changes) {
        const at = place % bytes.length;
        const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
        if (kind === 0) bytes = flipped(bytes, place % (8 * bytes.length));
        if (kind === 1) bytes = flipped(bytes, place % Math.min(1200, 8 * bytes.length));
        if (kind === 2) bytes = Buffer.concat([before, noise(length, place), after.subarray(length)]);
        if (kind === 3) bytes = Buffer.concat([before, after.subarray(Math.min(length, after.length - 1))]);
      }
      await expectAsBzip2(bytes, 50 + splitSize);
    });
    await fc.assert(property, runs(300));
  });

  test("loses only the bad block, which one split reports and the others see as not theirs", async () => {
    const bad = flipped(longFile, 4 * longFile.length);
    const { bytes, damage, fault } = await readEveryWay(bad, 1024);
    expect(damage).toMatchObject([{ why: "the file is corrupt" }]);
    expect(fault).toBeUndefined();
    const same = bytes.findIndex((byte, index) => byte !== long[index]);
    expect(bytes.subarray(same).equals(long.subarray(same - bytes.length))).toBe(true);
    expect(long.length - bytes.length).toBeLessThan(130_000);

    const late = flipped(longFile, 7 * longFile.length);
    const owned = [];
    for await (const piece of readBz2Split(rangesOf(late), late.length, 0, 10, newBz2Trace())) {
      if ("damage" in piece) owned.push(piece.own);
    }
    expect(owned).toEqual([false]);
  });

  test("names a block's failed checksum, and a randomised block", async () => {
    const what = async (bit) => (await readEveryWay(flipped(file, bit), 100)).damage;
    expect(await what(90)).toMatchObject([{ what: expect.stringContaining("checksum"), byte: 4 }]);
    expect(await what(112)).toMatchObject([{ what: expect.stringContaining("randomised"), byte: 4 }]);
  });

  test("is caught by its stream's checksum, also across splits", async () => {
    const bad = flipped(longFile, 8 * longFile.length - 12);
    const { damage, fault } = await readEveryWay(bad, 1024);
    expect(damage).toEqual([]);
    expect(fault).toMatchObject({ what: "has a bzip2 stream that fails its checksum", byte: bad.length });
  });

  test("has bytes after or between its streams that are no padding", async () => {
    const appended = Buffer.concat([file, Buffer.alloc(3_000_000), Buffer.from("x")]);
    const foreign = { what: "has bytes that are not bzip2", byte: file.length };
    expect((await readEveryWay(appended, 2 ** 20)).damage).toMatchObject([foreign]);
    const noted = Buffer.concat([file, Buffer.from("<html>")]);
    expect((await checkBz2End(rangesOf(noted), noted.length))?.record).toMatchObject(foreign);
    const { bytes, damage } = await readEveryWay(Buffer.concat([file, Buffer.alloc(9), file]), 100);
    expect(damage).toMatchObject([foreign]);
    expect(bytes).toEqual(Buffer.concat([...texts, ...texts]));
  });
});

test("traces show a split that is missing, doubled or not read to its end", async () => {
  const traces = (await readSplits(longFile, 1024)).traces.filter((trace) => trace.from !== undefined);
  expect(traces.length).toBeGreaterThan(2);
  expect(checkBz2Traces(traces)).toBeUndefined();
  for (const [index, trace] of traces.entries()) {
    for (const instead of [[], [trace, trace], [{ ...trace, to: trace.from }]]) {
      expect(checkBz2Traces(traces.toSpliced(index, 1, ...instead))).toBeInstanceOf(Fault);
    }
  }
});

describe("forged blocks", () => {
  test("with any column, origin, codes and spare selectors are read as bzip2 reads them", async () => {
    const selectors = fc.oneof({ arbitrary: fc.constant(0), weight: 10 }, fc.constantFrom(18_002, 18_003, 32_767));
    const shape = [fc.integer({ min: 1, max: 4000 }), fc.integer({ min: 1, max: 256 }), fc.nat(), selectors] as const;
    const property = fc.asyncProperty(...shape, async (length, alphabet, seed, selectors) => {
      const column = [...noise(length, seed, alphabet)];
      await expectAsBzip2(forgeStream(forgeBlock(column, seed % length, { seed, selectors })), 1000);
    });
    await fc.assert(property, runs(150));
  });

  test("are refused for an origin or a run beyond the block", async () => {
    for (const block of [forgeBlock([1, 2, 3], 3, { crc: 0 }), forgeBlock(Array(900_001).fill(7), 0, { crc: 0 })]) {
      const { damage } = await readEveryWay(forgeStream(block), 10);
      expect(damage).toMatchObject([{ what: "has a bzip2 block that cannot be decoded" }]);
    }
  });

  test("cheap false markers are searched past, however many", async () => {
    const decoys = Buffer.alloc(1_200_000, "1AY&SY");
    const { bytes, damage } = await readSplits(Buffer.concat([streams[0], decoys, streams[2]]), 500_000);
    expect(damage).toHaveLength(1);
    expect(bytes).toEqual(Buffer.concat([texts[0], texts[2]]));
  });

  test("false markers that each cost a whole block's work are refused", async () => {
    const decoy = bytesOf(forgeBlock(Array(900_000).fill(255), 0, { crc: 0 }));
    const decoys = Buffer.concat([streams[0], Buffer.alloc(5_000_000, decoy)]);
    await expect(readSplits(decoys)).rejects.toThrow("too many bzip2 block markers");
  });
});
