// Runs a ranking on a deployed stack: it uploads local inputs, starts an execution, waits, and downloads the results.
import { isAbsolute } from "node:path";
import { BadInput } from "../../functions/base/errors.ts";
import { isWikiInput } from "../../functions/dumps/wiki-input.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { addressOf, pipeOf, untilAborted } from "../addresses.ts";
import type { OutFolder } from "../out/folder.ts";
import type { CheckedRequest } from "../rank.ts";
import { startOrJoin } from "./executions.ts";
import { followExecution } from "./follow.ts";
import { withStack } from "./stack.ts";
import { Uploader } from "./upload.ts";

/** Returns the inputs that the execution reads for one name. A local file, folder or pipe is uploaded first. */
async function uploadIfLocal(name: string, uploader: Uploader, signal?: AbortSignal): Promise<Input[]> {
  if (isWikiInput(name)) return [{ name, address: name }];
  const pipe = pipeOf(name);
  if (pipe) return [await uploader.uploadPipe(name === "-" ? "standard input" : name, untilAborted(pipe, signal))];
  const input = { name, address: addressOf(name) };
  return isAbsolute(input.address) ? uploader.uploadInput(input) : [input];
}

/** Returns the address at which the execution reads the list of nodes. */
async function uploadNodes(name: string, uploader: Uploader, signal?: AbortSignal): Promise<string> {
  const [first, ...more] = await uploadIfLocal(name, uploader, signal);
  if (more.length === 0) return first.address;
  throw new BadInput(`${more[0].name} is too large for a Lambda function to unpack.\nUnpack it, and run again.`);
}

/** Returns the folder in `out`'s store that holds the downloaded results. */
export function rankOnStack(stackName: string, request: CheckedRequest, out: OutFolder): Promise<string> {
  return withStack(stackName, async (stack) => {
    const { options, mirror, contact, signal, onStack } = request;
    const uploader = new Uploader(stack.store, options, (bytes) => {
      signal?.throwIfAborted();
      onStack?.({ uploaded: bytes });
    });
    let personalize = options.personalize && addressOf(options.personalize);
    if (personalize && isAbsolute(personalize)) personalize = await uploader.uploadSmallFile(personalize);
    const nodes = options.nodes && (await uploadNodes(options.nodes, uploader, signal));
    const inputs: Input[] = [];
    for (const name of request.inputs) inputs.push(...(await uploadIfLocal(name, uploader, signal)));
    signal?.throwIfAborted();
    const { name, how } = await startOrJoin(stack, {
      inputs,
      options: { ...request.explicitOptions, personalize, nodes },
      mirror,
      contact,
    });
    onStack?.({ execution: name, how });
    return followExecution(stack, name, out, request);
  });
}
