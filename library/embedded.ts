// Runs a ranking in this process, after it has brought the inputs within reach of the steps.

import { sum } from "../functions/base/arrays.ts";
import { isWikiInput } from "../functions/dumps/wiki-input.ts";
import type { Input } from "../functions/inputs/survey.ts";
import { FolderStore } from "../functions/store/folder.ts";
import { EmbeddedRun } from "../statemachine/embedded/run.ts";
import { localSize, prepareInput, preparePersonalizeFile } from "./addresses.ts";
import type { Downloaded } from "./download/dumps.ts";
import type { OutFolder } from "./out/folder.ts";
import type { CheckedRequest } from "./rank.ts";

/** Downloads the request's `wiki:` inputs. A run without any does not load the code for that. */
async function download(
  request: CheckedRequest,
  store: string,
  joinWikis: (list: Input) => Promise<unknown>,
): Promise<Downloaded | undefined> {
  const addresses = [...new Set(request.inputs.filter(isWikiInput))];
  if (addresses.length === 0) return undefined;
  return request.options.byItem
    ? (await import("./download/wikis.ts")).downloadWikis(addresses, request, store, joinWikis)
    : (await import("./download/dumps.ts")).downloadDumps(addresses, request, store);
}

/** Returns the folder in `out`'s store that holds the results. */
export async function rankEmbedded(request: CheckedRequest, out: OutFolder): Promise<string> {
  const store = new FolderStore(out.store);
  // The executions that parse wikis during the download report through `onDownload`, as one piece of work.
  let isDownloading = true;
  const run = new EmbeddedRun({
    ...request,
    folder: out.store,
    onWork: (work) => out.keepOnly(work),
    onProgress: (progress) => isDownloading || request.onProgress?.(progress),
  });
  try {
    const { personalize, nodes } = request.options;
    const options = {
      ...request.explicitOptions,
      personalize: personalize && (await preparePersonalizeFile(personalize, store)),
      nodes: nodes && (await prepareInput(nodes, "nodes", request.options, store, request.signal)).address,
    };
    const downloaded = await download(request, out.store, (list) =>
      run.execute({ inputs: [list], options, run: "wikis", joinOnly: true }),
    );
    isDownloading = false;
    const inputs: Input[] = [];
    for (const [index, name] of request.inputs.entries()) {
      const files = downloaded?.inputs.get(name);
      if (!files) inputs.push(await prepareInput(name, index, request.options, store, request.signal));
      else if (request.inputs.indexOf(name) === index) inputs.push(...files);
    }
    run.expectInput(sum(inputs.map(({ address }) => localSize(address))));
    const results = await run.execute({
      inputs,
      options,
      run: "embedded",
      contact: request.contact,
      notes: downloaded?.notes,
    });
    if (request.deleteDumps) downloaded?.deleteFiles();
    // After a success no thread writes any more, so the results are moved while the threads end.
    void run.close();
    return results;
  } catch (error) {
    await run.close();
    throw error;
  }
}
