import { createHash } from "node:crypto";
import zlib from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { crc32 } from "../../functions/store/crc32.ts";

const NOISE = createHash("shake128", { outputLength: 2 ** 21 }).digest();

test("the checksum is zlib's at every length around a threshold, a step and a block", () => {
  for (const around of [70, 2 ** 15, 2 ** 16, 2 ** 16 + 4800, 2 ** 17 + 4800, 2 ** 20]) {
    for (let length = around - 70; length < around + 70; length++)
      expect(crc32(NOISE.subarray(0, length))).toBe(zlib.crc32(NOISE.subarray(0, length)));
  }
});

test("the checksum is zlib's for any bytes, continued from any value", () => {
  const range = [fc.nat(2 ** 20), fc.nat(300_000), fc.nat(2 ** 32 - 1)] as const;
  const agrees = fc.property(...range, (start, length, before) => {
    const bytes = NOISE.subarray(start, start + length);
    expect(crc32(bytes, before)).toBe(zlib.crc32(bytes, before));
  });
  fc.assert(agrees, { seed: 1, numRuns: 500 });
});
