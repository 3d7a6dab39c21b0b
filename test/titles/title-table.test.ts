import fc from "fast-check";
import { expect, test } from "vitest";
import { classifyError } from "../../functions/pipeline/classify-error.ts";
import { forEachTitle, writeLength } from "../../functions/titles/packed-titles.ts";
import { titleAt, viewOf } from "../../functions/titles/title-list.ts";
import { TitleTable } from "../../functions/titles/title-table.ts";
import { fuzzing } from "../wiki/recording.ts";

function pack(titles) {
  const bytes = Buffer.alloc(titles.reduce((length, title) => length + 5 + Buffer.byteLength(title), 0));
  let at = 0;
  for (const title of titles) {
    at = writeLength(viewOf(bytes), at, Buffer.byteLength(title));
    at += bytes.write(title, at);
  }
  return { count: titles.length, bytes: bytes.subarray(0, at) };
}

function unpack(bytes) {
  const titles = [];
  forEachTitle({ bytes }, (start, end) => titles.push(Buffer.from(bytes.subarray(start, end)).toString()));
  return titles;
}

/** The plain twin of the table. */
class Numbers {
  titles = [];
  ids = new Map();

  add(title) {
    if (!this.ids.has(title)) this.ids.set(title, this.append(title));
    return this.ids.get(title);
  }

  append(title) {
    return this.titles.push(title) - 1;
  }
}

function expectSameTitles(table, { titles }, partitions) {
  const list = table.list();
  expect(titles.map((_, id) => titleAt(list, id))).toEqual(titles);
  expect([table.size, table.titleBytes]).toEqual([titles.length, Buffer.byteLength(titles.join(""))]);
  const partitionOf = table.partitionsOf({ bounds: list.bounds.slice(), bytes: list.bytes.slice() }, partitions);
  const { starts, positions, packed, array } = table.group(partitions);
  // The spare memory must not overlap the results, even when more is asked for than there is.
  for (let i = 0; i < 20; i++) expect(array(Uint32Array, titles.length).reduce((all, n) => all | n, 0)).toBe(0);
  array(Uint8Array, titles.length).fill(1);
  const grouped = packed.map(unpack);
  expect(grouped).toEqual(grouped.map((_, partition) => titles.filter((_, id) => partitionOf[id] === partition)));
  expect(grouped.map((part) => part.length)).toEqual(starts.slice(1).map((end, i) => end - starts[i]));
  const sorted = grouped.flat();
  expect(Array.from(positions, (position) => sorted[position])).toEqual(titles);
}

/** Titles that differ only at their ends, of lengths on both sides of a block's and of the long prefix's. */
const title = fc
  .tuple(fc.constantFrom(0, 1, 7, 15, 30, 31, 32, 63, 252, 254, 5000), fc.constantFrom("", "a", "b", "\0", "é", "a\n"))
  .map(([length, end]) => "x".repeat(length) + end);

test("the table numbers and groups titles as a Map does, whatever it held before", () => {
  const table = new TitleTable();
  const step = fc.tuple(fc.constantFrom("add", "addText", "append", "addAll"), fc.array(title, { maxLength: 300 }));
  const property = fc.property(fc.array(step), fc.integer({ min: 1, max: 9 }), (steps, partitions) => {
    const twin = new Numbers();
    table.clear();
    for (const [method, titles] of steps) {
      const one = (text) =>
        method === "addText"
          ? table.addText(text)
          : table[method](Buffer.from(`[${text}]`), 1, 1 + Buffer.byteLength(text));
      const ids = method === "addAll" ? [...table.addAll(pack(titles))] : titles.map(one);
      expect(ids).toEqual(titles.map((text) => (method === "append" ? twin.append(text) : twin.add(text))));
    }
    expectSameTitles(table, twin, partitions);
  });
  fc.assert(property, fuzzing(300));
});

test("a table that outgrows its memory keeps its titles", () => {
  const [table, twin] = [new TitleTable(), new Numbers()];
  for (let i = 0; i < 600; i++) {
    const text = `${i % 500}`.padEnd(60_000, "x");
    expect(i % 3 ? table.addText(text) : table.addAll(pack([text]))[0]).toBe(twin.add(text));
  }
  expectSameTitles(table, twin, 3);
});

test("titles that no table can hold are reported as a lack of memory, so that the task is shrunk", () => {
  let name = "";
  try {
    new TitleTable().addAll({ count: 2 ** 30, bytes: new Uint8Array(0) });
  } catch (error) {
    name = classifyError(error).name;
  }
  expect(name).toBe("Runtime.OutOfMemory");
});

test("a table that grows keeps apart titles with the same key, and spreads them evenly", () => {
  // Among so many titles, about 20 pairs have the same 31 bits of their hashes.
  const count = 300_000;
  const [table, twin] = [new TitleTable(), new Numbers()];
  for (let first = 0; first < 2 * count; first += 20_000) {
    const titles = Array.from({ length: 20_000 }, (_, i) => `${1e6 + (((first + i) * 7) % count)}`);
    expect(table.addAll(pack(titles)).join()).toBe(titles.map((text) => twin.add(text)).join());
  }
  const { starts } = table.group(16);
  for (let i = 0; i < 16; i++) expect((starts[i + 1] - starts[i]) / (count / 16)).toBeCloseTo(1, 1);
});
