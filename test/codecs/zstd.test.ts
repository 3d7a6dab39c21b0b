// Compares the decoder for long windows with the zstd command.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Fault } from "../../functions/base/fault.ts";
import { Cursor } from "../../functions/codecs/cursor.ts";
import { Unreadable } from "../../functions/codecs/errors.ts";
import { BlockDecoder } from "../../functions/codecs/zstd/block-decoder.ts";
import { decodeZstd, hasLongWindow } from "../../functions/codecs/zstd/frames.ts";
import { flipped, rows } from "../inputs/input-folder.ts";
import { fuzzing } from "../wiki/recording.ts";

const zstd = (input, ...flags) => execFileSync("zstd", ["-q", "-c", ...flags], { input, maxBuffer: Infinity });
const noise = (outputLength) => createHash("shake128", { outputLength }).digest();
const PROSE = readFileSync("examples/harbourwiki.xml");

async function decode(packed, decoder = new BlockDecoder()) {
  const chunks = [];
  for await (const chunk of decodeZstd(new Cursor([packed]), () => {}, decoder)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

test("any data comes back, at any level and with any window", async () => {
  const size = fc.oneof(fc.nat(300), fc.nat(200_000));
  const part = fc.oneof(
    size.map(noise),
    size.map((length) => noise(length).map((byte) => byte & (byte >> 4) & 7)),
    size.map((length) => Buffer.alloc(length, "ab".slice(length % 2))),
    size.map((length) => PROSE.subarray(0, length)),
    size.map((length) => Buffer.from(rows(length >> 4))),
  );
  const level = fc.constantFrom("--fast=5", "-1", "-3", "-9", "-17");
  const window = fc.constantFrom("--zstd=wlog=10", "--zstd=wlog=14", "--zstd=wlog=17", "--long=24");
  await fc.assert(
    fc.asyncProperty(
      fc.array(part, { maxLength: 5 }),
      level,
      window,
      fc.boolean(),
      async (parts, level, window, sized) => {
        const data = Buffer.concat(parts);
        const packed = zstd(data, level, window, sized ? `--stream-size=${data.length}` : "--check");
        expect((await decode(packed)).equals(data)).toBe(true);
      },
    ),
    fuzzing(60),
  );
});

test("a small file with a window of 2 GiB takes little memory", async () => {
  const [packed, decoder] = [zstd(PROSE, "--long=31"), new BlockDecoder()];
  expect(await hasLongWindow(new Cursor([packed]))).toBe(true);
  expect(await hasLongWindow(new Cursor([zstd(PROSE)]))).toBe(false);
  expect((await decode(packed, decoder)).equals(PROSE)).toBe(true);
  expect(decoder.memoryBytes).toBeLessThan(2 ** 23);
});

test("frames may follow one another, with skippable ones between them", async () => {
  const skippable = Buffer.from("5a2a4d18020000006869", "hex");
  const packed = Buffer.concat([zstd("one "), skippable, zstd(""), zstd("two", "--no-check")]);
  expect(`${await decode(packed)}`).toBe("one two");
  await expect(decode(Buffer.concat([packed, Buffer.from("more")]))).rejects.toThrow(/something else after/);
});

test("a file that is cut off anywhere is reported", async () => {
  const [packed, decoder] = [zstd(PROSE.subarray(0, 600)), new BlockDecoder()];
  for (let length = 4; length < packed.length; length++)
    await expect(decode(packed.subarray(0, length), decoder)).rejects.toThrow(/ends inside its zstd data/);
});

test("a flipped bit is reported, or changes nothing", async () => {
  const data = PROSE.subarray(0, 3000);
  const [packed, decoder] = [zstd(data, "-19"), new BlockDecoder()];
  for (let bit = 0; bit < 8 * packed.length; bit += 3) {
    const isHandled = await decode(flipped(packed, bit), decoder).then(
      (output) => output.equals(data),
      (error) => error instanceof Fault || error instanceof Unreadable,
    );
    expect(isHandled, `bit ${bit}`).toBe(true);
  }
});
