import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import { S3Store } from "../../functions/store/s3.ts";
import { Uploader } from "../../library/remote/upload.ts";
import { all } from "../store/contract.ts";
import { newBucket, newFolder, onLocalStack } from "./harness.ts";
import { fileOf, onStack, packed, ranked } from "./ranking.ts";

async function upload(store, address) {
  let sent = 0;
  const uploader = new Uploader(store, parseRankOptions({}), (bytes) => {
    sent = bytes;
  });
  const [input] = await uploader.uploadInput({ name: "input", address });
  return { key: input.address.slice("store:".length), sent };
}

onLocalStack("uploading", () => {
  test("a folder goes without its hidden files, and only what is absent goes again", async () => {
    const [store, folder] = [new S3Store(await newBucket()), newFolder()];
    mkdirSync(join(folder, ".git"));
    for (const name of ["a.tsv", "b.tsv", ".env", ".git/config"]) writeFileSync(join(folder, name), "a\tb\n");
    const { key, sent } = await upload(store, folder);
    expect([(await all(store.list(""))).map((entry) => entry.key), sent]).toEqual([[`${key}a.tsv`, `${key}b.tsv`], 8]);
    await store.delete([`${key}b.tsv`]);
    expect(await upload(store, folder)).toEqual({ key, sent: 4 });
    expect(await upload(store, folder)).toEqual({ key, sent: 0 });
  });

  test("a file that has changed, or whose copy will soon expire, goes again to a new place", async () => {
    const [store, file] = [new S3Store(await newBucket()), fileOf("links.tsv", "a\tb\n")];
    const first = await upload(store, file);
    writeFileSync(file, "a\tcd\n");
    const changed = await upload(store, file);
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 5 * 86_400_000 });
    onTestFinished(() => vi.useRealTimers());
    const later = await upload(store, file);
    expect([first, changed, later].map(({ sent }) => sent)).toEqual([4, 5, 5]);
    expect(new Set([first, changed, later].map(({ key }) => key)).size).toBe(3);
  });

  test("a stream over the stack's limit is unpacked on its way, also from a folder", async () => {
    const folder = newFolder();
    writeFileSync(join(folder, "a.tsv"), "a\tb\nb\tc\n");
    const long = join(folder, "b.tsv.xz");
    writeFileSync(long, packed("xz", "c\ta\nc\td\n"));
    const small = await ranked([folder]);
    // xz allows zeros after a stream, and they take no room on the disk.
    truncateSync(long, 2 * 2 ** 30 + 4);
    const remote = await ranked(onStack([folder]));
    expect(remote.read("ranks.tsv")).toBe(small.read("ranks.tsv"));
  });
});
