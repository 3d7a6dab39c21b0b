// Reads whole sections of a pack into a task's scratch memory.
import type { Scratch } from "../base/scratch.ts";
import { type Pack, viewAs } from "../store/pack.ts";
import type { TitleList } from "../titles/title-list.ts";

export function readInto(pack: Pack<unknown>, name: string, scratch: Scratch): Promise<Uint8Array> {
  return pack.read(name, 0, Infinity, scratch.array(Uint8Array, pack.size(name)));
}

export async function readTitlesInto(pack: Pack<unknown>, name: string, scratch: Scratch): Promise<TitleList> {
  const [bounds, bytes] = await Promise.all(
    ["bounds", "bytes"].map((part) => readInto(pack, `${name}/${part}`, scratch)),
  );
  return { bounds: viewAs(Uint32Array, bounds), bytes };
}
