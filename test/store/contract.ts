// What every store must do. The folder runs it in folder.test.ts, and S3 in ../localstack/s3-store.test.ts.
import { createHash, randomBytes } from "node:crypto";
import pMap from "p-map";
import { beforeEach, expect, test } from "vitest";
import { Pack, writePack } from "../../functions/store/pack.ts";
import type { Store } from "../../functions/store/store.ts";

export const MIB = 2 ** 20;
const text = (bytes) => Buffer.from(bytes).toString();
export const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

export async function all(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Writes files of these sizes, and returns them with their concatenated content. */
export async function randomFiles(store, sizes) {
  const contents = sizes.map((size) => randomBytes(size));
  const files = sizes.map((size, index) => ({ key: `part ${index}`, size }));
  for (const [index, { key }] of files.entries()) await store.write(key, contents[index]);
  return { files, content: Buffer.concat(contents) };
}

/** `newStore` gives an empty store. */
export function storeContract(newStore) {
  let store: Store;
  const keysBelow = async (folder) => (await all(store.list(folder))).map(({ key }) => key);
  beforeEach(async () => {
    store = newStore();
    await store.write("digits", Buffer.from("0123456789"));
  });

  test.each([
    [undefined, "0123456789"],
    [{ start: 2, end: 5 }, "234"],
    [{ start: 9, end: 10 }, "9"],
    [{ start: 7, end: 99 }, "789"],
    [{ start: 7, end: Infinity }, "789"],
    [{ start: 4, end: 4 }, ""],
    [{ start: 10, end: 20 }, ""],
    [{ start: 50, end: 60 }, ""],
    [{ last: 3 }, "789"],
    [{ last: 99 }, "0123456789"],
    [{ last: 0 }, ""],
  ])("the range %j of ten digits is %j", async (range, expected) => {
    expect(text(await store.read("digits", range))).toBe(expected);
    if (range && "last" in range) return;
    expect(text(Buffer.concat(await all(store.stream("digits", range))))).toBe(expected);
  });

  test("an empty file exists, and every range of it is empty", async () => {
    await store.write("empty", []);
    expect(await store.stat("empty")).toMatchObject({ key: "empty", size: 0 });
    for (const range of [undefined, { start: 0, end: 5 }, { last: 5 }]) {
      expect(await store.read("empty", range)).toHaveLength(0);
    }
    expect(await all(store.stream("empty"))).toEqual([]);
  });

  test("a read fills the buffer that it is given, shared or not", async () => {
    for (const into of [new Uint8Array(8), new Uint8Array(new SharedArrayBuffer(8))]) {
      const bytes = await store.read("digits", { start: 7, end: 12 }, { into });
      expect(text(bytes)).toBe("789");
      expect(bytes.buffer).toBe(into.buffer);
      await store.write("again", bytes);
      expect(text(await store.read("again"))).toBe("789");
    }
  });

  test("an absent key is NotFound to read, stream and copy, and undefined to stat", async () => {
    const notFound = { name: "NotFound", message: expect.stringContaining("absent") };
    await expect(store.read("absent")).rejects.toMatchObject(notFound);
    await expect(store.read("absent", { start: 0, end: 0 })).rejects.toMatchObject(notFound);
    await expect(all(store.stream("absent"))).rejects.toMatchObject(notFound);
    await expect(store.copy("absent", "copy")).rejects.toMatchObject(notFound);
    expect(await store.stat("absent")).toBeUndefined();
  });

  test("a read that is pinned to a version fails once the content changes", async () => {
    const { version } = await store.stat("digits");
    expect((await all(store.list("")))[0].version).toBe(version);
    expect(text(await store.read("digits", { start: 0, end: 2 }, { version }))).toBe("01");
    await store.write("digits", Buffer.from("9876543210"));
    const changed = { name: "BadInput", message: expect.stringContaining("digits changed while it was being read") };
    await expect(store.read("digits", { start: 0, end: 2 }, { version })).rejects.toMatchObject(changed);
    await expect(all(store.stream("digits", undefined, version))).rejects.toMatchObject(changed);
  });

  test.each([8 * MIB - 1, 8 * MIB, 16 * MIB + 1])("%i bytes from one reused chunk come back whole", async (size) => {
    const content = randomBytes(size);
    const chunk = Buffer.alloc(3001);
    function* body() {
      for (let at = 0; at < size; at += chunk.length) yield chunk.subarray(0, content.copy(chunk, 0, at));
    }
    await store.write("large", body());
    expect(digest(await store.read("large"))).toBe(digest(content));
    const streamed = await all(store.stream("large", { start: 5, end: size }));
    expect(digest(Buffer.concat(streamed))).toBe(digest(content.subarray(5)));
  });

  test.each([10, 9 * MIB])("a body that fails after %i bytes leaves the earlier content", async (size) => {
    async function* body() {
      yield Buffer.alloc(size);
      throw new Error("the source broke");
    }
    await expect(store.write("digits", body())).rejects.toThrow("the source broke");
    expect(text(await store.read("digits"))).toBe("0123456789");
    expect(await keysBelow("")).toEqual(["digits"]);
  });

  test("a copy stays as it was when the original is replaced", async () => {
    await store.write("a b+c/é?#%41", Buffer.from("first"));
    await store.copy("a b+c/é?#%41", "deep/copy");
    await store.write("a b+c/é?#%41", Buffer.from("second"));
    expect(text(await store.read("deep/copy"))).toBe("first");
  });

  test.each([
    ["short", [3, 0, 1000, 1]],
    ["short and long", [2 * MIB, 9 * MIB, 5 * MIB + 1, 7, 4 * MIB, 2 * MIB]],
    ["long", [6 * MIB, 6 * MIB]],
    ["empty", [0, 0]],
  ])("%s files are concatenated, with and without a tail", async (_, sizes) => {
    const { files, content } = await randomFiles(store, sizes);
    for (const tail of [undefined, Buffer.from("tail")]) {
      expect(await store.concatenate(files, "deep/whole", { tail })).toBeUndefined();
      expect(digest(await store.read("deep/whole"))).toBe(digest(Buffer.concat([content, tail ?? Buffer.alloc(0)])));
    }
  });

  test("a concatenation of a file that is absent or too short leaves the earlier content", async () => {
    const { files } = await randomFiles(store, [6 * MIB, 10]);
    const failing = (file) => expect(store.concatenate([...files, file], "digits")).rejects;
    await failing({ key: "absent", size: 1 }).toMatchObject({ name: "NotFound" });
    await failing({ ...files[1], size: 11 }).toMatchObject({ name: "DamagedFile" });
    expect(text(await store.read("digits"))).toBe("0123456789");
    expect(await keysBelow("")).toEqual(["digits", ...files.map(({ key }) => key)]);
  });

  test("a list has every key below its folder, in the order of their UTF-8 bytes", async () => {
    const keys = ["f/a b", "f/a%41", "f/a&<", "f/a+b", "f/a.b", "f/a/b", "f/a0", "f/é", "f/\uff5e", "f/😀"];
    for (const key of [...keys.toReversed(), "ff/other"]) await store.write(key, Buffer.from(key));
    expect(await keysBelow("f/")).toEqual(keys);
    for (const [i, after] of keys.entries()) {
      expect((await all(store.list("f/", after))).map(({ key }) => key)).toEqual(keys.slice(i + 1));
    }
    expect(await keysBelow("nowhere/")).toEqual([]);
    expect(await store.stat("f")).toBeUndefined();
    await store.delete(keys);
    expect(await keysBelow("")).toEqual(["digits", "ff/other"]);
  });

  test("more than a thousand keys are listed and deleted, and absent ones are no error", async () => {
    const keys = Array.from({ length: 1005 }, (_, i) => `many/${String(i).padStart(4, "0")}`);
    await pMap(keys, (key) => store.write(key, []), { concurrency: 8 });
    expect(await keysBelow("many/")).toEqual(keys);
    await store.delete([...keys, "absent"]);
    await store.delete([]);
    expect(await keysBelow("")).toEqual(["digits"]);
  });

  test("updates at the same time lose nothing, and one that returns nothing writes nothing", async () => {
    await store.update("letters", () => undefined);
    expect(await store.stat("letters")).toBeUndefined();
    const add = (letter) => store.update("letters", (old) => Buffer.from(text(old ?? "") + letter));
    await Promise.all([..."abcde"].map(add));
    expect([...text(await store.read("letters"))].sort().join("")).toBe("abcde");
  });

  test("a pack can be read in part", async () => {
    const numbers = Uint32Array.from({ length: MIB }, (_, i) => i);
    await writePack(store, "pack", [["numbers", numbers]]);
    const pack = await Pack.open(store, "pack");
    expect([...(await pack.array(Uint32Array, "numbers", 700_000, 700_002))]).toEqual([700_000, 700_001]);
  });
}
