// A temporary folder in which a test makes inputs with real tools, and reads them as the pipeline's first steps do.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { parseRankOptions } from "../../functions/base/options.ts";
import { newBz2Trace } from "../../functions/codecs/bz2/index.ts";
import { PAGE_BUNDLE } from "../../functions/formats/html/bundle.ts";
import { readText } from "../../functions/inputs/read-text.ts";
import { survey } from "../../functions/inputs/survey.ts";
import { unpack } from "../../functions/inputs/unpack.ts";
import { FolderStore } from "../../functions/store/folder.ts";

/** Returns a seeded edge list of `count` rows over 100,000 numbered pages. */
export function rows(count, seed = 1) {
  let state = seed;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state % 100000;
  };
  return Array.from({ length: count }, () => `${next()}\t${next()}\n`).join("");
}

export const page = (title) => `<!DOCTYPE html><html><head><title>${title}</title></head><body>${title}</body></html>`;

export function flipped(bytes, bit) {
  const copy = Buffer.from(bytes);
  copy[bit >> 3] ^= 1 << (bit & 7);
  return copy;
}

/**
 * Makes a temporary folder with these files in it, which is removed when the test ends. `put` adds files, `sh` runs a
 * shell script in the folder, `look` surveys the named inputs, and `takeIn` also unpacks and reads them.
 */
export function inputFolder(files = {}) {
  const root = mkdtempSync(join(tmpdir(), "dumprank-inputs-"));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const store = new FolderStore(join(root, ".store"));
  const path = (name) => join(root, name);
  const put = (more) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    }
  };
  put(files);

  const look = (names, options = {}) =>
    survey(
      [names].flat().map((name) => ({ name, address: /^\w+:/.test(name) ? name : path(name) })),
      parseRankOptions(options),
      store,
    );

  /** `data` and `pages` map names and paths to content. */
  async function takeIn(names, options = {}) {
    const surveyed = await look(names, options);
    const parts = [surveyed];
    for (const [i, stream] of surveyed.streams.entries()) {
      parts.push(await unpack(stream, parseRankOptions(options), store, `unpacked/${i}`));
    }
    const all = (field) => parts.flatMap((part) => part[field]);
    const found = { surveyed, texts: all("texts"), notes: all("notes"), damage: all("damage"), data: {}, pages: {} };
    for (const text of found.texts) {
      const chunks = [];
      for await (const piece of readText(text, store, 0, text.size, newBz2Trace())) {
        if (piece.damage) found.damage.push({ name: text.name, fault: piece.damage.record });
        else chunks.push(Buffer.from(piece.bytes));
      }
      const content = Buffer.concat(chunks).toString();
      if (!content.startsWith(PAGE_BUNDLE)) found.data[text.name] = content.replace(/^\ufeff/, "");
      else {
        for (const framed of content.split("\0").slice(1)) {
          found.pages[framed.slice(0, framed.indexOf("\n"))] = framed.slice(framed.indexOf("\n") + 1);
        }
      }
    }
    return { ...found, skipped: Object.fromEntries(all("skipped").map(({ name, why }) => [name, why])) };
  }

  const sh = (script) => execFileSync("bash", ["-eo", "pipefail", "-c", script], { cwd: root, stdio: "pipe" });
  return { store, path, put, look, takeIn, sh, bytes: (name) => readFileSync(path(name)) };
}
