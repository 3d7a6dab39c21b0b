// Downloads the `wiki:` inputs of an embedded run that ranks pages, and so needs all their files before it starts.
import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import { bytesOf, type Dump, findDump } from "../../functions/dumps/find.ts";
import { notesOnGaps, withWholeDump } from "../../functions/dumps/gaps.ts";
import { parseWikiInput } from "../../functions/dumps/wiki-input.ts";
import { refuseWikidataXml } from "../../functions/dumps/wikidata.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import type { CheckedRequest } from "../rank.ts";
import { DumpCache, nameOf } from "./cache.ts";
import { requireRoom } from "./disk.ts";

export interface Downloaded {
  /** Maps each `wiki:` address to the inputs that stand for it. */
  inputs: Map<string, Input[]>;
  /** Remarks for the summary on how the dumps were chosen. A wiki list carries its own. */
  notes?: string[];
  /** Deletes from the cache whatever is left of the downloaded files. */
  deleteFiles(): void;
}

/** Downloads the dumps that the addresses name, unless they are cached. `store` is the folder of the run's store. */
export async function downloadDumps(addresses: string[], request: CheckedRequest, store: string): Promise<Downloaded> {
  const { options, signal, onDownload } = request;
  const wanted = addresses.map(parseWikiInput);
  if (wanted.some(({ wiki }) => wiki !== wanted[0].wiki)) {
    throw new BadInput(
      `${addresses.join(", ")} are several wikis, whose pages make no single graph.\nRank each by itself, or join them with --by-item.`,
    );
  }
  refuseWikidataXml(wanted[0].wiki, options);
  const cache = new DumpCache(request, signal);
  const dumps: Dump[] = [];
  for (const input of wanted) dumps.push(await findDump(cache.mirror, input, options.format));

  function checkDiskAndAnnounce(): void {
    const name = dumps.map(nameOf).join(", ");
    const bytes = requireRoom({ name, dumps, needed: dumps, store }, cache, request);
    const folder = dumps.length > 1 ? cache.folder : cache.folderOf(dumps[0]);
    const total = sum(dumps.map(bytesOf)) || undefined;
    if (total) onDownload?.({ dump: name, folder, copied: total - bytes, total, plan: { bytes } });
  }
  checkDiskAndAnnounce();
  for (const [i, { date }] of wanted.entries()) {
    await withWholeDump(cache.mirror, dumps[i], { format: options.format, isPinned: date !== undefined }, (dump) => {
      if (dump !== dumps[i]) {
        // Without `--delete-dumps` the other files stay, for the day when the mirror has them all.
        if (request.deleteDumps) cache.delete(dumps[i]);
        dumps[i] = dump;
        checkDiskAndAnnounce();
      }
      const event = { dump: nameOf(dump), folder: cache.folderOf(dump) };
      return cache.download(dump, (copied, total) => onDownload?.({ ...event, copied, total }));
    });
  }
  return {
    inputs: new Map(addresses.map((address, i) => [address, cache.inputsOf(dumps[i])])),
    notes: notesOnGaps(dumps),
    deleteFiles: () => {
      for (const dump of dumps) cache.delete(dump);
    },
  };
}
