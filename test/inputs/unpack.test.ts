import { existsSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import tar from "tar-stream";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../functions/base/limits.ts";
import { parseRankOptions } from "../../functions/base/options.ts";
import { unpackPipe } from "../../functions/inputs/unpack.ts";
import { inputFolder, page, rows } from "./input-folder.ts";

const A = rows(10_000).repeat(12);
const B = rows(300, 2);

describe("compression and archives", () => {
  test.each([
    ["gzip", "gzip -1 <a >in"],
    ["gzip with a name, in several members, padded", "(gzip -1c b; gzip -1c a; head -c 99 /dev/zero) >in", [B + A]],
    ["xz in several streams and blocks", "(xz -0 -C sha256 <b; xz -0 --block-size=300000 <a) >in", [B + A]],
    ["zstd in several frames, with a long window", "(zstd -q <b; cat a | zstd -q --long=28) >in", [B + A]],
    ["solid 7z", "7z a -mx1 in.7z a b; mv in.7z in", [A, B]],
    ["7z with LZMA and a 256 MB dictionary", "7z a -m0=lzma:d256m:mf=hc4 -si in.7z <b; mv in.7z in", [B]],
    ["7z with PPMd", "7z a -m0=ppmd in.7z b; mv in.7z in", [B]],
    ["7z with bzip2, not solid", "7z a -m0=bzip2 -ms=off -mx1 in.7z a b; mv in.7z in", [A, B]],
    ["zip", "zip -1 in.zip a b; mv in.zip in", [A, B]],
    ["zip without compression", "zip -0 in.zip a b; mv in.zip in", [A, B]],
    ["zip64", "zip -1 -fz in.zip a b; mv in.zip in", [A, B]],
    ["zip written to a pipe", "zip -1 - a b | cat >in", [A, B]],
    ["zip with Deflate64", "7z a -tzip -mx1 -mm=deflate64 in.zip a b; mv in.zip in", [A, B]],
    ["v7 tar", "tar --format=v7 -cf in a b", [A, B]],
    ["two tars, one after the other", "(tar -c a; tar -c b) >in", [A, B]],
    ["tar.bz2", "tar -c a b | bzip2 -1 >in", [A, B]],
    ["tar.7z", "tar -c a b | 7z a -mx1 -si in.7z; mv in.7z in", [A, B]],
    ["a zip and a 7z in a tar.gz", "zip -1 a.zip a; 7z a b.7z b; tar -cz a.zip b.7z >in", [A, B]],
    ["gzip twice", "gzip -1 <a | gzip -1 >in"],
  ])("%s gives back what went in", async (_, script, expected = [A]) => {
    const fixture = inputFolder({ a: A, b: B });
    fixture.sh(script);
    const { data, damage, texts } = await fixture.takeIn("in");
    expect(damage).toEqual([]);
    expect(Object.values(data).map((text, i) => text === expected[i])).toEqual(expected.map(() => true));
    expect(texts.filter((text) => text.truncated)).toEqual([]);
    expect(readdirSync(fixture.path(".store/unpacked"))).toEqual(["0"]);
  });

  test("a bz2 member stays compressed", async () => {
    const fixture = inputFolder({ a: A });
    fixture.sh("bzip2 -1 a; tar -cf in a.bz2");
    const { texts, data } = await fixture.takeIn("in");
    expect(texts).toMatchObject([{ name: "in/a.bz2", codec: "bz2", size: fixture.bytes("a.bz2").length }]);
    expect(data["in/a.bz2"] === A).toBe(true);
  });

  test.each(["gnu", "pax", "ustar"])("a %s tar gives long paths whole", async (format) => {
    const path = `${"ordner-".repeat(12)}/${"ü".repeat(30)}.html`;
    const fixture = inputFolder({ [path]: page("Far"), "a.html": page("A") });
    fixture.sh(`tar --format=${format} -cf in ./a.html ./ordner*`);
    expect((await fixture.takeIn("in")).pages).toEqual({ "a.html": page("A"), [path]: page("Far") });
  });

  test("a member's path never reaches the disk", async () => {
    const fixture = inputFolder();
    const archive = tar.pack();
    for (const name of ["../../escaped.tsv", fixture.path("absolute.tsv")]) archive.entry({ name }, B);
    archive.finalize();
    const chunks = [];
    for await (const chunk of archive) chunks.push(chunk);
    fixture.put({ in: Buffer.concat(chunks) });
    expect(Object.values((await fixture.takeIn("in")).data)).toEqual([B, B]);
    expect(readdirSync(fixture.path("."), { recursive: true }).sort()).toEqual([
      ".store",
      ".store/unpacked",
      ".store/unpacked/0",
      "in",
    ]);
  });

  test.each([
    ["zip -P secret in.zip b; mv in.zip in", /^in is encrypted\.\n/],
    ["7z a -psecret in.7z b; mv in.7z in", /^in is encrypted\.\n/],
    ["7z a -psecret -mhe in.7z b; mv in.7z in", /^in is encrypted\.\n/],
    [
      "mkdir META-INF; cp b META-INF/manifest.xml; zip -r in.zip META-INF; mv in.zip in",
      /spreadsheet.*\nSave its table as xlsx or CSV/,
    ],
    ["gzip </dev/null >in", /^in is empty/],
    ["cp b README; tar -cf in README", /^in holds no data file/],
    ["echo '<html><body>503</body></html>' | gzip >in", /^in is a single HTML page/],
    ["echo '<html><body>503</body></html>' >c.xml.bz2; tar -cf in b c.xml.bz2", /^in\/c.xml.bz2 is a single HTML page/],
    ["gzip <b | tail -c +20 >c.gz; tar -cf in b c.gz", /^in\/c.gz is binary data/],
    ["gzip <b | gzip | gzip | gzip | gzip | gzip | gzip >in", /^in has over 6 layers .* limit for nesting/],
  ])("what `%s` makes is refused", async (script, message) => {
    const fixture = inputFolder({ b: B });
    fixture.sh(script);
    await expect(fixture.takeIn("in")).rejects.toMatchObject({
      name: "BadInput",
      message: expect.stringMatching(message),
    });
    expect(existsSync(fixture.path(".store/unpacked/0"))).toBe(false);
  });

  test("a file that expands past the limit is refused", async () => {
    const member = gzipSync(Buffer.alloc(2 ** 24));
    const bomb = gzipSync(gzipSync(Buffer.concat(Array(100).fill(member))));
    expect(100 * 2 ** 24).toBeGreaterThan(LIMITS.expansion * bomb.length);
    await expect(inputFolder({ in: bomb }).takeIn("in")).rejects.toThrow(/20,000 times its size.*limit for expansion/);
  });
});

describe("encodings", () => {
  const TEXT = "София\t東京 😀\n".repeat(9000);
  const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
  const forms = {
    "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
    "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
    "UTF-32LE": utf32,
    "UTF-32BE": (text) => utf32(text).swap32(),
  };

  test.each(Object.keys(forms))("%s is read with and without a byte order mark, also in bz2", async (form) => {
    const fixture = inputFolder({ marked: forms[form](`\ufeff${TEXT}`), bare: forms[form](TEXT) });
    fixture.sh("bzip2 -k bare");
    const { data, notes } = await fixture.takeIn(["marked", "bare", "bare.bz2"]);
    expect(Object.values(data).map((text) => text === TEXT)).toEqual([true, true, true]);
    expect(notes).toContain(`bare is read as ${form.toLowerCase()}.`);
  });

  test("an XML declaration names the encoding, unless it claims UTF-16 for 8-bit text", async () => {
    const xml = (label, body) => `<?xml version="1.0" encoding="${label}"?><a>${body}</a>`;
    const fixture = inputFolder({
      old: Buffer.from(xml("ISO-8859-1", "\xe9\x80"), "latin1"),
      resaved: xml("UTF-16", "é€"),
    });
    expect((await fixture.takeIn(["old", "resaved"])).data).toEqual({
      old: xml("ISO-8859-1", "é€"),
      resaved: xml("UTF-16", "é€"),
    });
  });

  test("--encoding names any other, and loses only to a byte order mark", async () => {
    const fixture = inputFolder({ legacy: Buffer.from("938c8b9e09780a", "hex"), marked: "\ufeff東京\tx\n" });
    const { data } = await fixture.takeIn(["legacy", "marked"], { encoding: "Shift_JIS" });
    expect(data).toEqual({ legacy: "東京\tx\n", marked: "東京\tx\n" });
    await expect(fixture.takeIn("legacy", { encoding: "klingon" })).rejects.toThrow(/--encoding is "klingon"/);
  });

  test("bytes that do not fit the encoding are damage", async () => {
    const fixture = inputFolder({
      odd: Buffer.from("\ufeffa\tb\nc\td", "utf16le").subarray(0, -1),
      lone: Buffer.from("\ufeffa\t\ud800b\n", "utf16le"),
    });
    const { damage, texts } = await fixture.takeIn(["odd", "lone"]);
    expect(damage.map(({ fault }) => fault.what)).toEqual([
      expect.stringMatching(/ends inside a character/),
      expect.stringMatching(/not valid utf-16le/),
    ]);
    expect(texts).toMatchObject([{ name: "odd", truncated: true }]);
  });

  test("each HTML page is transcoded by its own mark or meta tag, and loses its NULs", async () => {
    const { pages } = await inputFolder({
      "site/a.html": Buffer.from('<html><!-- <meta charset="koi8-r"> --><meta charset="windows-1251">\xd1', "latin1"),
      "site/b.html": Buffer.from("\ufeff<html>Ω", "utf16le"),
      "site/c.html": Buffer.from("<html>\x93\xe9", "latin1"),
      "site/d.html": "\ufeff<html>é\0!",
    }).takeIn("site");
    expect(Object.values(pages).map((html) => html.split(">").at(-1))).toEqual(["С", "Ω", "“é", "é!"]);
  });
});

describe("a pipe", () => {
  async function pipe(fixture, bytes, key, step = 1000) {
    async function* chunks() {
      for (let at = 0; at < bytes.length; at += step) yield bytes.subarray(at, at + step);
    }
    await unpackPipe(chunks(), "standard input", parseRankOptions({}), fixture.store, key);
  }

  test.each(["tar -cz b README", "zip - b README"])(
    "with `%s` in it becomes a pack that stands in for it",
    async (script) => {
      const fixture = inputFolder({ b: B, README: "Links." });
      const bytes = fixture.sh(script);
      await pipe(fixture, bytes, "piped", 7);
      await fixture.store.copy("piped", "moved");
      await fixture.store.delete(["piped"]);
      const { data, skipped, surveyed } = await fixture.takeIn("store:moved");
      expect(data).toEqual({ "standard input/b": B });
      expect(skipped).toEqual({ "standard input/README": "notes" });
      expect(surveyed).toMatchObject({ streams: [], inputs: [{ bytes: bytes.length }] });
      expect((await fixture.takeIn(".store/moved")).data).toEqual(data);
    },
  );

  test("has the same fingerprint for the same bytes only", async () => {
    const fixture = inputFolder();
    const fingerprints = [];
    for (const text of [B, B, `${B}1\t2\n`]) {
      await pipe(fixture, Buffer.from(text), "piped");
      fingerprints.push((await fixture.look("store:piped")).fingerprint);
    }
    expect(fingerprints[1]).toBe(fingerprints[0]);
    expect(fingerprints[2]).not.toBe(fingerprints[0]);
  });

  test("passes on its damage, and is refused when empty", async () => {
    const fixture = inputFolder();
    await pipe(fixture, gzipSync(B).subarray(0, 900), "piped");
    expect(await fixture.look("store:piped")).toMatchObject({
      damage: [{ name: "standard input" }],
      texts: [{ truncated: true }],
    });
    await expect(pipe(fixture, Buffer.alloc(0), "piped")).rejects.toThrow(/^standard input is empty/);
  });
});
