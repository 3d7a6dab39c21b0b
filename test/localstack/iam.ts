// The part of IAM that LocalStack leaves out: what an S3 request needs, and whether a function's role allows it.

/** Pairs of an action and a resource. A request that the store never makes needs an action that no role has. */
export function needsOf(method, url, headers, body) {
  const [path, search] = url.split("?");
  const query = new URLSearchParams(search);
  const [, bucket, ...rest] = decodeURIComponent(path).split("/");
  const key = rest.join("/");
  const arn = (name) => `arn:aws:s3:::${name}`;
  const object = arn(`${bucket}/${key}`);
  if (!key && method === "GET" && query.has("list-type")) return [["s3:ListBucket", arn(bucket)]];
  if (!key && method === "POST" && query.has("delete")) {
    return [...String(body).matchAll(/<Key>(.*?)<\/Key>/g)].map(([, name]) => [
      "s3:DeleteObject",
      arn(`${bucket}/${name}`),
    ]);
  }
  const known = ["x-id", "uploads", "uploadId", "partNumber", "part-number-marker"];
  if (!key || [...query.keys()].some((name) => !known.includes(name))) return [[`${method} ${url}`, object]];
  if (method === "GET" || method === "HEAD") {
    return [[query.has("uploadId") ? "s3:ListMultipartUploadParts" : "s3:GetObject", object]];
  }
  if (method === "DELETE") return [[query.has("uploadId") ? "s3:AbortMultipartUpload" : "s3:DeleteObject", object]];
  const source = headers["x-amz-copy-source"];
  return [["s3:PutObject", object], ...(source ? [["s3:GetObject", arn(decodeURIComponent(source))]] : [])];
}

export function allows(statements, [action, resource]) {
  const pattern = (arn) => new RegExp(`^${arn.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`, "s");
  return statements.some(
    ({ Effect, Action, Resource }) =>
      Effect === "Allow" &&
      [Action].flat().includes(action) &&
      [Resource].flat().some((arn) => pattern(arn).test(resource)),
  );
}

/** LocalStack checks no signature, but routes by the service that it names. */
export function signedFor(service) {
  const credential = `test/20240101/us-east-1/${service}/aws4_request`;
  return { authorization: `AWS4-HMAC-SHA256 Credential=${credential}, SignedHeaders=host, Signature=0` };
}

async function ask(address, request) {
  const answer = await fetch(address, request);
  if (!answer.ok) throw new Error(`${address}: ${await answer.text()}`);
  return answer.text();
}

export async function askLambda({ endpoint }, method, path, body) {
  const text = await ask(`${endpoint}/${path}`, { method, headers: signedFor("lambda"), body: JSON.stringify(body) });
  return text && JSON.parse(text);
}

export async function functionsOf({ endpoint, stack }) {
  const { Functions } = await askLambda({ endpoint }, "GET", "2015-03-31/functions");
  return Functions.filter(({ FunctionName }) => FunctionName.startsWith(`${stack}-`));
}

/** The statements of a deployed function's role, as CloudFormation made them from the template. */
export async function statementsOf(endpoint, functionName) {
  const { Role } = await askLambda({ endpoint }, "GET", `2015-03-31/functions/${functionName}/configuration`);
  const iam = (parameters) => {
    const body = new URLSearchParams({ Version: "2010-05-08", RoleName: Role.split("/").at(-1), ...parameters });
    return ask(endpoint, { method: "POST", headers: signedFor("iam"), body });
  };
  const statements = [];
  for (const [, PolicyName] of (await iam({ Action: "ListRolePolicies" })).matchAll(/<member>(.*?)</g)) {
    const [, document] = /<PolicyDocument>(.*?)</s.exec(await iam({ Action: "GetRolePolicy", PolicyName }));
    statements.push(...JSON.parse(decodeURIComponent(document)).Statement);
  }
  return statements;
}

/** The JSON lines that a stack's functions have logged for their tasks. LocalStack ignores a function's own log group. */
export async function logsOf({ endpoint, stack }) {
  const logs = async (action, request) => {
    const headers = { "x-amz-target": `Logs_20140328.${action}`, "content-type": "application/x-amz-json-1.1" };
    const body = JSON.stringify(request);
    return JSON.parse(await ask(endpoint, { method: "POST", headers: { ...headers, ...signedFor("logs") }, body }));
  };
  const { logGroups } = await logs("DescribeLogGroups", { logGroupNamePrefix: `/aws/lambda/${stack}-` });
  const found = await Promise.all(logGroups.map(({ logGroupName }) => logs("FilterLogEvents", { logGroupName })));
  const messages = found.flatMap(({ events }) => events.map(({ message }) => message));
  return messages.filter((message) => message.includes('"task done"')).map((message) => JSON.parse(message));
}
