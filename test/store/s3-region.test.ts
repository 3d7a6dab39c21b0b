// LocalStack serves every bucket in every region. S3 refuses a request that is signed for another than the bucket's.
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import pMap from "p-map";
import { afterAll, expect, test, vi } from "vitest";
import { S3Store } from "../../functions/store/s3.ts";

const refused = [];
// A bucket's name ends in its region.
const server = createServer(async (request, reply) => {
  const [, bucket, key] = new URL(request.url, "http://s3").pathname.split("/");
  const region = bucket.slice(bucket.indexOf("-") + 1);
  const signedFor = request.headers.authorization.split("/")[2];
  request.resume();
  await sleep(Number(key) % 7);
  if (signedFor === region) return reply.writeHead(200, { "content-length": key.length, etag: '"1"' }).end(key);
  refused.push(bucket);
  // A region that an account must opt in to answers 400, and a reply to HEAD has no body to name the error.
  const [status, code] =
    region === "af-south-1" ? [400, "IllegalLocationConstraintException"] : [301, "PermanentRedirect"];
  reply.writeHead(status, { "x-amz-bucket-region": region }).end(`<Error><Code>${code}</Code></Error>`);
}).listen(0, "127.0.0.1");
await once(server, "listening");
vi.stubEnv("AWS_ENDPOINT_URL_S3", `http://127.0.0.1:${server.address().port}`);
vi.stubEnv("AWS_DEFAULTS_MODE", "standard");
vi.stubEnv("AWS_REGION", "us-east-1");
vi.stubEnv("AWS_ACCESS_KEY_ID", "test");
vi.stubEnv("AWS_SECRET_ACCESS_KEY", "test");
afterAll(() => {
  vi.unstubAllEnvs();
  server.close().closeAllConnections();
});

const keys = Array.from({ length: 40 }, (_, key) => String(key));
const readAll = (store) => pMap(keys, async (key) => String(await store.read(key)), { concurrency: 8 });

test("buckets of different regions are read at the same time", async () => {
  const stores = ["a-eu-west-1", "a-us-east-1", "a-us-west-2"].map((bucket) => new S3Store(bucket));
  expect(await Promise.all(stores.map(readAll))).toEqual([keys, keys, keys]);
  expect(new Set(refused)).toEqual(new Set(["a-eu-west-1", "a-us-west-2"]));
});

test("a bucket's region is learnt once", async () => {
  const store = new S3Store("b-eu-west-1");
  await store.stat("0");
  await store.write("1", Buffer.from("1"));
  await readAll(store);
  expect(refused.filter((bucket) => bucket === store.bucket)).toHaveLength(1);
});

test("an object is found in a region that an account must opt in to", async () => {
  expect(await new S3Store("c-af-south-1").stat("10")).toMatchObject({ size: 2 });
});
