import { randomBytes, randomUUID } from "node:crypto";
import { ListMultipartUploadsCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import { beforeAll, describe, expect, test } from "vitest";
import { S3Store } from "../../functions/store/s3.ts";
import { newS3Client } from "../../functions/store/s3-client.ts";
import { all, digest, MIB, randomFiles, storeContract } from "../store/contract.ts";
import { localStack, newBucket, onLocalStack, withFaults } from "./harness.ts";

onLocalStack("the S3 store", () => {
  let bucket = "";
  beforeAll(async () => {
    bucket = await newBucket();
  });
  const newStore = (client) => new S3Store(bucket, `${randomUUID()}/`, client);
  const proxied = () => newStore(newS3Client({ endpoint: localStack.proxy }));
  const content = randomBytes(17 * MIB);

  describe("keeps the contract", () => storeContract(newStore));

  test("a body that breaks off is resumed where it broke", async () => {
    const store = proxied();
    await store.write("file", content);
    for (const [read, expected] of [
      [() => store.read("file"), content],
      [() => store.read("file", { last: 3 * MIB }), content.subarray(-3 * MIB)],
      [
        async () => Buffer.concat(await all(store.stream("file", { start: 7, end: 4 * MIB }))),
        content.subarray(7, 4 * MIB),
      ],
    ]) {
      const { result, made } = await withFaults(
        [{ fault: "cutBody", request: `GET .*${store.prefix}`, times: 8 }],
        read,
      );
      expect([digest(result), made]).toEqual([digest(expected), [8]]);
    }
  });

  test("a stream is never resumed from other content", async () => {
    const store = proxied();
    await store.write("file", content);
    const reading = withFaults([{ fault: "cutBody", request: `GET .*${store.prefix}`, times: 1 }], async () => {
      for await (const _ of store.stream("file")) await store.write("file", Buffer.from("other"));
    });
    await expect(reading).rejects.toThrow("changed while it was being read");
  });

  test("a body that never comes ends in an error, not in short data", async () => {
    const store = proxied();
    await store.write("file", Buffer.from("ab"));
    const reading = withFaults([{ fault: "cutBody", request: `GET .*${store.prefix}` }], () => store.read("file"));
    await expect(reading).rejects.toThrow("keeps breaking off at byte 1");
  });

  test("a write outlasts throttling, server errors and lost answers", async () => {
    const store = proxied();
    const request = `PUT .*${store.prefix}`;
    const orders = ["slowDown", "internalError", "loseAnswer"].map((fault) => ({ fault, request, times: 1 }));
    const { made } = await withFaults(orders, () => store.write("file", content));
    expect([digest(await store.read("file")), made]).toEqual([digest(content), [1, 1, 1]]);
  });

  test("a write whose part is refused leaves neither a file nor parts", async () => {
    const store = proxied();
    const order = { fault: "denied", request: `PUT .*${store.prefix}.*partNumber=2` };
    await expect(withFaults([order], () => store.write("file", content))).rejects.toThrow("S3 denied access");
    expect(await store.stat("file")).toBeUndefined();
    expect((await newS3Client().send(new ListMultipartUploadsCommand({ Bucket: bucket }))).Uploads ?? []).toEqual([]);
  });

  test("a concatenation that must pause goes on where it stopped, and starts again if its upload is gone", async () => {
    const store = newStore();
    const { files, content } = await randomFiles(store, [6 * MIB, MIB, 10 * MIB, 5]);
    const call = (token) => store.concatenate(files, "whole", { token, mustPause: () => true });
    const first = await call();
    expect([await call(first), await call(first), await store.stat("whole")]).toEqual([first, first, undefined]);
    expect(await call(first)).toBeUndefined();
    expect(digest(await store.read("whole"))).toBe(digest(content));
    await store.delete(["whole"]);
    expect(await store.concatenate(files, "whole", { token: first })).toBeUndefined();
    expect(digest(await store.read("whole"))).toBe(digest(content));
  });

  test("the console's folder markers are not files", async () => {
    const store = newStore();
    await newS3Client().send(
      new PutObjectCommand({ Bucket: bucket, Key: `${store.prefix}folder/`, Body: Buffer.alloc(0) }),
    );
    expect(await all(store.list(""))).toEqual([]);
    expect(await store.stat("folder/")).toBeUndefined();
  });

  test("a bucket that does not exist is bad input", async () => {
    await expect(all(new S3Store("no-such-bucket").list(""))).rejects.toMatchObject({
      name: "BadInput",
      message: expect.stringContaining("s3://no-such-bucket/ is in a bucket that does not exist"),
    });
  });
});
