// Unpacks one stream that cannot be read from the middle into texts that can.
import { type Unpacked, unpack } from "../../inputs/unpack.ts";
import type { WorkStep } from "../../pipeline/step.ts";

export const step: WorkStep<Unpacked> = {
  async make(task) {
    const { survey, options } = await task.result("survey");
    const stream = survey.streams[task.index];
    const result = await unpack(stream, options, task.store, task.ownKey("texts"));
    task.store.countOutside(
      "source" in stream.from ? stream.from.source.address : stream.from.pages.address,
      stream.size,
    );
    return { result };
  },
};
