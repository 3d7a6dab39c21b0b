// A proxy for plain requests and CONNECT, which passes on nothing but those for 127.0.0.1, and misbehaves on demand.
import { once } from "node:events";
import { createServer, request as send } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { onTestFinished } from "vitest";

/** Starts a server on loopback until the test ends, and returns its address. With `keys` it speaks TLS. */
export async function listen(handler, keys?) {
  const server = keys ? createTlsServer(keys, handler) : createServer(handler);
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(stop);
  return { server, stop, address: `${keys ? "https" : "http"}://127.0.0.1:${server.address().port}` };
}

/** `login` is the "user:password" that it demands. `fault` may return a status to answer with, or "silent". */
export async function startProxy({ login = "", keys = undefined, fault = (_count) => undefined } = {}) {
  /** The target of each request: a whole address, or for a tunnel the host and port. */
  const targets = [];
  function refusalOf({ url, headers }) {
    targets.push(url);
    if (login && headers["proxy-authorization"] !== `Basic ${btoa(login)}`) return 407;
    return /^(http:\/\/)?127\.0\.0\.1:\d+(\/|$)/.test(url) ? fault(targets.length) : 403;
  }
  const { server, stop, address } = await listen((request, response) => {
    const refusal = refusalOf(request);
    if (refusal) return refusal === "silent" || response.writeHead(refusal).end();
    const { "proxy-authorization": _, ...headers } = request.headers;
    const onward = send(request.url, { method: request.method, headers, agent: false }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(onward.on("error", () => response.destroy()));
    response.on("close", () => onward.destroy());
  }, keys);
  server.on("connect", (request, socket) => {
    const refusal = refusalOf(request);
    if (refusal) return refusal === "silent" || socket.end(`HTTP/1.1 ${refusal} No\r\n\r\n`);
    const onward = connect(Number(request.url.split(":")[1]), "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 Connected\r\n\r\n");
      socket.pipe(onward).pipe(socket);
    });
    onward.on("error", () => socket.destroy());
    socket.on("error", () => {}).on("close", () => onward.destroy());
  });
  return { targets, address, stop };
}
