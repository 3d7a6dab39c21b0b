// Sound containers and texts, written by other code and handed over in chunks of any size.
import { execFileSync } from "node:child_process";
import { buffer } from "node:stream/consumers";
import { crc32, deflateRawSync, gunzipSync } from "node:zlib";
import fc from "fast-check";
import tar from "tar-stream";
import { expect, test } from "vitest";
import { containerOf } from "../../functions/codecs/container.ts";
import { Cursor } from "../../functions/codecs/cursor.ts";
import { evidentEncoding, transcode } from "../../functions/codecs/encoding.ts";
import { decodeGzip } from "../../functions/codecs/gzip.ts";
import { readTar } from "../../functions/codecs/tar.ts";
import { readZip } from "../../functions/codecs/zip.ts";
import { decodeText } from "../../functions/formats/table/labels.ts";
import { inputFolder } from "../inputs/input-folder.ts";
import { fuzzing } from "../wiki/recording.ts";

const chunkSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 5000 })), {
  minLength: 1,
});

function cursorOn(bytes, sizes) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + sizes[chunks.length % sizes.length]));
  }
  return new Cursor(chunks);
}

/** Also such as a container's own marks, and lengths around a tar's blocks. */
const content = fc
  .tuple(
    fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 40 }),
      fc.constantFrom("\0", "PK\x03\x04", "PK\x05\x06", "\x1f\x8b"),
    ),
    fc.oneof(fc.nat(3000), fc.constantFrom(0, 511, 512, 513, 1024)),
  )
  .map(([unit, length]) => Buffer.alloc(length, unit, "latin1"));

const part = fc.string({ unit: fc.constantFrom(..."ab0 =é東😀"), minLength: 1, maxLength: 40, size: "max" });
const path = fc.array(part, { minLength: 1, maxLength: 5 }).map((parts) => `${parts.join("/")}.txt`);
const files = fc.uniqueArray(fc.tuple(path, content), { selector: ([name]) => name, minLength: 1, maxLength: 5 });

async function membersOf(archive) {
  const found = [];
  for await (const { path, content } of archive) found.push([path, (await buffer(content)).toString("hex")]);
  return found;
}

const inHex = (members) => members.map(([name, bytes]) => [name, bytes.toString("hex")]);

function littleEndian(size, value) {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntLE(value % 256 ** size, 0, size);
  return bytes;
}

test("gzip members with any header fields give what zlib gives", async () => {
  const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const member = fc
    .tuple(content, fc.nat(9), optional(fc.uint8Array()), optional(fc.string()), optional(fc.string()), fc.boolean())
    .map(([bytes, level, extra, name, comment, summed]) => {
      const flags =
        (summed ? 2 : 0) | (extra ? 4 : 0) | (name === undefined ? 0 : 8) | (comment === undefined ? 0 : 16);
      const header = Buffer.concat([
        Buffer.from([0x1f, 0x8b, 8, flags, 1, 2, 3, 4, 0, 3]),
        ...(extra ? [littleEndian(2, extra.length), extra] : []),
        ...[name, comment].flatMap((text) => (text === undefined ? [] : Buffer.from(`${text}\0`))),
      ]);
      const sum = summed ? [littleEndian(2, crc32(header))] : [];
      const trailer = [littleEndian(4, bytes.length > 0 ? crc32(bytes) : 0), littleEndian(4, bytes.length)];
      return Buffer.concat([header, ...sum, deflateRawSync(bytes, { level }), ...trailer]);
    });
  const agrees = async (members, padding, sizes) => {
    const file = Buffer.concat([...members, Buffer.alloc(padding)]);
    expect((await buffer(decodeGzip(cursorOn(file, sizes), () => {}))).equals(gunzipSync(file))).toBe(true);
  };
  const members = fc.array(member, { minLength: 1, maxLength: 4 });
  await fc.assert(fc.asyncProperty(members, fc.nat(20), chunkSizes, agrees), fuzzing(150));
});

test("a tar gives the files that tar-stream put in", async () => {
  const agrees = async (members, sizes) => {
    const writer = tar.pack();
    writer.entry({ name: "folder", type: "directory" });
    for (const [name, bytes] of members) writer.entry({ name }, bytes);
    writer.finalize();
    const file = await buffer(writer);
    expect([containerOf(file), await membersOf(readTar(cursorOn(file, sizes)))]).toEqual(["tar", inHex(members)]);
  };
  await fc.assert(fc.asyncProperty(files, chunkSizes, agrees), fuzzing(150));
});

test.each([
  ["tar", ["gnu", "oldgnu", "pax"].map((format) => `tar --format=${format} -cf - -- "$@"`)],
  [
    "zip",
    [
      'zip -q - "$@" | cat',
      ...["-0", "-9", "-fz", "-fd"].map((flag) => `zip -q ${flag} z.zip "$@"; cat z.zip; rm z.zip`),
    ],
  ],
])("an archive gives the files that %s put in", async (kind, scripts) => {
  const fixture = inputFolder();
  const agrees = async (members, script, sizes) => {
    fixture.put(Object.fromEntries(members));
    const file = execFileSync("bash", ["-ec", script, "bash", ...members.map(([name]) => name)], {
      cwd: fixture.path("."),
    });
    const seekable = { size: file.length, read: async (start, end) => file.subarray(start, end) };
    const archive = kind === "tar" ? readTar(cursorOn(file, sizes)) : readZip(seekable);
    expect([containerOf(file), await membersOf(archive)]).toEqual([kind, inHex(members)]);
  };
  await fc.assert(fc.asyncProperty(files, fc.constantFrom(...scripts), chunkSizes, agrees), fuzzing(40));
});

const label = fc.string({ unit: "grapheme", minLength: 1, maxLength: 8 });

test("a table in UTF-16 or UTF-32, with or without a mark, is told and read as Node wrote it", async () => {
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
  const writers = {
    "utf-16le": (text) => Buffer.from(text, "utf16le"),
    "utf-16be": (text) => Buffer.from(text, "utf16le").swap16(),
    "utf-32le": utf32,
    "utf-32be": (text) => utf32(text).swap32(),
  };
  const table = fc
    .array(fc.tuple(label, label), { minLength: 3 })
    .map((rows) => rows.map(([a, b]) => `${a}\t${b}\n`).join(""));
  const agrees = async (text, encoding, mark, sizes) => {
    const file = writers[encoding](mark + text);
    expect(evidentEncoding(file)).toBe(encoding);
    expect(String(await buffer(transcode(cursorOn(file, sizes), encoding))).replace(/^\ufeff/, "")).toBe(text);
  };
  const encodings = fc.constantFrom(...Object.keys(writers));
  await fc.assert(fc.asyncProperty(table, encodings, fc.constantFrom("", "\ufeff"), chunkSizes, agrees), fuzzing(300));
});

test("UTF-16 without a mark is told although a label holds U+FFFD", () => {
  expect(evidentEncoding(Buffer.from("a\tb\ufffd\n", "utf16le"))).toBe("utf-16le");
});

test("a label that is not UTF-8 is read as TextDecoder reads Windows-1252", () => {
  // With a letter after each, no two bytes can make a character of UTF-8.
  const bytes = fc.uint8Array().map((some) => Buffer.from([...some].flatMap((byte) => [byte, 0x61])));
  const reference = (label) => new TextDecoder("windows-1252").decode(label, { stream: true });
  fc.assert(
    fc.property(bytes, (label) => void expect(decodeText(label)).toBe(reference(label))),
    fuzzing(500),
  );
});
