// Unpacks one stream, which can only be read from its start, into texts that can be read from any byte.
import { unpack } from "../../inputs/unpack.ts";
import type { WorkStep } from "../../pipeline/step.ts";

export const step: WorkStep<"unpack"> = {
  async run(task) {
    const { survey, options } = await task.result("survey");
    const stream = survey.streams[task.index];
    const result = await unpack(stream, options, task.store, task.ownKey("texts"));
    task.store.countExternalRead(
      "source" in stream.from ? stream.from.source.address : stream.from.pages.address,
      stream.size,
    );
    return { result };
  },
};
