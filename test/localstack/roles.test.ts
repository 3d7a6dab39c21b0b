// The proxy holds every request of every test to its function's role. This file checks both directions on one tour.
import { execFileSync } from "node:child_process";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { behindProxy, lambdaCalls, localStack } from "./harness.ts";
import { functionsOf, statementsOf } from "./iam.ts";
import { attempt, fileOf, onStack, packed, ranked } from "./ranking.ts";

behindProxy("the functions' roles", () => {
  test("allow every call that the steps make, and no action that they never use", async () => {
    const before = (await lambdaCalls()).denied;
    // A zip inside a gzip is put aside and deleted, later rounds delete earlier ones, and a failure leaves a note.
    const cwd = dirname(fileOf("links.tsv", "a\tb\nb\tc\nc\ta\nc\td\n"));
    const nested = fileOf("links.zip.gz", packed("gzip", execFileSync("zip", ["-q", "-", "links.tsv"], { cwd })));
    await ranked(
      onStack([nested, "--shards", "2", "--iterations", "3", "--dangling", "backlink", "--export", "links"]),
    );
    expect((await attempt(onStack([fileOf("page.gz", packed("gzip", "<!DOCTYPE html><html></html>"))]))).status).toBe(
      2,
    );

    const { used, denied } = await lambdaCalls();
    expect(denied).toEqual(before);
    // schedule.test.ts takes the schedule's function on its tour.
    const functions = (await functionsOf(localStack)).filter(({ Handler }) => Handler === "lambda.handler");
    expect(functions.length).toBeGreaterThan(3);
    for (const { FunctionName, Description } of functions) {
      const granted = (await statementsOf(localStack.endpoint, FunctionName)).flatMap(({ Action }) => Action);
      // Only a large write that fails is aborted, which s3-store.test.ts shows.
      const needed = [...used[FunctionName], "s3:AbortMultipartUpload", "logs:CreateLogStream", "logs:PutLogEvents"];
      // Likewise, only a large concatenation that has paused lists its parts.
      if (Description.includes("publish")) needed.push("s3:ListMultipartUploadParts");
      expect(new Set(granted), FunctionName).toEqual(new Set(needed));
    }
  });
});
