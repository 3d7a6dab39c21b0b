// A ranking on a deployed stack: upload, start, wait, download.
import { isAbsolute } from "node:path";
import { isWikiInput } from "../../functions/dumps/name.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { addressOf, pipeOf, untilAborted } from "../addresses.ts";
import type { OutFolder } from "../out/folder.ts";
import type { CheckedRequest } from "../rank.ts";
import { startOrJoin } from "./executions.ts";
import { follow } from "./follow.ts";
import { withStack } from "./stack.ts";
import { Uploader } from "./upload.ts";

async function uploaded(name: string, uploader: Uploader, signal?: AbortSignal): Promise<Input[]> {
  if (isWikiInput(name)) return [{ name, address: name }];
  const pipe = pipeOf(name);
  if (pipe) return [await uploader.pipe(name === "-" ? "standard input" : name, untilAborted(pipe, signal))];
  const input = { name, address: addressOf(name) };
  return isAbsolute(input.address) ? uploader.input(input) : [input];
}

/** Returns the folder of `out`'s store where the results then lie. */
export function rankOnStack(stackName: string, order: CheckedRequest, out: OutFolder): Promise<string> {
  return withStack(stackName, async (stack) => {
    const { options, mirror, contact, signal, onStack } = order;
    const uploader = new Uploader(stack.store, options, (bytes) => {
      signal?.throwIfAborted();
      onStack?.({ uploaded: bytes });
    });
    let personalize = options.personalize && addressOf(options.personalize);
    if (personalize && isAbsolute(personalize)) personalize = await uploader.smallFile(personalize);
    const inputs: Input[] = [];
    for (const name of order.inputs) inputs.push(...(await uploaded(name, uploader, signal)));
    signal?.throwIfAborted();
    const { name, how } = await startOrJoin(stack, {
      inputs,
      options: { ...order.named, personalize },
      mirror,
      contact,
    });
    onStack?.({ execution: name, how });
    return follow(stack, name, out, order);
  });
}
