// Runs LocalStack in a Docker container, through testcontainers.
import { messageOf } from "../../functions/base/errors.ts";
import { type LocalStack, Unavailable } from "./localstack.ts";

/** The last release that needs no account. A later one needs LOCALSTACK_AUTH_TOKEN. */
const IMAGE = "localstack/localstack:4.14.0";

export async function startInDocker(): Promise<LocalStack> {
  const { getContainerRuntimeClient } = await import("testcontainers");
  const { LocalstackContainer } = await import("@testcontainers/localstack");
  const client = await getContainerRuntimeClient().catch((error: unknown) => {
    throw new Unavailable(`no Docker engine answers (${messageOf(error)})`);
  });
  /**
   * Publishes LocalStack's port on loopback only, where testcontainers would use every interface. The container has
   * the Docker socket, so anyone who can reach that port can control the Docker engine.
   */
  class LoopbackContainer extends LocalstackContainer {
    protected override async beforeContainerCreated(): Promise<void> {
      await super.beforeContainerCreated();
      this.hostConfig.PortBindings = { "4566/tcp": [{ HostIp: "127.0.0.1", HostPort: "0" }] };
    }
  }
  const { DUMPRANK_LOCALSTACK_IMAGE: image, LOCALSTACK_AUTH_TOKEN: token } = process.env;
  const container = await new LoopbackContainer(image || IMAGE)
    // LocalStack needs the Docker socket because it runs each Lambda in another container.
    .withBindMounts([{ source: client.info.containerRuntime.remoteSocketPath, target: "/var/run/docker.sock" }])
    .withEnvironment({
      // This turns off LocalStack's telemetry.
      DISABLE_EVENTS: "1",
      // The functions are declared as arm64 but contain no native code, so they can run on the host's architecture.
      LAMBDA_IGNORE_ARCHITECTURE: "1",
      ...(token && { LOCALSTACK_AUTH_TOKEN: token }),
    })
    .start();
  return {
    kind: "docker",
    endpoint: `http://127.0.0.1:${container.getPort()}`,
    stop: async () => void (await container.stop()),
  };
}
