import fc from "fast-check";
import { expect, test } from "vitest";
import { planConcatenation } from "../../functions/store/s3-concatenation.ts";
import { assembleObject } from "../../functions/store/s3-multipart.ts";

const MIB = 2 ** 20;
const size = fc.oneof(fc.nat(12 * MIB), fc.nat(7e9), fc.constantFrom(0, 1, 5 * MIB - 1, 5 * MIB, 5 * MIB + 1));
const lengthOf = (part) => [part].flat().reduce((length, { start, end }) => length + end - start, 0);

test("the parts cover every byte in order, within S3's limits", () => {
  const property = fc.property(fc.array(size, { maxLength: 30 }), (sizes) => {
    const { parts, rest } = planConcatenation(sizes.map((size, key) => ({ key, size })));
    const covered = sizes.map(() => 0);
    for (const { key, start, end } of [...parts.flat(), ...rest]) {
      expect([covered.slice(0, key), start, end > start]).toEqual([sizes.slice(0, key), covered[key], true]);
      covered[key] = end;
    }
    expect(covered).toEqual(sizes);
    for (const part of parts) {
      expect(lengthOf(part)).toBeGreaterThanOrEqual(5 * MIB);
      expect(lengthOf(part)).toBeLessThanOrEqual(Array.isArray(part) ? 5 * MIB : 512 * MIB);
      // S3 copies a range only from an object of over 5 MiB.
      if (!Array.isArray(part)) expect(sizes[part.key]).toBeGreaterThan(5 * MIB);
    }
    expect(parts.length).toBeLessThanOrEqual(2 * sizes.length + lengthOf(parts.flat()) / (512 * MIB));
  });
  fc.assert(property, { seed: 20261224, numRuns: 200 });
});

test("after one part has failed, the upload is aborted only once the others have ended", async () => {
  const events = [];
  const client = {
    async send({ constructor: { name }, input }) {
      if (name === "UploadPartCopyCommand") {
        if (input.PartNumber === 2) throw new Error("part 2 failed");
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      events.push(name.replace(/Multipart.*|Command/, ""));
      return { UploadId: "id" };
    },
  };
  const sources = Array(2).fill({ CopySource: "b/k", CopySourceRange: "bytes=0-9" });
  await expect(assembleObject(client, { Bucket: "b", Key: "to" }, sources)).rejects.toThrow("part 2 failed");
  expect(events).toEqual(["Create", "UploadPartCopy", "Abort"]);
});
