// The agents that send requests through a proxy. This file and its packages are loaded only when a proxy is set.
//
// The packages speak the protocol: a CONNECT tunnel for https, and the whole address in the request line for http. This
// file adds what they leave out, which is a time limit on connecting, and errors that say that the proxy is at fault.
import { type ClientRequest, Agent as HttpAgent, type IncomingMessage } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { isIPv6, type Socket } from "node:net";
import { type ConnectionOptions, checkServerIdentity } from "node:tls";
import { Agent, type AgentConnectOpts } from "agent-base";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { codeOf, messageOf } from "./errors.ts";
import { ProxyError } from "./proxy-error.ts";
import { type ProxySetting, proxyFor } from "./proxy-settings.ts";

/** The pool that the AWS SDK would make for itself. */
const POOL = { keepAlive: true, maxSockets: 50 };

interface ConnectLimits {
  /** The time limit for reaching the proxy and, for https, for its answer to CONNECT. */
  timeoutMs: number;
  signal?: AbortSignal;
}

/** The proxies that have answered in this thread. One of them that refuses a connection is probably restarting. */
const reached = new Set<string>();

function refusalError(proxy: ProxySetting, host: string, status: number): ProxyError {
  if (status !== 407) {
    return new ProxyError(proxy, `answers ${status} for ${host}`, status === 408 || status === 429 || status >= 500);
  }
  const problem = proxy.url.username
    ? "does not accept its user name and password"
    : "asks for a user name and password";
  return new ProxyError(proxy, `answers 407, and ${problem}`, false, "Give them as http://USER:PASSWORD@HOST:PORT.");
}

/** Connects to a proxy within the limits. `connect` must give its signal to the socket that it opens. */
async function connectWithin(
  proxy: ProxySetting,
  { timeoutMs, signal }: ConnectLimits,
  connect: (signal: AbortSignal) => Promise<Socket>,
): Promise<Socket> {
  signal?.throwIfAborted();
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const timer = setTimeout(abort, timeoutMs);
  signal?.addEventListener("abort", abort);
  try {
    const socket = await connect(stop.signal);
    reached.add(proxy.name);
    return socket;
  } catch (error) {
    signal?.throwIfAborted();
    if (stop.signal.aborted) throw new ProxyError(proxy, "does not answer", reached.has(proxy.name));
    const code = codeOf(error) ?? "";
    const isLasting = /CERT|TLS|SSL|SIGNATURE|EPROTO/.test(code);
    const isAbsent = /^(ECONNREFUSED|ENOTFOUND|E(NET|HOST)UNREACH)$/.test(code) && !reached.has(proxy.name);
    const reason = (messageOf(error) || code).split("\n")[0];
    throw new ProxyError(proxy, `cannot be reached: ${reason}`, !isLasting && !isAbsent);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

/** Reaches an https address through a tunnel, so that the proxy sees only the host's name. */
class TunnelAgent extends HttpsProxyAgent<string> {
  constructor(
    private readonly setting: ProxySetting,
    private readonly limits: ConnectLimits,
    pool: Partial<typeof POOL>,
  ) {
    super(setting.url, pool);
  }

  override async connect(request: ClientRequest, options: AgentConnectOpts): Promise<Socket> {
    let status = 0;
    request.once("proxyConnect", ({ statusCode }: { statusCode: number }) => {
      status = statusCode;
    });
    // The package does not tell TLS the host if that is an IP address, so the certificate would have to be "localhost"'s.
    const identity: ConnectionOptions = {
      checkServerIdentity: (_, certificate) => checkServerIdentity(options.host ?? "", certificate),
    };
    const socket = await connectWithin(this.setting, this.limits, (signal) => {
      // The package opens its socket before it first waits, so calls at the same time do not share a signal.
      Object.assign(this.connectOpts, { signal });
      return super.connect(request, Object.assign(identity, options));
    });
    if (status === 200) return socket;
    // The package would pass the proxy's answer off as the server's, and a 404 would then read as a missing file.
    socket.destroy();
    throw refusalError(this.setting, `${options.host}:${options.port}`, status);
  }
}

/** Hands an http request to the proxy. It keeps no connection, because the package rewrites a request as it connects. */
class ForwardAgent extends HttpProxyAgent<string> {
  constructor(
    private readonly setting: ProxySetting,
    private readonly limits: ConnectLimits,
  ) {
    super(setting.url);
  }

  override connect(...[request, options]: Parameters<HttpProxyAgent<string>["connect"]>): Promise<Socket> {
    // Of all statuses, only 407 is sure to be the proxy's own.
    request.prependOnceListener("response", (reply: IncomingMessage) => {
      if (reply.statusCode !== 407) return;
      request.emit("error", refusalError(this.setting, `${options.host}`, 407));
      reply.destroy();
    });
    return connectWithin(this.setting, this.limits, (signal) => {
      Object.assign(this.connectOpts, { signal });
      return super.connect(request, options);
    });
  }
}

/** Returns an agent that reaches addresses of one protocol through a proxy. */
export function agentThrough(
  proxy: ProxySetting,
  protocol: string,
  limits: ConnectLimits,
  pool: Partial<typeof POOL> = {},
): HttpAgent {
  const agent = protocol === "https:" ? new TunnelAgent(proxy, limits, pool) : new ForwardAgent(proxy, limits);
  // agent-base would otherwise guess the protocol from the call stack.
  agent.protocol = protocol;
  return agent;
}

/** An agent for a client that calls several hosts, of which NO_PROXY may exempt some. It keeps its connections. */
export class RoutingAgent extends Agent {
  private readonly direct: HttpAgent;
  private proxied: HttpAgent | undefined;

  constructor(
    protocol: "http:" | "https:",
    private readonly limits: ConnectLimits,
  ) {
    super({ keepAlive: true });
    this.protocol = protocol;
    this.direct = protocol === "https:" ? new HttpsAgent(POOL) : new HttpAgent(POOL);
  }

  connect(_request: ClientRequest, { host = "", port }: AgentConnectOpts): HttpAgent {
    const proxy = proxyFor(new URL(`${this.protocol}//${isIPv6(host) ? `[${host}]` : host}:${port}`));
    if (!proxy) return this.direct;
    this.proxied ??= agentThrough(proxy, this.protocol, this.limits, POOL);
    return this.proxied;
  }

  override destroy(): void {
    this.direct.destroy();
    this.proxied?.destroy();
    super.destroy();
  }
}
