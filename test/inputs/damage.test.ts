import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caseCount } from "../test-size.ts";
import { flipped, inputFolder, page, rows } from "./input-folder.ts";

const A = rows(60);
const B = rows(40, 2);

/** The last number is how many places are tried: 7-Zip takes a while to start. */
const CONTAINERS = [
  ["gzip", "(gzip -c a; gzip -c b) >in", 60],
  ["tar", "bzip2 a b; tar -b1 -cf in a.bz2 b.bz2", 40],
  ["tar.gz", "tar -czf in a b", 40],
  ["tar.bz2", "tar -cjf in a b", 40],
  ["zip", "zip in.zip a b; mv in.zip in", 60],
  ["piped zip", "zip - a b | cat >in", 40],
  ["xz", "cat a b | xz -0 >in", 4],
  ["zstd", "cat a b | zstd >in", 4],
  ["7z", "7z a in.7z a b; mv in.7z in", 4],
];

/** Undefined if the file is refused outright. */
async function outcome(fixture, bytes) {
  fixture.put({ in: bytes });
  try {
    return await fixture.takeIn("in");
  } catch (error) {
    if (error.name !== "BadInput") throw error;
  }
}

describe.each(CONTAINERS)("%s", (kind, script, tries) => {
  /** A reader that refused every file would pass both tests, so the undamaged file must be read in full. */
  async function original() {
    const fixture = inputFolder({ a: A, b: B });
    fixture.sh(script);
    const { data, damage } = await fixture.takeIn("in");
    expect([Object.values(data).join(""), damage]).toEqual([A + B, []]);
    return { fixture, bytes: fixture.bytes("in") };
  }

  test("cut off anywhere is reported, and what is kept is the true start", async () => {
    const { fixture, bytes } = await original();
    // The first gzip member alone is a whole file by any reading.
    const whole = (length) => kind === "gzip" && length === fixture.sh("gzip -c a").length;
    const property = fc.asyncProperty(fc.integer({ min: 6, max: bytes.length - 1 }), async (length) => {
      const found = await outcome(fixture, bytes.subarray(0, length));
      const reported = !found || found.damage.length > 0;
      expect(reported || whole(length)).toBe(true);
      if (!found) return;
      expect((A + B).startsWith(Object.values(found.data).join("").replace(/.*$/, ""))).toBe(true);
      for (const text of found.texts)
        if (!text.truncated && text.codec === "plain") expect([A, B, A + B]).toContain(found.data[text.name]);
    });
    await fc.assert(property, { seed: 1, numRuns: caseCount(tries), endOnFailure: true });
  });

  test("with a flipped bit is reported, unless the bit changes nothing", async () => {
    const { fixture, bytes } = await original();
    const property = fc.asyncProperty(fc.noBias(fc.nat(8 * bytes.length - 1)), async (bit) => {
      const found = await outcome(fixture, flipped(bytes, bit));
      const reported = !found || found.damage.length > 0;
      expect(reported || Object.values(found.data).join("") === A + B).toBe(true);
    });
    await fc.assert(property, { seed: 2, numRuns: caseCount(tries), endOnFailure: true });
  });
});

test.each([
  ["small", A],
  ["large", rows(1000).repeat(500)],
])("a %s gzip member that fails its checksum is not kept, and the one before it is", async (_, text) => {
  const member = gzipSync(text, { level: 1 });
  const fixture = inputFolder({ in: Buffer.concat([member, flipped(member, 8 * (member.length - 6))]) });
  const { data, damage, texts } = await fixture.takeIn("in");
  expect(damage).toMatchObject([
    { name: "in", fault: { what: "fails its gzip checksum", byte: 2 * member.length - 8 } },
  ]);
  expect(data.in === text).toBe(true);
  expect(texts[0].truncated).toBe(true);
});

test.each(["zip -0 in.zip", "7z a -mx0 in.7z"])(
  "of `%s`, only the member that fails its checksum is lost",
  async (pack) => {
    const fixture = inputFolder({
      a: A,
      b: B,
      c: A,
      "p/1.html": page("One"),
      "p/2.html": page("Two"),
      "p/3.html": page("Three"),
    });
    const spoil = (files, text) => {
      fixture.sh(`${pack} ${files}; mv in.* in`);
      fixture.put({ in: flipped(fixture.bytes("in"), 8 * fixture.bytes("in").indexOf(text)) });
      return fixture.takeIn("in");
    };
    expect(await spoil("a b c", B)).toMatchObject({
      damage: [{ name: "in/b" }],
      texts: [{ name: "in/a" }, { name: "in/c" }],
    });
    expect((await spoil("p/*", "Two")).pages).toEqual({ "p/1.html": page("One"), "p/3.html": page("Three") });
  },
);

test("a failed checksum around a tar takes back all its members", async () => {
  const fixture = inputFolder({ "1.html": page("One"), "2.html": page("Two") });
  const bytes = fixture.sh("tar -c 1.html 2.html | zstd");
  fixture.put({ in: flipped(bytes, 8 * bytes.length - 1) });
  expect(await fixture.takeIn("in")).toMatchObject({
    texts: [],
    damage: [{ fault: { what: "fails its zstd checksum" } }],
  });
});

test("a tar that is cut off between two members is reported", async () => {
  const fixture = inputFolder({ a: A, b: B });
  fixture.put({ in: fixture.sh("tar -c a b").subarray(0, 512 + 1024) });
  const { data, damage } = await fixture.takeIn("in");
  expect(data).toEqual({ "in/a": A });
  expect(damage).toMatchObject([{ fault: { what: "lacks the end of its tar archive", byte: 1536 } }]);
});

test("a zip without its directory still gives its members", async () => {
  const fixture = inputFolder({ a: A, b: B });
  const bytes = fixture.sh("zip - a b");
  fixture.put({ in: bytes.subarray(0, bytes.indexOf("PK\x01\x02") + 10) });
  expect(await fixture.takeIn("in")).toMatchObject({ data: { "in/a": A, "in/b": B }, damage: [{ name: "in" }] });
});

test.each(["gzip", "xz", "zstd"])("bytes after the end of %s data are reported", async (tool) => {
  const fixture = inputFolder({ a: A });
  fixture.sh(`(${tool} <a; cat a) >in`);
  expect(await fixture.takeIn("in")).toMatchObject({ data: { in: A }, damage: [{ name: "in" }] });
});
